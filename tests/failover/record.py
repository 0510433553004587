"""What a run has seen, and the threads that see it."""

import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from bench.lib.process import BenchError

MAX_STALL_SECONDS = 180

Found = TypeVar("Found")


class Ended(Exception):
    """The run is over, so this thread has nothing left to wait for."""


class Record:
    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.fault = 0  # the number of the latest
        self.findings: list[str] = []
        self.counts: Counter[str] = Counter()
        self.is_over = False
        self._start = time.monotonic()
        self._lock = threading.Lock()

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def note(self, text: str) -> None:
        with self._lock, (self.folder / "events.log").open("a") as events:
            print(f"{self.seconds():8.2f} {text}", file=events)

    def count(self, what: str, details: str = "", by: int = 1) -> None:
        with self._lock:
            self.counts[what] += by
        if details:
            self.note(f"{what}: {details}")

    def find(self, finding: str) -> None:
        """Records a broken promise, which fails the run."""
        self.findings.append(finding)
        self.note(f"FINDING {finding}")

    def goes_on(self) -> bool:
        return not self.is_over

    def guard(self, work: Callable[..., object], *arguments: object) -> None:
        """Does `work`. An exception is a finding, and ends the run."""
        try:
            work(*arguments)
        except Ended:
            pass
        except Exception as error:
            if not self.is_over:
                self.find(str(error) if isinstance(error, BenchError) else traceback.format_exc())
            self.is_over = True

    def spawn(self, work: Callable[..., object], *arguments: object) -> threading.Thread:
        thread = threading.Thread(target=self.guard, args=(work, *arguments), daemon=True)
        thread.start()
        return thread

    def wait_for(self, what: str, attempt: Callable[[], Found | None], pause_seconds: float = 0.02) -> Found:
        deadline = time.monotonic() + MAX_STALL_SECONDS
        while self.goes_on():
            if found := attempt():
                return found
            if time.monotonic() > deadline:
                raise BenchError(f"stalled: waited {MAX_STALL_SECONDS} s for {what}")
            time.sleep(pause_seconds)
        raise Ended

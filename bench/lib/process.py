"""Running other programs, and timing them."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

GABBRO = "build/gabbro"
MEASURE = "build/bench/measure"

Word = str | int | float | Path
Json = dict[str, Any]


class BenchError(Exception):
    """A failure whose message says all that the user needs."""


def run(*words: Word, statuses: tuple[int, ...] = (0,)) -> str:
    """Returns a program's standard output, or raises with what it printed."""
    command = [str(word) for word in words]
    child = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if child.returncode not in statuses:
        printed = child.stdout[-3000:] + child.stderr[-3000:]
        raise BenchError(f"{' '.join(command)[:500]}: exit status {child.returncode}\n{printed}")
    return child.stdout


def measure(*words: Word) -> Any:
    return json.loads(run(MEASURE, *words))


def seconds_of(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


@dataclass
class Measured:
    output: str
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def run_measured(*words: Word) -> Measured:
    """As run(), with the program's elapsed time, CPU time and peak resident memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        output = run("time", "--format=%U %S %M", f"--output={peak.name}", *words)
        user, system, kibibytes = peak.read().split()
        return Measured(output, time.perf_counter() - start, float(user) + float(system), 1024 * int(kibibytes))

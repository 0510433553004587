"""The Interactive workload. Updates go to the writer, exactly once each, and reads to any copy."""

import json
import threading
import time
from pathlib import Path

from bench.lib.process import GABBRO, BenchError, Json, run
from tests.failover.copies import digest_of
from tests.failover.network import Kafka
from tests.failover.record import Record
from tests.failover.router import Router
from tests.failover.service import MEMORY, UNKNOWN, Service, was_disturbed

SCALE_FACTOR = 0.01
UPDATES_PER_RUN = 300
MAX_UPDATES_PER_SECOND = 20  # so that the stream outlasts the faults
THREADS = 8
BARRIER = "MATCH (t:TagClass) WITH t ORDER BY t.id LIMIT 1 SET t.url = toString($number)"


def generate(data: Path) -> None:
    run(GABBRO, "generate", data, "--sf", SCALE_FACTOR)


def updates_in(progress: list[int]) -> int:
    """A bit for each update that a progress record holds. docs/other-systems.md describes the record."""
    _, first_absent, *words = progress
    beyond = sum((word % (1 << 64)) << (64 * i) for i, word in enumerate(words))
    return (beyond << first_absent) | ((1 << first_absent) - 1)


class Interactive:
    def __init__(self, kafka: Kafka, record: Record, is_early: bool, data: Path) -> None:
        self.service = Service("snb", kafka.log(f"{record.folder.name}-snb"), BARRIER, record, is_early)
        self._record = record
        self._data = data
        self._pace = threading.Lock()
        self._acknowledged = 0  # a bit for each update
        run(GABBRO, "load", self.service.copies[0].folder, data, *MEMORY)

    def start(self, stop: threading.Event) -> list[threading.Thread]:
        return [self._record.spawn(self._run, stop)]

    def _held(self) -> int:
        acknowledged = self._acknowledged
        held = updates_in(self.service.read({"progress": True})["result"])
        if lost := acknowledged & ~held:
            raise BenchError(f"an acknowledged update is lost: number {lost.bit_length() - 1} of the stream")
        return held

    def check_acknowledged(self) -> None:
        self._held()

    def _update(self, request: Json) -> Json:
        with self._pace:
            time.sleep(1 / MAX_UPDATES_PER_SECOND)
        claimed = updates_in(request["progress"]["record"])
        while True:
            session = self.service.await_writer()
            answer = self.service.commit(session, session.send(request))
            if not was_disturbed(answer):
                break
            self.service.settle()
            if answer["type"] in UNKNOWN and not claimed & ~self._held():
                answer = {"result": "-1"}
                break
        if "error" not in answer:
            with self.service.lock:
                self._acknowledged |= claimed
        return answer

    def _answer(self, request: Json) -> Json:
        del request["connection"]
        return self._update(request) if isinstance(request.get("progress"), dict) else self.service.read(request)

    def _run(self, stop: threading.Event) -> None:
        target = Router(self._record, "snb", self._answer).target
        wanted = 0
        while not stop.is_set():
            wanted += UPDATES_PER_RUN
            printed = run(GABBRO, "run", target, self._data, "--updates", wanted, "--threads", THREADS, "--json",
                          statuses=(0, 1))  # fmt: skip
            report = json.loads(printed)
            held = self._held()
            if not report["passed"]:
                raise BenchError(
                    f"an operation was refused, as if an update is lost or doubled: {report['first_error']}"
                )
            self._record.count("Interactive operations", by=report["operations"])
            self._record.count("Interactive updates", by=report["updates"])
            if held.bit_length() < wanted:
                self._record.count("ends of the stream of updates")
                break

    def verify(self, folder: Path) -> None:
        """Compares a copy with a database that took the same updates with no log and no faults."""
        plain = self._record.folder / "snb-plain"
        run(GABBRO, "load", plain, self._data, *MEMORY)
        run(GABBRO, "run", plain, self._data, "--in-place", "--only", "updates", "--relaxed", "--threads", 1,
            "--updates", self._acknowledged.bit_length(), *MEMORY)  # fmt: skip
        run(GABBRO, "cypher", plain, BARRIER, "--param", "number=0")
        if digest_of(plain) != digest_of(folder):
            self._record.find(f"an update is lost or doubled: {folder.name} differs from a database with no faults")

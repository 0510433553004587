"""A database with a writer and two replicas, and the supervisor that a user of Gabbro would bring."""

import itertools
import random
import threading
import time
from concurrent.futures import Future, wait
from dataclasses import dataclass
from pathlib import Path

from bench.lib.process import GABBRO, BenchError, Json, Word
from bench.lib.session import GONE, Session, cypher
from tests.failover.network import Machine
from tests.failover.record import Record

COPIES = 3
TIMEOUT_SECONDS = 2
MEMORY = ("--memory", "128M")
POLL_SECONDS = 0.02

# The types of error that faults may cause. After those of REFUSED, a commit is known not to have happened.
REFUSED = ("Unavailable", "Fenced")
UNKNOWN = ("Uncertain", "Gone", "Deposed")
DEPOSED: Json = {"error": "another writer was chosen before this one answered", "type": "Deposed"}


def was_disturbed(answer: Json) -> bool:
    return answer.get("type") in REFUSED + UNKNOWN


class EarlySession(Session):
    """A faulty writer: it acknowledges a commit that it has made, though Kafka has not confirmed it."""

    def send(self, request: Json) -> Future[Json]:
        early: Future[Json] = Future()

        def answer(given: Future[Json]) -> None:
            is_unconfirmed = given.result().get("type") == "Uncertain"
            early.set_result({"committed": True, "result": "-1"} if is_unconfirmed else given.result())

        super().send(request).add_done_callback(answer)
        return early


@dataclass
class Copy:
    folder: Path
    machine: Machine
    session: Session | None = None
    opened: Future[Json] | None = None  # the answer to the session's first request
    is_held: bool = False  # a fault has it, so the supervisor leaves it alone

    def is_serving(self) -> bool:
        is_open = self.opened is not None and self.opened.done()
        return is_open and not self.is_held and self.session is not None and not self.session.has_ended.is_set()


class Service:
    """`barrier` is a statement that stores $number somewhere in the graph."""

    def __init__(self, name: str, log: str, barrier: str, record: Record, is_early: bool) -> None:
        self.name = name
        self.record = record
        self.log_flags: tuple[Word, ...] = ("--log", log, *MEMORY)
        self.copies = [Copy(record.folder / f"{name}{i}", Machine()) for i in range(COPIES)]
        self.lock = threading.RLock()  # guards `writer`, `position` and the copies
        self.writer: Copy | None = None
        self.position = 0  # of the latest acknowledged commit
        self.commits = 0
        self.is_supervised = True
        self._barrier = barrier
        self._numbers = itertools.count(1)
        self._session_type = EarlySession if is_early else Session

    # ---- Supervising ----

    def start(self) -> None:
        """The first copy's folder holds the database. The replicas start from the log."""
        first = self.copies[0]
        self.open(first, "--log-timeout", 60)
        first.session.require({"status": True})
        first.session.close()
        first.session = None
        self.record.spawn(self._supervise)

    def open(self, copy: Copy, *flags: Word) -> None:
        copy.opened = None
        copy.session = self._session_type(*copy.machine.enter, GABBRO, "exec", copy.folder, *self.log_flags, *flags)
        copy.opened = copy.session.send({"status": True})

    def _reopen_replicas(self) -> None:
        for copy in self.copies:
            if copy.is_held or (copy.session and not copy.session.has_ended.is_set()):
                continue
            if copy.session:
                self._judge_ending(copy)
            if copy is self.writer:
                self.writer = None
            self.open(copy, "--log-timeout", TIMEOUT_SECONDS, "--replica")

    def _judge_ending(self, copy: Copy) -> None:
        """No fault ended this process. Its one fair reason is that Kafka could not be reached while it opened."""
        errors, status = copy.session.errors.strip(), copy.session.process.returncode
        if status != 3 or copy.opened.result() is not GONE or "in time" not in errors:
            raise BenchError(f"{copy.folder.name} ended by itself, with status {status}: {errors}")
        self.record.count("openings that found Kafka unavailable", f"{copy.folder.name}: {errors}")

    def promote(self, copy: Copy) -> None:
        """Tries once to make the copy the writer."""
        session = copy.session
        answer = session.ask({"promote": True})
        if "error" in answer and not was_disturbed(answer):
            raise BenchError(f"{copy.folder.name} could not be promoted: {answer}")
        self.record.count(
            "promotions that failed" if "error" in answer else "promotions", f"{copy.folder.name} {answer}"
        )
        with self.lock:
            if "error" not in answer and copy.session is session and not copy.is_held:
                self.writer = copy
            elif answer.get("type") == "Fenced" and copy.session is session and not copy.is_held:
                self.stop(copy)

    def _supervise(self) -> None:
        while self.record.goes_on():
            with self.lock:
                if not self.is_supervised:
                    return
                self._reopen_replicas()
                ready = [copy for copy in self.copies if copy.is_serving() and not self.writer]
            if ready:
                self.promote(random.choice(ready))
            time.sleep(POLL_SECONDS)

    def stop(self, copy: Copy) -> None:
        """Kills the copy's process. Unless it is held, it then comes back as a replica."""
        with self.lock:
            if copy is self.writer:
                self.writer = None
            if copy.session:
                copy.session.kill()
            copy.session = None

    # ---- Requests ----

    def current_session(self) -> Session | None:
        with self.lock:
            return self.writer.session if self.writer else None

    def await_writer(self) -> Session:
        return self.record.wait_for(f"a writer of {self.name}", self.current_session)

    def follow(self, session: Session, sent: Future[Json]) -> Json:
        """The answer to a request that was sent to a writer, or DEPOSED."""
        while not wait([sent], POLL_SECONDS * 5).done:
            if self.current_session() is not session:
                return DEPOSED
        answer = sent.result()
        with self.lock:
            if answer.get("type") == "Fenced" and self.current_session() is session and not self.writer.is_held:
                self.record.count("writers that Kafka refused for good", f"{self.writer.folder.name} {answer}")
                self.stop(self.writer)
        return answer

    def commit(self, session: Session, sent: Future[Json]) -> Json:
        """As follow(), for a request that commits a change."""
        answer = self.follow(session, sent)
        if "error" not in answer:
            with self.lock:
                self.position = max(self.position, answer.get("position", 0))
                self.commits += 1
        elif was_disturbed(answer):
            self.record.count(f"commits that ended as {answer['type']}", f"{self.name} {answer}")
        return answer

    def barrier_request(self, number: int | None = None) -> Json:
        return cypher(self._barrier, number=next(self._numbers) if number is None else number)

    def settle(self, request: Json | None = None) -> Json:
        """Commits a change that may be repeated, by default to the barrier, and returns the answer.

        Every earlier commit has then either happened for good, or never will.
        """

        def attempt() -> Json | None:
            session = self.await_writer()
            answer = self.commit(session, session.send(request or self.barrier_request()))
            if "error" in answer and not was_disturbed(answer):
                raise BenchError(f"{self.name} refused a write: {answer}")
            return None if "error" in answer else answer

        return self.record.wait_for(f"a commit on {self.name}", attempt, POLL_SECONDS * 5)

    def read(self, request: Json) -> Json:
        """Reads from any copy, once that has every acknowledged commit."""
        request = {**request, "after": self.position}

        def attempt() -> Json | None:
            with self.lock:
                serving = [(copy is self.writer, copy.session) for copy in self.copies if copy.is_serving()]
            if not serving:
                return None
            is_writer, session = random.choice(serving)
            sent = session.send(request)
            if not wait([sent], TIMEOUT_SECONDS).done or was_disturbed(sent.result()):
                return None
            self.record.count("reads on a writer" if is_writer else "reads on a replica")
            return sent.result()

        return self.record.wait_for(f"a read on {self.name}", attempt)

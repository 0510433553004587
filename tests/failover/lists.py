"""The history checker's workload, and a ledger of the outcome of each commit.

Each transaction that writes also creates a *receipt*, a node with a number of its own. So a commit whose outcome a
fault has hidden can be looked up, and at the end every outcome can be compared with the graph.
"""

import itertools
import json
import random
import threading
import time
from collections import Counter
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

from bench.lib.process import GABBRO, BenchError, Json, run
from bench.lib.session import Session, cypher
from tests.failover.network import MAX_MESSAGE_BYTES, Kafka
from tests.failover.record import Record
from tests.failover.router import Router
from tests.failover.service import UNKNOWN, Service, was_disturbed

RECEIPT = "CREATE (:Receipt {id: $id})"
RECEIPT_AND_BALLAST = "MATCH (b:Ballast) SET b.text = $text WITH count(b) AS set CREATE (:Receipt {id: $id})"
CONFLICT: Json = {"error": "a fault has ended the transaction", "type": "Conflict"}
TRANSACTIONS_PER_HISTORY = 200
RECEIPTS_PER_BALLAST = 60


@dataclass
class Transaction:
    session: Session | None  # none if it is read-only
    has_written: bool = False


@dataclass
class Outcome:
    fault: int  # the latest when the commit was sent
    sent: Future[Json]
    has_happened: bool  # as its client was told


class Lists:
    def __init__(self, kafka: Kafka, record: Record, is_early: bool) -> None:
        barrier = "MATCH (b:Barrier) SET b.number = $number"
        self.service = Service("lists", kafka.log(f"{record.folder.name}-lists"), barrier, record, is_early)
        self._record = record
        self._receipts = itertools.count(1)
        self._ledger: dict[int, Outcome] = {}
        self._checked = 0  # of the ledger's entries
        self._transactions: dict[object, Transaction] = {}
        schema = "CREATE INDEX FOR (n:AcidPerson) ON (n.id); CREATE INDEX FOR (n:Receipt) ON (n.id)"
        run(GABBRO, "cypher", self.service.copies[0].folder, f"{schema}; CREATE (:Barrier), (:Ballast)")

    def start(self, stop: threading.Event) -> list[threading.Thread]:
        return [self._record.spawn(work, stop) for work in (self._check_histories, self._write_receipts)]

    def _commit(self, session: Session, request: Json, receipt: int) -> bool:
        """Sends a request that commits `receipt`, and finds out whether it happened."""
        fault, sent = self._record.fault, session.send(request)
        answer = self.service.commit(session, sent)
        has_happened = "error" not in answer
        if was_disturbed(answer):
            self.service.settle()
        elif not has_happened and answer.get("type") != "Conflict":
            raise BenchError(f"a commit failed: {answer}")
        if answer.get("type") in UNKNOWN:
            has_happened = self._is_stored(receipt)
            self._record.count(f"unknown outcomes that proved {'committed' if has_happened else 'aborted'}")
        self._ledger[receipt] = Outcome(fault, sent, has_happened)
        return has_happened

    def _is_stored(self, receipt: int) -> bool:
        return bool(self.service.read(cypher("MATCH (r:Receipt {id: $id}) RETURN r.id", id=receipt))["rows"])

    def _write_receipts(self, stop: threading.Event) -> None:
        """Keeps a commit in flight for each fault to catch. Some take several of Kafka's messages."""
        for turn in itertools.count(1):
            if stop.is_set():
                return
            receipt = next(self._receipts)
            request = cypher(RECEIPT, id=receipt)
            if turn % RECEIPTS_PER_BALLAST == 0:
                request = cypher(RECEIPT_AND_BALLAST, id=receipt, text=random.randbytes(MAX_MESSAGE_BYTES).hex())
            has_happened = self._commit(self.service.await_writer(), request, receipt)
            if turn % 4 == 0 and self._is_stored(receipt) != has_happened:
                self._record.find(f"a reader that waited for its own commit, receipt {receipt}, saw the opposite")
            time.sleep(0.005)

    # ---- The requests of `gabbro acid` ----

    def _answer(self, request: Json) -> Json:
        connection = request["connection"]
        if "begin" in request:
            return self._begin(request)
        transaction = self._transactions.get(connection)
        if "cypher" not in request:
            self._transactions.pop(connection, None)
        if transaction and transaction.session:
            return self._answer_within(transaction, request)
        if "cypher" not in request:
            return {"committed" if "commit" in request else "aborted": True}
        # What is left runs while the suite has nothing else open, and may be repeated.
        statement = cypher(request["cypher"], **request.get("parameters", {}))
        if "DELETE" in request["cypher"]:
            self.service.settle(statement)
            return self.service.settle()  # a repeat that found nothing left to delete has no position
        if request["cypher"].startswith("MATCH (n) RETURN count"):  # the suite refuses a graph that holds any node
            statement = cypher("MATCH (n:AcidPerson) RETURN count(n)")
        return self.service.read(statement)

    def _begin(self, request: Json) -> Json:
        if request.get("read_only"):
            self._transactions[request["connection"]] = Transaction(None)
            return {"isolation": request["begin"]}
        while was_disturbed(
            answer := self.service.follow(session := self.service.await_writer(), session.send(request))
        ):
            self.service.settle()
        self._transactions[request["connection"]] = Transaction(session)
        return answer

    def _answer_within(self, transaction: Transaction, request: Json) -> Json:
        session = transaction.session
        if "commit" in request and transaction.has_written:
            receipt = next(self._receipts)
            creation = {**cypher(RECEIPT, id=receipt), "connection": request["connection"]}
            if "error" in self.service.follow(session, session.send(creation)):
                self.service.follow(session, session.send({"abort": True, "connection": request["connection"]}))
                return CONFLICT
            return {"committed": True} if self._commit(session, request, receipt) else CONFLICT
        answer = self.service.follow(session, session.send(request))
        transaction.has_written |= "changes" in answer
        if not was_disturbed(answer):
            return answer
        return {"aborted": True} if "abort" in request else CONFLICT

    def _check_histories(self, stop: threading.Event) -> None:
        target = Router(self._record, "lists", self._answer).target
        for seed, level in enumerate(itertools.cycle(("serializable", "snapshot")), 1):
            printed = run(GABBRO, "acid", "--target", target, "--test", "history", "--form", "concurrent",
                          "--isolation", level, "--transactions", TRANSACTIONS_PER_HISTORY, "--seed", seed,
                          "--writers", 6, "--sleep", 2, "--timeout", 600, "--patience", 600, "--json",
                          statuses=(0, 1, 3))  # fmt: skip
            if not printed:
                self._record.find("the history checker met an error that is not a conflict, such as a missing list")
                return
            report = json.loads(printed)
            (result,) = report["results"]
            self._record.count("transactions in checked histories", by=result["commits"] + result["aborts"])
            if not report["passed"]:
                self._record.find(f"the history checker, at {level}: {result['witness'] or result['reason']}")
            if stop.is_set():
                return

    # ---- The ledger's checks ----

    def check_acknowledged(self) -> None:
        """Looks for the receipts that have been acknowledged since the last call."""
        entries = list(self._ledger.items())
        wanted = [receipt for receipt, outcome in entries[self._checked :] if outcome.has_happened]
        self._checked = len(entries)
        lookup = cypher("UNWIND $ids AS id MATCH (r:Receipt {id: id}) RETURN id", ids=wanted)
        if lost := set(wanted) - {receipt for (receipt,) in self.service.read(lookup)["rows"]}:
            self._record.find(f"an acknowledged commit is lost: receipt {min(lost)}, of {len(lost)} in all")

    def verify(self, folder: Path) -> None:
        """Compares the ledger with a copy that has every commit."""
        printed = run(GABBRO, "cypher", folder, "--read-only", "--json", "MATCH (r:Receipt) RETURN r.id")
        stored = Counter(receipt for (receipt,) in json.loads(printed)["rows"])
        for receipt, outcome in self._ledger.items():
            # A deposed writer may have answered long after its client had stopped waiting.
            was_acknowledged = outcome.sent.done() and "error" not in outcome.sent.result()
            which = f"receipt {receipt}, sent after fault {outcome.fault}"
            self._record.count("acknowledged receipts", by=was_acknowledged)
            if (was_acknowledged or outcome.has_happened) and not stored[receipt]:
                self._record.find(f"an acknowledged commit is lost: {which}")
            elif stored[receipt] != outcome.has_happened:
                self._record.find(f"{which}, is stored {stored[receipt]} times, and not {outcome.has_happened:d}")

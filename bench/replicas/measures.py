"""The measures. They share three copies of one graph, and go through its stream of updates in order."""

import json
import math
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.lib.machine import MEMORY
from bench.lib.process import GABBRO, BenchError, Json, Word, run, seconds_of
from bench.lib.session import Session, cypher

ROUNDS = 3
SHARE_FOR_MIX = 0.12  # of the stream, in each round
SHARE_FOR_UPDATES = 0.15
READ_SECONDS = 3
COMMITS = 500
FAILOVERS = 5
SAMPLE_SECONDS = 0.02
TOUCH = "MATCH (t:TagClass) WITH t ORDER BY t.id LIMIT 1 SET t.url = toString($number)"


def spread(samples: list[float]) -> Json:
    ordered = sorted(samples)
    return {
        "median": statistics.median(ordered),
        "p99": ordered[math.ceil(0.99 * len(ordered)) - 1],
        "max": ordered[-1],
    }


def median_round(rounds: list[tuple[float, float]], names: tuple[str, str]) -> Json:
    """Of rounds that each gave two rates, the one whose ratio is the median."""
    first, second = sorted(rounds, key=lambda rates: rates[0] / rates[1])[len(rounds) // 2]
    return {names[0]: first, names[1]: second, "ratio": first / second, "ratios": [a / b for a, b in rounds]}


def report_of(*words: Word) -> Json:
    report: Json = json.loads(run(GABBRO, *words, "--json"))
    return report


class Copies:
    """A database with no log, a log's writer, and its replica."""

    def __init__(self, folder: Path, scale_factor: float, broker: str) -> None:
        self.data, self.plain, self.writer, self.replica = (
            folder / n for n in ("data", "plain", "writer", "replica")
        )
        self.log = ("--log", f"kafka://{broker}/bench-{time.time_ns()}")
        rows = report_of("generate", self.data, "--sf", scale_factor)["rows"]
        # These rows travel within the insert of their node.
        parts = ("hasInterest", "studyAt", "workAt", "hasTag")
        counts = [
            n["inserts"] + n["deletes"] for name, n in rows.items() if not any(part in name for part in parts)
        ]
        self.stream_length: int = sum(counts)
        self.applied = 0
        run(GABBRO, "load", self.plain, self.data, *MEMORY)
        run(GABBRO, "backup", self.plain, self.writer)
        self.first_copy = {
            "into_log_seconds": seconds_of(run, GABBRO, "exec", self.writer, *self.log, *MEMORY),
            "from_log_seconds": seconds_of(self.catch_up),
        }

    def catch_up(self) -> int:
        return int(report_of("follow", self.replica, "--once", *self.log, *MEMORY)["position"])

    def play(self, folder: Path, *flags: Word) -> Json:
        return report_of("run", folder, self.data, *MEMORY, *flags)

    def play_next(self, share: float, *flags: Word) -> tuple[Json, Json]:
        """Runs the same part of the stream with the log, and without."""
        self.applied += int(share * self.stream_length)
        flags = (*flags, "--in-place", "--updates", self.applied)
        return self.play(self.writer, *flags, *self.log), self.play(self.plain, *flags)

    def open(self, folder: Path, *flags: Word) -> Session:
        session = Session(GABBRO, "exec", folder, *MEMORY, *flags)
        session.require({"status": True})
        return session


def throughputs(copies: Copies) -> Json:
    """The replica's time includes its start and its end, which the writer's does not."""
    mix, updates, apply = [], [], []
    for _ in range(ROUNDS):
        logged, plain = copies.play_next(SHARE_FOR_MIX)
        mix.append((logged["throughput"], plain["throughput"]))
        mix_share = logged["updates"] / logged["operations"]
        copies.catch_up()
        logged, plain = copies.play_next(SHARE_FOR_UPDATES, "--only", "updates")
        updates.append((logged["throughput"], plain["throughput"]))
        apply.append((logged["updates"] / seconds_of(copies.catch_up), logged["throughput"]))
    return {
        "mix_per_second": median_round(mix, ("with_log", "without")),
        "mix_share_of_updates": mix_share,
        "updates_per_second": median_round(updates, ("with_log", "without")),
        "applied_per_second": median_round(apply, ("replica", "writer")),
    }


def lag_under_load(copies: Copies) -> Json:
    """Samples a replica's counters while the writer runs the rest of the mix, as fast as it goes."""
    replica = copies.open(copies.replica, "--replica", *copies.log)
    samples = []
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(copies.play, copies.writer, "--in-place", *copies.log)
        while not writing.done():
            samples.append(replica.require({"status": True}))
            time.sleep(SAMPLE_SECONDS)
    replica.close()
    # The writer spends its first and last moments opening and closing.
    loaded = [s for s in samples if samples[0]["position"] + 1 < s["position"] < samples[-1]["position"]]
    if not loaded:
        raise BenchError("the writer had finished before the replica's lag was sampled: use a larger SF")
    return {
        "lag_ms": spread([sample["lag_ms"] for sample in loaded]),
        "lag_messages": spread([sample["lag_messages"] for sample in loaded]),
        "lag_at_updates_per_second": writing.result()["updates"] / writing.result()["seconds"],
    }


def reads(copies: Copies) -> Json:
    copies.play(copies.plain, "--in-place", "--only", "updates", "--relaxed")  # so that both hold the whole stream
    flags = ("--only", "reads", "--duration", READ_SECONDS)
    rounds = [
        (
            copies.play(copies.replica, *flags, *copies.log)["throughput"],
            copies.play(copies.plain, *flags)["throughput"],
        )
        for _ in range(ROUNDS)
    ]
    return {"reads_per_second": median_round(rounds, ("replica", "without"))}


def commit_milliseconds(writer: Session) -> Json:
    return spread([1e3 * seconds_of(writer.require, cypher(TOUCH, number=number)) for number in range(COMMITS)])


def latencies(copies: Copies) -> Json:
    """Of one client, through the pipe."""
    plain, writer = copies.open(copies.plain), copies.open(copies.writer, *copies.log)
    commits = {"with_log": commit_milliseconds(writer), "without": commit_milliseconds(plain)}
    replica = copies.open(copies.replica, "--replica", *copies.log)
    waits = []
    for number in range(COMMITS):
        position = writer.require(cypher(TOUCH, number=number))["position"]
        waits.append(1e3 * seconds_of(replica.require, {"cypher": "RETURN 1", "after": position}))
    for session in (plain, writer, replica):
        session.close()
    return {"commit_ms": commits, "acknowledged_to_readable_ms": spread(waits)}


def failovers(copies: Copies) -> Json:
    """The time leaves out the noticing of the death, which is a supervisor's job."""
    folders = [copies.writer, copies.replica]
    writer = copies.open(folders[0], *copies.log)
    seconds = []
    for _ in range(FAILOVERS):
        folders.reverse()
        replica = copies.open(folders[0], "--replica", *copies.log)
        commits = [writer.send({**cypher(TOUCH, number=number), "connection": 1}) for number in range(100)]
        commits[20].result()
        start = time.perf_counter()
        writer.kill()
        replica.require({"promote": True})
        replica.require(cypher(TOUCH, number=-1))
        seconds.append(time.perf_counter() - start)
        writer = replica
    writer.close()
    return {"failover_seconds": spread(seconds)}


MEASURES = (throughputs, lag_under_load, reads, latencies, failovers)

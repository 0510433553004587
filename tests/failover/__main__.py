"""Faults under two workloads, on three Kafka brokers. docs/failover-test.md describes the run."""

import argparse
import itertools
import random
import shutil
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path

from tests.failover import faults, interactive, network
from tests.failover.copies import compare_copies
from tests.failover.lists import Lists
from tests.failover.record import Record
from tests.failover.service import Service
from tests.failover.stale_leader import check_stale_leader_is_only_unavailable

FOLDER = Path("build/failover")
MIN_COMMITS_BETWEEN_FAULTS = 3
MAX_FINDINGS_SHOWN = 10
MAX_EARLY_FAULTS = 4


def await_commits(services: list[Service]) -> None:
    """So that each fault meets a database that has recovered from the last, and is at work."""
    wanted = [service.commits + MIN_COMMITS_BETWEEN_FAULTS for service in services]
    for service, commits in zip(services, wanted, strict=True):
        while service.commits < commits:
            service.settle()


def inflict(record: Record, kafka: network.Kafka, workloads: list, planned: Iterable, seed: int) -> None:
    services = [workload.service for workload in workloads]
    on_broker = None
    await_commits(services)
    for record.fault, fault in enumerate(planned, 1):
        name, start = fault.__name__.replace("_", " "), record.seconds()
        chances = [random.Random(f"{seed} {record.fault} {i}") for i in range(len(services))]
        if fault in faults.OF_BROKERS and on_broker:
            on_broker.join()
        record.count(f"faults: {name}", f"number {record.fault}")
        if fault in faults.OF_BROKERS:
            on_broker = record.spawn(fault, record, kafka, chances[0])
        else:
            for thread in [record.spawn(fault, s, kafka, c) for s, c in zip(services, chances, strict=True)]:
                thread.join()
            await_commits(services)
        time.sleep(chances[0].uniform(0, 0.5))
        for workload in workloads:
            workload.check_acknowledged()
        print(f"{record.fault:4} {name:32}{record.seconds() - start:5.1f} s", flush=True)
        if record.findings:
            break
    if on_broker:
        on_broker.join()


def trial(record: Record, kafka: network.Kafka, workloads: list, planned: Iterable, seed: int) -> None:
    """Whatever it finds is in `record`."""
    services = [workload.service for workload in workloads]

    def work() -> None:
        kafka.wait_until_up()
        record.note("the brokers are up")
        for service in services:
            service.start()
            record.note(f"{service.name} is in its log")
        stop = threading.Event()
        threads = [thread for workload in workloads for thread in workload.start(stop)]
        inflict(record, kafka, workloads, planned, seed)
        stop.set()
        for thread in threads:
            thread.join()
        for workload in workloads:
            workload.verify(compare_copies(workload.service))

    record.guard(work)
    record.is_over = True
    for service in services:
        for copy in service.copies:
            service.stop(copy)
    for finding in record.findings[:MAX_FINDINGS_SHOWN]:
        print(f"  found: {finding}")


def catches_early_writer(kafka: network.Kafka, data: Path, seed: int) -> bool:
    """Runs each workload alone, since the first finding ends a trial."""
    print("A writer that acknowledges early, which must be caught:", flush=True)
    for name, make in (("lists", Lists), ("snb", lambda *given: interactive.Interactive(*given, data))):
        record = Record(FOLDER / f"early-{name}")
        trial(record, kafka, [make(kafka, record, True)], [faults.strand_writer] * MAX_EARLY_FAULTS, seed)
        if not any(" is lost" in finding for finding in record.findings):
            print(f"FAILED: no commit of {name} was found to be lost")
            return False
    print("Both workloads caught it.")
    return True


def survives(kafka: network.Kafka, data: Path, count: int, seed: int) -> bool:
    print(f"{count} faults, from seed {seed}:", flush=True)
    record = Record(FOLDER / "faults")
    workloads = [Lists(kafka, record, False), interactive.Interactive(kafka, record, False, data)]
    trial(record, kafka, workloads, itertools.islice(faults.schedule(random.Random(seed)), count), seed)
    for what, number in sorted(record.counts.items()):
        print(f"{number:8} {what}")
    if record.findings:
        print(f"FAILED after {record.fault} faults, with {len(record.findings)} findings. See {record.folder}/")
        return False
    print(f"{record.fault} faults in {record.seconds():.0f} s: no commit lost, no split brain, every copy equal.")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.failover", description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    network.isolate()
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    kafka = network.Kafka(FOLDER)
    data = FOLDER / "data"
    interactive.generate(data)
    check_stale_leader_is_only_unavailable(kafka, FOLDER)
    passed = survives(kafka, data, given.faults, given.seed) and catches_early_writer(kafka, data, given.seed)
    for broker in kafka.brokers:
        broker.kill()
    if passed:
        shutil.rmtree(FOLDER)
    return 0 if passed else 1


sys.exit(main())

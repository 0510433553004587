"""The faults. Each of a copy is done to both databases at once. One of a broker lasts while later faults go on."""

import contextlib
import random
import shutil
import time
from collections.abc import Iterator

from bench.lib.process import GABBRO, BenchError, run
from tests.failover.network import Cut, Kafka
from tests.failover.record import Record
from tests.failover.service import MEMORY, TIMEOUT_SECONDS, Copy, Service, was_disturbed


@contextlib.contextmanager
def holding(service: Service, chance: random.Random, writer: bool) -> Iterator[Copy]:
    """Takes the writer, or a replica, away from the supervisor."""

    def take() -> Copy | None:
        with service.lock:
            if not service.writer:
                return None
            copy = (
                service.writer if writer else chance.choice([c for c in service.copies if c is not service.writer])
            )
            copy.is_held = True
            return copy

    copy = service.record.wait_for(f"a writer of {service.name}", take)
    service.record.note(f"the victim is {copy.folder.name}")
    yield copy
    copy.is_held = False


def replace_writer(service: Service) -> None:
    """Has a replica promoted, and waits for it to commit. The old writer is not told."""
    with service.lock:
        service.writer = None
    service.settle()


def require_fenced(service: Service, old: Copy) -> None:
    """Sends the old writer a commit, now that there is a new one, and then ends it."""
    answer = old.session.ask(service.barrier_request())
    if "error" not in answer:
        service.record.find(f"split brain: {old.folder.name} acknowledged a commit after it had been replaced")
    elif not was_disturbed(answer) or answer["type"] == "Gone":
        raise BenchError(f"{old.folder.name}, an old writer, answered a commit with {answer} {old.session.errors}")
    service.record.count("commits that an old writer did not acknowledge", f"{old.folder.name} {answer}")
    service.stop(old)


def kill_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    with holding(service, chance, writer=True) as copy:
        service.stop(copy)


def delete_writers_folder(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """The copy comes back from the log's start, or from a backup of another and the log's tail."""
    with holding(service, chance, writer=True) as copy:
        service.stop(copy)
        shutil.rmtree(copy.folder)
        if chance.random() < 0.7:
            with holding(service, chance, writer=True) as source:
                run(GABBRO, "backup", source.folder, copy.folder, *MEMORY)


def pause_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    with holding(service, chance, writer=True) as old:
        old.session.pause()
        replace_writer(service)
        old.session.resume()
        require_fenced(service, old)


def replace_running_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """Its clients keep it busy until the last moment, as they would if a supervisor had wrongly thought it dead."""
    with holding(service, chance, writer=True) as old:

        def successor() -> Copy | None:
            return next((copy for copy in service.copies if copy.is_serving()), None)

        while service.writer is old:
            service.promote(service.record.wait_for(f"a replica of {service.name}", successor))
        require_fenced(service, old)


def cut_off_and_replace_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """After an inward cut, Kafka may have commits whose confirmation the old writer never got."""
    with holding(service, chance, writer=True) as old:
        cut = Cut(old.machine, kafka.machines, chance.choice(Cut.DIRECTIONS))
        time.sleep(chance.uniform(0.1, 0.5))
        replace_writer(service)
        cut.heal()
        require_fenced(service, old)


def cut_off_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """Its commits time out. Then the link comes back, and it is still the writer."""
    with holding(service, chance, writer=True) as copy:
        cut = Cut(copy.machine, kafka.machines, chance.choice(Cut.DIRECTIONS))
        time.sleep(TIMEOUT_SECONDS + chance.uniform(0.2, 0.6))
        cut.heal()


def strand_writer(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """Its commits time out, and it dies without having reached Kafka again."""
    with holding(service, chance, writer=True) as copy:
        cut = Cut(copy.machine, kafka.machines, "both ways")
        time.sleep(TIMEOUT_SECONDS + chance.uniform(0.5, 1))
        service.stop(copy)
        service.settle()
        cut.heal()


def kill_replica(service: Service, kafka: Kafka, chance: random.Random) -> None:
    """It may be catching up, or still opening."""
    with holding(service, chance, writer=False) as copy:
        service.stop(copy)


def cut_off_replica(service: Service, kafka: Kafka, chance: random.Random) -> None:
    with holding(service, chance, writer=False) as copy:
        cut = Cut(copy.machine, kafka.machines, chance.choice(Cut.DIRECTIONS))
        time.sleep(chance.uniform(0.2, 1))
        cut.heal()


def kill_broker(record: Record, kafka: Kafka, chance: random.Random) -> None:
    broker = chance.choice(kafka.brokers)
    record.note(f"the victim is {broker.name}")
    broker.kill()
    broker.start()
    broker.wait_until_up()


def cut_off_broker(record: Record, kafka: Kafka, chance: random.Random) -> None:
    """From the other brokers. Writers still reach it, and it may go on taking itself for the partition's leader."""
    broker = chance.choice(kafka.brokers)
    record.note(f"the victim is {broker.name}")
    cut = Cut(broker.machine, [other for other in kafka.machines if other is not broker.machine], "both ways")
    time.sleep(chance.uniform(1, 4))
    cut.heal()


# How many of each there are in 20 faults. Those of brokers are spread evenly among the others.
OF_COPIES = {
    kill_writer: 4,
    delete_writers_folder: 2,
    pause_writer: 2,
    replace_running_writer: 2,
    cut_off_and_replace_writer: 2,
    cut_off_writer: 1,
    strand_writer: 1,
    kill_replica: 3,
    cut_off_replica: 1,
}
OF_BROKERS = (kill_broker, cut_off_broker)


def schedule(chance: random.Random) -> Iterator:
    while True:
        deck = [fault for fault, count in OF_COPIES.items() for _ in range(count)]
        chance.shuffle(deck)
        for turn, of_broker in enumerate(OF_BROKERS):
            yield of_broker
            yield from deck[turn :: len(OF_BROKERS)]

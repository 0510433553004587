"""A broker that is cut off from the others goes on answering as the leader, with a log that ends early."""

from pathlib import Path

from bench.lib.process import GABBRO, BenchError, run
from bench.lib.session import Session, cypher
from tests.failover.network import BROKERS, Cut, Kafka, Machine
from tests.failover.service import MEMORY, TIMEOUT_SECONDS

UNAVAILABLE = 3  # the exit status


def open_through(kafka: Kafka, broker: Machine, client: Machine, folder: Path) -> bool:
    """Commits while `broker` is cut off, and then opens the folder through it. Returns whether that was refused."""
    patient = ("--log", kafka.log(folder.name), "--log-timeout", 120, *MEMORY)
    writer = Session(*client.enter, GABBRO, "exec", folder, "--create", *patient)
    writer.require(cypher("CREATE (:Item)"))
    from_brokers = Cut(broker, [other for other in kafka.machines if other is not broker], "both ways")
    from_client = Cut(broker, [client], "both ways")
    for _ in range(3):
        writer.require(cypher("CREATE (:Item)"))
    writer.kill()
    from_client.heal()
    through_broker = ("--log", f"kafka://{broker.address}:9092/{folder.name}", "--log-timeout", TIMEOUT_SECONDS)
    printed = run(*client.enter, GABBRO, "follow", folder, "--once", *through_broker, statuses=(0, UNAVAILABLE))
    from_brokers.heal()
    run(*client.enter, GABBRO, "follow", folder, "--once", *patient)
    return not printed


def check_stale_leader_is_only_unavailable(kafka: Kafka, folder: Path) -> None:
    """The copy must not take the log for another database's. Each broker is tried, until one was the leader."""
    client = Machine()
    kafka.wait_until_up()
    for turn in range(2 * BROKERS):
        if open_through(kafka, kafka.machines[turn % BROKERS], client, folder / "stale-leader"):
            print("A copy that opened through a cut-off leader found Kafka unavailable, and later caught up.")
            return
    raise BenchError("no broker that was cut off answered as a stale leader")

"""Machines, which are network namespaces on one bridge, and the Kafka brokers on three of them."""

import os
import subprocess
import sys
import time
from pathlib import Path

from bench.lib.process import BenchError, run

BROKERS = 3
MAX_START_SECONDS = 300
MAX_MESSAGE_BYTES = 100_000  # small, so that faults often fall between the messages of one commit
ISOLATED = "GABBRO_FAILOVER_ISOLATED"


def isolate() -> None:
    """Runs this program again with a network, mounts and process ids of its own.

    So it can reach no other host, and however it ends, the kernel removes its machines and their processes.
    """
    if ISOLATED not in os.environ:
        as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
        flags = [*as_root, "--net", "--pid", "--mount-proc", "--kill-child"]
        os.execvpe("unshare", ["unshare", *flags, *sys.orig_argv], {**os.environ, ISOLATED: "1"})
    if os.getpid() != 1:
        raise BenchError(f"{ISOLATED} is set, yet this process has no namespaces of its own")
    run("mount", "-t", "tmpfs", "tmpfs", "/run")  # where `ip netns` keeps its names
    run("ip", "link", "add", "name", "switch", "up", "type", "bridge")


class Machine:
    count = 0

    def __init__(self) -> None:
        Machine.count += 1
        self.name = f"machine{Machine.count}"
        self.address = f"10.77.0.{Machine.count}"
        self.enter = ("nsenter", f"--net=/run/netns/{self.name}")  # goes before a command that is to run here
        run("ip", "netns", "add", self.name)
        run("ip", "link", "add", "name", self.name, "up", "master", "switch", "type", "veth",
            "peer", "name", "eth0", "netns", self.name)  # fmt: skip
        self._ip(f"address add {self.address}/24 dev eth0", "link set eth0 up", "link set lo up")

    def _ip(self, *commands: str) -> None:
        subprocess.run([*self.enter, "ip", "-batch", "-"], input="\n".join(commands) + "\n", text=True, check=True)

    def drop_packets_to(self, others: list["Machine"], drops: bool) -> None:
        verb = "append" if drops else "delete"
        self._ip(*(f"route {verb} blackhole {other.address}" for other in others))


class Cut:
    """Drops what a machine sends to some others, or what they send to it, or both, until heal()."""

    DIRECTIONS = ("both ways", "outward", "inward")

    def __init__(self, machine: Machine, others: list[Machine], direction: str) -> None:
        self._routes = [] if direction == "inward" else [(machine, others)]
        self._routes += [] if direction == "outward" else [(other, [machine]) for other in others]
        for source, targets in self._routes:
            source.drop_packets_to(targets, True)

    def heal(self) -> None:
        for source, targets in self._routes:
            source.drop_packets_to(targets, False)


class Broker:
    def __init__(self, number: int, machines: list[Machine], folder: Path) -> None:
        self.machine = machines[number]
        self.name = f"broker {number}"
        self._folder = folder / f"broker{number}"
        self._output = folder / f"broker{number}.log"
        voters = ",".join(f"{i}@{machine.address}:9093" for i, machine in enumerate(machines))
        self._settings = [
            f"node.id={number}",
            f"listeners=PLAINTEXT://{self.machine.address}:9092,CONTROLLER://{self.machine.address}:9093",
            f"controller.quorum.voters={voters}",
            f"transaction.state.log.replication.factor={BROKERS}",
            "transaction.state.log.min.isr=2",
            f"message.max.bytes={MAX_MESSAGE_BYTES}",
            # With Kafka's own limits, each loss of a broker would stop the writer for 10 to 30 seconds.
            "broker.session.timeout.ms=2000",
            "broker.heartbeat.interval.ms=400",
            "controller.quorum.fetch.timeout.ms=1500",
            "controller.quorum.request.timeout.ms=1000",
            "replica.lag.time.max.ms=2000",
            "replica.fetch.backoff.ms=200",
            "replica.socket.timeout.ms=2000",
            "request.timeout.ms=3000",
            "socket.connection.setup.timeout.ms=1000",
            "socket.connection.setup.timeout.max.ms=2000",
        ]
        self.start()

    def start(self) -> None:
        with self._output.open("a") as output:
            self._output_start = output.tell()
            command = [*self.machine.enter, "scripts/kafka.sh", "serve", self._folder, *self._settings]
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def is_up(self) -> bool:
        if self._process.poll() is not None:
            raise BenchError(f"{self.name} has ended by itself: see {self._output}")
        with self._output.open("rb") as output:
            output.seek(self._output_start)
            return b"Kafka Server started" in output.read()

    def wait_until_up(self) -> None:
        deadline = time.monotonic() + MAX_START_SECONDS
        while not self.is_up():
            if time.monotonic() > deadline:
                raise BenchError(f"{self.name} did not start: see {self._output}")
            time.sleep(0.2)


class Kafka:
    """The brokers, which may still be starting."""

    def __init__(self, folder: Path) -> None:
        self.machines = [Machine() for _ in range(BROKERS)]
        self.brokers = [Broker(number, self.machines, folder) for number in range(BROKERS)]

    def wait_until_up(self) -> None:
        for broker in self.brokers:
            broker.wait_until_up()

    def log(self, topic: str) -> str:
        return f"kafka://{','.join(f'{machine.address}:9092' for machine in self.machines)}/{topic}"

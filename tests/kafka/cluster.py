"""A log of a test's own, and the commands that it runs on copies of that log. A copy goes by its folder's name."""

import json
import subprocess
import time
import uuid
from pathlib import Path

from bench.lib.session import Session, cypher

GABBRO = Path("build/gabbro").resolve()
PATIENCE_SECONDS = 120  # for what must happen; no test that passes waits this long
MEMORY = ("--memory", "256M")


def eventually(attempt):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def write(session, statement, **parameters):
    """Returns the commit's position."""
    return session.require(cypher(statement, **parameters))["position"]


def rows(session, statement, after=None):
    return session.require({"cypher": statement, "after": after})["rows"]


def values(session, statement, after=None):
    return [value for (value,) in rows(session, statement, after)]


def status(session):
    return session.require({"status": True})


class Cluster:
    def __init__(self, broker, folder):
        self.broker = broker
        self.folder = folder
        self.topic = f"test-{uuid.uuid4()}"
        self.url = f"kafka://{broker}/{self.topic}"
        self.log = ("--log", self.url, "--log-timeout", PATIENCE_SECONDS)
        self.sessions = []
        self.processes = []

    def kill_all(self):
        for session in self.sessions:
            session.kill()
        for process in self.processes:
            with process:
                process.kill()

    def run(self, *words, status=0):
        ran = subprocess.run([GABBRO, *map(str, words)], cwd=self.folder, stdin=subprocess.DEVNULL,
                             capture_output=True, text=True, timeout=3 * PATIENCE_SECONDS, check=False)  # fmt: skip
        assert ran.returncode in (status if isinstance(status, tuple) else (status,)), ran.stderr
        return ran

    def json(self, *words):
        return json.loads(self.run(*words, "--json").stdout)

    def spawn(self, *words):
        command = [GABBRO, *map(str, words)]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True))
        return self.processes[-1]

    def start(self, name, *flags):
        self.sessions.append(Session(GABBRO, "exec", self.folder / name, *MEMORY, *flags))
        return self.sessions[-1]

    def exec(self, name, *flags):
        """Returns once the database is open."""
        session = self.start(name, *flags)
        status(session)
        return session

    def writer(self, name="writer"):
        return self.exec(name, "--create", *self.log)

    def replica(self, name="replica"):
        return self.exec(name, "--replica", *self.log)

    def follow(self, name, status=0):
        return self.run("follow", name, "--once", *self.log, status=status)

    def query(self, name, statement):
        """Reads a folder as it is, without its log."""
        return self.json("cypher", name, "--read-only", statement)["rows"]

    def contents(self, name):
        """The files of the copy's export, once it has passed its check."""
        self.run("check", name)
        export = self.folder / f"export-{uuid.uuid4()}"
        self.run("export", name, export)
        return {str(path.relative_to(export)): path.read_bytes() for path in export.rglob("*") if path.is_file()}

    def assert_equal(self, first, *others):
        wanted = self.contents(first)
        for other in others:
            assert self.contents(other) == wanted, other

import subprocess
from pathlib import Path

import pytest

from tests.kafka.cluster import PATIENCE_SECONDS, status, values, write


class Listener:
    """The broker's second listener, which asks for TLS and SASL."""

    def __init__(self, cluster):
        printed = subprocess.run(
            ["scripts/kafka.sh", "secure", cluster.broker], check=True, capture_output=True, text=True
        )
        address, path = printed.stdout.splitlines()
        self.settings = dict(line.split("=", 1) for line in Path(path).read_text().splitlines())
        self.password = self.settings["sasl.password"]
        self.url = f"kafka://{address}/{cluster.topic}"
        self.file = cluster.folder / "client.settings"

    def flags(self, timeout, changes=None, more=""):
        settings = {**self.settings, **(changes or {})}
        self.file.write_text("".join(f"{name}={value}\n" for name, value in settings.items() if value) + more)
        return ("--log", self.url, "--log-settings", self.file, "--log-timeout", timeout)


@pytest.fixture
def listener(cluster):
    return Listener(cluster)


def test_a_writer_a_replica_and_changes_work_over_tls_and_sasl_and_keep_the_password_nowhere(cluster, listener):
    flags = listener.flags(PATIENCE_SECONDS)
    writer = cluster.exec("writer", "--create", *flags)
    replica = cluster.exec("replica", "--replica", *flags)
    assert values(replica, "MATCH (n:Item) RETURN n.id", write(writer, "CREATE (:Item {id: 1})")) == [1]
    changes = cluster.run("changes", "--once", *flags)
    assert '"Item"' in changes.stdout
    outputs = [changes.stdout, changes.stderr]
    for session in (writer, replica):
        outputs += [str(status(session)), Path(f"/proc/{session.process.pid}/cmdline").read_text()]
        assert session.close() == 0
        outputs.append(session.errors)
    stored = [
        path for name in ("writer", "replica") for path in (cluster.folder / name).rglob("*") if path.is_file()
    ]
    outputs += [path.read_text(encoding="latin-1") for path in stored]
    assert not [output for output in outputs if listener.password in output]


@pytest.mark.parametrize(
    ("changes", "more"),
    [
        ({"sasl.password": "SECRET-wrong"}, ""),
        ({"ssl.ca.location": None}, ""),
        ({"ssl.key.password": "SECRET", "ssl.key.pem": "SECRET-key"}, ""),
        ({"sasl.pasword": "SECRET"}, ""),
        ({"sasl.password": "SECRET-wrong", "debug": "all"}, ""),
        ({}, "SECRET on a line of its own\n"),
    ],
)
def test_wrong_settings_fail_and_no_secret_is_shown(cluster, listener, changes, more):
    ran = cluster.run("follow", "replica", "--once", *listener.flags(0.5, changes, more), status=(2, 3))
    assert ran.stderr
    assert "SECRET" not in ran.stdout + ran.stderr
    assert listener.password not in ran.stdout + ran.stderr
    assert not (cluster.folder / "replica").exists()

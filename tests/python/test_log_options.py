"""What opening with a log does when no broker answers, and what a database with no log says of one."""

import socket

import gabbro
import pytest


@pytest.fixture
def absent_log():
    """The URL of a port that is bound, so that nothing else takes it, and refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"kafka://127.0.0.1:{held.getsockname()[1]}/none"


@pytest.mark.parametrize("replica", [False, True])
def test_an_unreachable_log_is_unavailable_and_creates_nothing(tmp_path, absent_log, replica):
    with pytest.raises(gabbro.UnavailableError):
        gabbro.open(tmp_path / "db", log=absent_log, replica=replica, log_timeout=0.05)
    assert list(tmp_path.iterdir()) == []


def test_options_that_contradict_each_other_are_refused(tmp_path, absent_log):
    for options, words in (
        ({"replica": True}, "replica needs a log"),
        ({"log_settings": "kafka.conf"}, "log_settings needs a log"),
        ({"log": absent_log, "read_only": True}, "replica=True"),
        ({"log": absent_log, "replica": True, "schema": {}}, "schema from the log"),
        ({"log": absent_log, "log_timeout": 0}, "positive"),
    ):
        with pytest.raises(ValueError, match=words):
            gabbro.open(tmp_path / "db", **options)


def test_a_url_with_a_password_is_refused_and_not_repeated(tmp_path):
    with pytest.raises(gabbro.DataError) as refusal:
        gabbro.open(tmp_path / "db", log="kafka://ada:hunter2@127.0.0.1:1/none")
    assert "hunter2" not in str(refusal.value)


def test_a_database_with_no_log_has_no_role_and_nothing_to_wait_for(db):
    db.detach()
    assert (db.role, db.position, db.lag) == ("none", 0, gabbro.Lag(0, 0))
    for call in (db.promote, lambda: db.wait_for(1)):
        with pytest.raises(gabbro.UsageError):
            call()
    with pytest.raises(ValueError, match="position"):
        db.wait_for(-1)

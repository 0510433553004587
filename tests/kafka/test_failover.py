import shutil
import subprocess

from bench.lib.session import cypher
from tests.kafka.cluster import eventually, status, values, write

IDS = "MATCH (n:Item) RETURN n.id ORDER BY n.id"
CREATE = "CREATE (:Item {id: $id})"


def test_a_paused_writer_acknowledges_nothing_after_a_promotion_and_rejoins_with_only_what_the_log_has(cluster):
    old = cluster.writer("old")
    write(old, CREATE, id=1)
    new = cluster.replica("new")
    old.require({"connection": "open", "begin": "snapshot"})
    old.require({"connection": "open", **cypher(CREATE, id=-1)})
    old.pause()
    late = [old.send({"connection": "open", "commit": True}), old.send(cypher(CREATE, id=-2))]
    assert new.require({"promote": True})["role"] == "writer"
    write(new, CREATE, id=2)
    old.resume()

    assert {commit.result().get("type") for commit in late} <= {"Fenced", "Uncertain"}
    assert old.ask(cypher(CREATE, id=-3))["type"] == "Fenced"
    assert status(old)["failure"]["type"] == "Fenced"
    assert values(old, IDS) == [1]
    old.close()
    assert cluster.query("old", IDS) == [[1]]

    position = write(new, CREATE, id=3)
    old = cluster.replica("old")
    assert values(old, IDS, position) == [1, 2, 3]
    old.close()
    new.close()
    cluster.assert_equal("old", "new")


def test_every_acknowledged_commit_outlives_the_writer_and_its_folder(cluster):
    acknowledged = []
    for turn in range(3):
        writer = cluster.writer()
        assert set(values(writer, IDS)) >= set(acknowledged)
        commits = {number: writer.send(cypher(CREATE, id=number)) for number in range(turn * 100, turn * 100 + 100)}
        assert "error" not in commits[turn * 100 + 20].result()
        writer.kill()
        acknowledged += [number for number, commit in commits.items() if "error" not in commit.result()]
        shutil.rmtree(cluster.folder / "writer")
    stored = values(cluster.replica(), IDS)
    assert set(stored) >= set(acknowledged)
    assert len(set(stored)) == len(stored)


def test_a_writer_that_opens_a_stale_folder_catches_up_and_fences_the_running_one(cluster):
    first = cluster.writer("first")
    cluster.follow("second")
    write(first, CREATE, id=1)
    watcher = cluster.replica()
    second = cluster.writer("second")
    assert values(second, IDS) == [1]
    assert first.ask(cypher(CREATE, id=-1))["type"] in ("Fenced", "Uncertain")
    assert values(watcher, IDS, write(second, CREATE, id=2)) == [1, 2]


def test_while_the_broker_is_down_commits_fail_and_reads_go_on_and_then_all_recover(cluster, broker):
    def open_impatient(name, *flags):
        """On a busy machine, even a broker that is up may outlast the timeout."""

        def attempt():
            session = cluster.start(name, "--log", cluster.url, "--log-timeout", 2, *flags)
            return "error" not in session.ask({"status": True}) and session

        return eventually(attempt)

    cluster.run("cypher", "writer", "CREATE (:Item {id: 1})", *cluster.log)
    writer = open_impatient("writer")
    replica = open_impatient("replica", "--replica")
    subprocess.run(["scripts/kafka.sh", "kill", broker], check=True)
    try:
        outcomes = {number: writer.ask(cypher(CREATE, id=number))["type"] for number in (2, 3)}
        assert outcomes[2] in ("Uncertain", "Unavailable")
        assert outcomes[3] == "Unavailable"
        assert status(writer)["failure"]["type"] == "Unavailable"
        assert values(writer, IDS) == values(replica, IDS) == [1]
        assert replica.ask({"cypher": IDS, "after": status(replica)["position"] + 1})["type"] == "Unavailable"
        cluster.run("follow", "new", "--once", "--log", cluster.url, "--log-timeout", 0.2, status=3)
        assert not (cluster.folder / "new").exists()
    finally:
        subprocess.run(["scripts/kafka.sh", "revive", broker], check=True)

    position = eventually(lambda: writer.ask(cypher("MATCH (n:Item {id: 1}) SET n.at = rand()")).get("position"))
    stored = values(writer, IDS)
    assert stored == [1] or (stored == [1, 2] and outcomes[2] == "Uncertain")
    assert eventually(lambda: replica.ask({"cypher": IDS, "after": position}).get("rows")) == [[n] for n in stored]
    writer.close()
    replica.close()
    cluster.assert_equal("writer", "replica")

import json
import random
import signal

import pytest

from bench.lib.session import cypher
from tests.kafka.cluster import eventually, rows, status, values, write

IDS = "MATCH (n:Item) RETURN n.id ORDER BY n.id"


def noise(size):
    """Text that takes at least `size` bytes however it is compressed."""
    return random.Random(size).randbytes(size).hex()


def test_replicas_serve_each_commit_to_a_reader_that_waits_for_it(cluster):
    writer = cluster.writer()
    replicas = [cluster.replica("a"), cluster.replica("b")]
    for number in range(20):
        position = write(writer, "CREATE (:Item {id: $id})", id=number)
        assert values(replicas[number % 2], IDS, after=position) == list(range(number + 1))
    assert status(writer)["role"] == "writer"
    for replica in replicas:
        rows(replica, "RETURN 1", after=position)
        eventually(lambda replica=replica: status(replica)["lag_messages"] == 0)
        assert status(replica)["role"] == "replica"
        assert status(replica)["position"] == position
        assert "error" in replica.ask(cypher("CREATE (:Item {id: -1})"))
    for session in (writer, *replicas):
        session.close()
    cluster.assert_equal("writer", "a", "b")


def test_a_read_waits_for_a_commit_that_is_yet_to_be_made(cluster):
    writer = cluster.writer()
    position = write(writer, "CREATE (:Item {id: 1})")
    replica = cluster.replica()
    waiting = replica.send({"cypher": IDS, "after": position + 1})
    assert values(replica, IDS) == [1]
    assert not waiting.done()
    write(writer, "CREATE (:Item {id: 2})")
    assert waiting.result()["rows"] == [[1], [2]]


def test_a_transaction_on_a_replica_keeps_its_snapshot_and_sees_only_whole_commits(cluster):
    writer = cluster.writer()
    write(writer, "UNWIND range(1, 50) AS id CREATE (:Item {id: id, version: 0})")
    replica = cluster.replica()
    versions = "MATCH (n:Item) RETURN DISTINCT n.version"
    replica.require({"connection": "old", "begin": "snapshot"})
    step = {**cypher("MATCH (n:Item) SET n.version = n.version + 1"), "connection": "steps"}
    commits = [writer.send(step) for _ in range(40)]
    while not commits[-1].done():
        assert len(values(replica, versions)) == 1
    assert values(replica, versions, after=commits[-1].result()["position"]) == [40]
    assert replica.require({"connection": "old", "cypher": versions})["rows"] == [[0]]


@pytest.mark.parametrize(("limit", "size"), [(None, 3_000_000), (20_000, 300_000)])
def test_a_commit_larger_than_a_message_arrives_whole(cluster, admin, limit, size):
    if limit:
        admin.create_topic(cluster.topic, {"max.message.bytes": limit})
    writer = cluster.writer()
    replica = cluster.replica()
    messages_before = len(admin.offsets(cluster.topic))
    text = noise(size)
    position = write(writer, "CREATE (:Item {id: 1, text: $text}), (:Item {id: 2})", text=text)
    assert len(admin.offsets(cluster.topic)) - messages_before > size // (limit or 1 << 20)
    assert rows(replica, "MATCH (n:Item) RETURN n.id, n.text ORDER BY n.id", position) == [[1, text], [2, None]]


def test_schema_changes_and_imports_reach_a_running_replica(cluster):
    (cluster.folder / "people.csv").write_text("id,name,note\n" + "".join(f"{i},p{i},n\n" for i in range(3000)))
    (cluster.folder / "knows.csv").write_text("from,to\n" + "".join(f"{i},{i + 1}\n" for i in range(2999)))
    cluster.run("init", "writer", *cluster.log)
    replica = cluster.replica()
    cluster.run("import", "writer", "--nodes", "Person=people.csv", "--edges", "KNOWS=knows.csv", *cluster.log)
    cluster.run("alter", "writer", "drop", "property", "note", "--of", "Person", *cluster.log)
    cluster.run("alter", "writer", "rename", "label", "Person", "Member", *cluster.log)
    writer = cluster.writer()
    writer.require(cypher("CREATE CONSTRAINT FOR (m:Member) REQUIRE m.name IS UNIQUE"))
    position = write(writer, "CREATE (:Member {id: -1, name: 'new'})-[:OWNS {since: 1}]->(:Pet {legs: 4})")

    friend = "MATCH (:Member {name: 'p7'})-[:KNOWS]->(m) RETURN labels(m), properties(m)"
    assert rows(replica, friend, position) == [[["Member"], {"id": 8, "name": "p8"}]]
    assert rows(replica, "MATCH (:Member {name: 'new'})-[o:OWNS]->(p:Pet) RETURN o.since, p.legs") == [[1, 4]]
    writer.close()
    replica.require({"promote": True})
    assert replica.ask(cypher("CREATE (:Member {id: -2, name: 'p7'})"))["type"] == "ConstraintValidationFailed"
    replica.close()
    cluster.follow("new")
    cluster.assert_equal("writer", "replica", "new")


def test_a_hub_grows_shrinks_and_is_deleted_on_a_replica_that_has_it_cached(cluster):
    writer = cluster.writer()
    write(writer, "CREATE (:Hub)")
    replica = cluster.replica()
    spokes = "MATCH (:Hub)-[:TO]->(s) RETURN count(s), sum(s.id)"
    grow = "MATCH (h:Hub) UNWIND range($first, $first + 9999) AS id CREATE (h)-[:TO]->(:Spoke {id: id})"
    for first in (0, 10_000, 20_000):
        position = write(writer, grow, first=first)
        assert rows(replica, spokes, position) == [[first + 10_000, sum(range(first + 10_000))]]
    position = write(writer, "MATCH (s:Spoke) WHERE s.id % 3 = 0 DETACH DELETE s")
    assert rows(replica, spokes, position) == [[20_000, sum(i for i in range(30_000) if i % 3)]]
    position = write(writer, "MATCH (h:Hub) DETACH DELETE h")
    assert rows(replica, "MATCH (s:Spoke) RETURN count(s), sum(COUNT { (s)<--() })", position) == [[20_000, 0]]
    writer.close()
    replica.close()
    cluster.assert_equal("writer", "replica")


def test_a_loaded_graph_and_its_updates_replicate(cluster):
    cluster.run("generate", "data", "--sf", 0.003)
    cluster.run("load", "plain", "data")
    cluster.run("apply", "plain", "data", "--relaxed")
    cluster.run("load", "writer", "data", *cluster.log)
    follower = cluster.spawn("follow", "replica", *cluster.log)
    assert cluster.json("apply", "writer", "data", "--threads", 2, *cluster.log)["applied"] > 500
    follower.kill()
    follower.wait()
    cluster.follow("replica")
    cluster.assert_equal("plain", "writer", "replica")


def test_a_replica_applies_each_commit_once_however_often_it_is_killed(cluster):
    writer = cluster.writer()
    write(writer, "CREATE (:Hub {count: 0})")
    step = {
        **cypher("MATCH (h:Hub) SET h.count = h.count + 1 CREATE (h)-[:TO]->(:Item {id: h.count})"),
        "connection": 1,
    }
    for kills in range(1, 6):
        replica = cluster.replica()
        commits = [writer.send(step) for _ in range(40)]
        rows(replica, "RETURN 1", after=commits[kills * 5].result()["position"])
        replica.kill()
    position = commits[-1].result()["position"]
    replica = cluster.replica()
    assert values(replica, "MATCH (:Hub)-->(n) RETURN n.id ORDER BY n.id", position) == list(range(1, 201))
    writer.close()
    replica.close()
    cluster.assert_equal("writer", "replica")


def test_follow_keeps_a_folder_up_to_date_until_it_is_told_to_stop(cluster):
    writer = cluster.writer()
    cluster.follow("replica")
    follower = cluster.spawn("follow", "replica", "--json", *cluster.log)
    position = write(writer, "CREATE (:Item {id: 1})")
    eventually(lambda: cluster.query("replica", IDS) == [[1]])
    write(writer, "CREATE (:Item {id: 2})")
    eventually(lambda: cluster.query("replica", IDS) == [[1], [2]])
    follower.send_signal(signal.SIGTERM)
    assert follower.wait() == 0
    assert cluster.json("stats", "replica")["position"] == position + 1


def test_a_folder_that_belongs_to_a_log_refuses_writes_until_it_is_detached(cluster):
    cluster.run("cypher", "writer", "CREATE (:Item {id: 1})")
    cluster.run("cypher", "writer", "CREATE (:Item {id: 2})", *cluster.log)
    cluster.follow("replica")
    (cluster.folder / "items.csv").write_text("id\n9\n")
    for name in ("writer", "replica"):
        assert "log" in cluster.run("cypher", name, "CREATE (:Item {id: 9})", status=2).stderr
        assert "log" in cluster.run("import", name, "--nodes", "Item=items.csv", status=2).stderr
        assert "log" in cluster.run("alter", name, "drop", "label", "Item", status=2).stderr
        assert cluster.query(name, IDS) == [[1], [2]]
    assert cluster.json("detach", "replica")["detached"]
    cluster.run("cypher", "replica", "CREATE (:Item {id: 3})")
    cluster.follow("replica", status=2)
    assert cluster.query("replica", IDS) == [[1], [2], [3]]


def test_once_retention_has_passed_a_copy_starts_from_a_backup_and_older_ones_change_nothing(cluster, admin):
    writer = cluster.writer()
    write(writer, "CREATE (:Item {id: 1})")
    cluster.follow("overtaken")
    write(writer, "CREATE (:Item {id: 2})")
    end_of_second = admin.offsets(cluster.topic).stop
    write(writer, "CREATE (:Item {id: 3})")
    cluster.run("backup", "writer", "restored")
    write(writer, "CREATE (:Item {id: 4})")
    admin.delete_records(cluster.topic, end_of_second)
    before = cluster.contents("overtaken")

    assert "retention" in cluster.follow("overtaken", status=2).stderr
    assert "retention" in cluster.run("exec", "overtaken", *cluster.log, status=2).stderr
    assert cluster.contents("overtaken") == before
    assert "retention" in cluster.follow("new", status=2).stderr
    assert not (cluster.folder / "new").exists()
    refused = cluster.run("changes", "--once", *cluster.log, status=2)
    assert (refused.stdout, "retention" in refused.stderr) == ("", True)

    position = write(writer, "CREATE (:Item {id: 5})")  # the refused writer has not fenced it
    assert values(cluster.replica("restored"), IDS, position) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("has_own_log", [False, True])
def test_another_database_changes_nothing_and_does_not_fence_the_writer(cluster, has_own_log):
    writer = cluster.writer()
    write(writer, "CREATE (:Item {id: 1})")
    own_log = ("--log", f"{cluster.url}-other", *cluster.log[2:]) if has_own_log else ()
    cluster.run("cypher", "other", "CREATE (:Item {id: 100})", *own_log)
    before = cluster.contents("other")
    assert "another database" in cluster.follow("other", status=2).stderr
    assert "another database" in cluster.run("cypher", "other", "CREATE (:Item)", *cluster.log, status=2).stderr
    assert cluster.contents("other") == before
    cluster.run("cypher", "other", "CREATE (:Item {id: 101})", *own_log)
    position = write(writer, "CREATE (:Item {id: 2})")
    assert values(cluster.replica(), IDS, position) == [1, 2]


def test_changes_prints_each_commit_with_its_cascade_and_resumes(cluster):
    writer = cluster.writer()
    live = cluster.spawn("changes", *cluster.log)
    created = write(writer, "CREATE (:Item {id: 1})-[:TO {weight: 2}]->(:Item {id: 2})")
    updated = write(writer, "MATCH (n:Item {id: 1}) SET n.name = 'one'")
    deleted = write(writer, "MATCH (n:Item {id: 2}) DETACH DELETE n")
    printed = cluster.run("changes", "--once", *cluster.log).stdout.splitlines(keepends=True)
    commits = {commit["position"]: commit for commit in map(json.loads, printed)}
    assert list(commits) == list(range(1, deleted + 1))

    def kinds(position):
        return [[item["change"] for item in commits[position][part]] for part in ("nodes", "edges")]

    assert kinds(created) == [["created", "created"], ["created"]]
    assert kinds(updated) == [["updated"], []]
    assert commits[updated]["nodes"][0]["after"] == {"labels": ["Item"], "properties": {"id": 1, "name": "one"}}
    assert kinds(deleted) == [["deleted"], ["deleted"]]
    assert commits[deleted]["edges"][0]["before"]["properties"] == {"weight": 2}
    assert [live.stdout.readline() for _ in printed] == printed
    live.terminate()
    live.wait()
    assert cluster.run("changes", "--once", "--after", updated, *cluster.log).stdout == printed[-1]

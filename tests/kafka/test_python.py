import contextlib

import gabbro
import pytest

from tests.kafka.cluster import PATIENCE_SECONDS, eventually

IDS = "MATCH (n:Item) RETURN n.id AS id ORDER BY id"


def open_copy(cluster, name, **options):
    return gabbro.open(cluster.folder / name, log=cluster.url, log_timeout=PATIENCE_SECONDS, **options)


def test_a_program_reads_its_own_writes_from_a_replica(cluster):
    with open_copy(cluster, "writer") as writer, open_copy(cluster, "replica", replica=True) as replica:
        assert (writer.role, replica.role) == ("writer", "replica")
        for number in range(5):
            with writer.transaction() as transaction:
                transaction.execute("CREATE (:Item {id: $id})", {"id": number})
            replica.wait_for(writer.position)
            assert replica.execute(IDS).column("id") == list(range(number + 1))
        (cluster.folder / "items.csv").write_text("id\n5\n6\n")
        writer.import_nodes("Item", cluster.folder / "items.csv")
        replica.wait_for(writer.position)
        assert replica.execute(IDS).column("id") == list(range(7))
        eventually(lambda: replica.lag.messages == 0)
        with pytest.raises(gabbro.UnavailableError):
            replica.wait_for(writer.position + 1, timeout=0.01)
        with pytest.raises(gabbro.UsageError):
            replica.execute("CREATE (:Item)")
        assert replica.check() == []


def test_a_promoted_replica_fences_the_writer_whose_folder_can_then_be_detached(cluster):
    with open_copy(cluster, "old") as old, open_copy(cluster, "new", replica=True) as new:
        old.execute("CREATE (:Item {id: 1})")
        new.promote()
        new.execute("CREATE (:Item {id: 2})")
        assert (new.role, new.execute(IDS).column("id")) == ("writer", [1, 2])
        with pytest.raises((gabbro.FencedError, gabbro.UncertainError)):
            old.execute("CREATE (:Item {id: -1})")
        with pytest.raises(gabbro.FencedError):
            old.execute("CREATE (:Item {id: -2})")
        with pytest.raises(gabbro.FencedError):
            old.check_log()
        with contextlib.suppress(gabbro.FencedError, gabbro.UncertainError):  # closing repeats the failure
            old.close()
    with gabbro.open(cluster.folder / "old") as old:
        assert old.role == "offline"
        with pytest.raises(gabbro.UsageError):
            old.execute("CREATE (:Item)")
        old.detach()
        old.execute("CREATE (:Item {id: 3})")
        assert (old.role, old.execute(IDS).column("id")) == ("none", [1, 3])

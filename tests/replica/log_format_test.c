/* A log that a release wrote, kept in the repository: every later build makes the same graph of it. A failure here
 * means that users' logs would be lost or misread. Mend the code, never the fixture.
 *
 * The file has `size:4 message` for each offset, and a size of 0 where a Kafka transaction ended. */
#include <stdlib.h>

#include "base/io/files.h"
#include "tests/release/dump.h"
#include "tests/replica/copies.h"
#include "tests/support/importing.h"

#define FIXTURE "tests/release/log1/"

static void assert_replays_to_the_fixtures_graph(memory_topic *messages) {
    gb_db *const replica = open_replica("replica", memory_log(messages, PATIENT_MS));
    assert_ok(gb_db_check(replica, NULL, NULL));
    assert_ok(gb_db_close(replica));
    buffer found = {0};
    assert_ok(dump_database(scratch_path("replica"), GB_OPEN_READ_ONLY, &found));
    const outcome compared = run_shell("diff " FIXTURE "graph.txt %s", scratch_file("found", buffer_text(&found)));
    cr_assert_eq(compared.exit_status, 0, "the log is read differently:\n%s%s", compared.out, compared.err);
    buffer_free(&found);
}

Test(log_format, version_1_is_read) {
    buffer file = {0};
    memory_topic *const messages = memory_topic_create(0);
    assert_ok(file_read(FIXTURE "messages", MIB, &file));
    for (size_t at = 0; at < file.size;) {
        const uint32_t size = load_u32(file.data + at);
        memory_topic_add(messages, slice_of(size > 0 ? file.data + at + sizeof size : NULL, size));
        at += sizeof size + size;
    }
    buffer_free(&file);
    assert_replays_to_the_fixtures_graph(messages);
}

/* Every kind of message: a first commit, whole and split commits, one that is never finished, takeovers, learned
 * names, a schema change and an import. */
static void write_history(memory_topic *messages) {
    gb_db *db = open_copy("writer", NULL, GB_OPEN_CREATE);
    run_statement(db, "CREATE (:Port:Town {name: 'Bergen', founded: date('1070-01-01')})");
    assert_ok(gb_db_close(db));
    gb_log *const failing = memory_log(messages, IMPATIENT_MS);
    db = open_writer("writer", failing);
    memory_log_cut_after(failing, 1);
    assert_status(try_statement(db, "UNWIND range(1, 50) AS i CREATE (:Lost {i: i})"), GB_UNCERTAIN);
    assert_status(gb_db_close(db), GB_UNCERTAIN);

    db = open_writer("writer", memory_log(messages, PATIENT_MS));
    run_statement(db,
                  "MATCH (p:Port) UNWIND range(1, 12) AS i CREATE (p)-[:FERRY {minutes: 5 * i}]->(:Isle {i: i})");
    run_statement(db, "CREATE CONSTRAINT one_isle FOR (n:Isle) REQUIRE n.i IS UNIQUE");
    run_statement(db, "MATCH (n:Isle {i: 3}) DETACH DELETE n");
    assert_ok(
        import_live(db, SOURCES({GB_SOURCE_NODES, "Ship", scratch_file("s.csv", "id:ID,tons\n101,2.5\n102,9\n")},
                                {GB_SOURCE_EDGES, "TOWS", scratch_file("t.csv", ":START_ID,:END_ID\n102,101\n")})));
    run_statement(db, "MATCH (n:Isle {i: 4}) SET n:Town, n.names = ['Sotra', 'Store Sotra']");
    assert_ok(gb_db_close(db));
}

/* To record the fixture of a new version, name a file in GABBRO_RECORD_LOG. */
Test(log_format, the_fixtures_history_gives_its_graph_when_written_today) {
    memory_topic *const messages = memory_topic_create(400);
    buffer file = {0};
    write_history(messages);
    for (uint64_t offset = 0; offset < memory_topic_end(messages); offset++) {
        const slice message = memory_topic_message(messages, offset);
        buffer_add(&file, &(uint32_t){message.size}, sizeof(uint32_t));
        buffer_add(&file, message.data, message.size);
    }
    if (getenv("GABBRO_RECORD_LOG"))
        assert_ok(file_replace(getenv("GABBRO_RECORD_LOG"), buffer_slice(&file)));
    buffer_free(&file);
    assert_replays_to_the_fixtures_graph(messages);
}

Test(log_format_long, a_replica_that_runs_out_of_memory_says_so_and_can_try_again) {
    memory_topic *const messages = memory_topic_create(400);
    write_history(messages);
    gb_log *const log = memory_log(messages, PATIENT_MS);
    bool has_failed = true;
    for (unsigned long nth = 1; has_failed; nth += 1) {
        gb_db *db;
        folder_remove(scratch_path("replica"));
        fail_allocation(nth);
        const gb_status status = try_copy("replica", log, GB_OPEN_REPLICA, &db);
        has_failed = allocation_failed();
        fail_allocation(0);
        cr_assert(status == GB_OK || status == GB_NO_MEMORY, "allocation %lu: %s", nth, gb_status_message(status));
        assert_ok(gb_db_close(db));
        if (status == GB_OK)
            assert_replays_to_the_fixtures_graph(messages);
    }
}

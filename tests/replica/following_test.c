/* What a replica applies, and which logs it refuses. */
#include "base/io/files.h"
#include "replica/message.h"
#include "tests/replica/copies.h"
#include "tests/support/importing.h"

static memory_topic *messages;
static gb_log *the_log;
static gb_db *writer;

static void start(void) {
    messages = memory_topic_create(2000);
    the_log = memory_log(messages, PATIENT_MS);
    writer = open_writer("writer", the_log);
    run_statement(writer, "CREATE (:Person {name: 'Ada'})-[:KNOWS {since: 1833}]->(:Person {name: 'Charles'})");
}

static void stop(void) { assert_ok(gb_db_close(writer)); }

static void close_writer(void) {
    assert_ok(gb_db_close(writer));
    writer = NULL;
}

TestSuite(following, .init = start, .fini = stop);

Test(following, a_replica_starts_from_the_log_and_reads_a_commit_that_it_waited_for) {
    gb_db *const replica = open_replica("replica", the_log);
    cr_assert_eq(count_nodes(replica), 2);
    cr_assert_eq(gb_db_role(replica), GB_ROLE_REPLICA);
    cr_assert_eq(gb_db_role(writer), GB_ROLE_WRITER);
    run_statement(writer, "CREATE (:Engine {gears: 8000})");
    cr_assert_eq(gb_db_position(writer), 3);
    assert_ok(gb_db_await(replica, 3, PATIENT_MS));
    cr_assert_eq(number_from(replica, "MATCH (e:Engine) RETURN e.gears"), 8000);
    assert_fails(gb_db_await(replica, 4, 1), GB_UNAVAILABLE, "is at position 3, and did not reach 4");
    assert_ok(gb_db_close(replica));
}

Test(following, a_replica_refuses_writes_and_learns_no_name_from_them) {
    gb_db *const replica = open_replica("replica", the_log);
    assert_fails(try_statement(replica, "CREATE (:Mine {own: 1})-[:MINE]->()"), GB_READ_ONLY, "is a replica");
    assert_fails(try_statement(replica, "MATCH (p:Person) SET p:Mine, p.own = 1"), GB_READ_ONLY, "is a replica");
    assert_fails(try_statement(replica, "CREATE INDEX FOR (p:Person) ON (p.name)"), GB_READ_ONLY, "is a replica");
    assert_status(import_live(replica, SOURCES({GB_SOURCE_NODES, "Mine", scratch_file("a.csv", "id:ID\n1\n")})),
                  GB_READ_ONLY);
    assert_ok(gb_db_compact(replica));
    run_statement(writer, "CREATE (:Theirs {other: 'x'})-[:THEIRS]->()");
    assert_same_copy(writer, replica);
    assert_ok(gb_db_close(replica));
}

Test(following, a_snapshot_on_a_replica_keeps_what_it_saw_and_keeps_the_replica_open) {
    gb_db *const replica = open_replica("replica", the_log);
    gb_txn *tx;
    gb_label person;
    uint64_t count;
    assert_ok(gb_txn_begin(replica, GB_TXN_SNAPSHOT, &tx));
    assert_status(gb_db_close(replica), GB_BUSY);
    run_statement(writer, "MATCH (p:Person) DETACH DELETE p");
    assert_same_copy(writer, replica);
    assert_ok(gb_schema_find_label(gb_txn_schema(tx), "Person", &person));
    assert_ok(gb_node_count(tx, person, &count));
    cr_assert_eq(count, 2);
    gb_txn_abort(tx);
    assert_ok(gb_db_close(replica));
}

Test(following, a_commit_of_many_messages_arrives_whole) {
    gb_db *const replica = open_replica("replica", the_log);
    const uint64_t before = memory_topic_end(messages);
    run_statement(writer,
                  "CREATE (hub:Hub) WITH hub UNWIND range(1, 5000) AS i CREATE (hub)-[:TO]->(:Leaf {i: i})");
    cr_assert_gt(memory_topic_end(messages), before + 100);
    assert_same_copy(writer, replica);
    cr_assert_eq(number_from(replica, "MATCH (:Hub)-->(l) RETURN sum(l.i)"), 5000 * 5001 / 2);
    assert_ok(gb_db_close(replica));
}

Test(following, an_import_and_an_index_reach_a_replica_whose_cache_is_warm) {
    gb_db *const replica = open_replica("replica", the_log);
    const char *const first = scratch_file("a.csv", "id:ID,size\n1,10\n2,20\n");
    const char *const roads = scratch_file("roads.csv", ":START_ID,:END_ID,km\n1,2,5\n1,2,6\n");
    assert_ok(import_live(writer, SOURCES({GB_SOURCE_NODES, "Town", first}, {GB_SOURCE_EDGES, "ROAD", roads})));
    run_statement(writer, "CREATE INDEX FOR (t:Town) ON (t.size)");
    assert_same_copy(writer, replica);
    assert_ok(gb_db_warm(replica));
    cr_assert_eq(number_from(replica, "MATCH (t:Town {size: 10}) RETURN count(t)"), 1);
    const char *const second = scratch_file("b.csv", "id:ID,size\n3,10\n");
    const char *const more = scratch_file("more.csv", ":START_ID,:END_ID,km\n1,3,100\n");
    assert_ok(import_live(writer, SOURCES({GB_SOURCE_NODES, "Town", second}, {GB_SOURCE_EDGES, "ROAD", more})));
    assert_same_copy(writer, replica);
    cr_assert_eq(number_from(replica, "MATCH (t:Town {size: 10}) RETURN count(t)"), 2);
    cr_assert_eq(number_from(replica, "MATCH (:Town {id: 1})-[r]->() RETURN sum(r.km)"), 111);
    assert_ok(gb_db_close(replica));
}

Test(following, a_folder_of_a_log_takes_no_writes_without_it_until_it_is_detached) {
    close_writer();
    gb_db *db = open_copy("writer", NULL, 0);
    cr_assert_eq(gb_db_role(db), GB_ROLE_OFFLINE);
    cr_assert_eq(gb_db_position(db), 2);
    cr_assert_eq(count_nodes(db), 2);
    assert_fails(try_statement(db, "CREATE ()"), GB_READ_ONLY, "belongs to a log");
    assert_ok(gb_db_detach(db));
    run_statement(db, "CREATE ()");
    assert_ok(gb_db_close(db));
    db = open_copy("writer", NULL, 0);
    cr_assert_eq(gb_db_role(db), GB_ROLE_NONE);
    cr_assert_eq(gb_db_position(db), 0);
    assert_ok(gb_db_close(db));
    assert_fails(try_copy("writer", the_log, 0, &db), GB_INVALID, "another database");
}

Test(following, a_backup_and_the_tail_make_a_replica_after_retention) {
    assert_ok(gb_db_backup(writer, scratch_path("backup")));
    const uint64_t end = memory_topic_end(messages);
    run_statement(writer, "CREATE ()");
    memory_topic_expire(messages, end);
    gb_db *replica = open_replica("backup", the_log);
    assert_same_copy(writer, replica);
    assert_ok(gb_db_close(replica));
    assert_fails(try_copy("new", the_log, GB_OPEN_REPLICA, &replica), GB_INVALID,
                 "no longer goes back to the start");
    cr_assert_eq(path_kind_of(scratch_path("new")), PATH_MISSING);
}

/* Whatever retention has removed, a copy either gets every commit or is refused and unchanged. */
Test(following, retention_never_makes_a_copy_skip_a_commit) {
    assert_ok(gb_db_backup(writer, scratch_path("backup")));
    const uint64_t missed = memory_topic_end(messages);
    run_statement(writer, "CREATE ()");
    close_writer();
    assert_ok(gb_db_close(open_writer("writer", the_log)));
    for (uint64_t first = missed + 1; first <= memory_topic_end(messages); first++) {
        gb_db *db;
        memory_topic_expire(messages, first);
        assert_fails(try_copy("backup", the_log, GB_OPEN_REPLICA, &db), GB_INVALID, "retention has removed");
        assert_fails(try_copy("backup", the_log, 0, &db), GB_INVALID, "retention has removed");
    }
    gb_db *const unchanged = open_copy("backup", NULL, 0);
    cr_assert_eq(gb_db_position(unchanged), 2);
    assert_ok(gb_db_close(unchanged));
}

Test(following, a_writer_goes_on_after_retention_has_emptied_its_log) {
    for (int64_t round = 1; round <= 3; round++) {
        close_writer();
        memory_topic_expire(messages, memory_topic_end(messages));
        writer = open_writer("writer", the_log);
        cr_assert_eq(count_nodes(writer), 2);
    }
    run_statement(writer, "CREATE ()");
}

Test(following, one_lost_commit_is_not_taken_for_the_end_of_a_transaction) {
    gb_db *db;
    assert_ok(gb_db_backup(writer, scratch_path("backup")));
    run_statement(writer, "CREATE ()");
    memory_topic_expire(messages, memory_topic_end(messages));
    assert_fails(try_copy("backup", the_log, 0, &db), GB_INVALID, "retention has removed");
}

Test(following, a_running_replica_that_is_overtaken_says_so_and_serves_reads) {
    gb_log *const own = memory_log(messages, PATIENT_MS);
    gb_db *const replica = open_replica("replica", own);
    memory_log_set_link(own, LINK_DOWN);
    run_statement(writer, "CREATE ()");
    run_statement(writer, "CREATE ()");
    memory_topic_expire(messages, memory_topic_end(messages) - 1);
    memory_log_set_link(own, LINK_UP);
    assert_fails(gb_db_await(replica, gb_db_position(writer), PATIENT_MS), GB_INVALID, "retention has removed");
    assert_status(gb_db_promote(replica), GB_INVALID);
    cr_assert_eq(count_nodes(replica), 2);
    assert_ok(gb_db_close(replica));
    run_statement(writer, "CREATE ()");
}

Test(following, a_replica_that_is_cut_off_has_lag_and_none_once_it_is_back) {
    gb_log *const own = memory_log(messages, IMPATIENT_MS);
    gb_db *const replica = open_replica("replica", own);
    memory_log_set_link(own, LINK_DOWN);
    run_statement(writer, "CREATE ()");
    assert_fails(await_log_failure(replica, GB_UNAVAILABLE), GB_UNAVAILABLE, "does not answer");
    while (gb_db_counter(replica, GB_COUNTER_LAG_MS) == 0)
        cr_assert_eq(count_nodes(replica), 2);
    memory_log_set_link(own, LINK_UP);
    assert_same_copy(writer, replica);
    while (gb_db_counter(replica, GB_COUNTER_LAG_MS) > 0)
        continue;
    cr_assert_eq(gb_db_counter(replica, GB_COUNTER_LAG_MESSAGES), 0);
    assert_ok(gb_db_close(replica));
}

Test(following, another_databases_log_is_refused_and_its_writer_is_not_fenced) {
    gb_log *const other_log = memory_log(memory_topic_create(2000), PATIENT_MS);
    gb_db *other = open_writer("other", other_log), *db;
    for (int64_t commits = 1; commits <= 3; commits++) {
        run_statement(other, "CREATE ()");
        assert_ok(gb_db_close(other));
        assert_fails(try_copy("other", the_log, GB_OPEN_REPLICA, &db), GB_INVALID, "another database");
        assert_fails(try_copy("other", the_log, 0, &db), GB_INVALID, "another database");
        other = open_writer("other", other_log);
        cr_assert_eq(count_nodes(other), commits);
        run_statement(writer, "CREATE ()");
    }
    assert_ok(gb_db_close(other));
}

Test(following, a_folder_with_a_commit_that_kafka_lost_is_refused) {
    gb_db *db;
    const uint64_t end = memory_topic_end(messages);
    run_statement(writer, "CREATE (:Lost)");
    close_writer();
    memory_topic_truncate(messages, end);
    assert_fails(try_copy("writer", memory_log(messages, IMPATIENT_MS), 0, &db), GB_UNAVAILABLE,
                 "ends before commit 3");
    cr_assert_eq(memory_topic_end(messages), end);
    writer = open_writer("second", the_log);
    run_statement(writer, "CREATE (:Other)");
    assert_fails(try_copy("writer", the_log, GB_OPEN_REPLICA, &db), GB_INVALID, "does not have commit 3");
}

Test(following, a_replica_outlasts_a_broker_that_answers_with_an_old_end) {
    gb_log *const own = memory_log(messages, IMPATIENT_MS);
    run_statement(writer, "CREATE ()");
    gb_db *const replica = open_replica("replica", own);
    const uint64_t end = memory_topic_end(messages);
    const slice last = memory_topic_message(messages, end - 1);
    memory_topic_truncate(messages, end - 1);
    assert_fails(await_log_failure(replica, GB_UNAVAILABLE), GB_UNAVAILABLE, "ends before commit 3");
    memory_topic_add(messages, last);
    run_statement(writer, "CREATE ()");
    assert_same_copy(writer, replica);
    assert_ok(gb_db_close(replica));
}

Test(following, a_shorter_log_of_another_database_is_refused_at_once) {
    gb_db *db;
    gb_log *const other_log = memory_log(memory_topic_create(2000), PATIENT_MS);
    for (size_t i = 0; i < 5; i++)
        run_statement(writer, "CREATE ()");
    close_writer();
    assert_fails(try_copy("writer", other_log, 0, &db), GB_INVALID, "does not have commit 7");
    assert_ok(gb_db_close(open_writer("other", other_log)));
    assert_fails(try_copy("writer", other_log, 0, &db), GB_INVALID, "is that of another database");
}

Test(following, a_damaged_a_foreign_and_a_later_message_are_each_named) {
    gb_db *db;
    const uint64_t end = memory_topic_end(messages);
    uint8_t *const last = (uint8_t *)memory_topic_message(messages, end - 1).data;
    for (size_t at = 6; at < memory_topic_message(messages, end - 1).size; at += 37) {
        last[at] ^= 1;
        assert_fails(try_copy("new", the_log, GB_OPEN_REPLICA, &db), GB_DAMAGED, "fails its checksum");
        last[at] ^= 1;
    }
    store_u16(last + 4, LOG_FORMAT_VERSION + 1);
    assert_fails(try_copy("new", the_log, GB_OPEN_REPLICA, &db), GB_UNSUPPORTED, "format version 2");
    store_u16(last + 4, LOG_FORMAT_VERSION);
    memory_topic_add(messages, slice_of("{\"order\": 17}", 13));
    assert_fails(try_copy("new", the_log, GB_OPEN_REPLICA, &db), GB_INVALID, "Gabbro did not write it");
}

Test(following, a_missing_message_is_damage) {
    gb_db *db;
    run_statement(writer, "CREATE ()");
    run_statement(writer, "CREATE ()");
    const uint64_t end = memory_topic_end(messages);
    const slice last = memory_topic_message(messages, end - 1);
    memory_topic_truncate(messages, end - 2);
    memory_topic_add(messages, last);
    assert_fails(try_copy("new", the_log, GB_OPEN_REPLICA, &db), GB_DAMAGED, "lacks commit 3");
}

Test(starting_a_log, it_holds_the_whole_database_and_an_earlier_copy_can_join) {
    gb_log *const log = memory_log(memory_topic_create(2000), PATIENT_MS);
    gb_db *db = open_copy("writer", NULL, GB_OPEN_CREATE);
    run_statement(db, "UNWIND range(1, 500) AS i CREATE (:A {i: i})-[:TO]->(:B:C)");
    assert_ok(gb_db_backup(db, scratch_path("same")));
    assert_ok(gb_db_close(db));
    db = open_writer("writer", log);
    run_statement(db, "CREATE ()");
    gb_db *const fresh = open_replica("fresh", log), *const same = open_replica("same", log);
    assert_same_copy(db, fresh);
    assert_same_copy(db, same);
    cr_assert_eq(number_from(fresh, "MATCH (c:C) RETURN count(c)"), 500);
    assert_ok(gb_db_close(fresh));
    assert_ok(gb_db_close(same));
    assert_ok(gb_db_close(db));
}

Test(starting_a_log, an_empty_log_makes_no_folder) {
    gb_db *db;
    memory_topic *const empty = memory_topic_create(2000);
    gb_log *const log = memory_log(empty, PATIENT_MS);
    assert_fails(try_copy("db", log, GB_OPEN_REPLICA, &db), GB_NOT_FOUND, "is empty");
    assert_fails(try_copy("db", log, 0, &db), GB_NOT_FOUND, "its log is empty");
    cr_assert_eq(path_kind_of(scratch_path("db")), PATH_MISSING);
    cr_assert_eq(memory_topic_end(empty), 0);
}

Test(starting_a_log, it_can_be_tried_again_wherever_it_was_cut_short) {
    gb_db *db = open_copy("db", NULL, GB_OPEN_CREATE);
    run_statement(db, "UNWIND range(1, 100) AS i CREATE (:A {i: i})");
    assert_ok(gb_db_close(db));
    memory_topic *const topic = memory_topic_create(1000);
    gb_status status = GB_UNAVAILABLE;
    uint64_t sent = 0;
    while (status == GB_UNAVAILABLE) {
        gb_log *const log = memory_log(topic, IMPATIENT_MS);
        memory_log_cut_after(log, ++sent);
        status = try_copy("db", log, 0, &db);
    }
    assert_ok(status);
    cr_assert_gt(sent, 3);
    gb_db *const replica = open_replica("replica", memory_log(topic, PATIENT_MS));
    assert_same_copy(db, replica);
    assert_ok(gb_db_close(replica));
    assert_ok(gb_db_close(db));
}

Test(starting_a_log, a_new_database_is_refused_if_the_log_has_one) {
    gb_db *db;
    gb_log *const log = memory_log(memory_topic_create(2000), PATIENT_MS);
    gb_db *const first = open_copy("first", log, GB_OPEN_NEW | GB_OPEN_CREATE);
    assert_fails(try_copy("second", log, GB_OPEN_NEW | GB_OPEN_CREATE, &db), GB_DUPLICATE, "in its log");
    run_statement(first, "CREATE ()");
    assert_ok(gb_db_close(first));
}

/* What a writer acknowledges, and what becomes of its commits when it loses its log or is replaced. */
#include <pthread.h>
#include <sched.h>
#include <stdio.h>

#include "base/random.h"
#include "tests/replica/copies.h"
#include "tests/support/importing.h"
#include "tests/support/seeds.h"

static memory_topic *messages;
static gb_log *the_log;

static void start(void) {
    messages = memory_topic_create(1000);
    the_log = memory_log(messages, PATIENT_MS);
}

TestSuite(failover, .init = start);

static gb_ticket commit_without_waiting(gb_db *db, const char *text) {
    gb_query *query;
    gb_txn *tx;
    gb_result *result;
    gb_ticket ticket;
    assert_ok(gb_query_prepare(db, text, &query));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    assert_ok(gb_query_run(query, tx, &result));
    gb_result_free(result);
    gb_query_free(query);
    assert_ok(gb_txn_commit_async(tx, &ticket));
    return ticket;
}

static gb_status wait_out_stall(gb_db *db, gb_ticket ticket) {
    gb_status status;
    while ((status = gb_db_wait(db, ticket)) == GB_UNCERTAIN && gb_db_log_status(db) != GB_FENCED)
        continue;
    return status;
}

Test(failover, a_commit_is_unseen_until_the_log_confirms_it_and_the_writer_outlasts_an_outage) {
    gb_log *const log = memory_log(messages, IMPATIENT_MS);
    gb_db *const db = open_writer("db", log);
    memory_log_set_link(log, LINK_DEAF);
    const gb_ticket ticket = commit_without_waiting(db, "CREATE (:First)");
    assert_fails(gb_db_wait(db, ticket), GB_UNCERTAIN, "may or may not");
    assert_fails(try_statement(db, "CREATE (:Second)"), GB_UNAVAILABLE, "nothing was committed");
    assert_status(gb_db_log_status(db), GB_UNAVAILABLE);
    assert_ok(gb_db_checkpoint(db));
    assert_ok(gb_db_backup(db, scratch_path("backup")));
    cr_assert_eq(count_nodes(db), 0);
    cr_assert_eq(gb_db_position(db), 1);
    memory_log_set_link(log, LINK_UP);
    assert_ok(wait_out_stall(db, ticket));
    assert_ok(wait_out_stall(db, commit_without_waiting(db, "CREATE (:Third)")));
    cr_assert_eq(count_nodes(db), 2);
    gb_db *const replica = open_replica("backup", the_log);
    assert_same_copy(db, replica);
    assert_ok(gb_db_close(replica));
    assert_ok(gb_db_close(db));
}

Test(failover, an_old_writer_acknowledges_nothing_more_and_keeps_nothing_that_the_log_lacks) {
    gb_log *const old_log = memory_log(messages, PATIENT_MS);
    gb_db *old = open_writer("old", old_log);
    run_statement(old, "CREATE (:Kept)");
    gb_db *const next = open_replica("next", the_log);
    memory_log_set_link(old_log, LINK_DOWN);
    /* More than the backlog holds before a store with no log would hand it to RocksDB. */
    const gb_ticket lost = commit_without_waiting(old, "UNWIND range(1, 20000) AS i CREATE (:Lost {i: i})");
    commit_without_waiting(old, "CREATE (:Lost)");
    assert_ok(gb_db_promote(next));
    run_statement(next, "CREATE (:Later)");
    memory_log_set_link(old_log, LINK_UP);
    assert_fails(gb_db_wait(old, lost), GB_FENCED, "another writer has taken over");
    assert_fails(try_statement(old, "CREATE ()"), GB_FENCED, "nothing was committed");
    assert_status(gb_db_promote(old), GB_FENCED);
    cr_assert_eq(count_nodes(old), 1);
    assert_ok(gb_db_checkpoint(old));
    assert_status(gb_db_close(old), GB_FENCED);
    old = open_replica("old", the_log);
    assert_same_copy(next, old);
    cr_assert_eq(count_nodes(old), 2);
    assert_ok(gb_db_close(old));
    assert_ok(gb_db_close(next));
}

Test(failover, an_old_writer_does_not_deny_a_commit_that_the_log_may_have) {
    gb_log *const old_log = memory_log(messages, PATIENT_MS);
    gb_db *const old = open_writer("old", old_log);
    const uint64_t end = memory_topic_end(messages);
    memory_log_cut_after(old_log, 1);
    const gb_ticket ticket = commit_without_waiting(old, "UNWIND range(1, 100) AS i CREATE (:N {i: i})");
    while (memory_topic_end(messages) == end)
        sched_yield();
    assert_ok(gb_db_close(open_writer("next", the_log)));
    memory_log_set_link(old_log, LINK_UP);
    assert_fails(gb_db_wait(old, ticket), GB_UNCERTAIN, "another writer has taken over");
    assert_status(gb_db_close(old), GB_UNCERTAIN);
}

Test(failover, a_split_commit_is_whole_or_absent_wherever_its_writer_is_cut_off) {
    assert_ok(gb_db_close(open_writer("old", the_log)));
    gb_db *const watching = open_replica("watching", the_log);
    uint64_t sent = 0;
    for (int64_t nodes = 0; nodes == 0;) {
        gb_log *const log = memory_log(messages, IMPATIENT_MS);
        gb_db *const old = open_writer("old", log);
        memory_log_cut_after(log, ++sent);
        assert_status(try_statement(old, "UNWIND range(1, 100) AS i CREATE (:N {i: i})"), GB_UNCERTAIN);
        assert_status(gb_db_close(old), GB_UNCERTAIN);
        gb_db *const next = open_writer("next", the_log);
        nodes = count_nodes(next);
        cr_assert(nodes == 0 || nodes == 100);
        assert_same_copy(next, watching);
        assert_ok(gb_db_close(next));
    }
    cr_assert_gt(sent, 3);
    assert_ok(gb_db_close(watching));
}

Test(failover, an_import_that_the_log_did_not_take_whole_is_nowhere) {
    gb_log *const log = memory_log(messages, IMPATIENT_MS);
    gb_db *db = open_writer("db", log);
    const char *const file = run_shell("echo id:ID; seq 1000").out;
    memory_log_cut_after(log, 2);
    assert_fails(import_live(db, SOURCES({GB_SOURCE_NODES, "N", scratch_file("n.csv", file)})), GB_FENCED,
                 "nothing was committed");
    cr_assert_eq(count_nodes(db), 0);
    assert_ok(gb_db_close(db));
    db = open_writer("db", the_log);
    cr_assert_eq(count_nodes(db), 0);
    assert_ok(gb_db_close(db));
}

Test(failover, a_promotion_that_cannot_reach_the_log_leaves_a_replica) {
    gb_db *const writer = open_writer("writer", the_log);
    gb_log *const log = memory_log(messages, IMPATIENT_MS);
    gb_db *const replica = open_replica("replica", log);
    memory_log_set_link(log, LINK_DOWN);
    assert_status(gb_db_promote(replica), GB_UNAVAILABLE);
    memory_log_set_link(log, LINK_UP);
    run_statement(writer, "CREATE ()");
    assert_same_copy(writer, replica);
    assert_ok(gb_db_close(replica));
    assert_ok(gb_db_close(writer));
}

Test(failover, a_writer_that_is_told_no_offsets_resumes_all_the_same) {
    memory_log_hide_offsets(the_log);
    for (int64_t round = 1; round <= 3; round++) {
        gb_db *const db = open_writer("db", the_log);
        run_statement(db, "UNWIND range(1, 100) AS i CREATE (:N {i: i})");
        run_statement(db, "CREATE ()");
        cr_assert_eq(count_nodes(db), 101 * round);
        assert_ok(gb_db_close(db));
    }
}

/* ---- Random histories ---- */

static const char *const reads[] = {
    "MATCH (n) RETURN count(n)",
    "MATCH (a)-[r]->(b) RETURN sum(coalesce(a.k, 0) + 3 * coalesce(b.k, 0) + 7 * coalesce(r.w, 0)) + count(r)",
    "MATCH (a)<-[r]-() RETURN count(r) + count(DISTINCT a)",
    "MATCH (n:L1) RETURN count(n) + sum(coalesce(n.k, 0))",
    "MATCH (n:Extra) RETURN count(n)",
    "MATCH (n:L0 {k: 3}) RETURN count(n)",
};

static const char *random_write(rng *random) {
    const uint32_t a = (uint32_t)rng_below(random, 8), b = (uint32_t)rng_below(random, 8);
    const uint32_t name = (uint32_t)rng_below(random, 24);
    switch (rng_below(random, 10)) {
    case 0:
    case 1:
        return formatted("UNWIND range(0, %u) AS i CREATE (:L%u {k: i, p%u: 'text'})", a, b % 3, name);
    case 2:
    case 3:
        return formatted("MATCH (a {k: %u}), (b {k: %u}) WITH * LIMIT 9 CREATE (a)-[:T%u {w: %u}]->(b)", a, b, name,
                         a);
    case 4:
        return formatted("MATCH (n {k: %u}) WITH n LIMIT 4 DETACH DELETE n", a);
    case 5:
        return formatted("MATCH (n {k: %u}) WITH n LIMIT 2 SET n:Extra, n.k = %u, n.p%u = [%u]", a, b, name, a);
    case 6:
        return formatted("MATCH (n:L1 {k: %u}) REMOVE n:L1", a);
    case 7:
        return formatted("MATCH ()-[r {w: %u}]->() WITH r LIMIT 3 DELETE r", a);
    case 8:
        return formatted("MATCH ()-[r {w: %u}]->() SET r.w = %u", a, b);
    default:
        return a % 2 ? "CREATE INDEX by_k IF NOT EXISTS FOR (n:L0) ON (n.k)" : "DROP INDEX by_k IF EXISTS";
    }
}

/* Two folders take turns as the writer. Reading after each commit keeps the replica's cache full. */
static void play(uint64_t seed) {
    rng random = rng_seeded(seed, 0);
    gb_log *const log = memory_log(memory_topic_create(300), PATIENT_MS);
    const char *const names[] = {formatted("a%lu", seed), formatted("b%lu", seed)};
    gb_db *copies[] = {open_writer(names[0], log), NULL};
    copies[1] = open_replica(names[1], log);
    for (uint32_t step = 0, writer = 0; step < 120; step++) {
        const uint32_t other = 1 - writer;
        run_statement(copies[writer], "%s", random_write(&random));
        assert_ok(gb_db_await(copies[other], gb_db_position(copies[writer]), PATIENT_MS));
        for (size_t i = 0; i < COUNT_OF(reads); i++)
            cr_assert_eq(number_from(copies[other], reads[i]), number_from(copies[writer], reads[i]),
                         "seed %lu, step %u: %s", seed, step, reads[i]);
        const uint64_t event = rng_below(&random, 40);
        if (event > 2)
            continue;
        assert_same_copy(copies[writer], copies[other]);
        if (event == 0) { /* the writer reopens, and so may use node numbers again */
            assert_ok(gb_db_close(copies[writer]));
            copies[writer] = open_writer(names[writer], log);
        } else if (event == 1) {
            assert_ok(gb_db_promote(copies[other]));
            assert_ok(gb_db_close(copies[writer]));
            copies[writer] = open_replica(names[writer], log);
            writer = other;
        }
    }
    assert_ok(gb_db_close(copies[0]));
    assert_ok(gb_db_close(copies[1]));
}

Test(failover, copies_agree_through_random_writes_restarts_and_promotions) {
    for (uint64_t seed = 1; seed <= SEEDS(4, 1); seed++)
        play(seed);
}

enum { TELLERS = 3, TRANSFERS = 150 };

static void *transfer(void *db) {
    for (uint32_t i = 0; i < TRANSFERS; i++) {
        char text[200];
        (void)snprintf(text, sizeof text,
                       "MATCH (a:Account {n: %u}), (b:Account {n: %u}) SET a.sum = a.sum - 1, b.sum = b.sum + 1 "
                       "CREATE (a)-[:PAID]->(b)",
                       i % 5, 5 + i % 7);
        assert_ok(try_statement(db, text));
    }
    return NULL;
}

Test(failover, a_replica_shows_only_whole_commits_while_threads_write) {
    gb_db *const writer = open_writer("writer", the_log);
    run_statement(writer, "UNWIND range(0, 11) AS n CREATE (:Account {n: n, sum: 0})");
    gb_db *const replica = open_replica("replica", the_log);
    pthread_t tellers[TELLERS];
    for (size_t i = 0; i < TELLERS; i++)
        pthread_create(&tellers[i], NULL, transfer, writer);
    for (gb_position position = 2; position <= 2 + TELLERS * TRANSFERS; position += 5) {
        assert_ok(gb_db_await(replica, position, PATIENT_MS));
        cr_assert_eq(number_from(replica, "MATCH (a:Account) RETURN sum(a.sum)"), 0);
    }
    for (size_t i = 0; i < TELLERS; i++)
        pthread_join(tellers[i], NULL);
    assert_same_copy(writer, replica);
    cr_assert_eq(number_from(replica, "MATCH ()-[p:PAID]->() RETURN count(p)"), TELLERS * TRANSFERS);
    assert_ok(gb_db_close(replica));
    assert_ok(gb_db_close(writer));
}

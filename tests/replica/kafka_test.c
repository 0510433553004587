/* The C API on a real broker, whose address `make test-kafka` gives in GABBRO_TEST_KAFKA. */
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "tests/replica/copies.h"

static gb_log *the_log;

static void start(void) {
    const char *const broker = getenv("GABBRO_TEST_KAFKA");
    if (!broker)
        cr_skip_test("it needs a broker; `make test-kafka` starts one");
    gb_log_options options = gb_log_options_default();
    options.timeout_ms = PATIENT_MS;
    options.settings_path = scratch_file("kafka.conf", "transaction.timeout.ms=30000\n");
    assert_ok(
        gb_log_create(formatted("kafka://%s/api-%d-%ld", broker, getpid(), clock_wall_ms()), &options, &the_log));
}

static void stop(void) { gb_log_free(the_log); }

TestSuite(kafka_api, .init = start, .fini = stop);

Test(kafka_api, a_replica_follows_takes_over_and_fences_the_writer) {
    gb_db *first = open_writer("first", the_log);
    run_statement(first,
                  "CREATE (hub:Hub) WITH hub UNWIND range(1, 40000) AS i CREATE (hub)-[:TO]->(:Leaf {i: i})");
    gb_db *const second = open_replica("second", the_log);
    run_statement(first, "CREATE (:Kept)");
    assert_same_copy(first, second);

    assert_ok(gb_db_promote(second));
    run_statement(second, "CREATE (:Later)");
    assert_fails(try_statement(first, "CREATE (:Lost)"), GB_FENCED, "another writer has taken over");
    assert_status(gb_db_log_status(first), GB_FENCED);
    const gb_status closed = gb_db_close(first); /* GB_OK if it had learned so before the commit */
    cr_assert(closed == GB_FENCED || closed == GB_OK);

    first = open_replica("first", the_log);
    assert_same_copy(second, first);
    cr_assert_eq(count_nodes(first), 40003);
    assert_ok(gb_db_close(first));
    assert_ok(gb_db_close(second));
}

/* With the settings above, a Kafka transaction is ended after two seconds: by a commit, or while the writer idles.
 */
Test(kafka_api, a_writer_goes_on_from_one_kafka_transaction_to_the_next) {
    gb_db *const writer = open_writer("writer", the_log), *const replica = open_replica("replica", the_log);
    int64_t commits = 0;
    for (const uint64_t end_ns = clock_now_ns() + 2500 * NS_PER_MS; clock_now_ns() < end_ns; commits++)
        run_statement(writer, "CREATE ()");
    clock_sleep_until(clock_now_ns() + 3 * NS_PER_S);
    run_statement(writer, "CREATE ()");
    assert_same_copy(writer, replica);
    cr_assert_eq(count_nodes(replica), commits + 1);
    assert_ok(gb_db_close(replica));
    assert_ok(gb_db_close(writer));
}

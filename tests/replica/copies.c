#include "tests/replica/copies.h"

#include "base/clock.h"
#include "engine/format/counts.h"
#include "engine/graph/txn.h"
#include "txn/journal_place.h"
#include "txn/scan.h"

gb_status try_copy(const char *name, const gb_log *log, uint32_t flags, gb_db **db) {
    gb_options options = gb_options_default();
    options.flags = flags | GB_OPEN_RELAXED;
    options.memory_bytes = 256 * MIB;
    options.log = log;
    return gb_db_open(scratch_path(name), &options, db);
}

gb_db *open_copy(const char *name, const gb_log *log, uint32_t flags) {
    gb_db *db;
    assert_ok(try_copy(name, log, flags, &db));
    return db;
}

gb_status try_statement(gb_db *db, const char *text) {
    gb_result *result = NULL;
    const gb_status status = gb_cypher(db, text, &result);
    gb_result_free(result);
    return status;
}

int64_t number_from(gb_db *db, const char *query) {
    gb_result *result;
    assert_ok(gb_cypher(db, query, &result));
    cr_assert(gb_result_step(result), "%s gives no row", query);
    const int64_t number = gb_result_value(result, 0).integer;
    gb_result_free(result);
    return number;
}

static txn_scan *scan_all(gb_db *db, gb_txn **tx) {
    txn_scan *keys;
    assert_ok(gb_txn_begin(db, GB_TXN_READ_ONLY, tx));
    assert_ok(txn_scan_open(&(*tx)->kv, slice_of("", 0), place_key(), SCAN_BULK, &keys));
    return keys;
}

/* The counters' terms are in no order. */
static bool has_counts_of(slice terms, slice others) {
    for (size_t at = 0; at < others.size; at += COUNT_TERM_BYTES)
        if (counts_get(terms, term_counter(others.data + at)) != term_amount(others.data + at))
            return false;
    return true;
}

static void report_problem(void *context, const char *problem) {
    (void)context;
    cr_log_error("%s", problem);
}

void assert_same_copy(gb_db *writer, gb_db *replica) {
    assert_ok(gb_db_await(replica, gb_db_position(writer), PATIENT_MS));
    cr_assert_eq(gb_db_position(replica), gb_db_position(writer));
    gb_txn *first, *second;
    txn_scan *const expected = scan_all(writer, &first), *const found = scan_all(replica, &second);
    for (slice key = {.data = (const uint8_t *)""}, value, other_key, other_value; key.data;) {
        assert_ok(txn_scan_next(expected, &key, &value));
        assert_ok(txn_scan_next(found, &other_key, &other_value));
        const bool is_same = slice_equal(key, other_key) &&
                             (!key.data || (key.data[0] == KEY_COUNTS ? has_counts_of(value, other_value) &&
                                                                            has_counts_of(other_value, value)
                                                                      : slice_equal(value, other_value)));
        if (!is_same)
            cr_assert_fail("the copies differ at a key that starts with %c", key.data ? key.data[0] : '?');
    }
    gb_txn_abort(first);
    gb_txn_abort(second);
    assert_ok(gb_db_check(replica, report_problem, NULL));
}

gb_status await_log_failure(gb_db *db, gb_status wanted) {
    const uint64_t deadline_ns = clock_now_ns() + PATIENT_MS * NS_PER_MS;
    while (gb_db_log_status(db) != wanted && clock_now_ns() < deadline_ns)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    return gb_db_log_status(db);
}

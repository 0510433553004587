/* Random queries on random graphs must give the same rows with each optimisation on and off.
 *
 * With RANDOM_QUERIES_LOG set to a file's path, each statement for an open database is appended to that file with
 * its answer, so that another system can be asked the same. RANDOM_QUERIES_GRAPHS sets the number of graphs. */
#include <gabbro/gabbro.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/query/random/generator.h"
#include "tests/query/tck/notation.h"
#include "tests/support/seeds.h"
#include "tests/support/support.h"

enum { OPTIMISATIONS = 11, ALL_OPTIMISATIONS = (1 << OPTIMISATIONS) - 1 };
_Static_assert(GB_OPTIMISE_CENSUS == 1 << (OPTIMISATIONS - 1), "the last one");

static const char *const whole_graph =
    "MATCH (n) OPTIONAL MATCH (n)-[e]->(m) RETURN n.id, n.x, n.y, n:A, n:B, n:C, type(e), e.k, e.w, m.id";

static const char *rows_of(arena *memory, gb_txn *tx, gb_query *prepared, const char *text) {
    gb_result *result;
    const gb_status status = gb_query_run(prepared, tx, &result);
    cr_assert_eq(status, GB_OK, "%s\n%s", text, gb_status_message(status));
    const notation style = {memory, result, false};
    const size_t count = gb_result_row_count(result);
    const char **const rows = arena_zeroed(memory, count, sizeof *rows);
    for (size_t i = 0; gb_result_step(result); i++) {
        const char *values[16];
        for (uint32_t column = 0; column < gb_result_column_count(result); column++)
            values[column] = notation_format(&style, gb_result_value(result, column));
        rows[i] = join_texts(memory, "", values, gb_result_column_count(result), ",", "");
    }
    const char *const last_item = strrchr(text, 'A'); /* of AS: only an order and a limit may follow it */
    if (!last_item || !strstr(last_item, "LIMIT"))
        sort_texts(rows, count);
    gb_result_free(result);
    return join_texts(memory, "", rows, count, ";", "");
}

/* A write's answer includes the graph that it leaves. */
static const char *answer(arena *memory, gb_db *db, const char *text, uint32_t disabled, uint32_t level) {
    gb_query *prepared, *dump;
    gb_txn *tx;
    const gb_status status = gb_query_prepare(db, text, &prepared);
    cr_assert_eq(status, GB_OK, "%s\n%s", text, gb_status_message(status));
    gb_query_disable(prepared, disabled);
    assert_ok(gb_txn_begin(db, level, &tx));
    const char *rows = rows_of(memory, tx, prepared, text);
    if (gb_query_writes(prepared)) {
        assert_ok(gb_query_prepare(db, whole_graph, &dump));
        rows = CONCATENATE(memory, rows, " THEN ", rows_of(memory, tx, dump, whole_graph));
        gb_query_free(dump);
    }
    gb_txn_abort(tx);
    gb_query_free(prepared);
    return rows;
}

static void log_line(bool is_declared, const char *kind, const char *text) {
    FILE *const log =
        !is_declared && getenv("RANDOM_QUERIES_LOG") ? fopen(getenv("RANDOM_QUERIES_LOG"), "a") : NULL;
    if (log) {
        fprintf(log, "%s %s\n", kind, text);
        fclose(log);
    }
}

static gb_db *open_random_graph(rng *random, uint64_t seed, bool is_declared) {
    static const char *const indexes[] = {
        "CREATE INDEX FOR (n:A) ON (n.x)",  "CREATE INDEX FOR (n:B) ON (n.x, n.s)",
        "CREATE INDEX FOR (n:B) ON (n.y)",  "CREATE INDEX FOR (n:C) ON (n.s)",
        "CREATE INDEX FOR (n:A) ON (n.id)", "CREATE INDEX FOR (n:C) ON (n.id, n.y)"};
    gb_options options = gb_options_default();
    buffer text = {0};
    gb_db *db;
    options.flags = GB_OPEN_CREATE | GB_OPEN_RELAXED | (seed % 4 == 3 ? GB_OPEN_NO_CACHE : 0);
    options.schema = is_declared ? declared_schema() : NULL;
    assert_ok(gb_db_open(scratch_path(formatted("db%lu", seed)), &options, &db));
    gb_schema_free((gb_schema *)options.schema);
    random_graph(random, is_declared, 6 + rng_below(random, 14), &text);
    assert_ok(gb_cypher(db, buffer_text(&text), NULL));
    log_line(is_declared, "GRAPH", buffer_text(&text));
    for (size_t i = 0; !is_declared && i < COUNT_OF(indexes); i++)
        if (rng_chance(random, 0.6))
            assert_ok(gb_cypher(db, indexes[i], NULL));
    buffer_free(&text);
    return db;
}

/* Returns whether the answer has rows. */
static bool compare_plans(rng *random, gb_db *db, bool is_declared, uint64_t seed) {
    static const uint32_t levels[] = {GB_TXN_SNAPSHOT, GB_TXN_SNAPSHOT, GB_TXN_SERIALIZABLE, GB_TXN_READ_COMMITTED};
    buffer text = {0};
    arena memory = {0};
    (!is_declared && rng_chance(random, 0.15) ? random_write : random_read)(random, &text);
    const char *const plain = answer(&memory, db, buffer_text(&text), ALL_OPTIMISATIONS, GB_TXN_SNAPSHOT);
    log_line(is_declared, "QUERY", buffer_text(&text));
    log_line(is_declared, "ROWS", plain);
    for (uint32_t i = 0; i < OPTIMISATIONS + 2; i++) {
        const uint32_t disabled = i < OPTIMISATIONS    ? 1U << i
                                  : i == OPTIMISATIONS ? 0
                                                       : rng_below(random, ALL_OPTIMISATIONS);
        const char *const rows = answer(&memory, db, buffer_text(&text), disabled, levels[rng_below(random, 4)]);
        cr_assert(strcmp(rows, plain) == 0, "seed %lu, without %#x: %s\ngives %.500s\nnot   %.500s", seed, disabled,
                  buffer_text(&text), rows, plain);
    }
    const bool has_rows = *plain != '\0';
    arena_free(&memory);
    buffer_free(&text);
    return has_rows;
}

static void compare_on_graphs(bool is_declared, uint64_t first_seed, uint64_t seed_count) {
    enum { QUERIES = 100 };
    uint64_t with_rows = 0;
    if (getenv("RANDOM_QUERIES_GRAPHS"))
        seed_count = strtoull(getenv("RANDOM_QUERIES_GRAPHS"), NULL, 10);
    for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
        rng random = rng_seeded(seed, is_declared);
        gb_db *const db = open_random_graph(&random, seed, is_declared);
        for (uint32_t i = 0; i < QUERIES; i++)
            with_rows += compare_plans(&random, db, is_declared, seed);
        assert_ok(gb_db_close(db));
    }
    cr_assert_gt(with_rows, seed_count * QUERIES / 3, "too few of the queries have any rows to compare");
}

Test(random_queries, no_optimisation_changes_an_answer_in_an_open_database) {
    compare_on_graphs(false, 0, SEEDS(8, 2));
}
Test(random_queries, no_optimisation_changes_an_answer_in_a_declared_database) {
    compare_on_graphs(true, 0, SEEDS(8, 2));
}

/* Returns whether the plan has a census and the count is not 0. */
static bool compare_counts(rng *random, gb_db *db, uint64_t seed) {
    buffer text = {0};
    arena memory = {0};
    random_count(random, &text);
    const char *const listed = answer(&memory, db, buffer_text(&text), GB_OPTIMISE_CENSUS, GB_TXN_SNAPSHOT);
    const char *const counted = answer(&memory, db, buffer_text(&text), 0, GB_TXN_READ_ONLY);
    cr_assert(strcmp(counted, listed) == 0, "seed %lu: %s\ngives %.500s\nnot   %.500s", seed, buffer_text(&text),
              counted, listed);
    gb_result *explained;
    assert_ok(gb_cypher(db, CONCATENATE(&memory, "EXPLAIN ", buffer_text(&text)), &explained));
    const bool is_telling =
        strstr(gb_result_plan(explained), "Census") && *listed != '\0' && strcmp(listed, "0") != 0;
    gb_result_free(explained);
    arena_free(&memory);
    buffer_free(&text);
    return is_telling;
}

Test(random_queries, a_census_counts_what_ordinary_steps_find) {
    enum { QUERIES = 100 };
    const char *const wanted = getenv("RANDOM_QUERIES_GRAPHS");
    const uint64_t seed_count = wanted ? strtoull(wanted, NULL, 10) : SEEDS(8, 2);
    uint64_t telling = 0;
    for (uint64_t seed = 0; seed < seed_count; seed++) {
        const bool is_declared = seed % 2 != seed / 4 % 2;
        rng random = rng_seeded(seed, 2);
        gb_db *const db = open_random_graph(&random, seed, is_declared);
        if (seed % 3 == 1)
            assert_ok(gb_cypher(db, "MATCH (n) WHERE n.id % 7 = 5 DETACH DELETE n", NULL));
        for (uint32_t i = 0; i < QUERIES; i++)
            telling += compare_counts(&random, db, seed);
        assert_ok(gb_db_close(db));
    }
    cr_assert_gt(telling, seed_count * QUERIES / 5, "too few of the queries have a census that finds anything");
}

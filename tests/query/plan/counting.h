/* What the tests of the census share. */
#ifndef TESTS_QUERY_PLAN_COUNTING_H
#define TESTS_QUERY_PLAN_COUNTING_H

#include "tests/query/api/ask.h"

#define TRIANGLES "MATCH (a)-[:R]->(b)-[:R]->(c), (a)-[:R]->(c) RETURN count(*)"

static inline bool has_census(const char *text) {
    gb_result *const result = result_of(NULL, formatted("EXPLAIN %s", text));
    const bool has_one = strstr(gb_result_plan(result), "Census");
    gb_result_free(result);
    return has_one;
}

static inline void assert_count(const char *text, const char *wanted) {
    cr_assert(has_census(text), "%s", text);
    assert_answer(NULL, text, wanted);
}

static inline void assert_as_listed(const char *text) {
    gb_query *const prepared = prepare(text);
    gb_query_disable(prepared, GB_OPTIMISE_CENSUS);
    assert_count(text, answer_of(prepared, NULL));
    gb_query_free(prepared);
}

/* Each node has edges to those at the first `degree` squares after it, round a ring. */
static inline void add_ring(uint32_t nodes, uint32_t degree) {
    ask(NULL, formatted("UNWIND range(1, %u) AS i CREATE (n:N) WITH collect(n) AS ring "
                        "UNWIND range(0, size(ring) - 1) AS i UNWIND range(1, %u) AS j "
                        "WITH ring[i] AS a, ring[(i + j * j) %% size(ring)] AS b CREATE (a)-[:R]->(b)",
                        nodes, degree));
}

#endif

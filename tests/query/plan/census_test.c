/* Counting a pattern over the whole graph. tests/query/random/ compares many more patterns with ordinary steps. */
#include "tests/query/api/ask.h"

#define TRIANGLES "MATCH (a)-[:R]->(b)-[:R]->(c), (a)-[:R]->(c) RETURN count(*)"

static bool has_census(const char *text) {
    gb_result *const result = result_of(NULL, formatted("EXPLAIN %s", text));
    const bool has_one = strstr(gb_result_plan(result), "Census");
    gb_result_free(result);
    return has_one;
}

static void assert_count(const char *text, const char *wanted) {
    cr_assert(has_census(text), "%s", text);
    assert_answer(NULL, text, wanted);
}

static void assert_as_listed(const char *text) {
    gb_query *const prepared = prepare(text);
    gb_query_disable(prepared, GB_OPTIMISE_CENSUS);
    assert_count(text, answer_of(prepared, NULL));
    gb_query_free(prepared);
}

static void add_hub(uint32_t spokes) {
    ask(NULL, formatted("CREATE (h:Hub) WITH h UNWIND range(1, %u) AS i CREATE (h)-[:R]->(:Spoke {i: i})", spokes));
}

/* Each node has edges to those at the first `degree` squares after it, round a ring. */
static void add_ring(uint32_t nodes, uint32_t degree) {
    ask(NULL, formatted("UNWIND range(1, %u) AS i CREATE (n:N) WITH collect(n) AS ring "
                        "UNWIND range(0, size(ring) - 1) AS i UNWIND range(1, %u) AS j "
                        "WITH ring[i] AS a, ring[(i + j * j) %% size(ring)] AS b CREATE (a)-[:R]->(b)",
                        nodes, degree));
}

TestSuite(query_census, .fini = close_db);

Test(query_census, parallel_edges_count_apart_and_none_is_used_twice) {
    open_db();
    ask(NULL, "CREATE (a:N)-[:R]->(b:N), (a)-[:R]->(b), (a)-[:R]->(b), (b)-[:R]->(c:N), (a)-[:R]->(c), "
              "(a)-[:R]->(c)");
    assert_count(TRIANGLES, "6");
    assert_count("MATCH (a)-[:R]->(b)<-[:R]-(a) RETURN count(*)", "8");
    assert_count("MATCH (a)-[:R]->(b) MATCH (b)<-[:R]-(a) RETURN count(*)", "14");
    assert_count("MATCH (a)-[:R]->()-[:R]->(c) WHERE (a)-[:R]->(c) RETURN count(*)", "3");
    assert_count("MATCH (a)-[:R]->()-[:R]->(c) WHERE NOT (a)-[:R]->(c) RETURN count(*)", "0");
}

Test(query_census, a_loop_matches_once_whichever_way_the_arrow_points) {
    open_db();
    ask(NULL, "CREATE (a:N)-[:R]->(a), (a)-[:R]->(a), (a)-[:R]->(:N)");
    assert_count("MATCH ()-[:R]->()-[:R]->() RETURN count(*)", "4");
    assert_count("MATCH ()-[:R]-()-[:R]-() RETURN count(*)", "6");
    assert_count("MATCH (a)-[:R]-()-[:R]-(c) WHERE a <> c RETURN count(*)", "4");
    assert_count(TRIANGLES, "0");
}

Test(query_census, a_hub_has_more_matches_than_could_be_listed) {
    open_db();
    add_hub(5000);
    assert_count("MATCH (h:Hub)-->(), (h)-->(), (h)-->(), (h)-->() RETURN count(*)", "624250274970000");
    assert_count("MATCH (a)--(h)--(b) WHERE NOT (a)--(b) RETURN h:Hub, count(*)", "true, 24995000");
    assert_count("MATCH (a)--()--()--()--(a) RETURN count(*)", "0");
}

Test(query_census, a_count_that_a_double_cannot_hold_is_still_exact) {
    open_db();
    add_hub(1999);
    assert_count("MATCH (h:Hub)-->() MATCH (h)-->() MATCH (h)-->() MATCH (h)-->() MATCH (h)-->() RETURN count(*)",
                 "31920079960009999");
}

Test(query_census, an_optional_part_keeps_the_matches_that_lack_it) {
    open_db();
    ask(NULL, "CREATE (a:N)-[:R]->(b:N)-[:S]->(a), (b)-[:S]->(:N), (a)-[:R]->(:N)");
    assert_count("MATCH ()-[:R]->(b) OPTIONAL MATCH (b)-[:S]->() RETURN count(*)", "3");
    assert_count("MATCH ()-[:R]->(b) WHERE NOT (b)-[:S]->() RETURN count(b)", "1");
    assert_answer(NULL, "MATCH ()-[:R]->(b) OPTIONAL MATCH (b)-[:S]->(c) RETURN count(c)", "2");
}

Test(query_census, a_transaction_counts_its_own_writes) {
    open_db();
    ask(NULL, "CREATE (:A)-[:R]->(:N)-[:R]->(:C)");
    gb_txn *const tx = begin_txn(0);
    ask(tx, "MATCH (a:A), (c:C) CREATE (a)-[:R]->(c)");
    assert_answer(tx, TRIANGLES, "1");
    assert_count(TRIANGLES, "0");
    gb_txn_abort(tx);
}

Test(query_census, long_cycles_and_cliques_agree_with_ordinary_steps) {
    open_db();
    add_ring(30, 5);
    assert_as_listed("MATCH (a)-->()-->()<--()<--()<--(a) RETURN count(*)");
    assert_as_listed("MATCH (a)-->()<--()-->()<--()-->()<--(a) RETURN count(*)");
    assert_as_listed("MATCH (a)--(b)--(c)--(a)--(d)--(b) RETURN count(*)");
    assert_as_listed("MATCH (a)--(b)--(c)--(a)--(d)--(b), (c)--(d) RETURN count(*)");
}

Test(query_census, threads_count_the_same_cycles) {
    open_db();
    add_ring(2000, 10);
    assert_as_listed(TRIANGLES);
    assert_as_listed("MATCH (a)-->()-->()<--()<--(a) RETURN count(*)");
}

Test(query_census, a_pattern_with_a_rare_edge_or_a_tested_property_is_left_to_ordinary_steps) {
    open_db();
    add_hub(1000);
    ask(NULL, "MATCH (h:Hub) CREATE (h)-[:S]->(:N)");
    cr_assert(has_census("MATCH ()<-[:R]-()-[:R]->() RETURN count(*)"));
    cr_assert_not(has_census("MATCH ()<-[:R]-()-[:S]->() RETURN count(*)"));
    cr_assert_not(has_census("MATCH ({i: 1})<-[:R]-()-[:R]->() RETURN count(*)"));
}

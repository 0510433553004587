/* Counting a pattern over the whole graph. tests/query/random/ compares many more patterns with ordinary steps. */
#include "tests/query/plan/counting.h"

static void add_hub(uint32_t spokes) {
    ask(NULL, formatted("CREATE (h:Hub) WITH h UNWIND range(1, %u) AS i CREATE (h)-[:R]->(:Spoke {i: i})", spokes));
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

Test(query_census, a_snapshot_counts_no_later_commit) {
    open_db();
    ask(NULL, "CREATE (a:N)-[:R]->(:N)-[:R]->(c:N), (a)-[:R]->(c)");
    gb_txn *const tx = begin_txn(GB_TXN_READ_ONLY);
    ask(NULL, "MATCH (n) DETACH DELETE n");
    ask(NULL, "UNWIND [1, 2] AS i CREATE (a:N)-[:R]->(:New)-[:R]->(c:N), (a)-[:R]->(c)");
    assert_answer(tx, TRIANGLES, "1");
    assert_count(TRIANGLES, "2");
    gb_txn_abort(tx);
}

Test(query_census, the_count_can_feed_a_write_or_an_outer_query) {
    open_db();
    ask(NULL, "CREATE (a:N)-[:R]->(:N)-[:R]->(c:N), (a)-[:R]->(c)");
    assert_count("MATCH (:N)-->()-->(:N) WITH count(*) AS n CREATE (r:Report {n: n}) RETURN r.n", "1");
    assert_count("CALL { MATCH ()--()--() RETURN count(*) AS n } RETURN n + 1", "7");
    assert_count("MATCH ()--()--() RETURN count(*) AS n UNION MATCH ()<--()-->() RETURN count(*) AS n", "6; 2");
}

Test(query_census, long_cycles_and_cliques_agree_with_ordinary_steps) {
    open_db();
    add_ring(30, 5);
    assert_as_listed("MATCH (a)-->()-->()<--()<--()<--(a) RETURN count(*)");
    assert_as_listed("MATCH (a)-->()<--()-->()<--()-->()<--(a) RETURN count(*)");
    assert_as_listed("MATCH (a)--(b)--(c)--(a)--(d)--(b) RETURN count(*)");
    assert_as_listed("MATCH (a)--(b)--(c)--(a)--(d)--(b), (c)--(d) RETURN count(*)");
}

Test(query_census, a_pattern_with_a_rare_edge_a_rare_label_or_a_tested_property_is_left_to_ordinary_steps) {
    open_db();
    add_hub(1000);
    ask(NULL, "MATCH (h:Hub) CREATE (h)-[:S]->(:N)");
    cr_assert(has_census("MATCH ()<-[:R]-()-[:R]->() RETURN count(*)"));
    cr_assert_not(has_census("MATCH ()<-[:R]-()-[:S]->() RETURN count(*)"));
    ask(NULL, "MATCH (s:Spoke {i: 1}) SET s:Rare");
    cr_assert_not(has_census("MATCH (:Rare)<-[:R]-()-[:R]->() RETURN count(*)"));
    cr_assert_not(has_census("MATCH ({i: 1})<-[:R]-()-[:R]->() RETURN count(*)"));
}

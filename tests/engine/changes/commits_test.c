/* What particular commits report, and what that costs. The mirror checks each report's content. */
#include <gabbro/snb_load.h>

#include "tests/crash/scene.h"
#include "tests/engine/changes/mirror.h"
#include "tests/engine/db/graphs.h"
#include "tests/support/apply.h"
#include "tests/support/importing.h"

/* Nodes and then edges, each as created/updated/deleted. */
static const char *counts_of(mirror_tally tally) {
    return formatted("%lu/%lu/%lu %lu/%lu/%lu", tally.nodes.created, tally.nodes.updated, tally.nodes.deleted,
                     tally.edges.created, tally.edges.updated, tally.edges.deleted);
}
#define assert_reported(counts) cr_assert_str_eq(counts_of(mirror_catch_up()), counts)

static gb_db *mirrored_town(uint32_t replica_flags) {
    gb_schema *const schema = town_schema();
    gb_db *const db = mirror_start(schema, replica_flags);
    gb_schema_free(schema);
    assert_ok(gb_txn_run(db, GB_TXN_SNAPSHOT, fill_town, NULL));
    assert_reported("7/0/0 10/0/0");
    return db;
}

static void run_cypher(gb_db *db, const char *text) { assert_ok(gb_cypher(db, text, NULL)); }

Test(changes, a_carried_column_and_an_index_entry_are_no_change) {
    gb_db *const db = mirrored_town(0);
    run_cypher(db, "MATCH (n:Person {id: 1}) SET n.rank = 9, n.name = 'Zoe'");
    assert_reported("0/1/0 0/0/0");
    run_cypher(db, "MATCH (n:Person {id: 1}) SET n.rank = 9");
    assert_reported("0/0/0 0/0/0");
    mirror_finish();
}

Test(changes, an_edge_whose_list_entry_and_record_both_change_is_reported_once) {
    gb_db *const db = mirrored_town(0);
    run_cypher(db, "MATCH (:Person {id: 1})-[e:knows]-(:Person {id: 2}) SET e.weight = 1, e.remark = 'new'");
    assert_reported("0/0/0 0/1/0");
    mirror_finish();
}

Test(changes, a_value_that_compares_equal_and_prints_differently_is_a_change) {
    gb_db *const db = mirror_start(NULL, 0);
    run_cypher(db, "CREATE ({x: 0})");
    run_cypher(db, "MATCH (n) SET n.x = 0.0");
    run_cypher(db, "MATCH (n) SET n.x = -0.0");
    assert_reported("1/2/0 0/0/0");
    mirror_finish();
}

Test(changes, a_cascade_reports_all_that_it_deletes) {
    gb_db *const db = mirrored_town(0);
    run_cypher(db, "MATCH (n:Topic) DETACH DELETE n");
    assert_reported("0/0/4 0/0/9");
    mirror_finish();
}

Test(changes, a_drop_reports_what_it_takes_away_and_its_purge_nothing_more) {
    gb_db *const db = mirrored_town(0);
    assert_ok(gb_db_drop_edge_property(db, "knows", "weight"));
    assert_reported("0/0/0 0/2/0");
    assert_ok(gb_db_drop_property(db, "Person", "badge"));
    assert_reported("0/2/0 0/0/0");
    assert_ok(gb_db_drop_edge_type(db, "repliesTo"));
    assert_reported("0/0/0 0/0/2");
    assert_ok(gb_db_drop_label(db, "Topic", 0));
    assert_reported("0/1/0 0/0/0");
    assert_ok(gb_db_drop_label(db, "Note", GB_DROP_NODES));
    assert_reported("0/0/3 0/0/5");
    mirror_finish();
}

Test(changes, an_import_into_a_declared_graph_reports_only_what_it_adds) {
    gb_db *const db = mirrored_town(0);
    assert_ok(import_live(
        db, SOURCES({GB_SOURCE_NODES, "Person", scratch_file("people.csv", "id,rank\n4,0\n")},
                    {GB_SOURCE_NODES, "Note", scratch_file("notes.csv", "id,rank\n4,0\n")},
                    {GB_SOURCE_EDGES, "wrote", scratch_file("wrote.csv", "from,to\n2,4\n")},
                    {GB_SOURCE_EDGES, "livesIn", scratch_file("lives.csv", "from,to\n2,1\n")},
                    {GB_SOURCE_EDGES, "knows",
                     scratch_file("knows.csv", "from,to,weight,remark\n4,1,6,new\n3,2,1,old ends\n1,1,0,\n")})));
    assert_reported("2/0/0 5/0/0");
    mirror_finish();
}

Test(changes, an_import_into_an_open_graph_reports_only_what_it_adds) {
    gb_db *const db = mirror_start(NULL, 0);
    const test_source *const sources =
        SOURCES({GB_SOURCE_EDGES, "pays", scratch_file("pays.csv", "from,to,sum\n1,2,5\n1,2,6\n2,2,\n")});
    assert_ok(import_live(db, sources));
    assert_reported("2/0/0 3/0/0");
    assert_ok(import_live(db, sources));
    assert_reported("0/0/0 3/0/0");
    mirror_finish();
}

Test(changes, a_new_node_may_have_the_id_of_a_deleted_one_after_a_restart) {
    gb_db *db = mirror_start(NULL, 0);
    gb_result *first, *second;
    assert_ok(gb_cypher(db, "CREATE (n:A {x: 1}) RETURN id(n)", &first));
    run_cypher(db, "MATCH (n) DELETE n");
    db = mirror_restart_writer();
    assert_ok(gb_cypher(db, "CREATE (n:A {x: 2}) RETURN id(n)", &second));
    cr_assert(gb_result_step(first) && gb_result_step(second));
    cr_assert_eq(gb_result_value(first, 0).integer, gb_result_value(second, 0).integer);
    assert_reported("2/0/1 0/0/0");
    gb_result_free(first);
    gb_result_free(second);
    mirror_finish();
}

/* With no cache, each record and each list that is read counts as a miss. */
Test(changes, editing_one_edge_of_a_long_list_does_not_read_the_list) {
    gb_db *const db = mirror_start(NULL, GB_OPEN_NO_CACHE);
    mirror_compare_each(false);
    run_cypher(db,
               "CREATE (h:Hub), (:Odd) WITH h UNWIND range(1, 3000) AS i CREATE (h)-[:R {i: i}]->(:Leaf {i: i})");
    assert_reported("3002/0/0 3000/0/0");
    const struct {
        const char *statement, *counts;
        uint64_t records; /* of the ends and of the edge; an update compares the edge's, and reads them again */
    } steps[] = {
        {"MATCH (h:Hub), (l:Leaf {i: 7}) CREATE (h)-[:R {i: 0}]->(l)", "0/0/0 1/0/0", 3},
        {"MATCH (:Hub)-[e:R {i: 0}]->() SET e.i = -1", "0/0/0 0/1/0", 8},
        {"MATCH (:Hub)-[e:R {i: -1}]->() DELETE e", "0/0/0 0/0/1", 3},
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        run_cypher(db, steps[i].statement);
        const mirror_tally tally = mirror_catch_up();
        cr_assert_str_eq(counts_of(tally), steps[i].counts);
        cr_assert_eq(tally.cache_misses, steps[i].records, "%lu reads for %s", tally.cache_misses,
                     steps[i].statement);
    }
    mirror_finish();
}

Test(changes, many_edits_of_a_list_with_inline_values_are_each_reported_once) {
    gb_db *const db = mirrored_town(0);
    run_cypher(db, "MATCH (a:Person {id: 1}) UNWIND range(10, 49) AS i "
                   "CREATE (a)-[:knows {weight: -i}]->(:Person {id: i, rank: 0})");
    assert_reported("40/0/0 40/0/0");
    run_cypher(db, "MATCH (:Person {id: 1})-[e:knows]-(b) WHERE b.id >= 10 "
                   "SET e.weight = e.weight + b.id % 2, e.remark = CASE WHEN b.id < 30 THEN 'x' END");
    assert_reported("0/0/0 0/30/0");
    mirror_finish();
}

Test(changes_long, the_snb_graph_can_be_built_from_its_load_and_its_updates) {
    dataset data;
    update_feed feed = {0};
    assert_ok(dataset_open(small_data_set(), &data));
    assert_ok(gb_snb_load(scratch_path("db"), data.given.text, NULL, NULL, NULL));
    gb_db *const db = mirror_start(NULL, 0);
    cr_assert_gt(mirror_catch_up().edges.created, 0);
    mirror_compare_each(false);
    assert_ok(feed_open(&data, NULL, SNB_V2, NULL, &feed));
    assert_ok(apply_until(db, &feed, INT64_MAX));
    feed_close(&feed);
    mirror_catch_up();
    mirror_compare_each(true);
    run_cypher(db, "MATCH (p:Person)--(m:Post) WITH p, count(m) AS n ORDER BY n DESC LIMIT 1 DETACH DELETE p");
    cr_assert_gt(mirror_catch_up().nodes.deleted, 2, "the deletion must cascade");
    mirror_finish();
}

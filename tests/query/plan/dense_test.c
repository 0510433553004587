/* Reads through dense blocks, and the sorts and seeks that go with them. A serializable transaction reads no dense
 * block, so it gives the right answers. */
#include "base/random.h"
#include "engine/graph/txn.h"
#include "tests/query/api/ask.h"
#include "tests/support/importing.h"

static const char *const READS[] = {
    "MATCH (p:Post) RETURN sum(CASE WHEN p.at > 20 THEN p.id END), count(p.at)",
    "MATCH (p:Post) WHERE p.title = 't3' RETURN p.id ORDER BY p.id",
    "MATCH (p:Post) WHERE p.at = 7.0 RETURN p.id ORDER BY p.id",
    "MATCH (p:Post) WITH p ORDER BY p.id MATCH (p)-[:tag]->(t) RETURN p.id, t.id ORDER BY p.id, t.id",
    ("MATCH (t:Tag) WHERE t.id < 3 WITH collect(t) AS few MATCH (p:Post) WITH p, few ORDER BY p.id "
     "MATCH (p)-[:tag]->(t) WHERE t IN few RETURN p.id, count(*) ORDER BY p.id"),
    "MATCH (a:Author) WITH a MATCH (a)<-[:by]-(p) WHERE 30 <= p.at < 40 RETURN a.id, p.id ORDER BY p.id, a.id",
    "MATCH (a:Author) WITH a MATCH (a)<-[e:by]-(p) WHERE e.score >= 5 RETURN a.id, p.id ORDER BY p.id, a.id",
    "MATCH (a:Author) WITH a MATCH (a)<-[:by]-(p) RETURN p.at, p.id ORDER BY p.at DESC, p.id LIMIT 4",
    "MATCH (a:Author) WITH a MATCH (a)<-[:by]-(p) WHERE p.at > 9 RETURN p.id ORDER BY p.at, p.id LIMIT 3",
};

static void open_posts(void) {
    open_db();
    ask(NULL, "UNWIND range(0, 5) AS id CREATE (:Author {id: id}), (:Tag {id: id})");
    ask(NULL, "UNWIND range(0, 59) AS id MATCH (a:Author {id: id % 3}) "
              "CREATE (a)<-[:by {score: id % 7}]-(p:Post {id: id, at: id + id % 3, title: 't' + toString(id % 9)}) "
              "WITH p MATCH (t:Tag) WHERE t.id < p.id % 8 - 1 CREATE (p)-[:tag]->(t)");
}

TestSuite(dense_blocks, .init = open_posts, .fini = close_db);

static const char *random_change(rng *random, uint32_t new_id) {
    static const char *const changes[] = {
        "SET p.at = p.id * 7 % 61",
        "SET p.at = 7",
        "REMOVE p.at",
        "SET p.at = 35.5",
        "SET p.at = -9223372036854775807 - 1",
        "SET p.title = 't3'",
        "SET p.title = 3",
        "DETACH DELETE p",
        "MATCH (p)-[e:tag]->() DELETE e",
        "MATCH (t:Tag {id: 1}) CREATE (p)-[:tag]->(t)",
        "MATCH (p)-[e:by]->() SET e.score = 9 - e.score",
        "MATCH (p)-[:by]->(a) CREATE (a)<-[:by {score: 6}]-(:Post {id: fresh, at: 33, title: 't3'})",
    };
    return formatted("MATCH (p:Post {id: %u}) WITH p, %u AS fresh %s", (unsigned)rng_below(random, 60), new_id,
                     changes[rng_below(random, COUNT_OF(changes))]);
}

Test(dense_blocks, every_snapshot_reads_its_own_values_while_commits_change_them) {
    const char *answers[2][COUNT_OF(READS)];
    rng random = rng_seeded(1, 0);
    gb_txn *older = NULL;
    for (uint32_t round = 0; round < 60; round++) {
        gb_txn *const checked = begin_txn(GB_TXN_SERIALIZABLE), *const plain = begin_txn(GB_TXN_SNAPSHOT);
        for (size_t i = 0; i < COUNT_OF(READS); i++) {
            answers[round % 2][i] = ask(checked, READS[i]);
            for (uint32_t repeat = 0; repeat < 2; repeat++) {
                if (older)
                    assert_answer(older, READS[i], answers[!(round % 2)][i]);
                assert_answer(plain, READS[i], answers[round % 2][i]);
            }
        }
        gb_txn_abort(checked);
        gb_txn_abort(older);
        older = plain;
        ask(NULL, random_change(&random, 100 + round));
    }
    cr_assert_geq(older->cache->last_series, 6, "the reads should have used blocks of each kind");
    gb_txn_abort(older);
}

Test(dense_blocks, an_import_drops_those_that_it_changes) {
    for (uint32_t round = 0; round < 4; round++) {
        const char *const posts = formatted("id:ID,at:int,title\n%u,33,t3\n", 100 + round);
        const char *const tags = formatted(":START_ID,:END_ID\n%u,%u\n", 1 + round, 100 + round);
        assert_ok(import_live(db, SOURCES({GB_SOURCE_NODES, "Post", scratch_file("posts.csv", posts)},
                                          {GB_SOURCE_EDGES, "tag", scratch_file("tags.csv", tags)})));
        gb_txn *const checked = begin_txn(GB_TXN_SERIALIZABLE);
        for (size_t i = 0; i < 3 * COUNT_OF(READS); i++)
            assert_answer(NULL, READS[i / 3], ask(checked, READS[i / 3]));
        gb_txn_abort(checked);
    }
}

Test(dense_blocks, a_limited_sort_keeps_the_right_rows_among_many_ties) {
    ask(NULL, "UNWIND range(0, 1999) AS i CREATE (:Item {rank: i / 700, id: i * 37 % 2003})");
    assert_answer(NULL, "MATCH (n:Item) RETURN n.id ORDER BY n.rank DESC, n.id SKIP 1 LIMIT 3",
                  ask(NULL, "MATCH (n:Item {rank: 2}) WITH n.id AS id ORDER BY id RETURN id SKIP 1 LIMIT 3"));
}

Test(dense_blocks, a_key_equals_only_the_numbers_that_have_its_value) {
    close_db();
    open_db_with("keyed",
                 "{\"labels\": [{\"name\": \"K\", \"properties\": [{\"name\": \"id\", \"type\": \"int\", "
                 "\"key\": true}]}]}",
                 0);
    ask(NULL, "CREATE (:K {id: 1})");
    assert_answer(NULL, "UNWIND [1, 1.0, 1.5, '1', null] AS id MATCH (k:K {id: id}) RETURN id", "1; 1.0");
    assert_answer(NULL, "MATCH (k:K {id: 1.5}) RETURN k.id", "");
}

Test(dense_blocks, a_prepared_statement_sees_labels_and_edge_types_that_came_after_its_last_run) {
    gb_query *const tagged = prepare("MATCH (:Post {id: 4})-[:tag]->(t:Tag) RETURN count(t)");
    assert_text(answer_of(tagged, NULL), "3");
    ask(NULL, "MATCH (t:Tag {id: 0}) REMOVE t:Tag");
    assert_text(answer_of(tagged, NULL), "2");
    ask(NULL, "MATCH (p:Post {id: 4}), (a:Author {id: 0}) CREATE (p)-[:tag]->(a)");
    assert_text(answer_of(tagged, NULL), "2");
    ask(NULL, "MATCH (a:Author {id: 0}) SET a:Tag");
    assert_text(answer_of(tagged, NULL), "3");
    gb_query_free(tagged);
}

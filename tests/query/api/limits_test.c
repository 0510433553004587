/* Statements that run too long, or for which memory runs out. */
#include "tests/query/api/ask.h"

#define FOREVER "range(1, 1000000000000000)"
#define MANY "range(1, 3000)"

/* None of these would end within a day. The graph has a clique of 12 nodes, and a chain of 60 double edges. */
static const char *const endless[] = {
    "UNWIND " FOREVER " AS i RETURN count(i)",
    "UNWIND " FOREVER " AS i WITH i WHERE i < 0 RETURN i",
    "UNWIND " FOREVER " AS i RETURN i ORDER BY i LIMIT 1",
    "UNWIND " FOREVER " AS i RETURN DISTINCT i % 2",
    "UNWIND " FOREVER " AS i CALL { WITH i RETURN i AS j } RETURN max(j)",
    "UNWIND " FOREVER " AS i MERGE (k:K {n: 1})",
    "MATCH (a), (b), (c), (d), (e), (f), (g), (h), (i) WHERE a.n + b.n + c.n + d.n + e.n + f.n + g.n + h.n + i.n < "
    "0 "
    "RETURN a",
    "MATCH (a:K)--()--()--()--()--()--()--()--()--()--()--()--()--()--()--(b) RETURN sum(a.n + b.n)",
    "MATCH p = (:K)-[*]-() RETURN max(length(p))",
    "MATCH p = (:K)-[*66]-() RETURN p",
    "MATCH (a:K) WHERE EXISTS { MATCH p = (a)-[*]-() WHERE length(p) > 99 } RETURN a",
    "MATCH (a:C {n: 0}), (b:C {n: 60}) MATCH p = allShortestPaths((a)-[*]->(b)) RETURN count(p)",
    "WITH " MANY " AS l RETURN reduce(s = 0, a IN l | reduce(t = 0, b IN l | reduce(u = 0, c IN l | "
    "reduce(v = 0, d IN l | d))))",
    "WITH " MANY " AS l RETURN all(a IN l WHERE all(b IN l WHERE all(c IN l WHERE all(d IN l WHERE d > 0))))",
    "WITH " MANY " AS l RETURN [a IN l WHERE [b IN l WHERE [c IN l WHERE [d IN l WHERE d < 0] <> []] <> []] <> []]",
    "WITH " MANY
    " AS l FOREACH (a IN l | FOREACH (b IN l | FOREACH (c IN l | FOREACH (d IN l | SET (null).n = d))))",
    "CALL graph.pageRank(null, null, 0.85, 1000000000000000, 0)",
    "UNWIND " FOREVER " AS i CALL graph.cheapestRoutes([], [], []) YIELD cost RETURN cost",
    "CALL test.spin()",
    "CALL test.flood() YIELD n RETURN count(n)",
    "CALL test.flood() YIELD n AS unused WHERE false RETURN 1",
};

static gb_status spin(void *context, gb_call *call, const gb_value *arguments) {
    (void)context, (void)arguments;
    for (;;)
        TRY(gb_call_check(call));
}

static gb_status flood(void *context, gb_call *call, const gb_value *arguments) {
    (void)context, (void)arguments;
    for (;;)
        TRY(gb_call_yield(call, (gb_value[]){gb_int(1)}));
}

static gb_status cancel_caller(void *context, gb_call *call, const gb_value *arguments) {
    (void)call, (void)arguments;
    gb_query_cancel(*(gb_query **)context);
    return GB_OK;
}

static gb_query *running;

static void open_endless_graph(void) {
    open_db();
    assert_ok(gb_db_add_procedure(db, "test.spin() :: ()", NULL, 0, spin, NULL));
    assert_ok(gb_db_add_procedure(db, "test.flood() :: (n :: INTEGER)", NULL, 0, flood, NULL));
    assert_ok(gb_db_add_function(db, "test.cancel() :: ANY", NULL, cancel_caller, &running));
    ask(NULL, "UNWIND range(1, 12) AS n CREATE (:K {n: n})");
    ask(NULL, "MATCH (a:K), (b:K) WHERE a.n < b.n CREATE (a)-[:T]->(b)");
    ask(NULL, "UNWIND range(0, 60) AS n CREATE (:C {n: n})");
    ask(NULL, "MATCH (a:C), (b:C {n: a.n + 1}) CREATE (a)-[:T]->(b), (a)-[:T]->(b)");
}

Test(query_limits, a_timeout_ends_every_kind_of_long_loop, .timeout = 100) {
    open_endless_graph();
    gb_txn *const tx = begin_txn(GB_TXN_SNAPSHOT);
    for (size_t i = 0; i < COUNT_OF(endless); i++) {
        gb_query *const prepared = prepare(endless[i]);
        gb_query_set_timeout(prepared, 10);
        cr_expect_eq(gb_query_run(prepared, i % 2 ? tx : NULL, NULL), GB_CANCELLED, "%s", endless[i]);
        assert_contains(gb_status_message(GB_CANCELLED), "timed out after 10 ms");
        gb_query_free(prepared);
    }
    assert_ok(gb_txn_commit(tx));
    close_db();
}

Test(query_limits, a_cancelled_run_is_undone_and_the_next_is_not_cancelled, .timeout = 100) {
    open_endless_graph();
    gb_txn *const tx = begin_txn(GB_TXN_SNAPSHOT);
    running = prepare("UNWIND range(1, $n) AS i CREATE (:New {n: CASE i WHEN 900 THEN test.cancel() END})");
    assert_ok(gb_query_bind(running, "n", gb_int(5000)));
    assert_fails(gb_query_run(running, tx, NULL), GB_CANCELLED, "was cancelled");
    cr_assert_str_eq(gb_query_error(GB_CANCELLED)->type, "Cancelled");
    gb_query_cancel(running);
    gb_query_set_timeout(running, UINT64_MAX);
    assert_ok(gb_query_bind(running, "n", gb_int(700)));
    assert_ok(gb_query_run(running, tx, NULL));
    assert_answer(tx, "MATCH (n:New) RETURN count(n)", "700");
    gb_query_free(running);
    assert_ok(gb_txn_commit(tx));
    close_db();
}

/* ---- Memory ---- */

enum { BUDGET_BYTES = 32 << 20 };

static gb_status hoard(void *context, gb_call *call, const gb_value *arguments) {
    (void)context;
    while (gb_call_alloc(call, (size_t)arguments[0].integer, 1024))
        continue;
    return GB_NO_MEMORY;
}

Test(query_limits, what_outgrows_the_budget_fails_by_naming_the_flag_and_gives_its_memory_back) {
    static const char *const greedy[] = {
        "UNWIND " FOREVER " AS i RETURN i",
        "UNWIND " FOREVER " AS i RETURN collect(i)",
        "UNWIND " FOREVER " AS i RETURN count(DISTINCT i)",
        "UNWIND " FOREVER " AS i RETURN i, count(*)",
        "UNWIND " FOREVER " AS i RETURN i ORDER BY -i",
        "UNWIND " FOREVER " AS i CREATE (:N {text: reduce(s = 'x', j IN range(1, 14) | s + s)})",
        "RETURN " FOREVER,
        "RETURN reduce(s = 'x', i IN range(1, 60) | s + s)",
        "RETURN reduce(l = [1], i IN range(1, 60) | l + l)",
        "RETURN reduce(l = [1], i IN range(1, 60) | [l, l])",
        "CALL graph.cheapestRoutes([i IN range(1, 3000) | [i, i + 1, 1]], [1], range(1, 3000))",
        "CALL test.hoard(1)",
        "CALL test.hoard(9223372036854775807)",
    };
    open_db_with("db", NULL, BUDGET_BYTES);
    assert_ok(gb_db_add_procedure(db, "test.hoard(kib :: INTEGER) :: ()", NULL, 0, hoard, NULL));
    gb_txn *const tx = begin_txn(GB_TXN_SNAPSHOT);
    for (size_t i = 0; i < COUNT_OF(greedy); i++) {
        gb_result *result;
        cr_assert_eq(run_text(tx, greedy[i], &result), GB_NO_MEMORY, "%s", greedy[i]);
        cr_assert(strstr(gb_status_message(GB_NO_MEMORY), "--memory"), "%s: %s", greedy[i],
                  gb_status_message(GB_NO_MEMORY));
        assert_answer(tx, "RETURN size(range(1, 200000))", "200000");
    }
    assert_ok(gb_txn_commit(tx));
    assert_answer(NULL, "MATCH (n) RETURN count(n)", "0");
    close_db();
}

Test(query_limits, a_result_counts_towards_the_budget_until_it_is_freed) {
    static const char text[] = "UNWIND range(1, 100000) AS i RETURN i";
    gb_result *held[BUDGET_BYTES / 1600000 + 1];
    size_t count = 0;
    open_db_with("db", NULL, BUDGET_BYTES);
    while (count < COUNT_OF(held) && gb_cypher(db, text, &held[count]) == GB_OK)
        count++;
    cr_assert(count > 0 && count < COUNT_OF(held));
    gb_result_free(held[--count]);
    assert_ok(gb_cypher(db, text, &held[count++]));
    while (count > 0)
        gb_result_free(held[--count]);
    close_db();
}

static gb_status echo(void *context, gb_call *call, const gb_value *arguments) {
    (void)context;
    return gb_call_yield(call, arguments);
}

static gb_status use_every_call(gb_txn *tx, const char *text, const char *signature, gb_result **result) {
    gb_query *prepared;
    TRY(gb_db_add_function(db, signature, "", echo, NULL));
    TRY(gb_query_prepare(db, text, &prepared));
    gb_status status = gb_query_bind(prepared, "names", gb_list((gb_value[]){gb_text("a"), gb_text("b")}, 2));
    if (status == GB_OK)
        status = gb_query_run(prepared, tx, result);
    gb_query_free(prepared);
    return status;
}

/* Fails each allocation in turn. Each attempt has a text of its own, so that it is parsed and planned again. */
static void fail_each_allocation(const char *text, bool has_txn, const char *wanted) {
    static int serial;
    const char *const before = ask(NULL, "MATCH (n) OPTIONAL MATCH (n)-[e]->() RETURN n, e");
    for (unsigned long nth = 1;; nth++) {
        const char *const uncached = formatted("%s // %d", text, ++serial);
        const char *const signature = formatted("echo%d(it :: ANY) :: ANY", serial);
        gb_txn *const tx = has_txn ? begin_txn(GB_TXN_SERIALIZABLE) : NULL;
        gb_result *result = NULL;
        fail_allocation(nth);
        const gb_status status = use_every_call(tx, uncached, signature, &result);
        fail_allocation(0);
        if (status == GB_OK)
            assert_text(rows_of(result), wanted);
        else
            cr_assert(status == GB_NO_MEMORY && allocation_failed() && !result, "%s: %s", text,
                      gb_status_message(status));
        if (tx && status == GB_OK)
            gb_txn_abort(tx);
        else if (tx)
            gb_txn_commit(tx);
        if (!allocation_failed())
            return;
        assert_answer(NULL, "MATCH (n) OPTIONAL MATCH (n)-[e]->() RETURN n, e", before);
    }
}

Test(query_limits, a_failed_allocation_anywhere_gives_no_memory_and_changes_nothing) {
    static const char *const statements[][2] = {
        {"MATCH (n:N) WHERE n.name IN $names AND n.name =~ '.' RETURN collect(DISTINCT toUpper(n.name))",
         "['A', 'B']"},
        {"MATCH p = (:N {name: 'a'})-[*]->(b) OPTIONAL MATCH (b)-->(c:Unknown) RETURN p ORDER BY b.name LIMIT 1",
         "<(:N {name: 'a'})-[:T {w: 2}]->(:N {name: 'b'})>"},
        {"PROFILE MATCH p = shortestPath((:N {name: 'a'})-[*]-(:N {name: 'b'})) RETURN "
         "toString(date('2020-01-02'))",
         "'2020-01-02'"},
        {"UNWIND $names AS name MERGE (n:N {name: name + '!'}) CREATE (n)-[:U]->(n) SET n:M RETURN count(n)", "2"},
        {"MATCH (n:N)-[e]-() SET e.w = 3, n.name = n.name + '?' DELETE n, e", ""},
        {"MATCH (a)-->(b) CALL graph.shortestPath(a, b, 'T', 'w') YIELD cost RETURN cost", "2.0"},
        {"CALL graph.cheapestRoutes([$names + 1], ['a'], ['b']) YIELD route", "['a', 'b']"},
        {"CALL graph.pageRank() YIELD node CALL graph.triangleCount() YIELD triangles "
         "CALL graph.connectedComponents() YIELD component RETURN count(*)",
         "8"},
        {"MATCH (a)-->(b) MATCH (b)--(a) WHERE a <> b OPTIONAL MATCH (b)-->() RETURN count(*)", "1"},
        {"CALL db.schema() YIELD name CALL db.indexes() YIELD state RETURN count(*)", "2"},
    };
    gb_query *prepared;
    open_db();
    for (unsigned long nth = 1; nth == 1 || allocation_failed(); nth++) {
        fail_allocation(nth);
        const gb_status status = gb_query_prepare(db, "RETURN 1", &prepared);
        fail_allocation(0);
        assert_status(status, allocation_failed() ? GB_NO_MEMORY : GB_OK);
        gb_query_free(prepared);
    }
    ask(NULL, "CREATE CONSTRAINT FOR (n:N) REQUIRE n.name IS UNIQUE");
    ask(NULL, "CREATE (:N {name: 'a'})-[:T {w: 2}]->(:N {name: 'b'})");
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        fail_each_allocation(statements[i][0], true, statements[i][1]);
    fail_each_allocation(statements[0][0], false, statements[0][1]);
    close_db();
}

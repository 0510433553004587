/* The lines that commits print as, which programs rely on. */
#include "cli/changes/commit_json.h"

#include <gabbro/gabbro.h>

#include "tests/support/memory_log.h"
#include "tests/support/support.h"

static gb_log *commit_log;
static gb_db *writer;
static buffer printed;
static size_t largest_piece;

static gb_status keep_text(buffer *pending) {
    largest_piece = max_u64(largest_piece, pending->size);
    buffer_add(&printed, pending->data, pending->size);
    buffer_truncate(pending, 0);
    return GB_OK;
}

static gb_status print_commit(void *unused, const watched_commit *commit) {
    (void)unused;
    buffer pending = {0};
    buffer_truncate(&printed, 0);
    const gb_status status = commit_write_json(commit, &pending, keep_text);
    buffer_free(&pending);
    return status;
}

static gb_db *open_on_log(const char *name, const gb_schema *schema, uint32_t flags) {
    gb_options options = gb_options_default();
    options.flags = flags | GB_OPEN_RELAXED;
    options.schema = schema;
    options.log = commit_log;
    gb_db *db;
    assert_ok(gb_db_open(scratch_path(name), &options, &db));
    return db;
}

static void start_writer(void) {
    gb_schema *schema;
    gb_label person;
    assert_ok(gb_schema_create(&schema));
    gb_schema_set_open(schema);
    gb_schema_add_label(schema, "Person", &person);
    gb_schema_add_property(schema, person, "id", GB_INT, GB_KEY, NULL);
    commit_log = memory_log(memory_topic_create(64 * KIB), UINT32_MAX);
    writer = open_on_log("db", schema, 0);
    gb_schema_free(schema);
    log_watch(commit_log, print_commit, NULL);
}

static void stop_writer(void) {
    assert_ok(gb_db_close(writer));
    buffer_free(&printed);
}

TestSuite(commit_json, .init = start_writer, .fini = stop_writer);

/* With ' for each ". */
static const char *last_line(void) {
    assert_ok(gb_db_close(open_on_log("replica", NULL, GB_OPEN_REPLICA)));
    for (char *quote = printed.data; (quote = strchr(quote, '"'));)
        *quote = '\'';
    return buffer_text(&printed);
}

static const char *line_of(const char *statement) {
    assert_ok(gb_cypher(writer, statement, NULL));
    return last_line();
}

#define ADA "{'id':4294967296,'labels':['Person'],'key':{'id':1}}"
#define CAT "{'id':8589934592,'labels':['Cat']}"

Test(commit_json, a_line_has_the_documented_keys) {
    cr_assert_str_eq(line_of("CREATE (:Person {id: 1})-[:OWNS {since: 1}]->(:Cat)"),
                     "{'position':2,'nodes':["
                     "{'change':'created','id':4294967296,'after':{'labels':['Person'],'properties':{'id':1}}},"
                     "{'change':'created','id':8589934592,'after':{'labels':['Cat'],'properties':{}}}],'edges':["
                     "{'change':'created','id':70368744177664,'type':'OWNS','from':" ADA ",'to':" CAT
                     ",'after':{'properties':{'since':1}}}]}\n");
    cr_assert_str_eq(line_of("MATCH ()-[e]->() SET e.since = 2"),
                     "{'position':3,'nodes':[],'edges':["
                     "{'change':'updated','id':70368744177664,'type':'OWNS','from':" ADA ",'to':" CAT
                     ",'before':{'properties':{'since':1}},'after':{'properties':{'since':2}}}]}\n");
    cr_assert_str_eq(line_of("MATCH (p:Person) DETACH DELETE p"),
                     "{'position':4,'nodes':["
                     "{'change':'deleted','id':4294967296,'before':{'labels':['Person'],'properties':{'id':1}}}],"
                     "'edges':[{'change':'deleted','id':70368744177664,'type':'OWNS','from':" ADA ",'to':" CAT
                     ",'before':{'properties':{'since':2}}}]}\n");
}

Test(commit_json, a_rename_prints_the_schema_within_its_line_and_the_old_type) {
    line_of("CREATE (:Person {id: 1})-[:OWNS]->(:Cat)");
    assert_ok(gb_db_rename_edge_type(writer, "OWNS", "a \" b\\ c"));
    const char *const line = last_line();
    assert_contains(line, "{'position':3,'schema':{'");
    assert_contains(line, "'name':'a \\' b\\\\ c',");
    assert_contains(line, "'before':{'type':'OWNS','properties':{}},'after':{'properties':{}}");
    cr_assert_str_eq(strchr(line, '\n'), "\n");
}

Test(commit_json, a_unique_constraint_gives_a_key_to_the_ends_that_it_covers) {
    line_of("CREATE CONSTRAINT FOR (c:Cat) REQUIRE c.chip IS UNIQUE");
    assert_contains(line_of("CREATE (:Cat)-[:R]->(:Pet:Cat {chip: 'x', age: 2})"),
                    "'from':" CAT ",'to':{'id':12884901888,'labels':['Cat','Pet'],'key':{'chip':'x'}}");
}

Test(commit_json, ids_and_values_are_those_of_exec) {
    const char *const line =
        line_of("CREATE (a:B:A {z: 1.0, `$x`: 0.0 / 0, d: date('2020-01-02'), t: 'a\\nb', l: [1, 2]}), "
                "(a)-[:R]->(a), (a)-[:R {p: duration('P1D')}]->(a)");
    const outcome answer = assert_exit(
        run_gabbro(
            "cypher %s --read-only --json 'MATCH (a)-[e]->() WHERE e.p IS NOT NULL RETURN a, e' | tr '\"' \"'\"",
            scratch_path("replica")),
        0);
    const char *const node = "'labels':['B','A'],'properties':{'$map':{'$x':{'$float':'NaN'},"
                             "'d':{'$date':'2020-01-02'},'l':[1,2],'t':'a\\nb','z':1.0}}}";
    const char *const shared[] = {node, "'id':8589934592,", "'id':1,'type':'R'",
                                  "'properties':{'p':{'$duration':'P1D'}}"};
    for (size_t i = 0; i < COUNT_OF(shared); i++) {
        assert_contains(answer.out, shared[i]);
        assert_contains(line, shared[i]);
    }
}

Test(commit_json, a_long_line_is_written_in_pieces) {
    cr_assert_gt(strlen(line_of("UNWIND range(1, 3000) AS i CREATE (:Person {id: i})-[:R]->()")), 500 * KIB);
    cr_assert_lt(largest_piece, 40 * KIB);
}

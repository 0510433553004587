/* Every public function, given NULL for each pointer in turn. install.sh checks that none is left out. */
#include <gabbro/gabbro.h>
#include <gabbro/snb.h>
#include <gabbro/snb_load.h>

#include "tests/support/support.h"

#define assert_misuse(call) cr_expect_eq(call, GB_MISUSE, "%s", #call)

enum { THING = 0, NEXT = 0, OWNER = 1, ID = GB_NODE_PROPERTY(THING, 0) };
#define COST GB_EDGE_PROPERTY(NEXT, 0)

static gb_schema *schema;
static gb_db *db;
static gb_txn *tx;
static gb_node one, two;

/* Variables for the calls to write their results to. */
static uint32_t handle;
static uint64_t count;
static size_t size;
static gb_node node;
static gb_value value;

static void begin(void) {
    assert_ok(gb_schema_create(&schema));
    gb_schema_add_label(schema, "Thing", NULL);
    gb_schema_add_property(schema, THING, "id", GB_INT, GB_KEY, NULL);
    gb_schema_add_edge_type(schema, "next", THING, THING, 0, NULL);
    gb_schema_add_edge_type(schema, "owner", THING, THING, GB_ONE_OUT, NULL);
    gb_schema_add_edge_property(schema, NEXT, "cost", GB_INT, 0, NULL);
    gb_options options = gb_options_default();
    options.schema = schema;
    assert_ok(gb_db_open(scratch_path("db"), &options, &db));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    assert_ok(gb_node_create(tx, THING, &(gb_field){ID, gb_int(1)}, 1, &one));
    assert_ok(gb_node_create(tx, THING, &(gb_field){ID, gb_int(2)}, 1, &two));
    assert_ok(gb_edge_create(tx, NEXT, one, two, NULL, 0));
    assert_ok(gb_note_put(tx, "note", "x", 1));
}

/* The refused calls have changed nothing. */
static void end(void) {
    assert_ok(gb_txn_commit(tx));
    assert_ok(gb_db_check(db, NULL, NULL));
    assert_ok(gb_db_close(db));
    gb_schema_free(schema);
}

static gb_status do_nothing(gb_txn *within, void *context) { return within && !context ? GB_OK : GB_INVALID; }
static gb_status see_path(void *context, const gb_path *path) { return path && !context ? GB_OK : GB_INVALID; }

Test(null, building_a_schema) {
    char *text;
    gb_schema *made;
    begin();
    assert_misuse(gb_schema_create(NULL));
    assert_misuse(gb_schema_copy(NULL, &made));
    assert_misuse(gb_schema_copy(schema, NULL));
    assert_misuse(gb_schema_from_json(NULL, 2, &made));
    assert_misuse(gb_schema_from_json("{}", 2, NULL));
    assert_misuse(gb_schema_to_json(NULL, &text));
    assert_misuse(gb_schema_to_json(schema, NULL));
    assert_misuse(gb_schema_add_label(NULL, "a", &handle));
    assert_misuse(gb_schema_add_label(schema, NULL, &handle));
    assert_misuse(gb_schema_add_property(NULL, THING, "a", GB_INT, 0, &handle));
    assert_misuse(gb_schema_add_property(schema, THING, NULL, GB_INT, 0, &handle));
    assert_misuse(gb_schema_add_index(NULL, ID, GB_INDEXED));
    assert_misuse(gb_schema_add_edge_type(NULL, "a", THING, THING, 0, &handle));
    assert_misuse(gb_schema_add_edge_type(schema, NULL, THING, THING, 0, &handle));
    assert_misuse(gb_schema_add_edge_property(NULL, NEXT, "a", GB_INT, 0, &handle));
    assert_misuse(gb_schema_add_edge_property(schema, NEXT, NULL, GB_INT, 0, &handle));
    assert_misuse(gb_schema_carry(NULL, NEXT, GB_OUT, ID));
    assert_misuse(gb_schema_carry_link(NULL, NEXT, GB_OUT, OWNER));
    assert_misuse(gb_schema_order(NULL, NEXT, GB_OUT, ID));
    gb_schema_free(NULL);
    end();
}

Test(null, reading_a_schema) {
    begin();
    assert_misuse(gb_schema_find_label(NULL, "Thing", &handle));
    assert_misuse(gb_schema_find_label(schema, NULL, &handle));
    assert_misuse(gb_schema_find_property(NULL, THING, "id", &handle));
    assert_misuse(gb_schema_find_property(schema, THING, NULL, &handle));
    assert_misuse(gb_schema_find_edge_type(NULL, "next", THING, THING, &handle));
    assert_misuse(gb_schema_find_edge_type(schema, NULL, THING, THING, &handle));
    assert_misuse(gb_schema_find_edge_property(NULL, NEXT, "cost", &handle));
    assert_misuse(gb_schema_find_edge_property(schema, NEXT, NULL, &handle));
    assert_misuse(gb_schema_find_label(schema, "Thing", NULL));
    assert_misuse(gb_schema_find_property(schema, THING, "id", NULL));
    assert_misuse(gb_schema_find_edge_type(schema, "next", THING, THING, NULL));
    assert_misuse(gb_schema_find_edge_property(schema, NEXT, "cost", NULL));
    cr_expect(!gb_schema_label_count(NULL) && !gb_label_name(NULL, THING) && !gb_label_property_count(NULL, THING));
    cr_expect(!gb_schema_edge_type_count(NULL) && !gb_edge_type_name(NULL, NEXT));
    cr_expect(!gb_edge_type_flags(NULL, OWNER) && !gb_edge_type_property_count(NULL, NEXT));
    cr_expect(!gb_property_name(NULL, ID) && gb_property_type(NULL, ID) == GB_NULL && !gb_property_flags(NULL, ID));
    cr_expect_eq(gb_label_key(NULL, THING), GB_NONE);
    cr_expect_eq(gb_edge_type_from(NULL, NEXT), GB_NONE);
    cr_expect_eq(gb_edge_type_to(NULL, NEXT), GB_NONE);
    cr_expect_eq(gb_edge_type_column(NULL, NEXT, GB_OUT, ID), GB_NONE);
    cr_expect_eq(gb_edge_type_link_column(NULL, NEXT, GB_OUT, OWNER), GB_NONE);
    end();
}

Test(null, databases) {
    gb_db *other;
    begin();
    assert_misuse(gb_db_open(NULL, NULL, &other));
    assert_misuse(gb_db_open(scratch_path("db"), NULL, NULL));
    assert_misuse(gb_db_extend(NULL, schema));
    assert_misuse(gb_db_extend(db, NULL));
    assert_misuse(gb_db_warm(NULL));
    assert_misuse(gb_db_warm_nodes(NULL, THING));
    assert_misuse(gb_db_warm_edges(NULL, NEXT, GB_OUT));
    assert_misuse(gb_db_warm_node_range(NULL, THING, 0, 1));
    assert_misuse(gb_db_warm_edge_range(NULL, NEXT, GB_OUT, 0, 1));
    assert_misuse(gb_db_checkpoint(NULL));
    assert_misuse(gb_db_compact(NULL));
    assert_misuse(gb_db_backup(NULL, scratch_path("copy")));
    assert_misuse(gb_db_backup(db, NULL));
    assert_misuse(gb_db_check(NULL, NULL, NULL));
    assert_misuse(gb_db_wait(NULL, 1));
    assert_ok(gb_db_close(NULL));
    cr_expect(!gb_db_schema(NULL) && !gb_db_counter(NULL, GB_COUNTER_COMMITS) && !gb_db_durable(NULL));
    end();
}

Test(null, transactions_and_notes) {
    gb_txn *other, *reader;
    const void *data;
    begin();
    assert_misuse(gb_txn_begin(NULL, 0, &other));
    assert_misuse(gb_txn_begin(db, 0, NULL));
    assert_misuse(gb_txn_commit(NULL));
    assert_misuse(gb_txn_commit_async(NULL, &count));
    assert_misuse(gb_txn_run(NULL, 0, do_nothing, NULL));
    assert_misuse(gb_txn_run(db, 0, NULL, NULL));
    assert_misuse(gb_txn_run_async(NULL, 0, do_nothing, NULL, &count));
    assert_misuse(gb_txn_run_async(db, 0, NULL, NULL, &count));
    assert_ok(gb_txn_run_async(db, 0, do_nothing, NULL, NULL));
    assert_ok(gb_txn_begin(db, GB_TXN_READ_ONLY, &reader));
    assert_misuse(gb_txn_fork(NULL, &other));
    assert_misuse(gb_txn_fork(reader, NULL));
    gb_txn_abort(reader);
    assert_misuse(gb_txn_status(NULL));
    cr_expect(!gb_txn_watch(NULL, true) && !gb_txn_schema(NULL) && !gb_txn_alloc(NULL, 1, 1) && !gb_txn_mark(NULL));
    gb_txn_rewind(NULL, 0);
    gb_txn_abort(NULL);
    assert_misuse(gb_note_get(NULL, "note", &data, &size));
    assert_misuse(gb_note_get(tx, NULL, &data, &size));
    assert_misuse(gb_note_get(tx, "note", NULL, &size));
    assert_misuse(gb_note_get(tx, "note", &data, NULL));
    assert_misuse(gb_note_put(NULL, "note", "x", 1));
    assert_misuse(gb_note_put(tx, NULL, "x", 1));
    assert_misuse(gb_note_put(tx, "note", NULL, 1));
    assert_misuse(gb_note_delete(NULL, "note"));
    assert_misuse(gb_note_delete(tx, NULL));
    end();
}

Test(null, nodes) {
    const gb_field field = {ID, gb_int(3)};
    const gb_node *nodes;
    begin();
    assert_misuse(gb_node_create(NULL, THING, &field, 1, &node));
    assert_misuse(gb_node_create(tx, THING, NULL, 1, &node));
    assert_misuse(gb_node_update(NULL, one, &field, 1));
    assert_misuse(gb_node_update(tx, one, NULL, 1));
    assert_misuse(gb_node_set(NULL, one, ID, gb_int(3)));
    assert_misuse(gb_node_get(NULL, one, ID, &value));
    assert_misuse(gb_node_get(tx, one, ID, NULL));
    assert_misuse(gb_node_find(NULL, THING, gb_int(1), &node));
    assert_misuse(gb_node_find(tx, THING, gb_int(1), NULL));
    assert_misuse(gb_node_find_any(NULL, &handle, 1, gb_int(1), &node));
    assert_misuse(gb_node_find_any(tx, NULL, 1, gb_int(1), &node));
    assert_misuse(gb_node_find_any(tx, &handle, 1, gb_int(1), NULL));
    assert_misuse(gb_node_delete(NULL, one));
    assert_misuse(gb_node_cascade(NULL, one, &nodes, &size));
    assert_misuse(gb_node_cascade(tx, one, NULL, &size));
    assert_misuse(gb_node_cascade(tx, one, &nodes, NULL));
    assert_misuse(gb_node_count(NULL, THING, &count));
    assert_misuse(gb_node_count(tx, THING, NULL));
    end();
}

Test(null, edges) {
    const gb_field field = {COST, gb_int(3)};
    gb_edges edges;
    begin();
    assert_misuse(gb_edge_create(NULL, NEXT, two, one, &field, 1));
    assert_misuse(gb_edge_create(tx, NEXT, two, one, NULL, 1));
    assert_misuse(gb_edge_update(NULL, NEXT, one, two, &field, 1));
    assert_misuse(gb_edge_update(tx, NEXT, one, two, NULL, 1));
    assert_misuse(gb_edge_get(NULL, NEXT, one, two, COST, &value));
    assert_misuse(gb_edge_get(tx, NEXT, one, two, COST, NULL));
    assert_misuse(gb_edge_delete(NULL, NEXT, one, two));
    assert_misuse(gb_edge_count(NULL, NEXT, &count));
    assert_misuse(gb_edge_count(tx, NEXT, NULL));
    assert_misuse(gb_neighbors(NULL, NEXT, GB_OUT, one, &edges));
    assert_misuse(gb_neighbors(tx, NEXT, GB_OUT, one, NULL));
    assert_misuse(gb_degree(NULL, NEXT, GB_OUT, one, &count));
    assert_misuse(gb_degree(tx, NEXT, GB_OUT, one, NULL));
    assert_misuse(gb_neighbor_chunks(NULL, NEXT, GB_OUT, one, &(const gb_edges *){NULL}, &(size_t){0}));
    assert_misuse(gb_neighbor_chunks(tx, NEXT, GB_OUT, one, NULL, &(size_t){0}));
    assert_misuse(gb_neighbor_chunks(tx, NEXT, GB_OUT, one, &(const gb_edges *){NULL}, NULL));
    end();
}

Test(null, scans_and_quick_reads) {
    gb_cursor *cursor;
    gb_txn *reader;
    begin();
    assert_misuse(gb_scan_label(NULL, THING, &cursor));
    assert_misuse(gb_scan_label(tx, THING, NULL));
    assert_misuse(gb_scan_index(NULL, ID, gb_null(), gb_null(), &cursor));
    assert_misuse(gb_scan_index(tx, ID, gb_null(), gb_null(), NULL));
    cr_expect_not(gb_cursor_next(NULL, &node));
    assert_ok(gb_cursor_close(NULL));
    cr_expect(!gb_out(NULL, NEXT, one).count && !gb_in(NULL, NEXT, two).count && !gb_follow(NULL, OWNER, one));
    cr_expect(gb_value_of(NULL, one, ID).type == GB_NULL && !gb_int_of(NULL, one, ID));
    cr_expect(!gb_node_exists(NULL, one) && !gb_edge_exists(NULL, NEXT, one, two) && !gb_node_limit(NULL, THING));
    gb_prefetch_node(NULL, one);
    gb_prefetch_key(NULL, THING, gb_int(1));
    gb_prefetch_edges(NULL, NEXT, GB_OUT, one);
    gb_prefetch_nodes(NULL, &one, 1);
    gb_prefetch_lists(NULL, NEXT, GB_OUT, &(uint32_t){0}, 1, GB_ALL_COLUMNS, 1);
    assert_ok(gb_txn_begin(db, GB_TXN_READ_ONLY, &reader));
    assert_ok(gb_scan_label(reader, THING, &cursor));
    cr_expect_not(gb_cursor_next(cursor, NULL));
    gb_txn_abort(reader);
    end();
}

Test(null, named_indexes) {
    const char *const names[] = {"id"}, *const no_name[] = {NULL};
    gb_cursor *cursor;
    begin();
    assert_misuse(gb_schema_set_open(NULL));
    assert_misuse(gb_schema_add_named_index(NULL, "by_id", THING, names, 1, GB_INDEXED, &handle));
    assert_misuse(gb_schema_add_named_index(schema, NULL, THING, names, 1, GB_INDEXED, &handle));
    assert_misuse(gb_schema_add_named_index(schema, "by_id", THING, NULL, 1, GB_INDEXED, &handle));
    assert_misuse(gb_schema_add_named_index(schema, "by_id", THING, no_name, 1, GB_INDEXED, &handle));
    assert_misuse(gb_schema_find_index(NULL, "by_id", &handle));
    assert_misuse(gb_schema_find_index(schema, NULL, &handle));
    assert_misuse(gb_schema_find_index(schema, "by_id", NULL));
    cr_expect(!gb_schema_is_open(NULL) && !gb_schema_index_count(NULL) && !gb_index_name(NULL, 0));
    cr_expect(gb_index_label(NULL, 0) == GB_NONE && !gb_index_flags(NULL, 0) && !gb_index_property(NULL, 0, 0));
    assert_ok(gb_txn_commit(tx));
    assert_ok(gb_db_create_index(db, "by_id", "Thing", names, 1, GB_INDEXED));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    value = gb_int(1);
    assert_misuse(gb_scan_named_index(NULL, 0, &value, 1, gb_null(), gb_null(), &cursor));
    assert_misuse(gb_scan_named_index(tx, 0, NULL, 1, gb_null(), gb_null(), &cursor));
    assert_misuse(gb_scan_named_index(tx, 0, &value, 1, gb_null(), gb_null(), NULL));
    end();
}

Test(null, changing_the_schema) {
    const char *const names[] = {"id"}, *const no_name[] = {NULL};
    begin();
    assert_misuse(gb_db_rename_label(NULL, "Thing", "a"));
    assert_misuse(gb_db_rename_label(db, NULL, "a"));
    assert_misuse(gb_db_rename_label(db, "Thing", NULL));
    assert_misuse(gb_db_drop_label(NULL, "Thing", 0));
    assert_misuse(gb_db_drop_label(db, NULL, 0));
    assert_misuse(gb_db_rename_edge_type(NULL, "next", "a"));
    assert_misuse(gb_db_rename_edge_type(db, NULL, "a"));
    assert_misuse(gb_db_rename_edge_type(db, "next", NULL));
    assert_misuse(gb_db_drop_edge_type(NULL, "next"));
    assert_misuse(gb_db_drop_edge_type(db, NULL));
    assert_misuse(gb_db_rename_property(NULL, "Thing", "id", "a"));
    assert_misuse(gb_db_rename_property(db, "Thing", NULL, "a"));
    assert_misuse(gb_db_rename_property(db, "Thing", "id", NULL));
    assert_misuse(gb_db_drop_property(NULL, "Thing", "id"));
    assert_misuse(gb_db_drop_property(db, "Thing", NULL));
    assert_misuse(gb_db_rename_edge_property(NULL, "next", "cost", "a"));
    assert_misuse(gb_db_rename_edge_property(db, "next", NULL, "a"));
    assert_misuse(gb_db_rename_edge_property(db, "next", "cost", NULL));
    assert_misuse(gb_db_drop_edge_property(NULL, "next", "cost"));
    assert_misuse(gb_db_drop_edge_property(db, "next", NULL));
    assert_misuse(gb_db_create_index(NULL, "by_id", "Thing", names, 1, GB_INDEXED));
    assert_misuse(gb_db_create_index(db, NULL, "Thing", names, 1, GB_INDEXED));
    assert_misuse(gb_db_create_index(db, "by_id", NULL, names, 1, GB_INDEXED));
    assert_misuse(gb_db_create_index(db, "by_id", "Thing", NULL, 1, GB_INDEXED));
    assert_misuse(gb_db_create_index(db, "by_id", "Thing", no_name, 1, GB_INDEXED));
    assert_misuse(gb_db_rename_index(NULL, "by_id", "a"));
    assert_misuse(gb_db_rename_index(db, NULL, "a"));
    assert_misuse(gb_db_rename_index(db, "by_id", NULL));
    assert_misuse(gb_db_drop_index(NULL, "by_id"));
    assert_misuse(gb_db_drop_index(db, NULL));
    assert_misuse(gb_db_drop_property_index(NULL, "Thing", "id"));
    assert_misuse(gb_db_drop_property_index(db, NULL, "id"));
    assert_misuse(gb_db_drop_property_index(db, "Thing", NULL));
    end();
}

Test(null, nodes_by_name) {
    const char *const names[] = {"Thing"}, *const no_name[] = {NULL};
    const gb_named_field field = {"id", gb_int(3)}, nameless = {NULL, gb_int(3)}, *fields;
    const gb_label *labels;
    gb_cursor *cursor;
    begin();
    assert_misuse(gb_node_create_named(NULL, names, 1, &field, 1, &node));
    assert_misuse(gb_node_create_named(tx, NULL, 1, &field, 1, &node));
    assert_misuse(gb_node_create_named(tx, no_name, 1, &field, 1, &node));
    assert_misuse(gb_node_create_named(tx, names, 1, NULL, 1, &node));
    assert_misuse(gb_node_create_named(tx, names, 1, &nameless, 1, &node));
    assert_misuse(gb_node_update_named(NULL, one, &field, 1));
    assert_misuse(gb_node_update_named(tx, one, NULL, 1));
    assert_misuse(gb_node_update_named(tx, one, &nameless, 1));
    assert_misuse(gb_node_get_named(NULL, one, "id", &value));
    assert_misuse(gb_node_get_named(tx, one, NULL, &value));
    assert_misuse(gb_node_get_named(tx, one, "id", NULL));
    assert_misuse(gb_node_fields(NULL, one, &fields, &size));
    assert_misuse(gb_node_fields(tx, one, NULL, &size));
    assert_misuse(gb_node_fields(tx, one, &fields, NULL));
    assert_misuse(gb_node_add_label(NULL, one, "a"));
    assert_misuse(gb_node_add_label(tx, one, NULL));
    assert_misuse(gb_node_remove_label(NULL, one, "a"));
    assert_misuse(gb_node_remove_label(tx, one, NULL));
    assert_misuse(gb_node_labels(NULL, one, &labels, &size));
    assert_misuse(gb_node_labels(tx, one, NULL, &size));
    assert_misuse(gb_node_labels(tx, one, &labels, NULL));
    cr_expect_not(gb_node_has_label(NULL, one, THING));
    assert_misuse(gb_txn_find_label(NULL, "Thing", &handle));
    assert_misuse(gb_txn_find_label(tx, NULL, &handle));
    assert_misuse(gb_txn_find_label(tx, "Thing", NULL));
    assert_misuse(gb_table_count(NULL, THING, &count));
    assert_misuse(gb_table_count(tx, THING, NULL));
    assert_misuse(gb_scan_table(NULL, THING, &cursor));
    assert_misuse(gb_scan_table(tx, THING, NULL));
    end();
}

Test(null, edges_by_handle) {
    const gb_field field = {COST, gb_int(3)};
    begin();
    const gb_edges list = gb_out(tx, NEXT, one);
    gb_edge edge = gb_edges_edge(tx, NEXT, GB_OUT, one, &list, 0);
    cr_expect_eq(gb_edges_edge(NULL, NEXT, GB_OUT, one, &list, 0).type, GB_NONE);
    cr_expect_eq(gb_edges_edge(tx, NEXT, GB_OUT, one, NULL, 0).type, GB_NONE);
    assert_misuse(gb_edge_write(NULL, edge, &field, 1));
    assert_misuse(gb_edge_write(tx, edge, NULL, 1));
    assert_misuse(gb_edge_read(NULL, edge, COST, &value));
    assert_misuse(gb_edge_read(tx, edge, COST, NULL));
    assert_misuse(gb_edge_remove(NULL, edge));
    assert_misuse(gb_edge_add(NULL, NEXT, two, one, &field, 1, &edge));
    assert_misuse(gb_edge_add(tx, NEXT, two, one, NULL, 1, &edge));
    end();
}

Test(null, edges_by_name) {
    const gb_named_field field = {"cost", gb_int(3)}, nameless = {NULL, gb_int(3)}, *fields;
    const gb_edge_type *types;
    const gb_edge *edges;
    begin();
    const gb_edge edge = {.type = NEXT, .from = one, .to = two};
    assert_misuse(gb_edge_create_named(NULL, "next", two, one, &field, 1, NULL));
    assert_misuse(gb_edge_create_named(tx, NULL, two, one, &field, 1, NULL));
    assert_misuse(gb_edge_create_named(tx, "next", two, one, NULL, 1, NULL));
    assert_misuse(gb_edge_create_named(tx, "next", two, one, &nameless, 1, NULL));
    assert_misuse(gb_edge_update_named(NULL, edge, &field, 1));
    assert_misuse(gb_edge_update_named(tx, edge, NULL, 1));
    assert_misuse(gb_edge_update_named(tx, edge, &nameless, 1));
    assert_misuse(gb_edge_get_named(NULL, edge, "cost", &value));
    assert_misuse(gb_edge_get_named(tx, edge, NULL, &value));
    assert_misuse(gb_edge_get_named(tx, edge, "cost", NULL));
    assert_misuse(gb_edge_fields(NULL, edge, &fields, &size));
    assert_misuse(gb_edge_fields(tx, edge, NULL, &size));
    assert_misuse(gb_edge_fields(tx, edge, &fields, NULL));
    assert_misuse(gb_node_edge_types(NULL, one, "next", GB_OUT, &types, &size));
    assert_misuse(gb_node_edge_types(tx, one, "next", GB_OUT, NULL, &size));
    assert_misuse(gb_node_edge_types(tx, one, "next", GB_OUT, &types, NULL));
    assert_misuse(gb_node_edges(NULL, one, "next", GB_OUT, &edges, &size));
    assert_misuse(gb_node_edges(tx, one, "next", GB_OUT, NULL, &size));
    assert_misuse(gb_node_edges(tx, one, "next", GB_OUT, &edges, NULL));
    assert_misuse(gb_edge_count_named(NULL, "next", &count));
    assert_misuse(gb_edge_count_named(tx, "next", NULL));
    end();
}

Test(null, searches) {
    gb_walk walk = gb_walk_along(NEXT, GB_OUT);
    walk.weight = COST;
    gb_reach reach;
    gb_path path;
    begin();
    assert_misuse(gb_bfs(NULL, &walk, one, &reach));
    assert_misuse(gb_bfs(tx, NULL, one, &reach));
    assert_misuse(gb_bfs(tx, &walk, one, NULL));
    assert_misuse(gb_shortest_path(NULL, &walk, one, two, &path));
    assert_misuse(gb_shortest_path(tx, NULL, one, two, &path));
    assert_misuse(gb_shortest_path(tx, &walk, one, two, NULL));
    assert_misuse(gb_all_shortest_paths(NULL, &walk, one, two, see_path, NULL));
    assert_misuse(gb_all_shortest_paths(tx, NULL, one, two, see_path, NULL));
    assert_misuse(gb_all_shortest_paths(tx, &walk, one, two, NULL, NULL));
    assert_misuse(gb_cheapest_path(NULL, &walk, one, two, &path));
    assert_misuse(gb_cheapest_path(tx, NULL, one, two, &path));
    assert_misuse(gb_cheapest_path(tx, &walk, one, two, NULL));
    end();
}

Test(null, statements) {
    gb_query *prepared;
    gb_result *result;
    begin();
    assert_misuse(gb_cypher(NULL, "RETURN 1", &result));
    assert_misuse(gb_cypher(db, NULL, &result));
    assert_ok(gb_cypher(db, "RETURN 1", NULL));
    assert_misuse(gb_query_prepare(NULL, "RETURN 1", &prepared));
    assert_misuse(gb_query_prepare(db, NULL, &prepared));
    assert_misuse(gb_query_prepare(db, "RETURN 1", NULL));
    assert_misuse(gb_query_bind(NULL, "a", gb_null()));
    assert_misuse(gb_query_run(NULL, tx, &result));
    cr_expect_str_eq(gb_query_error(GB_MISUSE)->type, "Misuse");
    cr_expect(!prepared && !result && !gb_query_parameter(NULL, 0) && !gb_query_writes(NULL));
    gb_query_cancel(NULL);
    gb_query_set_timeout(NULL, 1);
    gb_query_disable(NULL, 0);
    gb_query_free(NULL);
    assert_ok(gb_query_prepare(db, "RETURN 1", &prepared));
    assert_misuse(gb_query_bind(prepared, NULL, gb_null()));
    assert_ok(gb_query_run(prepared, NULL, NULL));
    gb_query_free(prepared);
    end();
}

Test(null, results) {
    const gb_value entity = {.type = GB_NODE, .node = gb_node_at(THING, 0)};
    cr_expect(!gb_result_column_count(NULL) && !gb_result_column_name(NULL, 0) && !gb_result_row_count(NULL));
    cr_expect(!gb_result_step(NULL) && !gb_result_next_batch(NULL) && !gb_result_column(NULL, 0));
    cr_expect(gb_result_value(NULL, 0).type == GB_NULL && gb_result_id(NULL, entity).type == GB_NULL);
    cr_expect(gb_result_labels(NULL, entity).type == GB_NULL && gb_result_properties(NULL, entity).type == GB_NULL);
    cr_expect(!gb_result_changes(NULL, GB_NODES_CREATED) && !gb_result_warning(NULL, 0) && !gb_result_plan(NULL));
    struct ArrowArrayStream stream;
    assert_misuse(gb_result_to_arrow(NULL, 0, &stream));
    assert_misuse(gb_result_to_arrow(NULL, 0, NULL));
    assert_misuse(gb_result_draw(NULL, NULL, NULL, NULL));
    gb_result_free(NULL);
}

static gb_status pass_nulls(void *context, gb_call *call, const gb_value *arguments) {
    (void)context, (void)arguments;
    assert_misuse(gb_call_yield(call, NULL));
    return gb_call_fail(call, NULL);
}

Test(null, procedures) {
    begin();
    assert_misuse(gb_db_add_procedure(NULL, "p() :: ()", "", 0, pass_nulls, NULL));
    assert_misuse(gb_db_add_procedure(db, NULL, "", 0, pass_nulls, NULL));
    assert_misuse(gb_db_add_procedure(db, "p() :: ()", "", 0, NULL, NULL));
    assert_misuse(gb_db_add_function(NULL, "f() :: ANY", "", pass_nulls, NULL));
    assert_misuse(gb_db_add_function(db, NULL, "", pass_nulls, NULL));
    assert_misuse(gb_db_add_function(db, "f() :: ANY", "", NULL, NULL));
    assert_misuse(gb_call_yield(NULL, &value));
    assert_misuse(gb_call_check(NULL));
    assert_misuse(gb_call_fail(NULL, "why"));
    cr_expect(!gb_call_txn(NULL) && !gb_call_alloc(NULL, 1, 1));
    assert_ok(gb_db_add_function(db, "f() :: ANY", NULL, pass_nulls, NULL));
    assert_misuse(gb_cypher(db, "RETURN f()", NULL));
    end();
}

Test(null, snb) {
    const gb_value id = gb_int(1), no_name[] = {id, gb_text_n(NULL, 3)};
    gb_options options = gb_options_default();
    gb_snb_result *result;
    gb_snb_op op;
    assert_ok(gb_snb_schema(&schema));
    options.schema = schema;
    assert_ok(gb_db_open(scratch_path("db"), &options, &db));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    assert_ok(gb_snb_result_create(&result));
    assert_misuse(gb_snb_op_find(NULL, &op));
    assert_misuse(gb_snb_op_find("ic1", NULL));
    assert_misuse(gb_snb_result_create(NULL));
    assert_misuse(gb_snb_run(NULL, GB_SNB_IS1, &id, 1, result));
    assert_misuse(gb_snb_run(db, GB_SNB_IS1, NULL, 1, result));
    assert_misuse(gb_snb_run(db, GB_SNB_IS1, &id, 1, NULL));
    cr_expect_neq(gb_snb_run(db, GB_SNB_IC1, no_name, 2, result), GB_OK);
    assert_misuse(gb_snb_run_in(NULL, GB_SNB_IS1, &id, 1, result));
    assert_misuse(gb_snb_run_in(tx, GB_SNB_IS1, NULL, 1, result));
    assert_misuse(gb_snb_run_in(tx, GB_SNB_IS1, &id, 1, NULL));
    assert_misuse(gb_snb_schema(NULL));
    assert_misuse(gb_snb_check(NULL, NULL, NULL));
    assert_misuse(gb_snb_load(NULL, scratch_path("data"), NULL, NULL, NULL));
    assert_misuse(gb_snb_load(scratch_path("new"), NULL, NULL, NULL, NULL));
    cr_expect(!gb_snb_member(NULL, 0) && !gb_snb_result_count(NULL) && !gb_snb_result_row(NULL, 0));
    cr_expect_not(gb_snb_is_schema(NULL));
    gb_snb_result_free(NULL);
    gb_snb_result_free(result);
    end();
}

Test(null, within_a_value) {
    gb_property text, list;
    gb_cursor *cursor;
    assert_ok(gb_schema_create(&schema));
    gb_schema_add_label(schema, "Thing", NULL);
    gb_schema_add_property(schema, THING, "text", GB_TEXT, GB_KEY, &text);
    gb_schema_add_property(schema, THING, "list", GB_TEXT, GB_LIST_OF, &list);
    gb_options options = gb_options_default();
    options.schema = schema;
    assert_ok(gb_db_open(scratch_path("db"), &options, &db));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    assert_ok(gb_node_create(tx, THING, &(gb_field){text, gb_text("abc")}, 1, &one));
    const gb_value no_text = gb_text_n(NULL, 3);
    cr_expect_neq(gb_node_set(tx, one, text, no_text), GB_OK);
    cr_expect_neq(gb_node_set(tx, one, list, gb_list(NULL, 3)), GB_OK);
    cr_expect_neq(gb_node_set(tx, one, list, gb_list(&no_text, 1)), GB_OK);
    cr_expect_neq(gb_node_find(tx, THING, no_text, &node), GB_OK);
    cr_expect_neq(gb_scan_index(tx, text, no_text, no_text, &cursor), GB_OK);
    cr_expect_eq(gb_value_compare(gb_text_n(NULL, 0), gb_text("")), 0);
    end();
}

Test(null, within_a_value_of_a_learned_property) {
    const gb_value no_time = gb_temporal_as(GB_DATETIME, NULL);
    const gb_value refused[] = {gb_bytes(NULL, 3), no_time, gb_list(&no_time, 1), gb_list(NULL, 3)};
    gb_options options = gb_options_default();
    options.flags = GB_OPEN_CREATE;
    assert_ok(gb_db_open(scratch_path("db"), &options, &db));
    assert_ok(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    assert_ok(gb_node_create_named(tx, NULL, 0, &(gb_named_field){"old", gb_bytes(NULL, 0)}, 1, &one));
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_misuse(gb_node_update_named(tx, one, &(gb_named_field){"old", refused[i]}, 1));
        assert_misuse(gb_edge_create_named(tx, "next", one, one, &(gb_named_field){"new", refused[i]}, 1, NULL));
    }
    end();
}

Test(null, functions_without_pointers_take_any_number) {
    const gb_snb_op unknown = (gb_snb_op)gb_snb_op_count();
    cr_expect_str_eq(gb_status_name((gb_status)-1), "unknown status");
    cr_expect_str_eq(gb_status_message((gb_status)1000), "unknown status");
    cr_expect_str_eq(gb_type_name((gb_type)-1), "unknown type");
    cr_expect(!gb_snb_op_name(unknown) && !gb_snb_op_title(unknown) && !gb_snb_op_writes(unknown));
    cr_expect(!gb_snb_parameter_count(unknown) && !gb_snb_column_count(unknown));
    cr_expect(!gb_snb_parameter(unknown, 0) && !gb_snb_column(GB_SNB_IS1, UINT32_MAX));
    cr_expect_str_eq(gb_version(), GB_VERSION);
    cr_expect_eq(gb_format_version(), GB_FORMAT_VERSION);
    assert_contains(gb_storage_version(), "RocksDB");
}

#include "tests/engine/town.h"

const uint32_t isolation_levels[3] = {GB_TXN_READ_COMMITTED, GB_TXN_SNAPSHOT, GB_TXN_SERIALIZABLE};

static void add_edge_types(gb_schema *schema) {
    gb_schema_add_edge_type(schema, "knows", PERSON, PERSON, GB_UNDIRECTED, NULL);
    gb_schema_add_edge_type(schema, "wrote", PERSON, NOTE, GB_ONE_IN | GB_LINK_REQUIRED | GB_CASCADE_FORWARD, NULL);
    gb_schema_add_edge_type(schema, "repliesTo", NOTE, NOTE, GB_ONE_OUT | GB_CASCADE_BACKWARD, NULL);
    gb_schema_add_edge_type(schema, "repliesTo", NOTE, PERSON, GB_ONE_OUT, NULL);
    gb_schema_add_edge_type(schema, "likes", PERSON, NOTE, 0, NULL);
    gb_schema_add_edge_type(schema, "about", NOTE, TOPIC, GB_NO_IN_LIST, NULL);
    gb_schema_add_edge_type(schema, "livesIn", PERSON, TOPIC, GB_ONE_OUT | GB_NO_IN_LIST | GB_CASCADE_BACKWARD,
                            NULL);
    gb_schema_add_edge_type(schema, "married", PERSON, PERSON, GB_UNDIRECTED | GB_ONE_OUT, NULL);
    gb_schema_add_edge_type(schema, "curates", PERSON, TOPIC, GB_ONE_OUT | GB_ONE_IN | GB_CASCADE_FORWARD, NULL);

    const gb_edge_type weighted[] = {KNOWS, ANSWERS, LIKES, ABOUT};
    for (size_t i = 0; i < COUNT_OF(weighted); i++)
        gb_schema_add_edge_property(schema, weighted[i], "weight", GB_INT, GB_INLINE, NULL);
    gb_schema_add_edge_property(schema, KNOWS, "remark", GB_TEXT, 0, NULL);
    gb_schema_add_edge_property(schema, ANSWERS, "remark", GB_TEXT, 0, NULL);

    gb_schema_carry(schema, KNOWS, GB_OUT, RANK(PERSON));
    gb_schema_order(schema, KNOWS, GB_OUT, WEIGHT(KNOWS));
    gb_schema_carry(schema, WROTE, GB_OUT, RANK(NOTE));
    gb_schema_carry_link(schema, WROTE, GB_OUT, REPLIES_TO);
    gb_schema_order(schema, WROTE, GB_OUT, RANK(NOTE));
    gb_schema_carry(schema, ANSWERS, GB_IN, RANK(NOTE));
    gb_schema_carry_link(schema, LIKES, GB_OUT, WROTE);
}

gb_schema *town_schema(void) {
    static const char *const names[] = {"Person", "Note", "Topic"};
    gb_schema *schema;
    assert_ok(gb_schema_create(&schema));
    for (gb_label label = 0; label < TOWN_LABELS; label++) {
        gb_schema_add_label(schema, names[label], NULL);
        gb_schema_add_property(schema, label, "id", GB_INT, GB_KEY, NULL);
        gb_schema_add_property(schema, label, "rank", GB_INT, GB_REQUIRED, NULL);
    }
    gb_schema_add_property(schema, PERSON, "name", GB_TEXT, GB_INDEXED, NULL);
    gb_schema_add_property(schema, PERSON, "badge", GB_INT, GB_UNIQUE, NULL);
    add_edge_types(schema);
    return schema;
}

gb_db *town_open_with(uint32_t flags, uint64_t cache_bytes) {
    gb_schema *const schema = town_schema();
    gb_options options = gb_options_default();
    options.flags = flags;
    options.schema = schema;
    options.memory_bytes = 256 << 20;
    options.cache_bytes = cache_bytes;
    gb_db *db;
    assert_ok(gb_db_open(scratch_path("db"), &options, &db));
    gb_schema_free(schema);
    return db;
}

gb_db *town_open(void) { return town_open_with(0, 0); }

void town_close(gb_db *db) {
    assert_ok(gb_db_check(db, NULL, NULL));
    assert_ok(gb_db_close(db));
}

gb_txn *begin(gb_db *db, uint32_t flags) {
    gb_txn *txn;
    assert_ok(gb_txn_begin(db, flags, &txn));
    return txn;
}

gb_node add_node(gb_txn *txn, gb_label label, int64_t id) {
    const gb_field fields[] = {{ID(label), gb_int(id)}, {RANK(label), gb_int(id)}};
    gb_node node;
    assert_ok(gb_node_create(txn, label, fields, COUNT_OF(fields), &node));
    return node;
}

gb_node add_note(gb_txn *txn, int64_t id, gb_node author, gb_node parent) {
    const gb_node note = add_node(txn, NOTE, id);
    add_edge(txn, WROTE, author, note);
    if (parent != GB_NO_NODE)
        add_edge(txn, REPLIES_TO, note, parent);
    return note;
}

gb_status try_edge(gb_txn *txn, gb_edge_type type, gb_node from, gb_node to, int64_t weight) {
    const gb_field field = {WEIGHT(type), gb_int(weight)};
    return gb_edge_create(txn, type, from, to, &field, gb_edge_type_property_count(gb_txn_schema(txn), type) > 0);
}

void add_edge(gb_txn *txn, gb_edge_type type, gb_node from, gb_node to) {
    assert_ok(try_edge(txn, type, from, to, 0));
}

gb_node committed_node(gb_db *db, gb_label label, int64_t id) {
    gb_txn *const txn = begin(db, 0);
    const gb_node node = add_node(txn, label, id);
    assert_ok(gb_txn_commit(txn));
    return node;
}

static uint64_t count_with(gb_db *db, gb_status (*count)(gb_txn *, uint32_t, uint64_t *), uint32_t handle) {
    gb_txn *const txn = begin(db, GB_TXN_READ_ONLY);
    uint64_t found;
    assert_ok(count(txn, handle, &found));
    gb_txn_abort(txn);
    return found;
}

uint64_t node_count(gb_db *db, gb_label label) { return count_with(db, gb_node_count, label); }
uint64_t edge_count(gb_db *db, gb_edge_type type) { return count_with(db, gb_edge_count, type); }

static const char *with_id(gb_txn *txn, const char *ids, gb_node node) {
    return formatted("%s%s%ld", ids, ids[0] ? " " : "", gb_int_of(txn, node, ID(gb_node_label(node))));
}

const char *ids_of_edges(gb_txn *txn, gb_edges edges) {
    const char *ids = "";
    for (uint32_t i = 0; i < edges.count; i++)
        ids = with_id(txn, ids, gb_edges_node(&edges, i));
    assert_ok(gb_txn_status(txn));
    return ids;
}

const char *ids_of_cursor(gb_txn *txn, gb_cursor *cursor) {
    const char *ids = "";
    for (gb_node node; gb_cursor_next(cursor, &node);)
        ids = with_id(txn, ids, node);
    assert_ok(gb_cursor_close(cursor));
    return ids;
}

const char *ids_of_label(gb_txn *txn, gb_label label) {
    gb_cursor *cursor;
    assert_ok(gb_scan_label(txn, label, &cursor));
    return ids_of_cursor(txn, cursor);
}

const char *ids_between(gb_txn *txn, gb_property property, gb_value low, gb_value high) {
    gb_cursor *cursor;
    assert_ok(gb_scan_index(txn, property, low, high, &cursor));
    return ids_of_cursor(txn, cursor);
}

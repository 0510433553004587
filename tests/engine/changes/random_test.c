/* Random writes and schema changes, with a mirror that must equal the graph after every commit. The writes are
 * drawn from the schema, and those that it refuses are left out. */
#include "base/random.h"
#include "tests/engine/changes/mirror.h"
#include "tests/engine/named/open_model.h"
#include "tests/engine/town.h"
#include "tests/support/seeds.h"

enum { MAX_NODES = 24, MAX_FIELDS = 8, NAME_COUNT = 6 };

static rng dice;
static gb_txn *tx;
static const gb_schema *schema;

static uint32_t below(uint64_t bound) { return (uint32_t)rng_below(&dice, bound); }

static const char *any_name(void) {
    static const char *const names[NAME_COUNT] = {"p", "q", "r", "s", "t", "u"};
    return names[below(NAME_COUNT)];
}

static void allow_refusal(gb_status status) {
    cr_assert(status == GB_OK || status == GB_DUPLICATE || status == GB_CONSTRAINT || status == GB_INVALID ||
                  status == GB_NOT_FOUND,
              "%s", gb_status_message(status));
}

/* GB_NO_NODE if the table, or with GB_NONE the graph, has none. */
static gb_node any_node(gb_label table) {
    gb_cursor *nodes;
    gb_node chosen = GB_NO_NODE;
    uint32_t seen = 0;
    assert_ok(gb_scan_table(tx, table, &nodes));
    for (gb_node node; gb_cursor_next(nodes, &node);)
        chosen = below(++seen) == 0 ? node : chosen;
    assert_ok(gb_cursor_close(nodes));
    return chosen;
}

static gb_value any_value(void) { return open_value(below(3) ? (int)below(OPEN_VALUES) : NULL_VALUE); }

static gb_value value_for(gb_property property) {
    const uint32_t flags = gb_property_flags(schema, property);
    if (flags & GB_LEARNED)
        return any_value();
    if (!(flags & GB_REQUIRED) && below(2))
        return gb_null();
    if (gb_property_type(schema, property) == GB_TEXT)
        return gb_text(any_name());
    return gb_int(below(flags & GB_UNIQUE ? 100 : 3));
}

/* Fields for the properties from `first` on: all that a new node or edge requires, and some of the others. */
static size_t choose_fields(gb_property first, uint32_t properties, bool is_new, gb_named_field *fields) {
    size_t count = 0;
    for (gb_property property = first; property < first + properties && count < MAX_FIELDS - 1; property++) {
        const char *const name = gb_property_name(schema, property);
        if (name[0] && (below(3) == 0 || (is_new && gb_property_flags(schema, property) & GB_REQUIRED)))
            fields[count++] = (gb_named_field){name, value_for(property)};
    }
    if (gb_schema_is_open(schema) && below(3) == 0)
        fields[count++] = (gb_named_field){any_name(), any_value()};
    return count;
}

static size_t node_fields(gb_label table, bool is_new, gb_named_field *fields) {
    return choose_fields(GB_NODE_PROPERTY(table, 0), gb_label_property_count(schema, table), is_new, fields);
}

static size_t edge_fields(gb_edge_type type, bool is_new, gb_named_field *fields) {
    return choose_fields(GB_EDGE_PROPERTY(type, 0), gb_edge_type_property_count(schema, type), is_new, fields);
}

static void create_edge(gb_edge_type type, gb_node from, gb_node to) {
    gb_named_field fields[MAX_FIELDS];
    const char *const name = gb_edge_type_name(schema, type);
    if (name && name[0] && from && to)
        allow_refusal(gb_edge_create_named(tx, name, from, to, fields, edge_fields(type, true, fields), NULL));
}

static void create_node(void) {
    gb_named_field fields[MAX_FIELDS];
    const gb_label table = below(gb_schema_label_count(schema));
    const char *const labels[] = {gb_label_name(schema, table), any_name()};
    const size_t label_count = !labels[0][0] ? 0 : gb_schema_is_open(schema) && below(3) == 0 ? 2 : 1;
    gb_node node;
    const gb_status status =
        gb_node_create_named(tx, labels, label_count, fields, node_fields(table, true, fields), &node);
    allow_refusal(status);
    if (status == GB_OK && !gb_schema_is_open(schema) && table == NOTE)
        create_edge(WROTE, any_node(PERSON), node);
}

static void change_edge(gb_node node) {
    gb_named_field fields[MAX_FIELDS];
    const gb_edge *edges;
    size_t count;
    assert_ok(gb_node_edges(tx, node, NULL, below(2) ? GB_OUT : GB_IN, &edges, &count));
    if (count == 0)
        return;
    const gb_edge edge = edges[below(count)];
    if (below(3)) {
        allow_refusal(gb_edge_update_named(tx, edge, fields, edge_fields(edge.type, false, fields)));
        return;
    }
    assert_ok(gb_edge_remove(tx, edge));
    if (below(2))
        create_edge(edge.type, edge.from, below(2) ? edge.to : any_node(gb_node_label(edge.to)));
}

static void take_step(void) {
    gb_named_field fields[MAX_FIELDS];
    const gb_node node = any_node(GB_NONE);
    const gb_edge_type type = below(gb_schema_edge_type_count(schema));
    const uint32_t kind = below(100);
    uint64_t nodes;
    assert_ok(gb_table_count(tx, GB_NONE, &nodes));
    if (!node || (kind < 20 && nodes < MAX_NODES))
        create_node();
    else if (kind >= 97)
        allow_refusal(gb_node_delete(tx, node));
    else if (kind >= 87)
        allow_refusal(gb_node_update_named(tx, node, fields, node_fields(gb_node_label(node), false, fields)));
    else if (kind >= 83)
        allow_refusal((below(2) ? gb_node_add_label : gb_node_remove_label)(tx, node, any_name()));
    else if (kind >= 55)
        change_edge(node);
    else if (kind >= 50 && gb_schema_is_open(schema))
        allow_refusal(gb_edge_create_named(tx, any_name(), node, any_node(GB_NONE), NULL, 0, NULL));
    else if (gb_edge_type_name(schema, type)[0])
        create_edge(type, any_node(gb_edge_type_from(schema, type)), any_node(gb_edge_type_to(schema, type)));
}

static void run_transaction(gb_db *db) {
    tx = begin(db, isolation_levels[below(3)]);
    schema = gb_txn_schema(tx);
    for (uint32_t steps = 1 + below(below(8) ? 8 : 80); steps > 0; steps--)
        take_step();
    allow_refusal(gb_txn_commit(tx));
}

static const char *or_any(const char *name) { return name && name[0] ? name : any_name(); }

static void alter_schema(gb_db *db) {
    schema = gb_db_schema(db);
    const gb_label table = below(gb_schema_label_count(schema));
    const gb_edge_type type = below(gb_schema_edge_type_count(schema));
    const char *const label = or_any(gb_label_name(schema, table)), *const edge =
                                                                        or_any(gb_edge_type_name(schema, type));
    const char *const property = or_any(gb_property_name(schema, GB_NODE_PROPERTY(table, below(4))));
    const char *const edge_property = or_any(gb_property_name(schema, GB_EDGE_PROPERTY(type, below(2))));
    const char *const fresh = formatted("n%u", below(1000));
    const uint32_t kind = below(8);
    allow_refusal(kind == 0   ? gb_db_rename_label(db, label, fresh)
                  : kind == 1 ? gb_db_drop_label(db, label, below(2) ? GB_DROP_NODES : 0)
                  : kind == 2 ? gb_db_rename_edge_type(db, edge, fresh)
                  : kind == 3 ? gb_db_drop_edge_type(db, edge)
                  : kind == 4 ? gb_db_rename_property(db, NULL, property, fresh)
                  : kind == 5 ? gb_db_drop_property(db, NULL, property)
                  : kind == 6 ? gb_db_rename_edge_property(db, NULL, edge_property, fresh)
                              : gb_db_drop_edge_property(db, NULL, edge_property));
}

static bool has_every_kind(change_counts counts) { return counts.created && counts.updated && counts.deleted; }

/* The schema is altered only in the last third, since that soon leaves little of it. */
static void run_trial(gb_schema *start, uint64_t seed, uint32_t commits) {
    dice = rng_seeded(seed, 0);
    gb_db *db = mirror_start(start, seed % 2 ? GB_OPEN_NO_CACHE : 0);
    gb_schema_free(start);
    for (uint32_t i = 0; i < 2 * commits / 3; i++) {
        run_transaction(db);
        if (i == commits / 3)
            db = mirror_restart_writer();
    }
    const mirror_tally written = mirror_catch_up();
    cr_assert(has_every_kind(written.nodes) && has_every_kind(written.edges), "the trial must have had its chance");
    for (uint32_t i = 0; i < commits / 3; i++)
        (i % 4 ? run_transaction : alter_schema)(db);
    cr_assert_gt(mirror_catch_up().schemas, 0);
    mirror_finish();
}

Test(changes_model, a_declared_graph_can_be_built_from_its_changes) {
    for (uint64_t seed = 0; seed < SEEDS(4, 2); seed++)
        run_trial(town_schema(), seed, 240);
}

Test(changes_model, an_open_graph_can_be_built_from_its_changes) {
    for (uint64_t seed = 0; seed < SEEDS(4, 2); seed++)
        run_trial(open_model_schema(), seed, 240);
}

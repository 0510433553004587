/* gabbro stats: how many nodes and edges a database has. */
#include <gabbro/gabbro.h>
#include <gabbro/snb.h>
#include <inttypes.h>
#include <stdio.h>

#include "cli/database.h"
#include "cli/log_flags.h"
#include "cli/node_name.h"
#include "cli/output.h"
#include "workload/snb/schema/schema.h"

typedef struct graph_counts {
    const gb_schema *schema;
    uint64_t nodes[GB_MAX_LABELS];
    uint64_t edges[GB_MAX_OPEN_EDGE_TYPES];
    uint64_t all_nodes; /* not the sum of `nodes` if any has several labels, or none */
    bool is_snb;
    uint64_t disk_bytes;
    gb_db *db;
} graph_counts;

static gb_status count_graph(gb_txn *txn, void *context) {
    graph_counts *const counts = context;
    counts->schema = gb_txn_schema(txn);
    counts->is_snb = gb_snb_is_schema(counts->schema);
    for (gb_label label = 0; label < gb_schema_label_count(counts->schema); label++)
        TRY(gb_node_count(txn, label, &counts->nodes[label]));
    for (gb_edge_type type = 0; type < gb_schema_edge_type_count(counts->schema); type++)
        TRY(gb_edge_count(txn, type, &counts->edges[type]));
    return gb_table_count(txn, GB_NONE, &counts->all_nodes);
}

static bool is_precomputed(const graph_counts *counts, gb_edge_type type) {
    return counts->is_snb && type >= SNB_FIRST_PRECOMPUTED_EDGE_TYPE && type < SNB_EDGE_TYPES;
}

typedef struct named_count {
    const char *name;
    gb_edge_type type;
    uint64_t count;
} named_count;

typedef VECTOR(named_count) named_counts;

static int by_type(const void *a, const void *b) {
    return compare_i64(((const named_count *)a)->type, ((const named_count *)b)->type);
}

static int by_name_then_type(const void *a, const void *b) {
    const int order = strcmp(((const named_count *)a)->name, ((const named_count *)b)->name);
    return order ? order : by_type(a, b);
}

/* Edge types that share a name are added up, and appear once, at the position of the first. */
static gb_status total_by_name(const graph_counts *counts, named_counts *totals) {
    for (gb_edge_type type = 0; type < gb_schema_edge_type_count(counts->schema); type++)
        if (gb_edge_type_name(counts->schema, type)[0])
            TRY(VECTOR_PUSH(totals,
                            (named_count){gb_edge_type_name(counts->schema, type), type, counts->edges[type]}));
    VECTOR_SORT(totals, by_name_then_type);
    size_t kept = 0;
    for (size_t i = 0; i < totals->count; i++) {
        if (kept > 0 && strcmp(totals->items[kept - 1].name, totals->items[i].name) == 0)
            totals->items[kept - 1].count += totals->items[i].count;
        else
            totals->items[kept++] = totals->items[i];
    }
    totals->count = kept;
    VECTOR_SORT(totals, by_type);
    return GB_OK;
}

static void add_edge_totals(json_writer *json, const char *key, const graph_counts *counts,
                            const named_counts *totals, bool precomputed) {
    json_open_object(json, key);
    for (size_t i = 0; i < totals->count; i++)
        if (is_precomputed(counts, totals->items[i].type) == precomputed)
            json_add_count(json, totals->items[i].name, totals->items[i].count);
    json_close_object(json);
}

static gb_status print_totals(const graph_counts *counts, const named_counts *totals) {
    const gb_schema *const schema = counts->schema;
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_open_object(&json, "nodes");
    for (gb_label label = 0; label < gb_schema_label_count(schema); label++)
        if (gb_label_name(schema, label)[0])
            json_add_count(&json, gb_label_name(schema, label), counts->nodes[label]);
    json_close_object(&json);
    add_edge_totals(&json, "edges", counts, totals, false);
    if (counts->is_snb)
        add_edge_totals(&json, "precomputed_edges", counts, totals, true);
    json_add_count(&json, "total_nodes", counts->all_nodes);
    json_add_bool(&json, "open", gb_schema_is_open(schema));
    json_add_count(&json, "disk_bytes", counts->disk_bytes);
    if (gb_db_role(counts->db) != GB_ROLE_NONE)
        log_add_standing(&json, counts->db);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status print_json(const graph_counts *counts) {
    named_counts totals = {0};
    gb_status status = total_by_name(counts, &totals);
    if (status == GB_OK)
        status = print_totals(counts, &totals);
    VECTOR_FREE(&totals);
    return status;
}

static void add_node_row(text_table *table, const char *kind, const char *name, uint64_t count) {
    table_add(table, "%s", kind);
    table_add(table, "%s", name);
    table_add(table, "%s", "");
    table_add(table, "%" PRIu64, count);
}

static void add_node_rows(text_table *table, const graph_counts *counts) {
    uint64_t shown = 0;
    for (gb_label label = 0; label < gb_schema_label_count(counts->schema); label++) {
        const bool has_label = gb_label_name(counts->schema, label)[0];
        if (has_label || counts->nodes[label] > 0)
            add_node_row(table, has_label ? "node" : "table", table_word_of(counts->schema, label).text,
                         counts->nodes[label]);
        shown += counts->nodes[label];
    }
    if (shown != counts->all_nodes)
        add_node_row(table, "all nodes", "", counts->all_nodes);
}

static gb_status print_table(const graph_counts *counts) {
    const gb_schema *const schema = counts->schema;
    text_table table = {.columns = 4};
    table_add_headings(&table, (const char *const[]){"kind", "name", "ends", "count"});
    add_node_rows(&table, counts);
    for (gb_edge_type type = 0; type < gb_schema_edge_type_count(schema); type++) {
        if (!gb_edge_type_name(schema, type)[0])
            continue;
        table_add(&table, is_precomputed(counts, type) ? "precomputed" : "edge");
        table_add(&table, "%s", gb_edge_type_name(schema, type));
        table_add(&table, "%s %s %s", table_word_of(schema, gb_edge_type_from(schema, type)).text,
                  gb_edge_type_flags(schema, type) & GB_UNDIRECTED ? "--" : "->",
                  table_word_of(schema, gb_edge_type_to(schema, type)).text);
        table_add(&table, "%" PRIu64, counts->edges[type]);
    }
    TRY(table_print(&table));
    if (gb_db_role(counts->db) != GB_ROLE_NONE)
        printf("\nIt belongs to a log, and is at position %" PRIu64 " (role: %s).\n", gb_db_position(counts->db),
               log_role_name(gb_db_role(counts->db)));
    return GB_OK;
}

static gb_status run(invocation *call) {
    database opened;
    TRY(database_open(call, call->arguments[0], ACCESS_READ, &opened));
    graph_counts counts = {.disk_bytes = gb_db_counter(opened.db, GB_COUNTER_DISK_BYTES), .db = opened.db};
    gb_status status = gb_txn_run(opened.db, GB_TXN_READ_ONLY, count_graph, &counts);
    if (status == GB_OK)
        status = call->json ? print_json(&counts) : print_table(&counts);
    return database_close(&opened, status);
}

const command command_stats = {
    .name = "stats",
    .arguments = "DB",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Count a database's nodes and edges",
    .details =
        "A node counts under each of its labels, and an undirected edge counts once. A table with no label is\n"
        "shown by its position, as in @3. In JSON, edge types that share a name are added up.",
    .example = "stats social.db --json",
    .flags = {database_flags},
    .run = run,
};

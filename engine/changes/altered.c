#include "engine/changes/altered.h"

#include "base/bitmap.h"
#include "engine/format/keys.h"
#include "engine/graph/txn.h"
#include "txn/writes.h"

bool commit_replaces_schema(const applied_commit *commit) {
    slice rest = commit->writes;
    for (packed_write write; writes_next(&rest, &write);)
        if (write.action == TXN_PUT && write.key.size == 1 && write.key.data[0] == KEY_SCHEMA)
            return true;
    return false;
}

static bool may_alter(const applied_commit *commit) {
    return commit->before && commit->before->schema != commit->after->schema;
}

/* A name that the later schema lacks was learned and never used. */
static bool is_altered(const char *before, const char *after) { return after && strcmp(before, after) != 0; }

static bool has_altered_property(const property_list *before, const gb_schema *after) {
    for (size_t i = 0; i < before->count; i++) {
        const property_info *const old = &SHARED_AT(before, i);
        const property_info *const now = schema_property_even_if_dropped(after, old->handle);
        if (is_altered(old->name, now ? now->name : NULL))
            return true;
    }
    return false;
}

static gb_status mark_tables_with_label(gb_txn *tx, gb_label label, uint64_t *tables) {
    gb_cursor *nodes;
    TRY(gb_scan_label(tx, label, &nodes));
    for (gb_node node; gb_cursor_next(nodes, &node);)
        bitmap_set(tables, gb_node_label(node));
    return gb_cursor_close(nodes);
}

gb_status find_altered_tables(const applied_commit *commit, uint64_t *tables) {
    if (!may_alter(commit))
        return GB_OK;
    const gb_schema *const before = commit->before->schema, *const after = commit->after->schema;
    for (gb_label label = 0; label < before->labels.count; label++) {
        const label_info *const old = schema_label(before, label);
        if (has_altered_property(&old->properties, after))
            bitmap_set(tables, label);
        if (is_altered(old->name, gb_label_name(after, label)))
            TRY(mark_tables_with_label(commit->before, label, tables));
    }
    return GB_OK;
}

void find_altered_edge_types(const applied_commit *commit, uint64_t *types) {
    if (!may_alter(commit))
        return;
    const gb_schema *const before = commit->before->schema, *const after = commit->after->schema;
    for (gb_edge_type type = 0; type < before->edges.count; type++) {
        const edge_info *const old = schema_edge(before, type), *const now = schema_edge(after, type);
        if (old && (!now || is_altered(old->name, now->name) || has_altered_property(&old->properties, after)))
            bitmap_set(types, type);
    }
}

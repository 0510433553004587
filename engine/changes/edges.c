/* An edge is stored in up to three places: at each of its ends, and in a record of its own. To report it once:
 *
 * 1. The first pass looks only at each type's home side. It reports the edges that appear or disappear there, and
 *    those whose inline values change. A carried column is no part of the edge.
 * 2. The second pass looks at the edges' records, and reports the edges that the first has not. */
#include "base/bitmap.h"
#include "engine/changes/altered.h"
#include "engine/changes/lists.h"
#include "engine/graph/edge_search.h"
#include "engine/graph/table_scan.h"

typedef struct edge_passes {
    edge_diff diff;
    uint64_t altered[GB_MAX_OPEN_EDGE_TYPES / 64];
    const side_info *side; /* the home of the altered type that is being compared */
} edge_passes;

/* Stands for an edge that exists, and has no inline values in a list. */
static const list_entry unlisted;

/* NULL for a type whose writes do not count: one that is dropped, or is compared whole. */
static const edge_info *written_type(const edge_passes *passes, gb_edge_type type) {
    const edge_info *const info = edge_type_in(passes->diff.commit->after, type);
    return info && !bitmap_has(passes->altered, type) ? info : NULL;
}

/* ---- Altered types ---- */

static gb_status compare_altered_list(void *context, uint32_t number) {
    edge_passes *const passes = context;
    const commit_marks marks = commit_mark(passes->diff.commit);
    TRY(report_altered_list(&passes->diff, passes->side, number));
    commit_rewind(passes->diff.commit, marks);
    return GB_OK;
}

static gb_status compare_altered_types(edge_passes *passes) {
    gb_txn *const before = passes->diff.commit->before;
    find_altered_edge_types(passes->diff.commit, passes->altered);
    for (size_t word = 0; word < COUNT_OF(passes->altered); word++) {
        for (uint64_t bits = passes->altered[word]; bits; bits &= bits - 1) {
            passes->side = home_side(edge_type_in(before, (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits)));
            TRY(table_scan_all(before, side_key_table(passes->side), compare_altered_list, passes));
        }
    }
    return GB_OK;
}

/* ---- The first pass ---- */

static gb_status report_link(const edge_diff *diff, const edge_info *link, uint32_t owner, uint32_t target,
                             bool is_created) {
    if (target == GB_NONE)
        return GB_OK;
    const edge_ends edge = edge_between(diff->commit->after->schema, home_side(link), owner, target, 0);
    return report_edge(diff, &edge, is_created ? NULL : &unlisted, is_created ? &unlisted : NULL);
}

static gb_status compare_links(const edge_passes *passes, const packed_write *write) {
    const applied_commit *const commit = passes->diff.commit;
    const gb_node owner = gb_node_at(key_table(write->key), key_number(write->key));
    const label_info *const table = schema_label(commit->after->schema, gb_node_label(owner));
    slice before, after;
    if (table && table->links.count == 0)
        return GB_OK;
    TRY(written_record(commit->after, owner, write->value, write->action == TXN_PUT, &after));
    TRY(read_record_if_any(commit->before, owner, &before));
    for (uint32_t slot = 0; table && slot < table->links.count; slot++) {
        const edge_info *const link = written_type(passes, SHARED_AT(&table->links, slot));
        const uint32_t old = before.data ? record_link(before.data, slot) : GB_NONE;
        const uint32_t now = after.data ? record_link(after.data, slot) : GB_NONE;
        if (!link || old == now)
            continue;
        TRY(report_link(&passes->diff, link, gb_node_number(owner), old, false));
        TRY(report_link(&passes->diff, link, gb_node_number(owner), now, true));
    }
    return GB_OK;
}

static gb_status compare_home(edge_passes *passes, const packed_write *write) {
    if (!is_table_key(write->key))
        return GB_OK;
    const uint32_t table = key_table(write->key);
    if (!table_holds_lists(table))
        return compare_links(passes, write);
    const edge_info *const info = written_type(passes, table_edge_type(table));
    const side_info *const home = info ? home_side(info) : NULL;
    return home && home->kind == SIDE_LIST && home->table == table ? report_list_write(&passes->diff, home, write)
                                                                   : GB_OK;
}

/* ---- The second pass ---- */

static int in_key_order(const void *a, const void *b) { return slice_compare(key_slice(a), key_slice(b)); }

static bool was_reported(const edge_diff *diff, const edge_ends *edge) {
    const short_key key = edge_key_of(edge);
    return diff->reported.count > 0 &&
           bsearch(&key, diff->reported.items, diff->reported.count, sizeof key, in_key_order);
}

static gb_status ends_exist(gb_txn *tx, const edge_ends *edge, bool *exist) {
    *exist = true;
    for (size_t end = 0; *exist && end < 2; end++) {
        slice record;
        TRY(read_record_if_any(tx, edge_end(edge, end), &record));
        *exist = record.data != NULL;
    }
    return GB_OK;
}

static gb_status records_differ(const applied_commit *commit, const edge_ends *edge, bool *differ) {
    const edge_ends old = edge_in(commit->before, *edge);
    entity_state before, after;
    TRY(state_of_edge(commit->before, &old, NULL, &before));
    TRY(state_of_edge(commit->after, edge, NULL, &after));
    *differ = !states_are_same(&before, &after);
    return GB_OK;
}

/* For an edge whose record has changed, whose ends outlast the commit, and that no operand has changed. */
static gb_status report_new_record(const edge_diff *diff, const edge_ends *edge) {
    const side_info *const home = home_side(edge->info);
    if (home->kind == SIDE_LIST && !side_has_inline_values(home) && !diff->has_replaced_lists)
        return report_edge(diff, edge, &unlisted, &unlisted);
    const edge_ends old = edge_in(diff->commit->before, *edge);
    list_entry before = {0}, after = {0};
    bool exists;
    TRY(edge_search(diff->commit->before, &old, &exists, &before));
    if (exists)
        TRY(edge_search(diff->commit->after, edge, &exists, &after));
    return exists && inline_values_are_same(home, &before, &after) ? report_edge(diff, edge, &before, &after)
                                                                   : GB_OK;
}

static gb_status compare_edge_record(edge_passes *passes, const packed_write *write) {
    const applied_commit *const commit = passes->diff.commit;
    const slice key = write->key;
    if (key.size < EDGE_KEY_BYTES || key.data[0] != KEY_EDGE)
        return GB_OK;
    const edge_info *const info = written_type(passes, key_table(key));
    if (!info || !edge_type_in(commit->before, key_table(key)))
        return GB_OK;
    edge_ends edge = {info, {key_number(key), load_be32(key.data + TABLE_KEY_BYTES)}, 0};
    if (key.size != edge_key_of(&edge).size)
        return FAIL(GB_DAMAGED, "the key of a %s edge's properties is malformed", info->name);
    edge.serial = key.size > EDGE_KEY_BYTES ? load_be32(key.data + EDGE_KEY_BYTES) : 0;
    bool is_due = !was_reported(&passes->diff, &edge);
    if (is_due)
        TRY(ends_exist(commit->before, &edge, &is_due));
    if (is_due)
        TRY(ends_exist(commit->after, &edge, &is_due));
    if (is_due)
        TRY(records_differ(commit, &edge, &is_due));
    return is_due ? report_new_record(&passes->diff, &edge) : GB_OK;
}

/* ---- Both ---- */

static gb_status run_pass(edge_passes *passes, gb_status (*compare)(edge_passes *, const packed_write *)) {
    const commit_marks marks = commit_mark(passes->diff.commit);
    slice rest = passes->diff.commit->writes;
    for (packed_write write; writes_next(&rest, &write);) {
        TRY(compare(passes, &write));
        commit_rewind(passes->diff.commit, marks);
    }
    return GB_OK;
}

static gb_status run_passes(edge_passes *passes) {
    TRY(compare_altered_types(passes));
    TRY(run_pass(passes, compare_home));
    VECTOR_SORT(&passes->diff.reported, in_key_order);
    return passes->diff.commit->before ? run_pass(passes, compare_edge_record) : GB_OK;
}

gb_status visit_changed_edges(const applied_commit *commit, changed_edge_fn visit, void *context) {
    edge_passes passes = {.diff = {.commit = commit, .visit = visit, .context = context}};
    const gb_status status = run_passes(&passes);
    VECTOR_FREE(&passes.diff.reported);
    return status;
}

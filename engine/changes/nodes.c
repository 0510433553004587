/* A node has changed if its record gives other labels or properties. The links in a record are edges. */
#include "base/bitmap.h"
#include "engine/changes/altered.h"
#include "engine/changes/states.h"
#include "engine/graph/table_scan.h"
#include "txn/writes.h"

typedef struct node_diff {
    const applied_commit *commit;
    changed_node_fn visit;
    void *context;
    gb_label table; /* the altered one that is being compared */
} node_diff;

static gb_status report_if_changed(const node_diff *diff, gb_node node, const uint8_t *after) {
    changed_node change = {.node = node};
    slice before;
    TRY(read_record_if_any(diff->commit->before, node, &before));
    TRY(state_of_node(diff->commit->before, node, before.data, &change.before));
    TRY(state_of_node(diff->commit->after, node, after, &change.after));
    return states_are_same(&change.before, &change.after) ? GB_OK : diff->visit(diff->context, &change);
}

static gb_status compare_altered(void *context, uint32_t number) {
    const node_diff *const diff = context;
    const gb_node node = gb_node_at(diff->table, number);
    const commit_marks marks = commit_mark(diff->commit);
    slice after;
    TRY(read_record_if_any(diff->commit->after, node, &after));
    TRY(report_if_changed(diff, node, after.data));
    commit_rewind(diff->commit, marks);
    return GB_OK;
}

gb_status visit_changed_nodes(const applied_commit *commit, changed_node_fn visit, void *context) {
    node_diff diff = {commit, visit, context, 0};
    uint64_t altered[GB_MAX_LABELS / 64] = {0};
    TRY(find_altered_tables(commit, altered));
    for (; commit->before && diff.table < commit->before->schema->labels.count; diff.table++)
        if (bitmap_has(altered, diff.table))
            TRY(table_scan_all(commit->before, diff.table, compare_altered, &diff));

    const commit_marks marks = commit_mark(commit);
    slice rest = commit->writes;
    for (packed_write write; writes_next(&rest, &write);) {
        if (!is_table_key(write.key) || table_holds_lists(key_table(write.key)) ||
            bitmap_has(altered, key_table(write.key)))
            continue;
        const gb_node node = gb_node_at(key_table(write.key), key_number(write.key));
        slice after;
        TRY(written_record(commit->after, node, write.value, write.action == TXN_PUT, &after));
        TRY(report_if_changed(&diff, node, after.data));
        commit_rewind(commit, marks);
    }
    return GB_OK;
}

#include "engine/changes/edge_report.h"

bool inline_values_are_same(const side_info *side, const list_entry *a, const list_entry *b) {
    for (uint32_t column = 0; column < side->inline_count; column++)
        if (!side_value_is_dropped(side, column) && a->values[column] != b->values[column])
            return false;
    return true;
}

static gb_status read_state(gb_txn *tx, const edge_ends *edge, const list_entry *listed, entity_state *state) {
    if (!listed)
        return GB_OK;
    if (!edge_type_in(tx, edge->info->sides[GB_OUT].type))
        return FAIL(GB_DAMAGED, "a commit changes a %s edge that cannot exist", edge->info->name);
    const edge_ends own = edge_in(tx, *edge);
    return state_of_edge(tx, &own, listed, state);
}

gb_status report_edge(const edge_diff *diff, const edge_ends *edge, const list_entry *before,
                      const list_entry *after) {
    const applied_commit *const commit = diff->commit;
    const commit_marks marks = commit_mark(commit);
    changed_edge change = {
        .edge = {edge->info->sides[GB_OUT].type, edge->serial, edge_end(edge, GB_OUT), edge_end(edge, GB_IN)}};
    TRY(read_state(commit->before, edge, before, &change.before));
    TRY(read_state(commit->after, edge, after, &change.after));
    if (!states_are_same(&change.before, &change.after)) {
        for (size_t end = 0; end < 2; end++)
            TRY(read_end_node(after ? commit->after : commit->before, edge_end(edge, end), &change.ends[end]));
        TRY(diff->visit(diff->context, &change));
    }
    commit_rewind(commit, marks);
    return GB_OK;
}

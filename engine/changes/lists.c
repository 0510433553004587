#include "engine/changes/lists.h"

#include "engine/graph/edge_search.h"

/* One list that is being compared. */
typedef struct list_diff {
    edge_diff *edges;
    const side_info *side;
    uint32_t number;
    bool is_altered; /* an edge may have changed though its entry has not */
    bool is_merged;  /* the write is an operand, so its edges are few enough to remember */
} list_diff;

static edge_ends edge_to(const list_diff *diff, uint64_t id) {
    const gb_txn *const tx = diff->is_altered ? diff->edges->commit->before : diff->edges->commit->after;
    return edge_between(tx->schema, diff->side, diff->number, (uint32_t)(id >> 32), (uint32_t)id);
}

static bool is_reported_here(const list_diff *diff, const edge_ends *edge) {
    return edge->numbers[diff->side->direction] == diff->number;
}

static gb_status report_entry(const list_diff *diff, const edge_ends *edge, const list_entry *before,
                              const list_entry *after) {
    if (before && after && !diff->is_altered && inline_values_are_same(diff->side, before, after))
        return GB_OK;
    if (diff->is_merged && edge->info->has_records)
        TRY(VECTOR_PUSH(&diff->edges->reported, edge_key_of(edge)));
    return report_edge(diff->edges, edge, before, after);
}

/* ---- Two whole lists ---- */

typedef struct placed_id {
    uint64_t id;
    uint32_t position;
} placed_id;

/* Goes through a list by ascending id. */
typedef struct id_cursor {
    list_columns list;
    const placed_id *order; /* NULL to go in the list's own order */
    uint32_t taken;
} id_cursor;

#define NO_MORE_IDS UINT64_MAX

static int ascending_ids(const void *left, const void *right) {
    const placed_id *const a = left, *const b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static gb_status order_by_id(gb_txn *tx, list_shape shape, id_cursor *cursor) {
    void *room;
    TRY(take_view(tx, cursor->list.count * sizeof(placed_id), &room));
    placed_id *const order = room;
    for (uint32_t i = 0; i < cursor->list.count; i++)
        order[i] = (placed_id){list_id_at(shape, &cursor->list, i), i};
    qsort(order, cursor->list.count, sizeof *order, ascending_ids);
    cursor->order = order;
    return GB_OK;
}

static uint32_t next_position(const id_cursor *cursor) {
    return cursor->order ? cursor->order[cursor->taken].position : cursor->taken;
}

static uint64_t next_id(list_shape shape, const id_cursor *cursor) {
    return cursor->taken < cursor->list.count ? list_id_at(shape, &cursor->list, next_position(cursor))
                                              : NO_MORE_IDS;
}

/* Returns `entry`, or NULL if the next one has another id. */
static const list_entry *take_entry(list_shape shape, id_cursor *cursor, uint64_t id, list_entry *entry) {
    if (next_id(shape, cursor) != id)
        return NULL;
    list_get(shape, &cursor->list, next_position(cursor), entry);
    cursor->taken++;
    return entry;
}

static gb_status read_if_any(gb_txn *tx, const list_diff *diff, list_columns *list) {
    const edge_info *const info = edge_type_in(tx, diff->side->type);
    *list = (list_columns){0};
    return info ? side_read(tx, home_side(info), diff->number, list) : GB_OK;
}

static gb_status compare_whole(const list_diff *diff, list_columns after) {
    const applied_commit *const commit = diff->edges->commit;
    const list_shape shape = diff->side->shape;
    id_cursor old = {0}, now = {.list = after};
    TRY(read_if_any(commit->before, diff, &old.list));
    if (list_is_ordered(shape) && old.list.count > 0 && now.list.count > 0) {
        TRY(order_by_id(commit->after, shape, &old));
        TRY(order_by_id(commit->after, shape, &now));
    }
    for (uint64_t id; (id = min_u64(next_id(shape, &old), next_id(shape, &now))) != NO_MORE_IDS;) {
        list_entry entries[2];
        const list_entry *const was = take_entry(shape, &old, id, &entries[0]);
        const list_entry *const is = take_entry(shape, &now, id, &entries[1]);
        const edge_ends edge = edge_to(diff, id);
        if (is_reported_here(diff, &edge))
            TRY(report_entry(diff, &edge, was, is));
    }
    return GB_OK;
}

static gb_status read_and_compare_whole(const list_diff *diff) {
    list_columns after;
    TRY(read_if_any(diff->edges->commit->after, diff, &after));
    return compare_whole(diff, after);
}

gb_status report_altered_list(edge_diff *diff, const side_info *side, uint32_t number) {
    return read_and_compare_whole(&(list_diff){diff, side, number, .is_altered = true});
}

/* ---- An operand. It holds all but the old inline values, so without those no list is read. ---- */

static gb_status find_old_entry(const list_diff *diff, const edge_ends *edge, list_entry *entry) {
    gb_txn *const tx = diff->edges->commit->before;
    const gb_mark mark = gb_txn_mark(tx);
    bool exists = edge_type_in(tx, diff->side->type) != NULL;
    if (exists && side_has_inline_values(diff->side)) {
        const edge_ends old = edge_in(tx, *edge);
        TRY(edge_search(tx, &old, &exists, entry));
    }
    gb_txn_rewind(tx, mark);
    return exists ? GB_OK : FAIL(GB_DAMAGED, "a commit changes a %s edge that does not exist", edge->info->name);
}

static gb_status report_edit(const list_diff *diff, uint64_t id, bool existed, const planned_edit *insert) {
    const edge_ends edge = edge_to(diff, id);
    list_entry before = {0}, after;
    if (!is_reported_here(diff, &edge))
        return GB_OK;
    if (existed)
        TRY(find_old_entry(diff, &edge, &before));
    if (insert) {
        const list_columns edit = list_edit_columns(diff->side->shape, insert->bytes);
        list_get(diff->side->shape, &edit, 0, &after);
    }
    return report_entry(diff, &edge, existed ? &before : NULL, insert ? &after : NULL);
}

/* A search for one old entry may scan this list, if the edge's other end has none that is shorter. */
static bool is_cheaper_whole(const list_diff *diff, const list_plan *plan) {
    enum { ENTRIES_FOR_A_SEARCH = 64 };
    const gb_txn *const tx = diff->edges->commit->before;
    const edge_info *const info = edge_type_in(tx, diff->side->type);
    if (!info || plan->drop_count <= FEW_EDITS || !side_has_inline_values(diff->side))
        return false;
    return (side_opposite(tx->schema, diff->side)->kind != SIDE_LIST && list_is_ordered(plan->shape)) ||
           plan->drop_count >= estimate_committed_length(tx, home_side(info), diff->number) / ENTRIES_FOR_A_SEARCH;
}

static gb_status report_plan(const list_diff *diff, const list_plan *plan) {
    if (is_cheaper_whole(diff, plan))
        return read_and_compare_whole(diff);
    for (uint32_t drop = 0, insert = 0; drop < plan->drop_count || insert < plan->insert_count;) {
        const uint64_t dropped = drop < plan->drop_count ? plan->drops[drop] : NO_MORE_IDS;
        const uint64_t inserted = insert < plan->insert_count ? plan->inserts[insert].id : NO_MORE_IDS;
        const uint64_t id = min_u64(dropped, inserted);
        if (id == NO_MORE_IDS)
            return FAIL(GB_DAMAGED, "a change to an adjacency list names no node");
        TRY(report_edit(diff, id, dropped == id, inserted == id ? &plan->inserts[insert] : NULL));
        drop += dropped == id;
        insert += inserted == id;
    }
    return GB_OK;
}

static gb_status report_operand(const list_diff *diff, slice operand) {
    const list_shape shape = diff->side->shape;
    if (operand.size < sizeof shape || memcmp(operand.data, &shape, sizeof shape) != 0)
        return FAIL(GB_DAMAGED, "a change to an adjacency list has another shape than the list");
    const slice edits = list_operand_edits(operand);
    list_plan plan;
    gb_status status = list_plan_start(&plan, shape, &edits, 1);
    if (status == GB_OK)
        status = report_plan(diff, &plan);
    list_plan_free(&plan);
    return status;
}

gb_status report_list_write(edge_diff *diff, const side_info *side, const packed_write *write) {
    const list_diff list = {diff, side, key_number(write->key), .is_merged = write->action == TXN_MERGE};
    list_columns after = {0};
    if (list.is_merged)
        return report_operand(&list, write->value);
    if (write->action == TXN_PUT) {
        diff->has_replaced_lists = true;
        TRY(validate_list(diff->commit->after, side, list.number, write->value, &after));
    }
    return compare_whole(&list, after);
}

#include "workload/plan/fan.h"

static uint32_t batch_before(uint32_t end) { return end > FAN_BATCH ? end - FAN_BATCH : 0; }

static void prefetch_batch(const fan *lists, uint32_t end) {
    for (uint32_t i = end; i-- > batch_before(end);)
        gb_prefetch_edges(lists->txn, lists->type, lists->direction, gb_node_at(lists->label, lists->numbers[i]));
}

fan fan_out_from(gb_txn *txn, const gb_edges *nodes, gb_edge_type type, gb_direction direction) {
    const fan lists = {
        .position = nodes->count,
        .txn = txn,
        .numbers = nodes->numbers,
        .label = nodes->label,
        .type = type,
        .direction = direction,
        .mark = gb_txn_mark(txn),
        .batch_start = nodes->count,
    };
    prefetch_batch(&lists, nodes->count);
    return lists;
}

static void read_batch(fan *lists) {
    const uint32_t end = lists->batch_start;
    const uint32_t start = batch_before(end);
    gb_txn_rewind(lists->txn, lists->mark);
    for (uint32_t i = end; i-- > start;) {
        gb_edges *const edges = &lists->batch[i - start];
        const gb_node node = gb_node_at(lists->label, lists->numbers[i]);
        *edges = (lists->direction == GB_OUT ? gb_out : gb_in)(lists->txn, lists->type, node);
        if (edges->count > 0 && edges->values) /* plans start from the latest date */
            __builtin_prefetch(edges->values + edges->count - 1);
    }
    prefetch_batch(lists, start);
    lists->batch_start = start;
}

fan fan_scanning(fan lists, uint32_t first_column, uint32_t columns) {
    lists.first_scanned = first_column;
    lists.scanned_count = columns;
    return lists;
}

/* The processor takes over once a scan is under way. */
static void prefetch_scanned(const fan *lists, const gb_edges *edges) {
    enum { PER_LINE = 8, MOST_ENTRIES = 16 * PER_LINE };
    for (uint32_t column = lists->first_scanned; column < lists->first_scanned + lists->scanned_count; column++)
        for (uint32_t i = 0; i < edges->count && i < MOST_ENTRIES; i += PER_LINE)
            __builtin_prefetch(gb_edges_values(edges, column) + i);
}

bool fan_next_or_empty(fan *lists) {
    if (lists->position == 0)
        return false;
    if (lists->position == lists->batch_start)
        read_batch(lists);
    lists->position--;
    if (lists->position > lists->batch_start)
        prefetch_scanned(lists, &lists->batch[lists->position - lists->batch_start - 1]);
    lists->edges = lists->batch[lists->position - lists->batch_start];
    lists->node = gb_node_at(lists->label, lists->numbers[lists->position]);
    return true;
}

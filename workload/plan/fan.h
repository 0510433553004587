/* Reads one list of each of many nodes, last node first.
 *
 *     for (fan posts = fan_out_from(txn, &friends, POST_HAS_CREATOR, GB_IN); fan_next(&posts);)
 *         count += posts.edges.count;
 *
 * It reads ahead in batches, so that their cache misses overlap, and rewinds the transaction between them, so that
 * memory stays bounded. A view taken within the loop therefore lives for one round. */
#ifndef WORKLOAD_PLAN_FAN_H
#define WORKLOAD_PLAN_FAN_H

#include <gabbro/graph.h>

enum { FAN_BATCH = 16 };

typedef struct fan {
    gb_edges edges;    /* the current list, */
    gb_node node;      /* its node, */
    uint32_t position; /* and where that stands among the nodes */

    gb_txn *txn;
    const uint32_t *numbers;
    gb_label label;
    gb_edge_type type;
    gb_direction direction;
    gb_mark mark;
    uint32_t first_scanned;
    uint32_t scanned_count;
    uint32_t batch_start;
    gb_edges batch[FAN_BATCH];
} fan;

/* Only the numbers, count and label of `nodes` are used. */
fan fan_out_from(gb_txn *txn, const gb_edges *nodes, gb_edge_type type, gb_direction direction);

/* For a loop that reads all of some value columns: each list's are fetched while the one before it is read. */
fan fan_scanning(fan lists, uint32_t first_column, uint32_t columns);

bool fan_next_or_empty(fan *lists);

/* Passes over empty lists. */
static inline bool fan_next(fan *lists) {
    while (fan_next_or_empty(lists))
        if (lists->edges.count > 0)
            return true;
    return false;
}

#endif

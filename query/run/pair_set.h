/* A set of pairs of an address and a node, for DISTINCT aggregates: which nodes each group's state has been given.
 */
#ifndef QUERY_RUN_PAIR_SET_H
#define QUERY_RUN_PAIR_SET_H

#include "base/hash.h"
#include "query/values/values.h"

typedef struct pair_cell {
    const void *owner; /* NULL in an empty cell */
    gb_node node;
} pair_cell;

/* Zeroed, it is empty. */
typedef struct pair_set {
    pair_cell *cells;
    size_t capacity;
    size_t count;
} pair_set;

/* Makes room for that many more pairs. */
gb_status pair_set_reserve(pair_set *set, pool *memory, size_t more);

/* There must be room. False if the pair was there already. */
static inline bool pair_set_add(pair_set *set, const void *owner, gb_node node) {
    for (size_t at = hash_u64((uintptr_t)owner * 31 + node);; at++) {
        pair_cell *const found = &set->cells[at & (set->capacity - 1)];
        if (found->owner == owner && found->node == node)
            return false;
        if (!found->owner) {
            *found = (pair_cell){owner, node};
            set->count++;
            return true;
        }
    }
}

#endif

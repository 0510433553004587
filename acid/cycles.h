/* Cycles of a given shape in a graph of dependencies between transactions, in time close to linear. */
#ifndef ACID_CYCLES_H
#define ACID_CYCLES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/vector.h"

/* `to` overwrote what `from` wrote; read what it wrote; or overwrote what it read. */
typedef enum dependency_kind { DEPENDS_WW = 1, DEPENDS_WR = 2, DEPENDS_RW = 4 } dependency_kind;

typedef struct dependency {
    uint32_t from;
    uint32_t to;
    dependency_kind kind;
    uint32_t from_step; /* the two steps that make it, for a witness */
    uint32_t to_step;
} dependency;

typedef VECTOR(dependency) dependency_list;

typedef struct dependency_graph {
    uint32_t transactions;
    dependency_list edges; /* none leads from a transaction to itself */
    uint32_t *starts;      /* where each transaction's edges start, once it is indexed */
} dependency_graph;

/* Groups the edges by transaction: call it once, after adding them. */
gb_status dependency_graph_index(dependency_graph *graph);
void dependency_graph_free(dependency_graph *graph);

typedef struct cycle_shape {
    dependency_kind first; /* one edge has this kind, */
    uint32_t others;       /* and the others any of these */
    uint32_t least_rw;
    bool rw_apart; /* no rw edge directly follows another */
} cycle_shape;

typedef struct cycle_search {
    uint64_t tangles;         /* groups of transactions that all depend on each other, by such edges */
    uint64_t count;           /* of those, the ones in which such a cycle was found */
    dependency_list shortest; /* the caller frees it */
} cycle_search;

/* Tangles are always found, and so a cycle too, unless the shape limits the number of rw edges. The search within
 * them tries short cycles first, and gives up improving on them after work in proportion to the graph. */
gb_status find_cycles(const dependency_graph *graph, const cycle_shape *shape, cycle_search *found);

#endif

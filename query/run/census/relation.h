/* A *relation* is a sparse matrix: for pairs of nodes of two tables, the number of ways in which some part of a
 * pattern joins them. A pair may have several entries, which add up. Nodes are given by their numbers. */
#ifndef QUERY_RUN_CENSUS_RELATION_H
#define QUERY_RUN_CENSUS_RELATION_H

#include "query/run/census/store.h"
#include "query/run/run.h"

/* The census cannot be taken, so the ordinary steps must run. It never leaves the step. */
#define DECLINED ((gb_status)101)

/* A number of matches. Sums and products of whole numbers are exact below 2^53, and a result that is not below
 * that shows it, so no loop need test for overflow. An array of them by node may be NULL, which stands for all 1.
 */
typedef double ways;

/* Loops take this many entries at a time, so each array of entries has that many more, which are harmless to read.
 */
enum { LANES = 4 };

/* The entries, grouped by the node at one end. */
typedef struct grouped {
    uint32_t *starts; /* of each node's entries, and then their count */
    uint32_t *others; /* the node at the other end */
    ways *values;     /* NULL if all are 1 */
} grouped;

typedef struct relation {
    store *memory;
    uint32_t sizes[2]; /* a bound on the numbers at each end */
    uint32_t count;    /* of entries */
    bool lacks_loops;  /* it is known to pair no node with itself */
    grouped by[2];     /* one is whole. The other gains its `starts`, and then the rest, when they are needed */
} relation;

static inline uint32_t degree_in(const grouped *rows, uint32_t node) {
    return rows->starts[node + 1] - rows->starts[node];
}
static inline ways ways_at(const ways *values, uint32_t at) { return values ? values[at] : 1; }

/* A relation with no entries yet, and with room for `room` of them, grouped by `end`. */
gb_status relation_new(store *memory, const uint32_t sizes[2], uint32_t end, uint64_t room, relation **made);

/* These fill in the `starts` of `by[end]`, and all of it. */
gb_status relation_measure(relation *pairs, uint32_t end);
gb_status relation_group(relation *pairs, uint32_t end);

/* The same pairs, with one entry each. The entries of `pairs` must all be 1. */
gb_status relation_distinct(const relation *pairs, relation **made);

/* For each node, the ways in which it is paired with itself. `*loops` is NULL if there are none at all. */
gb_status relation_loops(const relation *pairs, ways **loops);

#endif

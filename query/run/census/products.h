/* The sums of products that take a vertex out of a pattern. */
#ifndef QUERY_RUN_CENSUS_PRODUCTS_H
#define QUERY_RUN_CENSUS_PRODUCTS_H

#include "query/run/census/relation.h"

typedef struct workplace {
    execution *run;
    store *memory;
    bool may_share; /* among threads */
} workplace;

/* A relation that is followed from its end `from`, and the weights of the nodes that it leads to. */
typedef struct leg {
    relation *pairs;
    uint32_t from;
    const ways *weights;
} leg;

/* For each node at the leg's start, the ways to follow it. */
gb_status follow_leg(store *memory, leg only, ways **sums);

/* How many paths of two entries the legs make, if the second starts where the first ends. */
gb_status count_wedges(leg first, leg second, uint64_t *count);

/* The relation between the ends of those paths, which leaves out the weights of `second`. */
gb_status join_legs(workplace in, leg first, leg second, relation **joined);

/* Two paths from one vertex to another, each of one leg or two; `pairs` is NULL in a second leg that is not there.
 * For each node at the start, the ends of the `marked` path are noted in an array, and those of the `probing` path
 * are looked up there. The weights of the vertex where they meet are those of `marked`. */
typedef struct cycle {
    leg marked[2];
    leg probing[2];

    /* A triangle may take only the probing paths whose second leg has fewer entries than the marked leg, or no
     * more. The rest are cheaper to count from their middle nodes. */
    enum { EVERY_MIDDLE, SHORTER_MIDDLES, NO_LONGER_MIDDLES } takes;
} cycle;

/* For each node at the start, the ways to go round. */
gb_status close_by_node(workplace in, const cycle *round, ways **sums);

/* The relation of the first probing leg, with each entry multiplied by the ways to go round through it. It leaves
 * out that leg's weights. */
gb_status close_by_entry(workplace in, const cycle *round, relation **closed);

#endif

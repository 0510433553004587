/* A *network* is a pattern with no condition left: vertices whose nodes have weights, and relations between them.
 * Its matches are counted by taking out one vertex after another, and folding what each contributes into the rest.
 */
#ifndef QUERY_RUN_CENSUS_NETWORK_H
#define QUERY_RUN_CENSUS_NETWORK_H

#include "query/plan/census.h"
#include "query/run/census/products.h"

typedef struct tie {
    relation *pairs;
    uint32_t ends[2]; /* two different vertices */
} tie;

typedef struct network {
    workplace in;
    ways factor;       /* the matches of the parts that have gone altogether */
    uint32_t vertices; /* a bit for each that is left */
    uint32_t root;     /* the vertex that stays; or GB_NONE */
    uint32_t sizes[MAX_CENSUS_VERTICES];
    const ways *weights[MAX_CENSUS_VERTICES];
    tie ties[MAX_CENSUS_ARCS];
    uint32_t tie_count;
} network;

/* Multiplies the vertex's weights by `factors`, which may be NULL. Neither array is changed. */
gb_status network_weigh(network *net, uint32_t vertex, const ways *factors);

/* The matches then number `factor`; or, for each node of the root, that times the weight that it is left with.
 * DECLINED if at some point every vertex has three neighbours, as in a clique of four. */
gb_status network_reduce(network *net);

#endif

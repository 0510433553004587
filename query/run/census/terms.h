/* Turning the conditions of a census into a sum of patterns that have none, by inclusion and exclusion. The matches
 * in which two things differ are all the matches, less those of the pattern in which the two are one. */
#ifndef QUERY_RUN_CENSUS_TERMS_H
#define QUERY_RUN_CENSUS_TERMS_H

#include "query/plan/census.h"
#include "query/run/census/edge_sets.h"

/* A census in which some vertices are one node and some arcs one edge. Each is known by the first of its kind. */
typedef struct term {
    int64_t coefficient;
    uint64_t types[MAX_CENSUS_ARCS]; /* as in an edge_set; 0 for an arc that is left out, or is not such a first */
    uint8_t same_vertex[MAX_CENSUS_VERTICES];
    uint8_t same_arc[MAX_CENSUS_ARCS];
    uint8_t ends[MAX_CENSUS_ARCS][2];
    bool points_either_way[MAX_CENSUS_ARCS];
} term;

/* A census, with a table for each vertex. */
typedef struct placement {
    const census *shape;
    gb_label tables[MAX_CENSUS_VERTICES];
    uint64_t types[MAX_CENSUS_ARCS]; /* that each arc can have between those tables */
} placement;

/* The terms are in the run's scratch pool. DECLINED if there are too many. */
gb_status list_terms(edge_reader *reader, const placement *placed, term **terms, uint32_t *count);

edge_set term_edges(const placement *placed, const term *each, uint32_t arc);

#endif

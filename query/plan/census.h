/* A *census* counts the matches of a pattern over a whole graph without finding them one by one. It stands for a
 * query's first MATCH clauses if they test only the graph's shape, and the next clause only counts their rows: in
 * all, or for each node of one variable. query/run/census/README.md gives the method. */
#ifndef QUERY_PLAN_CENSUS_H
#define QUERY_PLAN_CENSUS_H

#include "query/plan/builder.h"

enum { MAX_CENSUS_VERTICES = 12, MAX_CENSUS_ARCS = 12 };

/* What a part of a pattern does to a match of the rest. */
typedef enum census_role {
    IS_MATCHED,  /* multiplies it by its own matches */
    IS_OPTIONAL, /* the same, but keeps it if there are none */
    MUST_EXIST,
    MUST_NOT_EXIST
} census_role;

typedef struct census_arc {
    uint32_t ends[2]; /* vertices. It points from the first to the second, unless it points either way */
    bool points_either_way;
    const label_test *types; /* or NULL */
    census_role role;
    const clause *match; /* the arcs of one MATCH take different edges */
} census_arc;

/* A pattern that shares one vertex, its root, with the pattern that it hangs from. */
typedef struct census_branch {
    census_role role;
    const struct census *shape;
} census_branch;

typedef struct census_vertex {
    slot slot;
    label_test_list labels;
    LIST(census_branch) branches;
} census_vertex;

typedef struct vertex_pair {
    uint32_t ends[2];
} vertex_pair;

/* Every vertex is at an end of a matched arc. */
typedef struct census {
    LIST(census_vertex) vertices;
    LIST(census_arc) arcs;
    LIST(vertex_pair) unlike; /* the vertices that must be different nodes */
    uint32_t root;            /* the vertex for each of whose nodes a count is wanted; or GB_NONE */
    bool may_share;           /* among threads */
} census;

/* `*found` is NULL unless a census can stand for the first `*match_count` clauses. */
gb_status find_census(const builder *out, clause_list clauses, census **found, uint32_t *match_count);

/* Adds the step, and makes the aggregates of `counting` add up its counts. `listing` has the ordinary steps of the
 * same clauses, for a run that cannot take the census. */
gb_status add_census(builder *out, const census *shape, builder *listing, clause *counting);

#endif

/* Searches along one edge type, whose ends have the same label.
 *
 *     gb_walk walk = gb_walk_along(knows, GB_OUT);
 *     gb_path path;
 *     if (gb_shortest_path(txn, &walk, alice, bob, &path) == GB_OK && path.count > 0)
 *         printf("%u hops\n", path.count - 1);
 *
 * Every function runs on its transaction's thread. What it returns is scratch memory, which lives until the
 * transaction ends; a search keeps no list that it read, so it suits a graph larger than the memory budget.
 *
 * GB_NOT_FOUND: a given node does not exist. GB_MISUSE: the edge type joins two labels, or a node has another.
 */
#ifndef GABBRO_TRAVERSE_H
#define GABBRO_TRAVERSE_H

#include <gabbro/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Sets the weight of each of a node's `edges`, read in `direction`: not negative, and the same from either end of
 * the edge. INFINITY leaves an edge out. It may read the graph, and a failure that it returns ends the search. */
typedef gb_status (*gb_weigh_fn)(void *context, gb_node node, gb_direction direction, const gb_edges *edges,
                                 double *weights);

enum gb_walk_flags {
    GB_WALK_BOTH_WAYS = 1 << 0 /* follow directed edges against their direction too */
};

/* Start from gb_walk_along(). */
typedef struct gb_walk {
    uint32_t size;  /* of this struct, which later releases extend */
    uint32_t flags; /* gb_walk_flags */
    gb_edge_type type;
    gb_direction direction;
    uint32_t max_hops;        /* by default UINT32_MAX. gb_cheapest_path() takes no other */
    gb_property weight;       /* for gb_cheapest_path(): an int or double property of the edge type, */
    gb_weigh_fn weigh;        /* or else this */
    void *context;            /* for `weigh` */
    uint64_t weighed_columns; /* optional: the columns that `weigh` reads, as for gb_prefetch_lists() */
} gb_walk;

static inline gb_walk gb_walk_along(gb_edge_type type, gb_direction direction) {
    gb_walk walk;
    memset(&walk, 0, sizeof walk);
    walk.size = sizeof walk;
    walk.type = type;
    walk.direction = direction;
    walk.max_hops = UINT32_MAX;
    walk.weight = GB_NONE;
    return walk;
}

/* The nodes that a breadth-first search reached, the start among them. */
typedef struct gb_reach {
    const uint32_t *numbers;    /* nearest first, so the start is first */
    const uint32_t *level_ends; /* [h] is how many of them are at most h hops away, for h up to `hops` */
    const uint64_t *bits;       /* private: use gb_reach_has() */
    uint32_t count;
    uint32_t hops;  /* to the farthest */
    uint32_t limit; /* private */
    gb_label label;
} gb_reach;

static inline bool gb_reach_has(const gb_reach *reach, uint32_t number) {
    return number < reach->limit && (reach->bits[number / 64] >> number % 64 & 1) != 0;
}

gb_status gb_bfs(gb_txn *txn, const gb_walk *walk, gb_node start, gb_reach *reach);

typedef struct gb_path {
    const gb_node *nodes; /* both ends included; just one if they are the same */
    double cost;          /* the hops, or for gb_cheapest_path() the sum of the weights */
    uint32_t count;       /* of nodes; 0 if there is no path */
} gb_path;

/* One path of the fewest hops. The path searches work from both ends, if both directions are stored. */
gb_status gb_shortest_path(gb_txn *txn, const gb_walk *walk, gb_node from, gb_node to, gb_path *path);

/* Receives a path that lives until it returns. Any status but GB_OK ends the search, which returns it. */
typedef gb_status (*gb_path_fn)(void *context, const gb_path *path);

/* Every path of the fewest hops, once each. There can be exponentially many. */
gb_status gb_all_shortest_paths(gb_txn *txn, const gb_walk *walk, gb_node from, gb_node to, gb_path_fn visit_path,
                                void *context);

/* One path of the least total weight. An edge whose weight is null is left out. GB_INVALID: the search met a weight
 * that is negative or NaN. GB_MISUSE: the walk has no suitable weight, or has `max_hops`. */
gb_status gb_cheapest_path(gb_txn *txn, const gb_walk *walk, gb_node from, gb_node to, gb_path *path);

#ifdef __cplusplus
}
#endif

#endif

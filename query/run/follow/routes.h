/* Which adjacency lists a hop reads. One name in a pattern stands for an edge type for each pair of tables, and an
 * arrow that points either way for two lists of each. A *route* is one such list, as seen from one table. */
#ifndef QUERY_RUN_FOLLOW_ROUTES_H
#define QUERY_RUN_FOLLOW_ROUTES_H

#include "query/run/entities.h"

/* Which entries of a list count, by how the neighbour's number compares with the node's own. An edge of an
 * undirected type points from its lower end to its higher; and a loop is in both of a node's lists, but matches
 * once. */
enum { TAKES_LOWER = 1, TAKES_ITSELF = 2, TAKES_HIGHER = 4, TAKES_ALL = 7 };

/* Those that an arrow takes from the lists of that side; 0 if it does not read them. */
uint32_t entries_along(arrow way, const edge_info *edge, const side_info *side);

typedef struct route {
    const side_info *side;
    bool is_undirected;
    uint32_t takes;
    verdict verdict;   /* of the traversal's label tests, for the neighbours */
    uint32_t *links;   /* for each of the traversal's links, the list's link column; or GB_NONE */
    uint32_t *columns; /* for each of the traversal's fetches, the list's value column; or GB_NONE */
    gb_type *types;    /* of those columns */
    uint32_t ordering; /* the fetch by which the lists are ordered, unless the step joins; or GB_NONE */
} route;

typedef struct route_list {
    route *items;
    uint32_t count;
    uint32_t side_count; /* that the table had when they were listed */
} route_list;

/* The routes of the step from a node: along its arrow or, with `is_reversed`, against it. A serializable commit
 * then depends on the edges of types that are learned later, too. */
gb_status routes_from(execution *run, const step *self, bool is_reversed, gb_node node, route_list *routes);

/* `*link` holds the entry of a list that is a link, and must last as long as the list. */
gb_edges route_read(gb_txn *tx, const side_info *side, gb_node node, uint32_t *link);

static inline bool route_takes(const route *way, gb_node node, uint32_t neighbor) {
    const uint32_t own = gb_node_number(node);
    return way->takes & (neighbor < own ? TAKES_LOWER : neighbor == own ? TAKES_ITSELF : TAKES_HIGHER);
}

static inline uint32_t serial_at(const side_info *side, const gb_edges *edges, uint32_t i) {
    return side->kind == SIDE_LIST && list_has_serials(side->shape)
               ? gb_edges_links(edges, side->shape.links - 1U)[i]
               : 0;
}

static inline gb_edge route_edge(const route *way, gb_node node, gb_node neighbor, uint32_t serial) {
    const bool starts_here = way->is_undirected ? node <= neighbor : way->side->direction == GB_OUT;
    return (gb_edge){way->side->type, serial, starts_here ? node : neighbor, starts_here ? neighbor : node};
}

/* A list, and the part of it that is still to be looked at. */
typedef struct span {
    const route *way;
    const side_info *side; /* the route's; or the opposite one, if the list is the target's */
    gb_node node;
    gb_node target; /* the only neighbour that is wanted; or GB_NO_NODE */
    gb_edges edges;
    uint32_t first;
    uint32_t end;
    bool is_narrowed; /* all these entries meet the bounds on the list's order */
} span;

static inline span span_of(const route *way, gb_node node, gb_edges edges) {
    return (span){way, way->side, node, GB_NO_NODE, edges, 0, edges.count, false};
}

static inline gb_node span_neighbor(const span *list, uint32_t i) {
    return list->target != GB_NO_NODE ? list->target : gb_node_at(list->side->neighbors, list->edges.numbers[i]);
}

static inline gb_edge span_edge(const span *list, uint32_t i) {
    return route_edge(list->way, list->node, span_neighbor(list, i), serial_at(list->side, &list->edges, i));
}

static inline bool span_is_by_number(const span *list) {
    return list->side->kind == SIDE_LIST && !list_is_ordered(list->side->shape);
}

/* The entries with that number, of a span that is in the order of its numbers. */
span span_around(const span *list, uint32_t number);

/* Reads one of the traversal's fetches for the picked entries. What the values point to goes in `memory`. */
gb_status span_fetch(execution *run, const span *list, const traversal *follow, uint32_t fetched,
                     const uint32_t *picked, uint32_t count, pool *memory, gb_value *values);

/* The node that a traversal's column holds; GB_NO_NODE for null, and a TypeError for anything else. */
static inline gb_status node_at(const execution *run, const step *self, slot of, uint32_t row, gb_node *node) {
    const gb_value value = value_at(run, of, row);
    *node = value.type == GB_NODE ? value.node : GB_NO_NODE;
    return LIKELY(value.type == GB_NODE || value.type == GB_NULL)
               ? GB_OK
               : fail_type(self->follow.hop->edge.place, "a NODE at each end", value);
}

/* A list of `count` edges in `memory`, for the caller to fill through `*edges`. */
gb_status edge_list_new(pool *memory, size_t count, gb_edge **edges, gb_value *list);

#endif

/* The nodes and edges that a commit changed, worked out from its physical writes.
 *
 * Each node and edge is reported at most once, and only if it reads differently after the commit. So whoever
 * applies the reports to a copy of the graph before the commit gets the graph after it. That includes a commit that
 * renames or drops a label, edge type or property, although it writes nothing but the schema. The purge that
 * follows (engine/db/purge.h) changes nothing that can be read, and so reports nothing.
 *
 * The work is in proportion to what is written and reported. Memory does not grow with a bulk commit, beyond its
 * longest list. */
#ifndef ENGINE_CHANGES_CHANGES_H
#define ENGINE_CHANGES_CHANGES_H

#include <gabbro/graph.h>

#include "base/bytes.h"

typedef struct applied_commit {
    slice writes;   /* as txn/writes.h packs them */
    gb_txn *before; /* reads the graph before the commit; NULL if there was no database */
    gb_txn *after;
} applied_commit;

/* A node or an edge at one moment. Both members are null if it does not exist then. */
typedef struct entity_state {
    gb_value names;      /* a list of the node's labels, or the name of the edge's type */
    gb_value properties; /* a map */
} entity_state;

static inline bool entity_exists(const entity_state *state) { return state->properties.type != GB_NULL; }

typedef struct changed_node {
    gb_node node;
    entity_state before;
    entity_state after;
} changed_node;

/* What tells an edge's end from other nodes, outside the database. */
typedef struct end_node {
    gb_value labels;
    gb_value key; /* a map: the declared key, or else the first unique properties that it has; or null */
} end_node;

typedef struct changed_edge {
    gb_edge edge;
    end_node ends[2]; /* its start and its end: after the commit, or before it if the edge is deleted */
    entity_state before;
    entity_state after;
} changed_edge;

/* The values are valid only during the call. A failure ends the visit, which returns it. */
typedef gb_status (*changed_node_fn)(void *context, const changed_node *change);
typedef gb_status (*changed_edge_fn)(void *context, const changed_edge *change);

/* GB_DAMAGED: a write is malformed, or contradicts the graph. */
gb_status visit_changed_nodes(const applied_commit *commit, changed_node_fn visit, void *context);
gb_status visit_changed_edges(const applied_commit *commit, changed_edge_fn visit, void *context);

/* Whether the commit stores a whole schema. A name that an open database learns is not that. */
bool commit_replaces_schema(const applied_commit *commit);

#endif

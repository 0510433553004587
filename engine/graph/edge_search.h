/* Looking for one edge. */
#ifndef ENGINE_GRAPH_EDGE_SEARCH_H
#define ENGINE_GRAPH_EDGE_SEARCH_H

#include "engine/graph/sides.h"

/* The `state` of the entry for an edge's key. Whoever writes the edge sets it, so that the transaction can tell
 * whether the edge exists without applying its own edits to a list. */
enum { EDGE_UNTOUCHED, EDGE_PRESENT, EDGE_REMOVED };

/* Looks for the edge with that very serial. Both ends exist. If `entry` is given and the edge is no link, it
 * receives the inline values. */
gb_status edge_search(gb_txn *tx, const edge_ends *edge, bool *exists, list_entry *entry);

/* For a plain transaction, and an edge that is no link. False unless a cached list has the edge. */
bool edge_peek(gb_txn *tx, const edge_ends *edge, list_entry *entry);

/* Looks for the edges between those ends, whatever `edge->serial` is. `*count` is 0, 1, or 2 for several, and
 * `*serial` is the lowest of theirs, or 0. */
gb_status edge_search_any(gb_txn *tx, const edge_ends *edge, uint32_t *count, uint32_t *serial);

#endif

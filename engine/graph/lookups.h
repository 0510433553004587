/* Reading one property of many nodes or edges from the cache at once, for the query executor. */
#ifndef ENGINE_GRAPH_LOOKUPS_H
#define ENGINE_GRAPH_LOOKUPS_H

#include "engine/graph/txn.h"

enum { MAX_PEEKED_VALUES = 64 };

/* `numbers` are those of nodes of the property's table, or the serials of edges of its type. Where the cache does
 * not have a value ready, it gives one of the type GB_ANY. Its waits for memory overlap. */
void peek_values(gb_txn *tx, gb_property property, const uint32_t *numbers, uint32_t count, gb_value *values);

/* The cache's table of the records that hold the property, which may be NULL; GB_NONE if there is none to peek at.
 */
uint32_t table_of_values(const gb_txn *tx, const property_info *wanted);

/* Finds the edge's entry, which has its inline values. False unless the cache has that ready. */
bool peek_inline_values(gb_txn *tx, const gb_edge *edge, list_entry *entry);

#endif

/* Finding a node by a unique value, with the key cache's help. */
#ifndef ENGINE_GRAPH_FIND_H
#define ENGINE_GRAPH_FIND_H

#include "engine/graph/txn.h"

/* As gb_node_find(), for a key of the right type; but if there is no such node, it gives GB_NO_NODE and no message.
 */
gb_status find_by_key(gb_txn *tx, gb_label label, gb_value key, gb_node *node);

/* As index_lookup(), for a named index. */
gb_status find_unique(gb_txn *tx, const index_info *index, const gb_value *values, gb_node *node);

/* Teaches the key cache a node's values in the named unique indexes of its table. */
gb_status learn_unique_values(gb_txn *tx, gb_node node);

#endif

/* Nodes as the command line names and shows them: by label and key, or by number where the label has no key. */
#ifndef CLI_NODE_NAME_H
#define CLI_NODE_NAME_H

#include <gabbro/graph.h>

#include "cli/command.h"

/* Names match as columns do, in any letter case. GB_NOT_FOUND says what there is instead. */
gb_status label_named(const gb_schema *schema, const char *name, gb_label *label);
gb_status node_named(gb_txn *txn, const char *label_name, const char *key, gb_node *node);

gb_value node_key(gb_txn *txn, gb_node node);

/* One way in which a label has edges. An undirected type has one; a directed one within a label, two. */
typedef struct edge_side {
    gb_edge_type type;
    gb_direction direction;
    const char *direction_name; /* "out", "in" or "both" */
    gb_label far;
} edge_side;

/* Each side in turn, then false. Start with `*position` at 0. */
bool label_next_side(const gb_schema *schema, gb_label label, uint32_t *position, edge_side *side);

/* Opens the first argument's database for reading, and runs `body` on a snapshot, with `call` as context. */
gb_status read_snapshot(invocation *call, gb_txn_fn body);

#endif

/* The edges that a change to one adjacency list stands for. The side is its type's home_side(). An undirected edge
 * is reported from the list of its lower end. */
#ifndef ENGINE_CHANGES_LISTS_H
#define ENGINE_CHANGES_LISTS_H

#include "engine/changes/edge_report.h"
#include "txn/writes.h"

/* Reports the edges that the write creates or deletes, or whose inline values it changes. */
gb_status report_list_write(edge_diff *diff, const side_info *side, const packed_write *write);

/* Compares every edge that the node has on that side, records included. The side, which may be a link's, is of the
 * schema before the commit. */
gb_status report_altered_list(edge_diff *diff, const side_info *side, uint32_t number);

#endif

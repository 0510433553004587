/* Reporting one edge, once it is known whether it exists before and after the commit. */
#ifndef ENGINE_CHANGES_EDGE_REPORT_H
#define ENGINE_CHANGES_EDGE_REPORT_H

#include "engine/changes/states.h"

typedef struct edge_diff {
    const applied_commit *commit;
    changed_edge_fn visit;
    void *context;

    /* What the lists have shown, so that an edge is not reported again for its record. */
    VECTOR(short_key) reported; /* the keys of the edges that operands changed, if their types have records */
    bool has_replaced_lists;    /* a list was put whole; its edges may be too many for `reported` */
} edge_diff;

/* The side from which each edge of the type is reported: a link's owner, or else a stored list. */
static inline const side_info *home_side(const edge_info *info) {
    if (info->link_slot != GB_NONE)
        return &info->sides[info->link_side];
    return &info->sides[info->sides[GB_OUT].kind == SIDE_LIST ? GB_OUT : GB_IN];
}

/* Whether two entries of a side's lists have the same inline values. */
bool inline_values_are_same(const side_info *side, const list_entry *a, const list_entry *b);

/* Reports the edge, unless it is unchanged. `before` and `after` are its entries in a list, of which only the
 * inline values are read; or NULL where it does not exist. It releases the views that it reads. */
gb_status report_edge(const edge_diff *diff, const edge_ends *edge, const list_entry *before,
                      const list_entry *after);

/* The same edge in the transaction's own schema, which has its type. */
static inline edge_ends edge_in(const gb_txn *tx, edge_ends edge) {
    edge.info = schema_edge(tx->schema, edge.info->sides[GB_OUT].type);
    return edge;
}

#endif

/* Decoding records into the states that changes.h reports. The results are among the transaction's views. */
#ifndef ENGINE_CHANGES_STATES_H
#define ENGINE_CHANGES_STATES_H

#include "engine/changes/changes.h"
#include "engine/graph/sides.h"

/* Releases the views of both of a commit's transactions. */
typedef struct commit_marks {
    gb_mark before;
    gb_mark after;
} commit_marks;

static inline commit_marks commit_mark(const applied_commit *commit) {
    return (commit_marks){gb_txn_mark(commit->before), gb_txn_mark(commit->after)};
}
static inline void commit_rewind(const applied_commit *commit, commit_marks marks) {
    gb_txn_rewind(commit->before, marks.before);
    gb_txn_rewind(commit->after, marks.after);
}

/* As read_record(), but `tx` may be NULL, and its schema may lack the node's table. */
gb_status read_record_if_any(gb_txn *tx, gb_node node, slice *record);

/* The same for the record that a write to the node's key leaves. */
gb_status written_record(gb_txn *tx, gb_node node, slice value, bool is_put, slice *record);

/* The type in the transaction's schema; NULL if it is not there, or `tx` is NULL. */
static inline const edge_info *edge_type_in(const gb_txn *tx, gb_edge_type type) {
    return tx ? schema_edge(tx->schema, type) : NULL;
}

/* A NULL record is that of a node that does not exist. */
gb_status state_of_node(gb_txn *tx, gb_node node, const uint8_t *record, entity_state *state);

/* For an edge that exists. `listed` is its entry in a list, for the inline values; NULL leaves those out. */
gb_status state_of_edge(gb_txn *tx, const edge_ends *edge, const list_entry *listed, entity_state *state);

/* GB_DAMAGED if the node does not exist. */
gb_status read_end_node(gb_txn *tx, gb_node node, end_node *end);

/* Stricter than gb_value_compare(): 0.0 is not -0.0. */
bool states_are_same(const entity_state *a, const entity_state *b);

#endif

/* The history checker: which anomalies, in Adya's terms, a record of list-append transactions shows.
 *
 * Transactions read whole lists, and append items that are unique in the history. A list then spells out the order
 * of its own versions, so every dependency between transactions follows from what the clients saw. A history ends
 * with a committed read of every list. */
#ifndef ACID_HISTORY_H
#define ACID_HISTORY_H

#include "acid/target.h"

typedef struct history_step {
    uint32_t transaction;
    uint32_t length; /* of a read's list */
    int64_t list;
    int64_t item; /* what was appended; for a read, where its list starts among the history's items */
    bool is_append;
} history_step;

typedef struct history_transaction {
    int64_t name;
    uint32_t first_step;
    bool committed;
} history_transaction;

/* Zeroed, a history is empty. */
typedef struct history {
    VECTOR(history_transaction) transactions;
    VECTOR(history_step) steps;
    acid_rows items;
} history;

/* Add each transaction, in any order, and then its steps. A witness calls it T`name`. */
gb_status history_add_transaction(history *record, int64_t name, bool committed);
gb_status history_add_append(history *record, int64_t list, int64_t item);
gb_status history_add_read(history *record, int64_t list, const int64_t *items, size_t length);
void history_free(history *record);

typedef enum history_anomaly {
    HISTORY_G0,
    HISTORY_G1A,
    HISTORY_G1B,
    HISTORY_G1C,
    HISTORY_BROKEN_LIST, /* an item is lost, doubled or invented, or reads disagree on the order */
    HISTORY_G_SINGLE,
    HISTORY_G2_NONADJACENT, /* a G2 with no two rw edges in a row, such as a long fork: snapshots forbid it too */
    HISTORY_G2,
    HISTORY_ANOMALIES
} history_anomaly;

typedef struct history_class {
    const char *name;
    acid_level forbidden_from;
} history_class;
extern const history_class history_classes[HISTORY_ANOMALIES];

typedef struct history_finding {
    uint64_t count;        /* of bad reads or lists; for cycles, of separate tangles that hold one */
    uint32_t transactions; /* in the witness */
    buffer witness;        /* the shortest, in words */
} history_finding;

typedef struct history_findings {
    history_finding of[HISTORY_ANOMALIES];
} history_findings;

/* Free the findings whatever the status. GB_INVALID: an item is appended twice. */
gb_status history_check(const history *record, history_findings *findings);
void history_findings_free(history_findings *findings);

#endif

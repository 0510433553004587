/* A transaction over ordered keys. It reads one snapshot, and stages its writes in memory, an entry for each key.
 *
 * Two relations decide conflicts. A commit *announces* keys; a transaction *depends* on keys and ranges. It
 * conflicts if a key that it depends on was announced after the snapshot in which it came to depend on it.
 *
 *     put, delete    announce and depend: of two writers of a key, the first to commit wins
 *     merge          announce only: merges commute, so any number of writers share a key
 *
 * Reads depend on nothing unless the caller says so, which is how the isolation levels differ. A key need not be
 * stored to be announced or depended on. */
#ifndef TXN_TXN_H
#define TXN_TXN_H

#include <stdatomic.h>

#include "base/arena.h"
#include "base/vector.h"
#include "txn/heap.h"
#include "txn/own_gaps.h"
#include "txn/store.h"
#include "txn/writes.h"

#define TXN_NO_DEPENDENCE UINT64_MAX

struct txn_entry {
    txn_entry *next; /* in the order in which the entries were added */
    uint64_t hash;
    uint64_t depends_from; /* announcements from this position on conflict; or TXN_NO_DEPENDENCE */
    slice key;
    uint8_t *value; /* what is put, or the operand that is merged */
    size_t size;
    size_t capacity;
    txn_action action;
    uint32_t saved_at; /* the number of the last savepoint for which the entry was saved */
    bool is_announced;
    bool is_fresh; /* the caller knows that no commit has written the key, so a merge can be stored as its result */

    /* For the caller's use. Staging a write sets `derived` to NULL. */
    uint8_t state;
    void *derived;
    uint64_t derived_stamp;
};

typedef struct txn_range {
    slice low;
    slice high; /* not included */
    uint64_t depends_from;
} txn_range;

struct txn {
    uint64_t commit;        /* of the snapshot that it reads */
    const void *attachment; /* of the snapshot that it began with */
    bool is_writer;
    bool has_writes;
    bool must_conflict; /* txn_refresh() has found that its commit will conflict */
    arena memory;       /* lives until the transaction ends */
    arena views;        /* what reads lend to the caller, who may rewind it sooner */

    store *kv;
    struct snapshot *snapshot;
    txn_entry *first;
    txn_entry *last;
    txn_entry **slots; /* a hash table of the entries */
    size_t slot_count;
    size_t entry_count;
    VECTOR(txn_range) ranges;
    const void *new_attachment;
    const struct journal_place *followed; /* where the journal has the commit that this one repeats; or NULL */
    struct txn_scan *scans;
    VECTOR(txn_entry *) ordered; /* the entries up to `last_ordered`, in sorted runs, for scans */
    txn_entry *last_ordered;
    uint32_t savepoint;       /* the number of the newest one; 0 while there is none (savepoint.h) */
    uint32_t savepoint_count; /* that there have been */
    buffer undo_log;
    own_gaps own_gaps;

    /* What other threads use, to learn what they may free: see snapshots.h. Ended transactions are kept for reuse.
     */
    _Atomic(struct snapshot *) pinned;
    _Atomic uint64_t oldest_commit; /* of its first snapshot */
    _Atomic uint64_t epoch;         /* the store's, when it began */
    heap_member in_commit_heap;
    heap_member in_epoch_heap;
    txn *next_spare;
    txn *next_in_store;

    struct rocksdb_readoptions_t *read_options;
    buffer merged;
    uint32_t stored_reads; /* by all who have used this struct: see young_runs.h */
};

/* The rest of the caller's struct (see `txn_bytes`) is zeroed when it is first allocated. When an ended transaction
 * is reused, that part is as its last user left it. */
gb_status txn_begin(store *kv, bool is_writer, txn **begun);

/* Begins a read-only transaction on the snapshot of `original`, which is read-only too. */
gb_status txn_fork(txn *original, txn **fork);

/* Moves to the newest snapshot, and returns the attachment of the snapshot then held. Once another commit has
 * overwritten one of its writes, a transaction keeps its last snapshot: its commit will conflict, and its writes on
 * top of that other commit would read as inconsistent data. */
const void *txn_refresh(txn *tx);

/* Commits the entries, without syncing. `*commit` is the commit to wait for before acknowledging: this one or, if
 * there was nothing to write, the one that was read. The caller must still end the transaction. */
gb_status txn_commit(txn *tx, uint64_t *commit);
void txn_end(txn *tx);

txn *store_txns(store *kv); /* the first of all, open or ended, linked by `next_in_store` */

/* ---- Staging ---- */

/* The key's entry, or NULL. txn_search() needs at least one entry to exist. */
txn_entry *txn_search(const txn *tx, slice key);
static inline txn_entry *txn_find(const txn *tx, slice key) { return tx->first ? txn_search(tx, key) : NULL; }

gb_status txn_entry_for(txn *tx, slice key, txn_entry **entry); /* adds one if there is none */

void txn_depend(const txn *tx, txn_entry *entry);
void txn_announce(txn *tx, txn_entry *entry);
gb_status txn_depend_on_key(txn *tx, slice key);
gb_status txn_depend_on_range(txn *tx, slice low, slice high); /* the range may be widened */

/* `value` is not copied, and must live in the transaction's memory. */
void txn_put(txn *tx, txn_entry *entry, uint8_t *value, size_t size);
gb_status txn_put_copy(txn *tx, slice key, slice value);
void txn_delete(txn *tx, txn_entry *entry);
gb_status txn_delete_key(txn *tx, slice key);

/* Lengthens the entry's operand by `size` bytes, for the caller to fill. The entry must have no put or delete. */
gb_status txn_merge(txn *tx, txn_entry *entry, size_t size, uint8_t **added);

static inline void txn_attach(txn *tx, const void *attachment) { tx->new_attachment = attachment; }

/* ---- Reading ---- */

typedef struct stored_value {
    slice bytes; /* `data` is NULL if the key has no value */
    struct rocksdb_pinnableslice_t *pin;
} stored_value;

/* The snapshot's value, without the transaction's own writes. */
gb_status txn_load(txn *tx, slice key, stored_value *value);
void stored_release(stored_value *value);

/* The value with the transaction's own writes, in `views`; `data` is NULL if there is none. */
gb_status txn_get(txn *tx, slice key, slice *value);

#endif

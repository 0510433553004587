/* Which snapshots the open transactions hold, and freeing the rest.
 *
 * A transaction is tracked in one of two ways, so that no step costs more when many are open.
 *
 * - A *polled* transaction occupies one of a fixed number of slots, and shows its snapshot in its own `pinned`.
 *   Whoever needs to know what is held reads every slot. Beginning and ending one takes no lock and writes only to
 *   its own memory, so readers on different cores share no cache line. Every transaction begins this way.
 * - When all the slots are taken, a new transaction displaces an open one, which is *counted* from then on: in its
 *   snapshot's `holders`, and in the heaps that give the horizon. Ending it takes the lock.
 *
 * Invariants:
 * 1. `pinned` is NULL only in an ended transaction that occupies a slot. Any thread may claim that one.
 * 2. A polled transaction stores PINNING, loads a snapshot, and stores that. The collector loads the durable
 *    snapshot before it reads the slots. So a transaction that it finds ended can only go on to hold that snapshot
 *    or a newer one. On finding PINNING, the collector gives up until next time.
 * 3. Only a transaction's own thread changes `pinned` from PINNING. From a snapshot, it races with displacement, so
 *    both compare and swap.
 * 4. Every snapshot is on the list that starts at `uncollected`, unless it is set aside. Then it has holders, and
 *    the last of them puts it back. The list ends with the durable snapshot and the newer ones, in order. */
#ifndef TXN_SNAPSHOTS_H
#define TXN_SNAPSHOTS_H

#include <pthread.h>

#include "txn/gaps.h"
#include "txn/journal_place.h"
#include "txn/rocks.h"
#include "txn/txn.h"

typedef struct snapshot {
    _Atomic(const rocksdb_snapshot_t *) stored; /* RocksDB's snapshot of the same data, or NULL: see backlog.h */
    uint64_t commit;
    uint64_t announced_end; /* the keys announced from this position on are newer than the snapshot */
    const void *attachment;
    struct snapshot *next;
    buffer writes;      /* of its commit, until RocksDB has them */
    uint64_t bytes_end; /* the size of all commits' writes, up to and including these */
    snapshot_gaps gaps;
    journal_place place; /* in a writer's store, it is set as the commit is confirmed (journal.h) */
    bool is_local;       /* its commit changes no value, so a journal does not get it */

    /* Under the lock. */
    uint64_t holders;      /* the counted transactions that hold it */
    uint64_t polled_round; /* the last round of collection that found it in a slot */
    bool is_set_aside;
} snapshot;

typedef struct snapshot_tracker {
    _Atomic(txn *) *slots; /* filled from the first, and never emptied */
    uint32_t slot_count;

    pthread_mutex_t lock; /* of what follows, and of storing to a slot */
    uint32_t next_slot;   /* where the search for a transaction to displace starts */
    txn *spare;           /* ended transactions that have no slot, by `next_spare` */
    min_heap by_commit;   /* the counted transactions, by `oldest_commit` */
    min_heap by_epoch;    /* and by `epoch` */
    snapshot *uncollected;
    uint64_t round;
} snapshot_tracker;

/* snapshots_free() is needed whatever the status. It frees every snapshot; no transaction may be open. */
gb_status snapshots_init(store *kv);
void snapshots_free(store *kv);

/* Makes `fresh`, which is zeroed but for its writes, gaps and place, the latest snapshot. The caller holds the
 * commit lock, or no other thread has the store yet. */
void snapshots_publish(store *kv, snapshot *fresh, const void *attachment);

/* The last step of ending a transaction: another thread may reuse it at once. */
void snapshots_release(txn *tx);

/* `candidate` is newer than the durable snapshot and older than the latest, so no transaction can come to hold it.
 */
bool snapshots_may_be_held(store *kv, const snapshot *candidate);

/* Frees the snapshots that are older than the durable one, and that no transaction holds. */
void snapshots_collect(store *kv);

#endif

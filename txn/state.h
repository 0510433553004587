/* The store's state, which the files of txn/ share.
 *
 * Locks are taken in this order: `commit_lock`, then the backlog's, then the journal's `sink_lock`, then at most
 * one of `sync_lock`, the snapshot tracker's, the gap keeper's, the journal's and that of `logs`. Only the commit
 * lock is held while the caller's `on_commit` runs.
 */
#ifndef TXN_STATE_H
#define TXN_STATE_H

#include <pthread.h>

#include "base/io/files.h"
#include "base/machine.h"
#include "txn/announced.h"
#include "txn/backlog.h"
#include "txn/gap_search.h"
#include "txn/gaps.h"
#include "txn/journal.h"
#include "txn/log_sync.h"
#include "txn/recovery/recovery.h"
#include "txn/rocks.h"
#include "txn/snapshots.h"
#include "txn/txn.h"
#include "txn/young_runs.h"

struct store {
    store_settings settings;
    rocks rocks;
    recovery *recovery;
    uint64_t serial;     /* no two openings in a process share it */
    _Atomic(txn *) txns; /* all that were ever allocated, by `next_in_store` */
    store *next_in_process;
    path_name path;

    /* What every reader loads. The padding keeps it off the cache lines that every commit writes. */
    _Atomic(snapshot *) durable;
    _Atomic uint64_t durable_commit;
    _Atomic uint64_t epoch; /* how often store_retire() has been called */
    uint8_t padding[CACHE_LINE_BYTES];

    pthread_mutex_t commit_lock; /* recursive; held to change the next four */
    _Atomic(snapshot *) latest;
    _Atomic uint64_t latest_commit;
    _Atomic uint64_t latest_bytes; /* the latest snapshot's `bytes_end` */
    announced announced;
    _Atomic uint64_t events[EVENT_KINDS];

    pthread_mutex_t sync_lock; /* held to change `is_syncing`, the failure and `is_closing`; not during a sync */
    pthread_cond_t sync_ended;
    bool is_syncing;
    _Atomic bool has_failed;
    failure first_failure; /* constant once `has_failed` is set */
    log_sync logs;

    pthread_t background;
    pthread_cond_t background_wanted;
    bool has_background;
    bool is_closing;
    _Atomic bool is_background_idle;
    _Atomic uint64_t checkpointed_commit; /* the last that a checkpoint has covered */

    snapshot_tracker tracker;
    backlog backlog;
    journal journal;
    gap_keeper gaps;
    gap_search gap_search;
    young_runs young_runs;
};

static inline void store_count(store *kv, store_event event) {
    atomic_fetch_add_explicit(&kv->events[event], 1, memory_order_relaxed);
}

/* state.c. store_fail() makes a failure sticky, and returns it. store_failure() is GB_IO_ERROR from then on. */
gb_status store_fail(store *kv, gb_status status);
gb_status store_failure(store *kv);

/* sync.c. Syncs, and then flushes the memtables to table files, so that RocksDB can delete its logs. It leaves out
 * the commits that a journal has not confirmed in time. */
gb_status store_flush(store *kv, bool wait);

/* background.c */
gb_status background_start(store *kv);
void background_stop(store *kv);

/* entries.c. txn_resolve() applies the entry's merge operand to `base`, which may be NULL, and leaves the result in
 * `tx->merged`. */
gb_status txn_resolve(txn *tx, const txn_entry *entry, const slice *base);
gb_status txn_keep_bytes(arena *memory, slice bytes, slice *kept);

/* txn.c */
void txn_free(txn *tx);

#endif

/* The backlog: the writes of commits that RocksDB has not been given yet.
 *
 * A commit only attaches its writes to its snapshot. They go to RocksDB when something needs them there: a sync, a
 * read from storage in such a snapshot, or a backlog grown too long. The writes of many commits then make one
 * batch, sorted by key, with one write for a key that several of them changed.
 *
 * Invariants:
 * 1. RocksDB holds exactly the commits up to the snapshot `written`. A batch never holds part of a commit.
 * 2. A snapshot up to `written` has a RocksDB snapshot (`stored`) if it was once `written` itself. A batch ends at
 *    every snapshot that a transaction holds, so those all get one. No transaction can come to hold any other: the
 *    latest snapshot is no older than `written`, and the durable one was once `written`.
 * 3. Before a commit's snapshot is published, the commit is in `last_commits` for each key that it writes.
 * 4. Only these batches write to RocksDB's log: one at a time, under the backlog's lock, and never after a failure.
 *    A RocksDB that was built with assertions aborts if its log is written or synced after a failed write, so no
 *    other code may write to the database or call rocksdb_flush_wal(). */
#ifndef TXN_BACKLOG_H
#define TXN_BACKLOG_H

#include <pthread.h>

#include "txn/rocks.h"
#include "txn/txn.h"

/* Writes are sorted this many at a time, in fixed arrays, so that writing the backlog cannot fail for memory. */
enum { MAX_SORTED_WRITES = 2048 };

enum { KEY_STRIPES = 1 << 15 }; /* a key's hash picks its stripe */

typedef struct sorted_write {
    uint64_t key_start; /* the key's first bytes, big-endian, which decide most comparisons */
    const uint8_t *packed;
} sorted_write;

typedef struct backlog {
    pthread_mutex_t lock;
    struct snapshot *written;
    _Atomic uint64_t written_commit; /* the `commit` and `bytes_end` of `written`, to read without the lock */
    _Atomic uint64_t written_bytes;
    _Atomic uint64_t last_commits[KEY_STRIPES]; /* the last commit that wrote a key of each stripe */
    rocksdb_writeoptions_t *options;
    rocksdb_writebatch_t *batch;
    buffer joined; /* one key's merge operands, combined */
    uint32_t gathered_count;
    sorted_write gathered[MAX_SORTED_WRITES];
    sorted_write spare[MAX_SORTED_WRITES];
    slice operands[MAX_SORTED_WRITES];
} backlog;

void backlog_init(backlog *pending);
void backlog_free(backlog *pending);

/* Serialises the transaction's writes, for its snapshot to own. */
gb_status backlog_pack(txn *tx, buffer *writes);

/* Records the commit in `last_commits`, for its own keys or for all. The caller holds the commit lock. */
void backlog_note_keys(backlog *pending, const txn *tx, uint64_t commit);
void backlog_note_all_keys(backlog *pending, uint64_t commit);

/* True only if no commit after `commit` has written the key. Another key of its stripe can make it false. */
bool backlog_is_unchanged(const backlog *pending, slice key, uint64_t commit);

/* Writes every commit so far, but for those that a journal has yet to confirm. Unless `reached` is NULL, it is set
 * to the snapshot of the last of them, which lives until a later one is durable. */
gb_status backlog_write(store *kv, struct snapshot **reached);
gb_status backlog_write_if_long(store *kv);

/* The RocksDB snapshot that matches the transaction's. If there is none yet, it writes the backlog. */
gb_status backlog_stored_snapshot(const txn *tx, const rocksdb_snapshot_t **stored_at);

#endif

/* Transactions. One thread at a time uses a gb_txn; a thread may hold several.
 *
 * A transaction sees its own writes in every kind of read. A call that is refused (a duplicate, a wrong type)
 * changes nothing, and the transaction goes on. A call that fails midway (memory, I/O) *spoils* the transaction:
 * gb_txn_status() reports it, and it cannot commit. Given NULL for a transaction, a call that returns no status
 * does nothing, and returns false, 0, NULL or an empty answer.
 *
 * Once a transaction has ended its pointer must not be used, even to abort: the next to begin may be given it.
 */
#ifndef GABBRO_TXN_H
#define GABBRO_TXN_H

#include <gabbro/db.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gb_txn gb_txn;

/* One isolation level, with or without GB_TXN_READ_ONLY. At every level, no race leaves a dangling edge or an
 * orphan, and a commit conflicts if another has changed a node or edge that it changes too: since it began, or at
 * read committed since its own change. So read committed can lose an update, unless the read is under
 * gb_txn_watch(). */
enum gb_txn_flags {
    GB_TXN_SNAPSHOT = 0,            /* reads see the graph as it was at the start */
    GB_TXN_READ_COMMITTED = 1 << 0, /* each call sees the latest commits, until it is bound to conflict */
    GB_TXN_SERIALIZABLE = 1 << 1,   /* a snapshot, and the commit conflicts if anything read has changed */
    GB_TXN_READ_ONLY = 1 << 2       /* sees only durable commits; never blocks and never conflicts */
};

/* Names a commit. Later commits have greater tickets, for as long as the database stays open. */
typedef uint64_t gb_ticket;

/* GB_READ_ONLY: the database is, and `flags` is not. */
gb_status gb_txn_begin(gb_db *db, uint32_t flags, gb_txn **tx);

/* Ends the transaction, whatever the status. GB_OK means that its writes, and all that it read, are on disk.
 * GB_CONFLICT: nothing was written; run it again. GB_CONSTRAINT: a node lacks a required link. After GB_IO_ERROR
 * the commit may or may not survive, and the database refuses commits until it is opened again. */
gb_status gb_txn_commit(gb_txn *tx);

/* As gb_txn_commit(), without waiting for the disk. Transactions that write see the commit at once; read-only
 * ones see it when it is durable, which happens unasked. `ticket` may be NULL. */
gb_status gb_txn_commit_async(gb_txn *tx, gb_ticket *ticket);

/* Ends the transaction and drops its writes. NULL is ignored. */
void gb_txn_abort(gb_txn *tx);

/* Waits until the commit, and every earlier one, is on disk. Any thread. GB_IO_ERROR: a write or sync has
 * failed, so it may never be. GB_MISUSE: no commit has that ticket. */
gb_status gb_db_wait(gb_db *db, gb_ticket ticket);

/* The ticket up to which every commit is on disk. Never blocks; any thread; 0 for NULL. */
gb_ticket gb_db_durable(const gb_db *db);

/* The work of one transaction, which may be run several times. It does not commit or abort, and does not wait
 * for another transaction's commit. To give up for a reason of its own, it returns GB_CANCELLED. */
typedef gb_status (*gb_txn_fn)(gb_txn *tx, void *context);

/* Begins, calls `body`, and commits if that returns GB_OK; otherwise aborts and returns body's status. Conflicts
 * are retried. After a few, or one if it is large, other commits are held back for one attempt, so no transaction
 * starves. Any thread. */
gb_status gb_txn_run(gb_db *db, uint32_t flags, gb_txn_fn body, void *context);
gb_status gb_txn_run_async(gb_db *db, uint32_t flags, gb_txn_fn body, void *context, gb_ticket *ticket);

/* Begins a read-only transaction on the same snapshot, for another thread to share the work. Either may end
 * first. Several threads may fork one transaction at once. GB_MISUSE: `tx` is not a read-only snapshot. */
gb_status gb_txn_fork(gb_txn *tx, gb_txn **fork);

/* While `on`, the commit depends on what the transaction reads, absences included, as it does on every read under
 * GB_TXN_SERIALIZABLE: it conflicts if that has changed since. This rules out one write skew at the price of those
 * reads alone. A transaction that writes nothing never conflicts. Returns the previous setting, and never fails. */
bool gb_txn_watch(gb_txn *tx, bool on);

/* GB_OK, or the first failure that spoiled the transaction, with its message restored. */
gb_status gb_txn_status(const gb_txn *tx);

/* The schema that the transaction sees, which lives until gb_db_close(). NULL for NULL. */
const gb_schema *gb_txn_schema(const gb_txn *tx);

/* Zeroed scratch memory that lives until the transaction ends. NULL, and spoils it, if there is none. */
void *gb_txn_alloc(gb_txn *tx, size_t count, size_t size);

/* What the cache does not hold is read into the transaction's own memory. A loop over much of a large graph stays
 * within the budget by taking a mark before it and rewinding in each round. That ends the life of the views
 * (lists, text) returned since the mark, and of later marks. Scratch memory and cursors are not affected.
 * Both calls are a few instructions, and never fail. */
typedef uint64_t gb_mark;
gb_mark gb_txn_mark(const gb_txn *tx);
void gb_txn_rewind(gb_txn *tx, gb_mark mark);

/* Notes: named byte strings that commit with the graph, for a program's own state, such as how far an import has
 * come. `*data` is a view, not aligned. Errors: GB_NOT_FOUND from gb_note_get(); GB_READ_ONLY; GB_INVALID for a
 * name beyond GB_MAX_NAME_BYTES or data beyond GB_MAX_RECORD_BYTES. */
gb_status gb_note_get(gb_txn *tx, const char *name, const void **data, size_t *size);
gb_status gb_note_put(gb_txn *tx, const char *name, const void *data, size_t size);
gb_status gb_note_delete(gb_txn *tx, const char *name);

#ifdef __cplusplus
}
#endif

#endif

/* How calls fail.
 *
 * Each function lists the statuses that are particular to it. Besides those, any function may return GB_MISUSE and
 * GB_NO_MEMORY, and any that touches a database may return GB_IO_ERROR and GB_DAMAGED.
 *
 * The library reports failures by status, and does not print, exit or abort, with one exception: RocksDB aborts the
 * process if it cannot allocate memory or start a thread. So under `ulimit -v` or `ulimit -d`, gb_db_open() lowers
 * the memory budget to fit the limit, and returns GB_NO_MEMORY if too little room is left to open. RocksDB can
 * still abort if the program, or a very large transaction, uses up that room afterwards. */
#ifndef GABBRO_STATUS_H
#define GABBRO_STATUS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add values: treat an unknown one as a failure. */
typedef enum gb_status {
    GB_OK = 0,
    GB_NOT_FOUND = 1,    /* no such node, edge, name or database */
    GB_CONFLICT = 2,     /* a concurrent commit invalidated the transaction: run it again */
    GB_DUPLICATE = 3,    /* the key, unique value, edge, name or folder exists already */
    GB_MISSING_NODE = 4, /* an edge names an end node that does not exist */
    GB_CONSTRAINT = 5,   /* the change would break a constraint, such as a cardinality or a required property */
    GB_INVALID = 6,      /* bad input: a value of the wrong type, a malformed file or schema */
    GB_MISUSE = 7,       /* a bug in the caller: a null argument, an unknown handle, an ended transaction */
    GB_READ_ONLY = 8,    /* a write in a read-only transaction or database */
    GB_BUSY = 9,         /* the database has another writer, or has open transactions */
    GB_NO_MEMORY = 10,
    GB_IO_ERROR = 11,
    GB_DAMAGED = 12,     /* stored data fails its checks */
    GB_UNSUPPORTED = 13, /* a disk format or an option that only a later release knows */
    GB_CANCELLED = 14,   /* a callback asked to stop, or a transaction's body gave up */
    GB_UNAVAILABLE = 15, /* the database's log cannot be reached, and nothing was committed (log.h) */
    GB_UNCERTAIN = 16,   /* the log has not confirmed the commit, which may or may not take effect */
    GB_FENCED = 17       /* the handle is no longer the log's writer, and nothing was committed */
} gb_status;

/* Evaluates `call`, and returns its status from the enclosing function unless it is GB_OK. A call that is refused
 * does not stop its transaction from committing, so a transaction's body should check every call. */
#define GB_TRY(call)                        \
    do {                                    \
        const gb_status gb_tried_ = (call); \
        if (gb_tried_ != GB_OK)             \
            return gb_tried_;               \
    } while (0)

/* The status in a word or two, such as "conflict". The string is static. Any thread may call this. */
const char *gb_status_name(gb_status status);

/* A message that says what failed, and on what. Call it on the thread that received `status`. If that thread's
 * latest failure had another status, it returns gb_status_name(status), and never an unrelated message. The string
 * is valid until the thread's next failure. */
const char *gb_status_message(gb_status status);

/* Reports the progress of long work. It may be called from any thread, and from several at once. `total` is 0 if it
 * is unknown. Return false to stop the work, which then returns GB_CANCELLED. */
typedef bool (*gb_progress_fn)(void *context, const char *stage, uint64_t done, uint64_t total);

#ifdef __cplusplus
}
#endif

#endif

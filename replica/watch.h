/* Hearing of each commit that a replica applies. */
#ifndef REPLICA_WATCH_H
#define REPLICA_WATCH_H

#include <gabbro/log.h>
#include <gabbro/txn.h>

#include "base/bytes.h"

typedef struct watched_commit {
    gb_position position;
    bool is_bulk;   /* an import, or the whole database that the log starts with */
    slice writes;   /* as txn/writes.h packs them; those of a bulk commit are a mapped file */
    gb_txn *before; /* reads the graph before the commit; NULL if there was no database */
    gb_txn *after;
} watched_commit;

/* A failure stops the replica for good, and becomes the status of gb_db_open() or gb_db_log_status(). */
typedef gb_status (*commit_watcher)(void *context, const watched_commit *commit);

/* Databases that are opened with the log from now on call `watcher` with each commit, in order: within
 * gb_db_open() while they catch up, and then on their own thread. */
void log_watch(gb_log *log, commit_watcher watcher, void *context);

#endif

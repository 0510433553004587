/* Applying a log's messages to a database: whole commits, in order, each once.
 *
 * The database's place (txn/journal_place.h) is stored with each commit, and a commit at or before it is skipped.
 * The parts of a split commit wait in a file until the last has come. */
#ifndef REPLICA_APPLIER_H
#define REPLICA_APPLIER_H

#include "replica/message.h"
#include "replica/watch.h"

/* Set the first three fields and `place`, and zero the rest. */
typedef struct applier {
    gb_db *db;
    commit_watcher watcher; /* may be NULL */
    void *watcher_context;

    journal_place place;
    gb_ticket ticket; /* of the commit that took the database there */

    bool has_file;
    int file;           /* of the parts so far */
    uint32_t next_part; /* 0 unless a split commit is under way */
} applier;

void applier_free(applier *state);

/* `message` has the database's id, if both have one. Its commits are the next that the database lacks, or earlier
 * ones. GB_INVALID: the log starts with a database that is not the one in the folder. */
gb_status applier_take(applier *state, const log_message *message, uint64_t offset);

void applier_drop_parts(applier *state); /* abandons a split commit */

/* Moves the database to a place that needs no writes. */
gb_status applier_move(applier *state, const journal_place *place);

#endif

/* Repeating the commits of another copy of the database, from their packed writes (txn/writes.h).
 *
 * The writes are stored as they are. What a writer learns as it works, a replica must work out from them: the
 * schema, the next numbers and serials, and the keys for the key cache. All that is brought up to date before the
 * commit's snapshot is published, so a replica can become the writer at any moment. One thread at a time calls
 * these. They do not wait for the disk, and return GB_DAMAGED for writes that do not fit the database. */
#ifndef ENGINE_DB_REPLAY_H
#define ENGINE_DB_REPLAY_H

#include "engine/graph/db.h"
#include "txn/journal_place.h"

/* With no writes, it only moves the database's place. */
gb_status replay_commit(gb_db *db, slice writes, const journal_place *place, gb_ticket *ticket);

gb_status replay_bulk(gb_db *db, slice writes, const journal_place *place);

#endif

/* What a database reads as it opens: its schema, the next node numbers and edge serials, and which labels nodes
 * have gained or lost. */
#ifndef ENGINE_DB_CATALOG_H
#define ENGINE_DB_CATALOG_H

#include "engine/graph/txn.h"

/* Leaves the schema NULL in a database whose creation did not finish. */
gb_status catalog_read(gb_db *db, txn *reader);

/* Parts of that, for the commits that a replica repeats. `terms` are the counters, or a change to them. */
gb_status catalog_parse_schema(const gb_db *db, slice json, gb_schema **schema);
void catalog_note_counters(gb_db *db, slice terms);

#endif

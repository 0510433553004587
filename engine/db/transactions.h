/* Beginning transactions and bulk commits from within the engine. */
#ifndef ENGINE_DB_TRANSACTIONS_H
#define ENGINE_DB_TRANSACTIONS_H

#include "engine/graph/txn.h"

/* As gb_txn_begin(), with no checks. So the transaction may write even in a replica. */
gb_status db_begin(gb_db *db, uint32_t flags, gb_txn **tx);

/* Readies the caches for a commit that lists no keys. The caller holds the commit lock, and goes on to call
 * cache_forget() for the records and lists that it writes. */
void db_begin_bulk_commit(gb_db *db, uint64_t commit);

#endif

#include "engine/graph/db.h"

#include "engine/cache/cache.h"
#include "txn/journal.h"

uint64_t db_spare_bytes(const gb_db *db) {
    const uint64_t budget = db->memory_bytes;
    const uint64_t taken = store_memory_share(budget) + working_share(budget) + cache_bytes_in_use(db->cache);
    return budget > taken ? budget - taken : 0;
}

gb_status db_require_owner(const gb_db *db) { return store_require_owner(db->kv); }

gb_status db_require_writable(const gb_db *db) {
    TRY(db_require_maintainable(db));
    if (!journal_is_followed(db->kv))
        return GB_OK;
    if (db->log)
        return FAIL(GB_READ_ONLY, "%s is a replica; write to its log's writer, or promote it", store_path(db->kv));
    return FAIL(GB_READ_ONLY, "%s belongs to a log; to write, open it with that log, or detach it",
                store_path(db->kv));
}

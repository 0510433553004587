/* The internals of a gb_db. */
#ifndef ENGINE_GRAPH_DB_H
#define ENGINE_GRAPH_DB_H

#include <stdatomic.h>

#include "engine/schema/schema.h"
#include "txn/store.h"

/* The start of a struct that a higher layer keeps with a database, and that must hear of its closing. */
typedef struct db_attachment {
    void (*close)(struct db_attachment *attached);
} db_attachment;

struct gb_db {
    store *kv;
    struct cache *cache; /* holds nothing when it is off */
    struct key_cache *key_cache;
    bool is_read_only;
    uint64_t memory_bytes;

    _Atomic(const gb_schema *) schema;

    /* The commit lock guards these three (store_begin_alone()). */
    VECTOR(gb_schema *) schemas; /* every schema since opening, since callers may still hold any of them */
    uint64_t schema_commit;      /* the commit that stored `schema`, or 0 if it was read on opening */
    uint64_t bulk_commit;        /* the last commit of a bulk load, or 0 */

    /* For each table, the number of its next node: on opening, one above its last record's. */
    _Atomic uint32_t next_number[GB_MAX_LABELS];
    _Atomic uint32_t next_serial[GB_MAX_OPEN_EDGE_TYPES]; /* for each type with parallel edges */

    /* For each label, whether it may have guests or leavers (labels.h). A flag is set before the commit that makes
     * it true, and stays set until the database is closed. */
    _Atomic uint8_t label_flags[GB_MAX_LABELS];

    _Atomic(db_attachment *)
        queries; /* what the query engine keeps for this database; NULL until it is first used */

    struct db_log *log; /* NULL unless it was opened with a log (engine/db/log.h) */
    struct rewarm *rewarm;
    _Atomic uint32_t missing_txns; /* how many transactions have missed the cache; it stops at about BUSY_TXNS */
    void (*on_busy)(gb_db *db);    /* called by the one that makes it BUSY_TXNS, as it ends */
};

enum { BUSY_TXNS = 1024 };

/* Takes a node's number or an edge's serial. False if all have been used. */
static inline bool take_next(_Atomic uint32_t *next, uint32_t *taken) {
    *taken = atomic_load(next);
    do {
        if (*taken >= GB_NONE - 1)
            return false;
    } while (!atomic_compare_exchange_weak(next, taken, *taken + 1));
    return true;
}

enum { LABEL_HAS_GUESTS = 1, LABEL_HAS_LEAVERS = 2 };

static inline void db_note_label(gb_db *db, gb_label label, uint8_t flag) {
    if (!(db->label_flags[label] & flag))
        db->label_flags[label] |= flag;
}

/* Whether the nodes with the label are sure to be exactly those of its table. */
static inline bool label_is_its_table(const gb_db *db, gb_label label) { return db->label_flags[label] == 0; }

/* An eighth of the budget is left for transactions, queries, compactions and the program itself. */
static inline uint64_t working_share(uint64_t budget_bytes) { return budget_bytes / 8; }

/* The part of the budget that the cache could take, and has not. */
uint64_t db_spare_bytes(const gb_db *db);

gb_status db_require_owner(const gb_db *db); /* for db_require_usable() */

/* Every public call on a database starts with one of these. GB_MISUSE: `db` is NULL, or this process inherited it
 * through a fork. */
static inline gb_status db_require_usable(const gb_db *db) {
    return db ? db_require_owner(db) : FAIL(GB_MISUSE, "the argument `db` is NULL");
}

/* These two also need the folder to be open for writing. The second needs the handle to take commits, which that of
 * a database with a log does only as its writer. */
static inline gb_status db_require_maintainable(const gb_db *db) {
    TRY(db_require_usable(db));
    return db->is_read_only ? FAIL(GB_READ_ONLY, "%s is open read-only", store_path(db->kv)) : GB_OK;
}
gb_status db_require_writable(const gb_db *db);

#endif

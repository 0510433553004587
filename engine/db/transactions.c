/* Beginning, ending and retrying graph transactions. */
#include "engine/db/transactions.h"

#include "engine/graph/links.h"
#include "engine/graph/phantoms.h"
#include "engine/graph/prefetch.h"
#include "engine/graph/scan.h"
#include "engine/schema/learn.h"
#include "txn/journal.h"

enum {
    ISOLATION_FLAGS = GB_TXN_READ_COMMITTED | GB_TXN_SERIALIZABLE,
    MAX_OPTIMISTIC_ATTEMPTS = 4, /* later attempts hold the commit lock, so that no other thread can conflict */
    MIN_LARGE_ENTRY_COUNT = 1024,
    MAX_ATTEMPTS = 12 /* under the lock, only a body that itself commits another transaction keeps conflicting */
};

static gb_txn *start(txn *begun, gb_db *db, uint32_t flags) {
    gb_txn *const tx = (gb_txn *)begun;
    tx->db = db;
    tx->schema = begun->attachment;
    tx->cache = db->cache;
    tx->flags = flags;
    tx->is_open = true;
    tx->phantoms = NULL;
    tx->derived_end = tx->hits = tx->misses = 0;
    tx->spoiled.status = GB_OK;
    set_watching(tx, false);
    return tx;
}

gb_status db_begin(gb_db *db, uint32_t flags, gb_txn **tx) {
    txn *begun;
    TRY(txn_begin(db->kv, !(flags & GB_TXN_READ_ONLY), &begun));
    *tx = start(begun, db, flags);
    return GB_OK;
}

gb_status gb_txn_begin(gb_db *db, uint32_t flags, gb_txn **tx) {
    REQUIRE(tx);
    *tx = NULL;
    TRY(db_require_usable(db));
    if (flags & ~(uint32_t)(ISOLATION_FLAGS | GB_TXN_READ_ONLY) || (flags & ISOLATION_FLAGS) == ISOLATION_FLAGS)
        return FAIL(GB_MISUSE, "%#x is not one isolation level, with or without GB_TXN_READ_ONLY", flags);
    if (db->is_read_only && !(flags & GB_TXN_READ_ONLY))
        return FAIL(GB_READ_ONLY, "%s is open read-only, so a transaction needs GB_TXN_READ_ONLY",
                    store_path(db->kv));
    if (!(flags & GB_TXN_READ_ONLY) && journal_is_followed(db->kv))
        flags |= GB_TXN_READ_ONLY;
    return db_begin(db, flags, tx);
}

void db_begin_bulk_commit(gb_db *db, uint64_t commit) {
    db->bulk_commit = commit;
    cache_begin_forgetting(db->cache, commit);
    cache_forget(db->cache, COUNTS_TABLE, 0, GB_NONE);
    cache_forget(db->cache, POSTINGS_TABLE, 0, GB_NONE);
}

gb_status gb_txn_fork(gb_txn *tx, gb_txn **fork) {
    REQUIRE(fork);
    *fork = NULL;
    TRY(require_open(tx));
    if (tx->kv.is_writer || tx->flags & GB_TXN_READ_COMMITTED)
        return FAIL(GB_MISUSE, "only a read-only snapshot can be forked");
    txn *begun;
    TRY(txn_fork(&tx->kv, &begun));
    *fork = start(begun, tx->db, tx->flags);
    return GB_OK;
}

/* Only the thread that holds the transaction writes its totals, so this needs no atomic addition. */
static void add_to_total(_Atomic uint64_t *total, uint64_t count) {
    atomic_store_explicit(total, atomic_load_explicit(total, memory_order_relaxed) + count, memory_order_relaxed);
}

/* It runs while the transaction is still open, so the database cannot be closed meanwhile. */
static void count_missing_txn(gb_db *db) {
    if (atomic_load_explicit(&db->missing_txns, memory_order_relaxed) < BUSY_TXNS &&
        atomic_fetch_add(&db->missing_txns, 1) + 1 == BUSY_TXNS)
        db->on_busy(db);
}

void gb_txn_abort(gb_txn *tx) {
    if (!tx || !tx->is_open)
        return;
    if (tx->open_cursor_count > 0)
        cursors_end(tx);
    add_to_total(&tx->all_hits, tx->hits);
    add_to_total(&tx->all_misses, tx->misses);
    if (tx->misses > 0)
        count_missing_txn(tx->db);
    if (tx->copies.capacity > 0)
        copies_free(&tx->copies);
    tx->is_open = tx->is_plain = false;
    txn_end(&tx->kv);
}

/* Stages the learned names that no commit is known to have stored. Several commits may store the same one, with the
 * same bytes, so they must not conflict on its key. */
static gb_status stage_additions(gb_txn *tx, uint32_t *count) {
    *count = additions_count(tx->schema);
    for (uint32_t position = tx->schema->additions_stored; position < *count; position++) {
        const slice addition = SHARED_AT(&tx->schema->additions, position);
        txn_entry *entry;
        TRY(stage(tx, addition_key(position), &entry));
        txn_put(&tx->kv, entry, (uint8_t *)addition.data, addition.size);
        entry->depends_from = TXN_NO_DEPENDENCE;
    }
    return GB_OK;
}

/* Edge types and labels may be learned up to the moment of the commit. The first pass does most of the work outside
 * the commit lock, and the second catches up under it. */
static gb_status commit_with_phantoms(gb_txn *tx, gb_ticket *ticket) {
    TRY(phantoms_resolve(tx));
    store_begin_alone(tx->db->kv);
    gb_status status = phantoms_resolve(tx);
    if (status == GB_OK)
        status = txn_commit(&tx->kv, ticket);
    store_end_alone(tx->db->kv);
    return status;
}

/* A commit that replaces the schema stores it whole, and needs no additions. */
static gb_status commit_writes(gb_txn *tx, gb_ticket *ticket) {
    uint32_t addition_count = 0;
    prefetch_for_commit(tx);
    TRY(links_check_required(tx));
    if (!tx->kv.new_attachment && UNLIKELY(!additions_are_stored(tx->schema)))
        TRY(stage_additions(tx, &addition_count));
    TRY(tx->phantoms ? commit_with_phantoms(tx, ticket) : txn_commit(&tx->kv, ticket));
    if (addition_count > 0)
        additions_note_stored(tx->schema, addition_count);
    return GB_OK;
}

static gb_status commit_unsynced(gb_txn *tx, gb_ticket *ticket) {
    gb_status status = gb_txn_status(tx);
    if (status == GB_OK)
        status = tx->kv.has_writes ? commit_writes(tx, ticket) : txn_commit(&tx->kv, ticket);
    gb_txn_abort(tx);
    return status;
}

gb_status gb_txn_commit(gb_txn *tx) {
    TRY(require_open(tx));
    store *const kv = tx->db->kv;
    gb_ticket ticket;
    TRY(commit_unsynced(tx, &ticket));
    return store_wait(kv, ticket);
}

static void sync_in_background(store *kv, gb_ticket committed, gb_ticket *ticket) {
    if (committed > store_durable(kv))
        store_sync_soon(kv);
    if (ticket)
        *ticket = committed;
}

gb_status gb_txn_commit_async(gb_txn *tx, gb_ticket *ticket) {
    TRY(require_open(tx));
    store *const kv = tx->db->kv;
    gb_ticket committed;
    TRY(commit_unsynced(tx, &committed));
    sync_in_background(kv, committed, ticket);
    return GB_OK;
}

static gb_status attempt(gb_db *db, uint32_t flags, gb_txn_fn body, void *context, gb_ticket *ticket,
                         bool *is_large) {
    gb_txn *tx;
    TRY(gb_txn_begin(db, flags, &tx));
    const gb_status status = body(tx, context);
    *is_large |= tx->kv.entry_count >= MIN_LARGE_ENTRY_COUNT;
    if (status == GB_OK)
        return commit_unsynced(tx, ticket);
    /* A body that read an empty answer from a spoiled transaction reports the effect, not the cause. */
    const gb_status cause = failure_raise(&tx->spoiled);
    gb_txn_abort(tx);
    return cause != GB_OK ? cause : status;
}

/* A large transaction takes the commit lock after its first conflict. While a cascade keeps failing, other
 * transactions add to what it must delete, so each attempt would take several times as long as the last. */
static gb_status run_unsynced(gb_db *db, uint32_t flags, gb_txn_fn body, void *context, gb_ticket *ticket) {
    if (!body) /* REQUIRE() takes no pointer to a function */
        return FAIL(GB_MISUSE, "the argument `body` is NULL");
    gb_status status = GB_CONFLICT;
    bool is_large = false;
    for (uint32_t attempts = 0; status == GB_CONFLICT && attempts < MAX_ATTEMPTS; attempts++) {
        TRY(db_require_usable(db)); /* the last attempt's body may have forked */
        const bool holds_lock = (attempts >= MAX_OPTIMISTIC_ATTEMPTS || is_large) && !(flags & GB_TXN_READ_ONLY);
        if (holds_lock)
            store_begin_alone(db->kv);
        status = attempt(db, flags, body, context, ticket, &is_large);
        if (holds_lock)
            store_end_alone(db->kv);
    }
    return status;
}

gb_status gb_txn_run(gb_db *db, uint32_t flags, gb_txn_fn body, void *context) {
    gb_ticket ticket;
    TRY(run_unsynced(db, flags, body, context, &ticket));
    return store_wait(db->kv, ticket);
}

gb_status gb_txn_run_async(gb_db *db, uint32_t flags, gb_txn_fn body, void *context, gb_ticket *ticket) {
    gb_ticket committed;
    TRY(run_unsynced(db, flags, body, context, &committed));
    sync_in_background(db->kv, committed, ticket);
    return GB_OK;
}

gb_status gb_db_wait(gb_db *db, gb_ticket ticket) {
    TRY(db_require_usable(db));
    return store_wait(db->kv, ticket);
}

gb_ticket gb_db_durable(const gb_db *db) { return db && !store_is_inherited() ? store_durable(db->kv) : 0; }

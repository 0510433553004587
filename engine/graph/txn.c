/* The state of an open transaction, and how each public call on it starts and ends. */
#include "engine/graph/txn.h"

#include "base/assert.h"

static void update_is_plain(gb_txn *tx) {
    tx->is_plain = !tx->is_watching && !(tx->flags & GB_TXN_READ_COMMITTED) && !tx->kv.has_writes &&
                   tx->spoiled.status == GB_OK;
}

/* Writers are serialised in the order of their commits, and a snapshot is a prefix of that order. So a read-only
 * transaction is serializable without watching anything. */
void set_watching(gb_txn *tx, bool on) {
    tx->is_watching = tx->kv.is_writer && (on || tx->flags & GB_TXN_SERIALIZABLE);
    update_is_plain(tx);
}

gb_status require_open(const gb_txn *tx) {
    if (LIKELY(tx && tx->is_open))
        return GB_OK;
    if (tx)
        TRY(store_require_owner(tx->kv.kv));
    return FAIL(GB_MISUSE, "the transaction %s", tx ? "has ended" : "is NULL");
}

bool gb_txn_watch(gb_txn *tx, bool on) {
    if (!tx || !tx->is_open)
        return false;
    const bool was_on = tx->is_watching;
    set_watching(tx, on);
    return was_on;
}

gb_status gb_txn_status(const gb_txn *tx) {
    TRY(require_open(tx));
    return LIKELY(tx->spoiled.status == GB_OK) ? GB_OK : failure_raise(&tx->spoiled);
}

const gb_schema *gb_db_schema(const gb_db *db) { return db ? atomic_load(&db->schema) : NULL; }
const gb_schema *gb_txn_schema(const gb_txn *tx) { return tx ? tx->schema : NULL; }

void *gb_txn_alloc(gb_txn *tx, size_t count, size_t size) {
    if (require_open(tx) != GB_OK)
        return NULL;
    void *const memory = arena_zeroed(&tx->kv.memory, count, size);
    if (!memory)
        call_spoil(tx, FAIL_NO_MEMORY());
    return memory;
}

gb_mark gb_txn_mark(const gb_txn *tx) { return tx ? tx->kv.views.position : 0; }

static void forget_derived_views(gb_txn *tx) {
    tx->generation++;
    tx->derived_end = 0;
}

void gb_txn_rewind(gb_txn *tx, gb_mark mark) {
    if (!tx || mark >= tx->kv.views.position || !tx->is_open)
        return;
    arena_rewind(&tx->kv.views, mark);
    copies_rewind(&tx->copies, mark);
    if (mark < tx->derived_end)
        forget_derived_views(tx);
}

static void move_to_newest_snapshot(gb_txn *tx) {
    const uint64_t before = tx->kv.commit;
    tx->schema = txn_refresh(&tx->kv);
    if (tx->kv.commit != before) {
        forget_derived_views(tx);
        copies_rewind(&tx->copies, 0);
    }
}

/* A transaction that has deleted a node must not move to a snapshot in which an edge of a new type leads to it. */
static gb_status move_unless_phantom(gb_txn *tx) {
    store_begin_alone(tx->db->kv);
    const gb_status status = phantoms_resolve(tx);
    if (status == GB_OK)
        move_to_newest_snapshot(tx);
    store_end_alone(tx->db->kv);
    return call_spoil(tx, status);
}

gb_status call_begin(gb_txn *tx) {
    TRY(gb_txn_status(tx));
    if (!(tx->flags & GB_TXN_READ_COMMITTED))
        return GB_OK;
    ASSERT(!tx->is_plain);
    if (UNLIKELY(tx->phantoms && tx->kv.has_writes))
        return move_unless_phantom(tx);
    move_to_newest_snapshot(tx);
    return GB_OK;
}

gb_status call_begin_write(gb_txn *tx) {
    TRY(call_begin(tx));
    if (!tx->kv.is_writer) {
        if (!tx->db->is_read_only)
            TRY(db_require_writable(tx->db)); /* which says so if its log is the reason */
        return FAIL(GB_READ_ONLY, "the transaction is read-only");
    }
    if (tx->bars_writes)
        return FAIL(GB_READ_ONLY, "a function cannot write, nor can a procedure without GB_CALL_WRITES");
    tx->is_plain = false;
    return GB_OK;
}

gb_status call_as_one(gb_txn *tx, gb_txn_fn body, void *context) {
    TRY(call_begin(tx));
    const uint32_t flags = tx->flags;
    if (!(flags & GB_TXN_READ_COMMITTED))
        return body(tx, context);
    tx->flags = flags & ~(uint32_t)GB_TXN_READ_COMMITTED;
    update_is_plain(tx);
    const gb_status status = body(tx, context);
    tx->flags = flags;
    update_is_plain(tx);
    return status;
}

gb_status call_spoil(gb_txn *tx, gb_status status) {
    if (status == GB_OK || !tx || !tx->is_open)
        return status;
    tx->is_plain = false;
    return failure_keep(&tx->spoiled, status);
}

gb_status call_end(gb_txn *tx, gb_status status) {
    const bool may_be_midway = status == GB_NO_MEMORY || status == GB_IO_ERROR || status == GB_DAMAGED ||
                               status == GB_UNAVAILABLE || status == GB_FENCED;
    return may_be_midway ? call_spoil(tx, status) : status;
}

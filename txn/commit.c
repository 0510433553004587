/* Committing: under the commit lock, validate the transaction and publish a snapshot with its writes.
 *
 * The store does its own validation. RocksDB's would miss what scans and merges depend on. It would also look up
 * every key in the memtables, whereas this compares only with what was committed meanwhile, which is usually
 * nothing. */
#include "base/assert.h"
#include "txn/state.h"

static gb_status validate(const txn *tx, const snapshot *latest) {
    if (latest->attachment != tx->attachment)
        return FAIL(GB_CONFLICT, "the schema changed while this transaction ran; run it again");
    return announced_validate(&tx->kv->announced, tx);
}

static bool announces_nothing(const txn *tx) {
    const txn_entry *entry = tx->first;
    while (entry && !entry->is_announced)
        entry = entry->next;
    return !entry;
}

static void set_place(const txn *tx, const snapshot *latest, snapshot *fresh) {
    if (journal_is_written(tx->kv)) {
        fresh->is_local = announces_nothing(tx);
    } else if (tx->followed) {
        fresh->place = *tx->followed;
        atomic_store(&tx->kv->journal.is_followed, fresh->place.commit > 0);
    } else {
        fresh->place = latest->place;
    }
}

/* On success the store owns the snapshot, and `*fresh` is NULL. */
static gb_status commit_locked(txn *tx, snapshot **fresh, uint64_t *commit) {
    store *const kv = tx->kv;
    snapshot *const latest = atomic_load_explicit(&kv->latest, memory_order_relaxed);
    TRY(store_failure(kv));
    TRY(validate(tx, latest));

    *commit = latest->commit + 1;
    backlog_note_keys(&kv->backlog, tx, *commit);
    announced_add(&kv->announced, tx);
    gaps_inherit(tx, latest, *fresh);
    set_place(tx, latest, *fresh);
    if (kv->settings.on_commit)
        kv->settings.on_commit(kv->settings.context, tx->first, *commit);
    snapshots_publish(kv, *fresh, tx->new_attachment ? tx->new_attachment : tx->attachment);
    *fresh = NULL;
    store_count(kv, EVENT_COMMIT);
    return GB_OK;
}

gb_status txn_commit(txn *tx, uint64_t *commit) {
    *commit = tx->commit;
    if (!tx->has_writes)
        return GB_OK;
    ASSERT(tx->is_writer);
    TRY(journal_status(tx->kv));
    TRY(backlog_write_if_long(tx->kv));
    snapshot *fresh = calloc(1, sizeof *fresh); /* here, because nothing may fail after validation */
    if (!fresh)
        return FAIL_NO_MEMORY();
    gb_status status = backlog_pack(tx, &fresh->writes);
    if (status == GB_OK) {
        store_begin_alone(tx->kv);
        status = commit_locked(tx, &fresh, commit);
        store_end_alone(tx->kv);
    }
    if (fresh)
        buffer_free(&fresh->writes);
    free(fresh);
    if (status == GB_OK)
        gap_search_after_commit(tx);
    if (status == GB_CONFLICT)
        store_count(tx->kv, EVENT_CONFLICT);
    return status;
}

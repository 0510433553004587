/* The commit's critical section: validate, write without a sync, and publish the view.
 *
 * Validation is the store's own. RocksDB's would miss what scans and merges depend on, and it looks up every key in
 * the memtables, where this compares only with what committed meanwhile: usually nothing. */
#include "base/machine.h"
#include "txn/state.h"

enum { KEPT_BATCH_BYTES = 256 * KIB };

static gb_status add_to_batch(txn *tx, const txn_entry *entry) {
    const char *const key = (const char *)entry->key.data;
    if (entry->action == TXN_PUT) {
        rocksdb_writebatch_put(tx->batch, key, entry->key.size, (const char *)entry->value, entry->size);
    } else if (entry->action == TXN_DELETE && !entry->is_fresh) {
        rocksdb_writebatch_delete(tx->batch, key, entry->key.size);
    } else if (entry->action == TXN_MERGE && !entry->is_fresh) {
        rocksdb_writebatch_merge(tx->batch, key, entry->key.size, (const char *)entry->value, entry->size);
    } else if (entry->action == TXN_MERGE) {
        TRY(txn_resolve(tx, entry, NULL));
        rocksdb_writebatch_put(tx->batch, key, entry->key.size, tx->merged.data, tx->merged.size);
    }
    return GB_OK;
}

static gb_status fill_batch(txn *tx) {
    if (!tx->batch)
        tx->batch = rocksdb_writebatch_create();
    for (const txn_entry *entry = tx->first; entry; entry = entry->next)
        TRY(add_to_batch(tx, entry));
    return GB_OK;
}

static void empty_batch(txn *tx) {
    size_t size;
    rocksdb_writebatch_data(tx->batch, &size);
    rocksdb_writebatch_clear(tx->batch);
    if (size > KEPT_BATCH_BYTES) {
        rocksdb_writebatch_destroy(tx->batch);
        tx->batch = NULL;
    }
}

static gb_status validate(const txn *tx, const view *latest) {
    if (latest->attachment != tx->attachment)
        return FAIL(GB_CONFLICT, "the schema changed while this transaction ran; run it again");
    return announced_validate(&tx->kv->announced, tx);
}

/* Takes `*fresh` if it succeeds. */
static gb_status commit_locked(txn *tx, view **fresh, uint64_t *commit) {
    store *const kv = tx->kv;
    const view *const latest = atomic_load_explicit(&kv->latest, memory_order_relaxed);
    TRY(store_failure(kv));
    TRY(validate(tx, latest));

    char *error = NULL;
    rocksdb_optimistictransactiondb_write(kv->rocks.writer, kv->write_options, tx->batch, &error);
    if (error)
        return store_fail(kv, rocks_status(error, "writing to", kv->path.text));

    *commit = latest->commit + 1;
    announced_add(&kv->announced, tx);
    if (kv->settings.on_commit)
        kv->settings.on_commit(kv->settings.context, tx->first, *commit);
    views_publish(kv, *fresh, tx->new_attachment ? tx->new_attachment : tx->attachment);
    *fresh = NULL;
    store_count(kv, EVENT_COMMIT);
    return GB_OK;
}

gb_status txn_commit(txn *tx, uint64_t *commit) {
    *commit = tx->commit;
    if (!tx->has_writes)
        return GB_OK;
    view *fresh = malloc(sizeof *fresh); /* now, because nothing may fail after the write */
    if (!fresh)
        return FAIL_NO_MEMORY();
    gb_status status = fill_batch(tx);
    if (status == GB_OK) {
        store_begin_alone(tx->kv);
        status = commit_locked(tx, &fresh, commit);
        store_end_alone(tx->kv);
    }
    empty_batch(tx);
    free(fresh);
    if (status == GB_CONFLICT)
        store_count(tx->kv, EVENT_CONFLICT);
    return status;
}

/* The lock is held for tens of microseconds, which is less than it costs to sleep and be woken. */
void store_begin_alone(store *kv) {
    enum { SPINS = 400, PAUSES = 4 };
    for (uint32_t spin = 0; spin < SPINS; spin++) {
        if (pthread_mutex_trylock(&kv->commit_lock) == 0)
            return;
        for (uint32_t pause = 0; pause < PAUSES; pause++)
            machine_pause();
    }
    pthread_mutex_lock(&kv->commit_lock);
}

void store_end_alone(store *kv) { pthread_mutex_unlock(&kv->commit_lock); }

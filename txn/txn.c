/* Reading single keys in a transaction, and ending it. */
#include "txn/scan.h"
#include "txn/state.h"

enum { KEPT_BUFFER_BYTES = 64 * KIB };

/* With `stored_at` NULL, reads whatever RocksDB holds now. */
static gb_status load_from(txn *tx, const rocksdb_snapshot_t *stored_at, slice key, stored_value *value) {
    if (!tx->read_options)
        tx->read_options = rocksdb_readoptions_create();
    rocksdb_readoptions_set_snapshot(tx->read_options, stored_at);
    if (++tx->stored_reads % READS_COUNTED_TOGETHER == 0)
        atomic_fetch_add_explicit(&tx->kv->young_runs.reads, READS_COUNTED_TOGETHER, memory_order_relaxed);
    char *error = NULL;
    value->pin = rocksdb_get_pinned(tx->kv->rocks.db, tx->read_options, (const char *)key.data, key.size, &error);
    if (value->pin)
        value->bytes.data = (const uint8_t *)rocksdb_pinnableslice_value(value->pin, &value->bytes.size);
    return rocks_status(error, "reading", tx->kv->path.text);
}

/* A snapshot whose commits are still in the backlog differs from RocksDB's data only in the keys that those commits
 * wrote. Any other key can be read without writing the backlog first. `written_commit` is loaded before `stored`,
 * so a snapshot that has no RocksDB snapshot yet is newer than that commit. */
gb_status txn_load(txn *tx, slice key, stored_value *value) {
    const backlog *const pending = &tx->kv->backlog;
    const uint64_t written_commit = atomic_load(&pending->written_commit);
    const rocksdb_snapshot_t *stored_at = atomic_load(&tx->snapshot->stored);
    *value = (stored_value){0};
    if (!stored_at && backlog_is_unchanged(pending, key, written_commit)) {
        TRY(load_from(tx, NULL, key, value));
        if (backlog_is_unchanged(pending, key, written_commit))
            return GB_OK;
        stored_release(value);
    }
    TRY(backlog_stored_snapshot(tx, &stored_at));
    return load_from(tx, stored_at, key, value);
}

void stored_release(stored_value *value) {
    if (value->pin)
        rocksdb_pinnableslice_destroy(value->pin);
    *value = (stored_value){0};
}

gb_status txn_get(txn *tx, slice key, slice *value) {
    const txn_entry *const entry = txn_find(tx, key);
    const txn_action action = entry ? entry->action : TXN_NOTHING;
    *value = action == TXN_PUT ? slice_of(entry->value, entry->size) : slice_of(NULL, 0);
    if (action == TXN_PUT || action == TXN_DELETE)
        return GB_OK;
    stored_value stored;
    gb_status status = txn_load(tx, key, &stored);
    if (status == GB_OK && action == TXN_MERGE) {
        status = txn_resolve(tx, entry, stored.bytes.data ? &stored.bytes : NULL);
        if (status == GB_OK)
            status = txn_keep_bytes(&tx->views, buffer_slice(&tx->merged), value);
    } else if (status == GB_OK && stored.bytes.data) {
        status = txn_keep_bytes(&tx->views, stored.bytes, value);
    }
    stored_release(&stored);
    return status;
}

void txn_end(txn *tx) {
    while (tx->scans)
        txn_scan_close(tx->scans);
    if (tx->merged.failed || tx->merged.capacity > KEPT_BUFFER_BYTES)
        buffer_free(&tx->merged);
    if (tx->ranges.items)
        VECTOR_FREE(&tx->ranges);
    if (tx->ordered.items)
        VECTOR_FREE(&tx->ordered);
    if (tx->own_gaps.commit)
        own_gaps_clear(&tx->own_gaps);
    arena_rewind(&tx->memory, 0);
    arena_rewind(&tx->views, 0);
    tx->first = tx->last = tx->last_ordered = NULL;
    tx->slots = NULL;
    tx->slot_count = tx->entry_count = 0;
    tx->has_writes = tx->must_conflict = false;
    tx->new_attachment = NULL;
    tx->followed = NULL;
    snapshots_release(tx);
}

void txn_free(txn *tx) {
    if (tx->read_options)
        rocksdb_readoptions_destroy(tx->read_options);
    buffer_free(&tx->merged);
    arena_free(&tx->memory);
    arena_free(&tx->views);
    free(tx);
}

#include "base/assert.h"
#include "base/hash.h"
#include "txn/state.h"

enum { KEPT_BATCH_BYTES = 512 * KIB };

/* Beyond this a committer does the writing itself, and so slows down when RocksDB does. */
#define LONG_BACKLOG_BYTES (256 * KIB)

/* A store with a journal lets it grow to this first. A writer's round trip takes longer than many commits do, and a
 * follower has one thread to commit, which leaves the writing to the background thread. */
#define MAX_JOURNAL_BACKLOG_BYTES (4 * MIB)

void backlog_init(backlog *pending) {
    pthread_mutex_init(&pending->lock, NULL);
    pending->options = rocksdb_writeoptions_create();
    pending->batch = rocksdb_writebatch_create();
}

void backlog_free(backlog *pending) {
    buffer_free(&pending->joined);
    rocksdb_writebatch_destroy(pending->batch);
    rocksdb_writeoptions_destroy(pending->options);
    pthread_mutex_destroy(&pending->lock);
}

/* ---- Packing ---- */

static txn_action action_of(const uint8_t *packed) { return write_at(packed).action; }
static slice key_of(const uint8_t *packed) { return write_at(packed).key; }
static slice value_of(const uint8_t *packed) { return write_at(packed).value; }

static bool is_written(const txn_entry *entry) {
    return entry->action != TXN_NOTHING && !(entry->action == TXN_DELETE && entry->is_fresh);
}

gb_status backlog_pack(txn *tx, buffer *writes) {
    size_t bytes = 0;
    for (const txn_entry *entry = tx->first; entry; entry = entry->next) {
        if (entry->size > UINT32_MAX)
            return FAIL(GB_INVALID, "a transaction may change one list by at most 4 GiB");
        bytes += is_written(entry) ? WRITE_HEADER_BYTES + entry->key.size + entry->size : 0;
    }
    buffer_reserve(writes, bytes);
    for (const txn_entry *entry = tx->first; entry; entry = entry->next) {
        if (entry->action == TXN_MERGE && entry->is_fresh) {
            TRY(txn_resolve(tx, entry, NULL));
            writes_add(writes, TXN_PUT, entry->key, buffer_slice(&tx->merged));
        } else if (is_written(entry)) {
            writes_add(writes, entry->action, entry->key, slice_of(entry->value, entry->size));
        }
    }
    return buffer_status(writes);
}

void backlog_note_keys(backlog *pending, const txn *tx, uint64_t commit) {
    for (const txn_entry *entry = tx->first; entry; entry = entry->next)
        if (is_written(entry))
            atomic_store_explicit(&pending->last_commits[entry->hash % KEY_STRIPES], commit, memory_order_release);
}

void backlog_note_all_keys(backlog *pending, uint64_t commit) {
    for (size_t stripe = 0; stripe < KEY_STRIPES; stripe++)
        atomic_store_explicit(&pending->last_commits[stripe], commit, memory_order_release);
}

bool backlog_is_unchanged(const backlog *pending, slice key, uint64_t commit) {
    return atomic_load(&pending->last_commits[hash_bytes(key.data, key.size) % KEY_STRIPES]) <= commit;
}

/* ---- Filling the batch ---- */

static void add_to_batch(rocksdb_writebatch_t *batch, txn_action action, slice key, slice value) {
    const char *const name = (const char *)key.data;
    if (action == TXN_DELETE)
        rocksdb_writebatch_delete(batch, name, key.size);
    else if (action == TXN_PUT)
        rocksdb_writebatch_put(batch, name, key.size, (const char *)value.data, value.size);
    else
        rocksdb_writebatch_merge(batch, name, key.size, (const char *)value.data, value.size);
}

/* Combines the operands into one. If that fails, for want of memory, they are written one by one, to the same
 * effect. */
static void add_merges(store *kv, slice key, const slice *operands, size_t count) {
    backlog *const pending = &kv->backlog;
    buffer_truncate(&pending->joined, 0);
    if (count > 1 && kv->settings.merge(key, NULL, operands, count, true, &pending->joined)) {
        add_to_batch(pending->batch, TXN_MERGE, key, buffer_slice(&pending->joined));
    } else {
        for (size_t i = 0; i < count; i++)
            add_to_batch(pending->batch, TXN_MERGE, key, operands[i]);
    }
    if (pending->joined.failed || pending->joined.capacity > KEPT_BATCH_BYTES)
        buffer_free(&pending->joined);
}

/* Of one key's writes, oldest first, only the last put or delete matters, and the merges after it. */
static void add_key(store *kv, const sorted_write *writes, size_t count) {
    backlog *const pending = &kv->backlog;
    const uint8_t *overwrite = NULL;
    size_t merges = 0;
    for (size_t i = 0; i < count; i++) {
        if (action_of(writes[i].packed) == TXN_MERGE) {
            pending->operands[merges++] = value_of(writes[i].packed);
        } else {
            overwrite = writes[i].packed;
            merges = 0;
        }
    }
    if (overwrite)
        add_to_batch(pending->batch, action_of(overwrite), key_of(overwrite), value_of(overwrite));
    add_merges(kv, key_of(writes->packed), pending->operands, merges);
}

static inline int32_t compare_keys(const sorted_write *a, const sorted_write *b) {
    if (LIKELY(a->key_start != b->key_start))
        return 1 - 2 * (a->key_start < b->key_start);
    return slice_compare(key_of(a->packed), key_of(b->packed));
}

static void merge_runs(const sorted_write *from, uint32_t first, uint32_t middle, uint32_t end, sorted_write *to) {
    uint32_t left = first, right = middle;
    for (to += first; left < middle && right < end; to++) {
        const bool is_right = compare_keys(&from[right], &from[left]) < 0;
        *to = from[is_right ? right : left];
        right += is_right;
        left += !is_right;
    }
    memcpy(to, from + left, (middle - left) * sizeof *to);
    memcpy(to + (middle - left), from + right, (end - right) * sizeof *to);
}

/* A merge sort, which keeps one key's writes in their order. The result is in one of the two arrays. */
static sorted_write *sort(sorted_write *writes, sorted_write *spare, uint32_t count) {
    for (uint32_t width = 1; width < count; width *= 2) {
        for (uint32_t first = 0; first < count; first += 2 * width)
            merge_runs(writes, first, (uint32_t)min_u64(first + width, count),
                       (uint32_t)min_u64(first + 2 * width, count), spare);
        sorted_write *const merged = spare;
        spare = writes;
        writes = merged;
    }
    return writes;
}

/* The batch is in key order so that each insert into the memtable starts near the one before. */
static void add_sorted(store *kv) {
    const uint32_t count = kv->backlog.gathered_count;
    const sorted_write *const sorted = sort(kv->backlog.gathered, kv->backlog.spare, count);
    for (uint32_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && compare_keys(&sorted[first], &sorted[end]) == 0;)
            end++;
        add_key(kv, sorted + first, end - first);
    }
    kv->backlog.gathered_count = 0;
}

static void gather(store *kv, slice writes) {
    backlog *const pending = &kv->backlog;
    for (size_t at = 0; at < writes.size;) {
        if (pending->gathered_count == MAX_SORTED_WRITES)
            add_sorted(kv);
        const uint8_t *const packed = writes.data + at;
        const slice key = key_of(packed);
        uint8_t start[sizeof(uint64_t)] = {0};
        memcpy(start, key.data, min_u64(key.size, sizeof start));
        pending->gathered[pending->gathered_count++] = (sorted_write){load_be64(start), packed};
        at += WRITE_HEADER_BYTES + key.size + value_of(packed).size;
    }
}

/* ---- Writing ---- */

static void empty_batch(backlog *pending) {
    size_t size;
    rocksdb_writebatch_data(pending->batch, &size);
    rocksdb_writebatch_clear(pending->batch);
    if (size > KEPT_BATCH_BYTES) {
        rocksdb_writebatch_destroy(pending->batch);
        pending->batch = rocksdb_writebatch_create();
    }
}

static void add_place(rocksdb_writebatch_t *batch, const journal_place *place) {
    uint8_t bytes[PLACE_BYTES];
    add_to_batch(batch, place->commit > 0 ? TXN_PUT : TXN_DELETE, place_key(), place_encode(place, bytes));
}

/* Writes one batch. It ends at `target`, or sooner at a snapshot that a transaction may hold. */
static gb_status write_towards(store *kv, const snapshot *target) {
    backlog *const pending = &kv->backlog;
    TRY(store_failure(kv));
    snapshot *last = pending->written;
    ASSERT(last->commit < target->commit && last->commit == atomic_load(&pending->written_commit));
    do {
        ASSERT(last->next->commit == last->commit + 1 && !atomic_load(&last->next->stored));
        last = last->next;
        gather(kv, buffer_slice(&last->writes));
    } while (last != target && !snapshots_may_be_held(kv, last));
    add_sorted(kv);
    if (!place_is_same(&last->place, &pending->written->place))
        add_place(pending->batch, &last->place);
    for (snapshot *copied = pending->written; copied != last; buffer_free(&copied->writes))
        copied = copied->next;

    char *error = NULL;
    rocksdb_optimistictransactiondb_write(kv->rocks.writer, pending->options, pending->batch, &error);
    empty_batch(pending);
    if (error)
        return store_fail(kv, rocks_status(error, "writing to", kv->path.text));
    atomic_store(&last->stored, rocksdb_create_snapshot(kv->rocks.db));
    atomic_store(&pending->written_commit, last->commit);
    atomic_store(&pending->written_bytes, last->bytes_end);
    pending->written = last;
    return GB_OK;
}

gb_status backlog_write(store *kv, snapshot **reached) {
    gb_status status = GB_OK;
    pthread_mutex_lock(&kv->backlog.lock);
    snapshot *const target = journal_last_confirmed(kv);
    while (status == GB_OK && kv->backlog.written != target)
        status = write_towards(kv, target);
    pthread_mutex_unlock(&kv->backlog.lock);
    if (reached)
        *reached = target;
    return status;
}

gb_status backlog_write_if_long(store *kv) {
    const uint64_t written_bytes =
        atomic_load(&kv->backlog.written_bytes); /* first, so the difference is not negative */
    const uint64_t bytes = atomic_load(&kv->latest_bytes) - written_bytes;
    if (bytes <= LONG_BACKLOG_BYTES || (bytes <= MAX_JOURNAL_BACKLOG_BYTES && journal_is_followed(kv)))
        return GB_OK;
    journal_hasten(kv);
    if (bytes > MAX_JOURNAL_BACKLOG_BYTES)
        TRY(journal_require(kv, atomic_load(&kv->latest_commit)));
    return backlog_write(kv, NULL);
}

gb_status backlog_stored_snapshot(const txn *tx, const rocksdb_snapshot_t **stored_at) {
    *stored_at = atomic_load(&tx->snapshot->stored);
    if (LIKELY(*stored_at))
        return GB_OK;
    TRY(journal_require(tx->kv, tx->commit));
    const gb_status status = backlog_write(tx->kv, NULL);
    *stored_at = atomic_load(&tx->snapshot->stored);
    ASSERT(*stored_at || status != GB_OK);
    return *stored_at ? GB_OK : status;
}

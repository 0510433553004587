/* Opening and closing a store, and its maintenance. */
#include <unistd.h>

#include "txn/process.h"
#include "txn/recovery/format.h"
#include "txn/state.h"

static _Atomic uint64_t openings;

static uint64_t announced_bytes(uint64_t budget_bytes) { return min_u64(budget_bytes / 128, 16 * MIB); }

uint64_t store_memory_share(uint64_t budget_bytes) {
    return rocks_memory_share(budget_bytes) + announced_bytes(budget_bytes);
}

/* RocksDB aborts when it cannot allocate or start a thread, so this refuses to open where that is sure to happen.
 */
static gb_status require_room(const char *path, const store_settings *settings) {
    enum { TIMER_AND_BACKGROUND_THREADS = 2, WORKING_BYTES = 32 * MIB /* for flushes and compactions */ };
    const uint32_t threads = process_has_opened() ? 1 : ROCKS_POOL_THREADS + TIMER_AND_BACKGROUND_THREADS;
    const gb_status status =
        machine_require_room(store_memory_share(settings->memory_bytes) + WORKING_BYTES, threads);
    return status == GB_OK ? GB_OK : FAIL_WITHIN(status, "cannot open %s", path);
}

static gb_status open_rocks(void *context, const char *folder, uint64_t *sequence) {
    store *const kv = context;
    TRY(rocks_open(folder, &kv->settings, kv->settings.may_create, &kv->rocks));
    process_note_opened();
    *sequence = rocksdb_get_latest_sequence_number(kv->rocks.db);
    return GB_OK;
}

static void close_rocks(void *context) { rocks_close(&((store *)context)->rocks); }

static void init_locks(store *kv) {
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&kv->commit_lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
    pthread_mutex_init(&kv->sync_lock, NULL);
    pthread_cond_init(&kv->sync_ended, NULL);
    pthread_cond_init(&kv->background_wanted, NULL);
}

static gb_status read_place(store *kv, journal_place *place) {
    txn *reader;
    slice stored;
    TRY(txn_begin(kv, false, &reader));
    gb_status status = txn_get(reader, place_key(), &stored);
    if (status == GB_OK && stored.data && !place_decode(stored, place))
        status = FAIL(GB_DAMAGED, "%s holds a malformed place in its log", kv->path.text);
    txn_end(reader);
    atomic_store(&kv->journal.is_followed, place->commit > 0);
    return status;
}

static gb_status make_first_snapshot(store *kv) {
    snapshot *const first = calloc(1, sizeof *first);
    if (!first)
        return FAIL_NO_MEMORY();
    snapshots_publish(kv, first, NULL);
    atomic_store(&first->stored, rocksdb_create_snapshot(kv->rocks.db));
    kv->backlog.written = first;
    atomic_store(&kv->backlog.written_commit, first->commit);
    atomic_store(&kv->durable, first);
    atomic_store(&kv->durable_commit, first->commit);
    atomic_store(&kv->checkpointed_commit, first->commit);
    return read_place(kv, &first->place);
}

/* RocksDB and the store open files by path for as long as the store is open. So the path that they keep is
 * absolute, and has no symbolic link that could be pointed elsewhere. Links can be resolved only once the folder
 * exists. */
static gb_status admit_folder(store *kv, const char *path) {
    store_settings *const settings = &kv->settings;
    path_name absolute;
    TRY(path_absolute(path, &absolute));
    TRY(format_admit(absolute.text, settings->may_create && !settings->is_read_only, &settings->may_create));
    return realpath(absolute.text, kv->path.text) ? GB_OK : FAIL_ERRNO("cannot resolve %s", absolute.text);
}

static gb_status start(store *kv, const char *given_path) {
    const store_settings *const settings = &kv->settings;
    const char *const path = kv->path.text;
    const recovery_opener opener = {open_rocks, close_rocks, kv};
    TRY(snapshots_init(kv));
    TRY(admit_folder(kv, given_path));
    if (settings->is_read_only) {
        TRY(recovery_open_reader(path, settings->may_salvage, &opener));
        return make_first_snapshot(kv);
    }
    TRY(announced_create(&kv->announced, announced_bytes(settings->memory_bytes)));
    TRY(recovery_open_writer(path, settings->may_salvage, &opener, &kv->recovery));
    TRY(make_first_snapshot(kv));
    return background_start(kv);
}

static void destroy(store *kv, bool is_clean) {
    process_unregister(kv);
    snapshots_free(kv);
    for (txn *tx = store_txns(kv), *next; tx; tx = next) {
        next = tx->next_in_store;
        txn_free(tx);
    }
    rocks_close(&kv->rocks);
    recovery_close(kv->recovery, is_clean);
    log_sync_free(&kv->logs);
    backlog_free(&kv->backlog);
    journal_free(&kv->journal);
    gaps_free(&kv->gaps);
    announced_free(&kv->announced);
    pthread_mutex_destroy(&kv->commit_lock);
    pthread_mutex_destroy(&kv->sync_lock);
    pthread_cond_destroy(&kv->sync_ended);
    pthread_cond_destroy(&kv->background_wanted);
    free(kv);
}

gb_status store_open(const char *path, const store_settings *settings, store **opened) {
    *opened = NULL;
    TRY(process_admit(path));
    TRY(require_room(path, settings));
    store *const kv = calloc(1, sizeof *kv);
    if (!kv)
        return FAIL_NO_MEMORY();
    kv->settings = *settings;
    kv->serial = atomic_fetch_add(&openings, 1) + 1;
    init_locks(kv);
    log_sync_init(&kv->logs);
    backlog_init(&kv->backlog);
    journal_init(&kv->journal);
    gaps_init(&kv->gaps);
    process_register(kv);
    const gb_status status = start(kv, path);
    if (status == GB_OK)
        *opened = kv;
    else
        destroy(kv, false);
    return status;
}

/* It checkpoints, so that the next opening has no log to replay, and relaxed commits reach the disk too. */
gb_status store_close(store *kv) {
    failure unconfirmed = {0};
    background_stop(kv);
    const uint64_t latest = atomic_load(&kv->latest_commit);
    failure_keep(&unconfirmed, journal_confirm(kv, latest));
    journal_stop(kv);
    const gb_status status = latest > 1 ? store_flush(kv, true) : store_failure(kv);
    destroy(kv, status == GB_OK);
    return status == GB_OK ? failure_raise(&unconfirmed) : status;
}

const char *store_path(const store *kv) { return kv->path.text; }

const rocks *store_rocks(const store *kv) { return &kv->rocks; }

uint64_t store_event_count(const store *kv, store_event event) { return atomic_load(&kv->events[event]); }

gb_status store_checkpoint(store *kv) { return store_flush(kv, true); }

static uint64_t background_errors(const store *kv) {
    uint64_t count = 0;
    return rocksdb_property_int(kv->rocks.db, "rocksdb.background-errors", &count) == 0 ? count : 0;
}

gb_status store_compact(store *kv) {
    TRY(store_flush(kv, true));
    snapshots_collect(kv); /* compaction keeps whatever a snapshot can see */
    const uint64_t errors_before = background_errors(kv);
    rocksdb_compactoptions_t *const options = rocksdb_compactoptions_create();
    rocksdb_compactoptions_set_bottommost_level_compaction(options, 2); /* kForce */
    rocksdb_compact_range_opt(kv->rocks.db, options, NULL, 0, NULL, 0);
    rocksdb_compactoptions_destroy(options);
    if (background_errors(kv) > errors_before) /* the C API returns no status */
        return FAIL(GB_IO_ERROR, "compacting %s failed; its disk may be full or failing", kv->path.text);
    return GB_OK;
}

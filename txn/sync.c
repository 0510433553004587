/* Group commit. A thread that waits for a commit while no sync is under way becomes the leader, and syncs every
 * commit so far; other waiters sleep until it has finished. Commits go on meanwhile, and share the next sync. */
#include <inttypes.h>

#include "base/assert.h"
#include "txn/state.h"

/* `target` cannot be freed meanwhile: only snapshots older than the durable one are freed, and only the leader
 * advances that. */
static gb_status sync_log(store *kv) {
    snapshot *target;
    TRY(backlog_write(kv, &target));
    if (!kv->settings.is_relaxed) {
        const uint64_t sequence = rocksdb_get_latest_sequence_number(kv->rocks.db);
        const gb_status status = log_sync_run(&kv->logs, kv->rocks.db, kv->path.text);
        if (status != GB_OK)
            return store_fail(kv, status);
        recovery_note_synced(kv->recovery, sequence);
        store_count(kv, EVENT_SYNC);
    }
    ASSERT(target->commit >= store_durable(kv) && atomic_load(&target->stored));
    atomic_store(&kv->durable, target);
    atomic_store(&kv->durable_commit, target->commit);
    return GB_OK;
}

/* Waits for the sync under way, if the commit needs it. True if the caller is then to lead the next. */
static bool await_turn(store *kv, uint64_t commit) {
    pthread_mutex_lock(&kv->sync_lock);
    while (kv->is_syncing && store_durable(kv) < commit)
        pthread_cond_wait(&kv->sync_ended, &kv->sync_lock);
    const bool is_leader = store_durable(kv) < commit && !atomic_load(&kv->has_failed);
    kv->is_syncing |= is_leader;
    pthread_mutex_unlock(&kv->sync_lock);
    return is_leader;
}

/* A transaction can read a snapshot just before `latest_commit` shows its number. Taking the commit lock waits
 * until it does. */
static bool is_committed(store *kv, uint64_t commit) {
    store_begin_alone(kv);
    store_end_alone(kv);
    return commit <= atomic_load(&kv->latest_commit);
}

gb_status store_wait(store *kv, uint64_t commit) {
    if (store_durable(kv) >= commit)
        return GB_OK;
    if (commit > atomic_load(&kv->latest_commit) && !is_committed(kv, commit))
        return FAIL(GB_MISUSE, "no commit has the ticket %" PRIu64, commit);
    TRY(journal_confirm(kv, commit));
    if (!await_turn(kv, commit))
        return store_durable(kv) >= commit ? GB_OK : store_failure(kv);

    const gb_status status = sync_log(kv);
    pthread_mutex_lock(&kv->sync_lock);
    kv->is_syncing = false;
    pthread_mutex_unlock(&kv->sync_lock);
    pthread_cond_broadcast(&kv->sync_ended);
    snapshots_collect(kv);
    return status;
}

gb_status store_flush(store *kv, bool wait) {
    uint64_t commit = atomic_load(&kv->latest_commit);
    TRY(store_failure(kv));
    if (journal_confirm(kv, commit) != GB_OK)
        commit = atomic_load(&kv->journal.confirmed_commit);
    TRY(store_wait(kv, commit));
    rocksdb_flushoptions_t *const options = rocksdb_flushoptions_create();
    rocksdb_flushoptions_set_wait(options, wait);
    char *error = NULL;
    rocksdb_flush(kv->rocks.db, options, &error);
    rocksdb_flushoptions_destroy(options);
    if (!wait && rocks_says_try_again(error)) { /* writes are stalled; the next periodic checkpoint will do */
        rocksdb_free(error);
        return GB_OK;
    }
    if (error)
        return store_fail(kv, rocks_status(error, "checkpointing", kv->path.text));
    atomic_store(&kv->checkpointed_commit, commit);
    store_count(kv, EVENT_CHECKPOINT);
    return GB_OK;
}

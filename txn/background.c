/* The background thread. It syncs the commits that nobody waits for, checkpoints at intervals, and has young runs
 * merged. A failure here is sticky, so the next commit or wait reports it. */
#include "base/clock.h"
#include "base/thread.h"
#include "txn/state.h"

/* A sync costs processor time too, so a stream of asynchronous commits gets no more than one in this time. */
#define SYNC_SPACING_NS (5 * NS_PER_MS)
#define MAX_SLEEP_NS NS_PER_S

static bool has_work(store *kv) {
    return journal_last_possible(kv) > store_durable(kv) && !atomic_load(&kv->has_failed);
}

/* False when the store is closing. A committer stores its commit and then loads `is_background_idle`; this does the
 * reverse, so one of them sees the other. */
static bool await_work(store *kv, uint64_t deadline_ns) {
    pthread_mutex_lock(&kv->sync_lock);
    atomic_store(&kv->is_background_idle, true);
    if (!kv->is_closing && !has_work(kv))
        clock_wait_until(&kv->background_wanted, &kv->sync_lock, deadline_ns);
    atomic_store(&kv->is_background_idle, false);
    const bool is_running = !kv->is_closing;
    pthread_mutex_unlock(&kv->sync_lock);
    return is_running;
}

void store_sync_soon(store *kv) {
    if (!atomic_load(&kv->is_background_idle) || !atomic_exchange(&kv->is_background_idle, false))
        return;
    pthread_mutex_lock(&kv->sync_lock);
    pthread_cond_signal(&kv->background_wanted);
    pthread_mutex_unlock(&kv->sync_lock);
}

static void sync_in_background(store *kv, uint64_t commit) {
    if (store_wait(kv, commit) == GB_OK && kv->settings.after_sync)
        kv->settings.after_sync(kv->settings.context);
}

static void *run_background(void *context) {
    store *const kv = context;
    const uint64_t interval_ns = min_u64(kv->settings.checkpoint_interval_ms, UINT32_MAX) * NS_PER_MS;
    uint64_t checkpoint_ns = clock_now_ns() + interval_ns;
    while (await_work(kv, min_u64(checkpoint_ns, clock_now_ns() + MAX_SLEEP_NS))) {
        const uint64_t start_ns = clock_now_ns();
        const uint64_t latest = journal_last_possible(kv);
        if (has_work(kv)) {
            sync_in_background(kv, latest);
        } else {
            snapshots_collect(kv); /* those that were still held at the last sync */
            log_sync_release_deleted(&kv->logs);
        }
        if (start_ns >= checkpoint_ns) {
            if (latest > atomic_load(&kv->checkpointed_commit))
                (void)store_flush(kv, false);
            if (kv->settings.at_interval)
                kv->settings.at_interval(kv->settings.context);
            checkpoint_ns = start_ns + interval_ns;
        }
        young_runs_review(kv, start_ns);
        clock_sleep_until(start_ns + SYNC_SPACING_NS);
    }
    return NULL;
}

gb_status background_start(store *kv) {
    TRY(thread_start(&kv->background, run_background, kv, kv->path.text));
    kv->has_background = true;
    return GB_OK;
}

void background_stop(store *kv) {
    if (!kv->has_background)
        return;
    pthread_mutex_lock(&kv->sync_lock);
    kv->is_closing = true;
    pthread_cond_signal(&kv->background_wanted);
    pthread_mutex_unlock(&kv->sync_lock);
    pthread_join(kv->background, NULL);
}

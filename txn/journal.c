#include "txn/journal.h"

#include "base/assert.h"
#include "base/thread.h"
#include "txn/state.h"

enum { MAX_GROUP_COMMITS = 16384 };

#define TEND_INTERVAL_NS NS_PER_S

void journal_init(journal *state) {
    pthread_mutex_init(&state->sink_lock, NULL);
    pthread_mutex_init(&state->lock, NULL);
    pthread_cond_init(&state->wanted, NULL);
    pthread_cond_init(&state->progressed, NULL);
}

void journal_free(journal *state) {
    free(state->group);
    pthread_mutex_destroy(&state->sink_lock);
    pthread_mutex_destroy(&state->lock);
    pthread_cond_destroy(&state->wanted);
    pthread_cond_destroy(&state->progressed);
}

bool journal_is_followed(const store *kv) { return atomic_load(&kv->journal.is_followed); }
bool journal_is_written(const store *kv) { return atomic_load(&kv->journal.is_written); }

journal_place journal_durable_place(store *kv) {
    pthread_mutex_lock(&kv->tracker.lock); /* snapshots are collected under it */
    const journal_place place = atomic_load(&kv->durable)->place;
    pthread_mutex_unlock(&kv->tracker.lock);
    return place;
}

void txn_follow(txn *tx, const journal_place *place) {
    ASSERT(!journal_is_written(tx->kv));
    tx->followed = place;
    tx->has_writes = true;
}

snapshot *journal_last_confirmed(store *kv) {
    snapshot *const latest = atomic_load(&kv->latest); /* first: it is confirmed if the store is no writer yet */
    return journal_is_written(kv) ? atomic_load(&kv->journal.confirmed) : latest;
}

uint64_t journal_last_possible(store *kv) {
    return atomic_load(kv->journal.has_failed ? &kv->journal.confirmed_commit : &kv->latest_commit);
}

/* ---- Sending ---- */

static void note_confirmed(journal *state, snapshot *last) {
    pthread_mutex_lock(&state->lock);
    atomic_store(&state->confirmed, last);
    atomic_store(&state->confirmed_commit, last->commit);
    pthread_mutex_unlock(&state->lock);
    pthread_cond_broadcast(&state->progressed);
}

static void note_failure(journal *state, gb_status status) {
    pthread_mutex_lock(&state->lock);
    failure_keep(&state->cause, status);
    if (status == GB_FENCED)
        state->sent_commit = state->confirmed_commit;
    atomic_store(&state->has_failed, true);
    pthread_mutex_unlock(&state->lock);
    pthread_cond_broadcast(&state->progressed);
}

/* Numbers the commits that come after the confirmed one, and lists them in `group`. Returns the last snapshot that
 * it took. None of them is freed meanwhile, since none is older than the durable one. */
static snapshot *gather_group(store *kv, size_t *count) {
    journal *const state = &kv->journal;
    const snapshot *const latest = atomic_load(&kv->latest);
    snapshot *last = atomic_load(&state->confirmed);
    for (*count = 0; last != latest && *count < MAX_GROUP_COMMITS; last = last->next) {
        snapshot *const next = last->next;
        next->place = last->place;
        next->place.commit += !next->is_local;
        if (!next->is_local)
            state->group[(*count)++] = (journal_entry){buffer_slice(&next->writes), &next->place};
    }
    return last;
}

static gb_status send_group(store *kv) {
    journal *const state = &kv->journal;
    size_t count;
    snapshot *const last = gather_group(kv, &count);
    pthread_mutex_lock(&state->lock);
    state->sent_commit = last->commit;
    pthread_mutex_unlock(&state->lock);
    patience_renew(&state->sending);
    if (count > 0)
        TRY(state->sink.append(state->sink.context, state->group, count, &state->sending));
    for (snapshot *at = atomic_load(&state->confirmed); at != last; at = at->next)
        if (at->next->is_local)
            at->next->place = at->place;
    state->sending.deadline_ns = 0;
    note_confirmed(state, last);
    return GB_OK;
}

/* Returns whether there are commits to send. Otherwise some time has passed, or the store is closing. */
static bool await_work(journal *state) {
    pthread_mutex_lock(&state->lock);
    if (state->wanted_commit <= state->confirmed_commit && !state->is_stopping)
        clock_wait_until(&state->wanted, &state->lock, clock_now_ns() + TEND_INTERVAL_NS);
    const bool has_work = state->wanted_commit > state->confirmed_commit;
    pthread_mutex_unlock(&state->lock);
    return has_work;
}

static void *run_sender(void *context) {
    store *const kv = context;
    journal *const state = &kv->journal;
    while (!state->is_stopping && !state->has_failed) {
        const bool has_work = await_work(state);
        pthread_mutex_lock(&state->sink_lock);
        if (!state->is_stopping && !state->has_failed) {
            const gb_status status = has_work ? send_group(kv) : state->sink.tend(state->sink.context);
            if (status != GB_OK)
                note_failure(state, status);
        }
        pthread_mutex_unlock(&state->sink_lock);
    }
    return NULL;
}

gb_status journal_start(store *kv, const journal_sink *sink) {
    journal *const state = &kv->journal;
    ASSERT(journal_is_followed(kv));
    if (!state->group && !(state->group = calloc(MAX_GROUP_COMMITS, sizeof *state->group)))
        return FAIL_NO_MEMORY();
    state->sink = *sink;
    state->sending = (patience){sink->timeout_ns, 0, &state->is_stopping};
    store_begin_alone(kv);
    note_confirmed(state, atomic_load(&kv->latest));
    const gb_status status = thread_start(&state->thread, run_sender, kv, kv->path.text);
    atomic_store(&state->is_written, status == GB_OK);
    atomic_store(&state->is_followed, status != GB_OK);
    store_end_alone(kv);
    return status;
}

void journal_stop(store *kv) {
    journal *const state = &kv->journal;
    if (!journal_is_written(kv) || state->is_stopping)
        return;
    pthread_mutex_lock(&state->lock);
    state->is_stopping = true;
    pthread_cond_signal(&state->wanted);
    pthread_mutex_unlock(&state->lock);
    pthread_join(state->thread, NULL);
    note_failure(state, FAIL(GB_CANCELLED, "the database is closing"));
}

/* ---- Waiting ---- */

static bool is_stalled(const journal *state) {
    const uint64_t deadline_ns = state->sending.deadline_ns;
    return deadline_ns != 0 && clock_now_ns() >= deadline_ns;
}

static gb_status fail_stalled(const journal *state, gb_status status, const char *outcome) {
    buffer reason = {0};
    state->sink.explain(state->sink.context, &reason);
    status_record(status, "%s: %s", outcome, buffer_text(&reason));
    buffer_free(&reason);
    return status;
}

static gb_status fail_uncertain(const journal *state) {
    static const char outcome[] = "the commit may or may not take effect";
    return state->has_failed ? FAIL(GB_UNCERTAIN, "%s: %s", outcome, state->cause.message)
                             : fail_stalled(state, GB_UNCERTAIN, outcome);
}

static gb_status fail_refused(const journal *state) {
    return state->has_failed
               ? FAIL(GB_FENCED,
                      "nothing was committed, and nothing will be until the database is opened again: %s",
                      state->cause.message)
               : fail_stalled(state, GB_UNAVAILABLE, "nothing was committed");
}

gb_status journal_status(store *kv) {
    const journal *const state = &kv->journal;
    return journal_is_written(kv) && (state->has_failed || is_stalled(state)) ? fail_refused(state) : GB_OK;
}

/* The caller holds the lock. */
static void want(journal *state, uint64_t commit) {
    if (commit <= state->wanted_commit)
        return;
    state->wanted_commit = commit;
    pthread_cond_signal(&state->wanted);
}

void journal_hasten(store *kv) {
    journal *const state = &kv->journal;
    if (!journal_is_written(kv) || state->sending.deadline_ns != 0)
        return;
    pthread_mutex_lock(&state->lock);
    want(state, atomic_load(&kv->latest_commit));
    pthread_mutex_unlock(&state->lock);
}

typedef enum fate { FATE_CONFIRMED, FATE_UNKNOWN, FATE_NEVER_SENT } fate;

static fate await_fate(store *kv, uint64_t commit) {
    journal *const state = &kv->journal;
    if (!journal_is_written(kv) || state->confirmed_commit >= commit)
        return FATE_CONFIRMED;
    pthread_mutex_lock(&state->lock);
    want(state, commit);
    while (state->confirmed_commit < commit && !state->has_failed && !is_stalled(state)) {
        const uint64_t deadline_ns = state->sending.deadline_ns;
        clock_wait_until(&state->progressed, &state->lock,
                         deadline_ns ? deadline_ns : clock_now_ns() + state->sink.timeout_ns);
    }
    const fate found = state->confirmed_commit >= commit                  ? FATE_CONFIRMED
                       : state->has_failed && state->sent_commit < commit ? FATE_NEVER_SENT
                                                                          : FATE_UNKNOWN;
    pthread_mutex_unlock(&state->lock);
    return found;
}

gb_status journal_confirm(store *kv, uint64_t commit) {
    const fate found = await_fate(kv, commit);
    return found == FATE_CONFIRMED ? GB_OK : (found == FATE_UNKNOWN ? fail_uncertain : fail_refused)(&kv->journal);
}

gb_status journal_require(store *kv, uint64_t commit) {
    return await_fate(kv, commit) == FATE_CONFIRMED ? GB_OK : fail_refused(&kv->journal);
}

/* ---- Bulk commits ---- */

/* Their caller cannot wait for ever, and its files go when it returns. So a stall is final here. */
gb_status journal_send_bulk(store *kv, journal_entry piece, bool is_last) {
    journal *const state = &kv->journal;
    ASSERT(state->confirmed_commit == atomic_load(&kv->latest_commit));
    pthread_mutex_lock(&state->sink_lock);
    patience wait = patience_of(state->sink.timeout_ns);
    const bool was_sound = !state->has_failed;
    const gb_status status =
        was_sound ? state->sink.append_bulk(state->sink.context, piece, is_last, &wait) : GB_FENCED;
    if (was_sound && status != GB_OK)
        note_failure(state, status);
    pthread_mutex_unlock(&state->sink_lock);
    return status == GB_OK ? GB_OK : (was_sound && is_last ? fail_uncertain : fail_refused)(state);
}

/* The sink's lock keeps the thread from taking the new snapshot for a commit that it has yet to send. */
void journal_publish_bulk(store *kv, snapshot *fresh, const void *attachment) {
    journal *const state = &kv->journal;
    pthread_mutex_lock(&state->sink_lock);
    snapshots_publish(kv, fresh, attachment);
    if (journal_is_written(kv))
        note_confirmed(state, fresh);
    else
        atomic_store(&state->is_followed, fresh->place.commit > 0);
    pthread_mutex_unlock(&state->sink_lock);
}

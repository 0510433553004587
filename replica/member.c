#include "replica/member.h"

#include <inttypes.h>

#include "base/thread.h"
#include "engine/db/log.h"
#include "engine/db/replay.h"
#include "replica/reader.h"
#include "replica/writer.h"

/* How often a call that waits for a position looks, when no follower will wake it. */
#define AWAIT_POLL_NS (10 * NS_PER_MS)

typedef struct member {
    db_log base;
    gb_db *db;
    bool wants_replica;
    log_reader reader; /* the follower's while that runs, and otherwise under `role_lock` */
    log_writer writer;

    pthread_mutex_t role_lock; /* held to start or stop the follower, and to take over */
    pthread_t follower;
    bool has_follower;
    _Atomic bool is_pausing;

    pthread_mutex_t lock; /* of what follows */
    pthread_cond_t advanced;
    gb_position applied; /* it may not be durable yet */
    gb_ticket applied_ticket;
    failure stopped; /* why the replica follows no more */
} member;

/* ---- Following ---- */

/* Tells other threads what reading has come to. Returns `status`, the outcome of that. */
static gb_status report(member *self, gb_status status) {
    const applier *const commits = &self->reader.commits;
    pthread_mutex_lock(&self->lock);
    self->applied = commits->place.commit;
    self->applied_ticket = commits->ticket;
    if (status != GB_UNAVAILABLE)
        failure_keep(&self->stopped, status);
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->advanced);
    return status;
}

static gb_status stopped_status(member *self) {
    pthread_mutex_lock(&self->lock);
    const gb_status status = failure_raise(&self->stopped);
    pthread_mutex_unlock(&self->lock);
    return status;
}

static void *follow(void *context) {
    member *const self = context;
    for (gb_status status = GB_OK; !self->is_pausing && (status == GB_OK || status == GB_UNAVAILABLE);)
        status = report(self, reader_step(&self->reader));
    return NULL;
}

static gb_status start_follower(member *self) {
    if (self->has_follower || journal_is_written(self->db->kv) || self->stopped.status != GB_OK)
        return GB_OK;
    self->is_pausing = false;
    TRY(report(self, thread_start(&self->follower, follow, self, store_path(self->db->kv))));
    self->has_follower = true;
    return GB_OK;
}

static void stop_follower(member *self) {
    self->is_pausing = true;
    if (self->has_follower)
        pthread_join(self->follower, NULL);
    self->has_follower = false;
}

/* ---- Taking over ---- */

/* Its place starts at the TAKEOVER message, in case Kafka gives no offset for the commit. */
static gb_status start_log(member *self) {
    journal_place place = {.offset = self->reader.next_offset - 1, .checksum = self->reader.last_checksum};
    TRY(writer_send_store(&self->writer, self->db->kv, self->reader.timeout_ns, &place));
    return applier_move(&self->reader.commits, &place);
}

/* Steps 2 to 4 of member.h. */
static gb_status take_over(member *self) {
    applier *const commits = &self->reader.commits;
    const journal_sink sink = writer_sink(&self->writer, self->reader.timeout_ns);
    uint8_t token[TAKEOVER_BYTES];
    TRY(writer_take_over(&self->writer, &commits->place, sink.timeout_ns, token));
    TRY(report(self, reader_find_takeover(&self->reader, token)));
    reader_stop(&self->reader);
    if (commits->place.commit == 0)
        TRY(start_log(self));
    TRY(store_wait(self->db->kv, commits->ticket));
    return journal_start(self->db->kv, &sink);
}

/* Losing a race to take over is not final, as it is for a writer with commits of its own. */
static gb_status try_to_take_over(member *self) {
    const gb_status status = take_over(self);
    return status == GB_FENCED ? FAIL(GB_UNAVAILABLE, "%s", gb_status_message(status)) : status;
}

static gb_status promote(member *self) {
    if (journal_is_written(self->db->kv))
        return journal_status(self->db->kv);
    stop_follower(self);
    TRY(stopped_status(self));
    failure cause = {0};
    if (failure_keep(&cause, report(self, reader_catch_up(&self->reader))) == GB_OK)
        failure_keep(&cause, try_to_take_over(self));
    failure_keep(&cause, start_follower(self));
    return failure_raise(&cause);
}

/* ---- What opening and closing call ---- */

static gb_status take_role(db_log *log) {
    member *const self = (member *)log;
    return self->wants_replica ? start_follower(self) : try_to_take_over(self);
}

static void pause_member(db_log *log) { stop_follower((member *)log); }

static void resume_member(db_log *log) { (void)start_follower((member *)log); }

static uint64_t lag(db_log *log, gb_counter counter) {
    const member *const self = (member *)log;
    if (journal_is_written(self->db->kv))
        return 0;
    return (counter == GB_COUNTER_LAG_MS ? reader_lag_ms : reader_lag_messages)(&self->reader);
}

static void close_member(db_log *log) {
    member *const self = (member *)log;
    self->reader.source->calls->close(self->reader.source);
    applier_free(&self->reader.commits);
    writer_free(&self->writer);
    pthread_mutex_destroy(&self->role_lock);
    pthread_mutex_destroy(&self->lock);
    pthread_cond_destroy(&self->advanced);
    free(self);
}

static gb_status catch_up(member *self) {
    topic *const source = self->reader.source;
    const applier *const commits = &self->reader.commits;
    const char *const folder = store_path(self->db->kv);
    patience wait = patience_of(self->reader.timeout_ns);
    const gb_status status = source->calls->find(source, commits->place.commit == 0, &wait);
    if (status == GB_NOT_FOUND)
        return FAIL(GB_INVALID, "%s does not exist, and %s belongs to a log; to start a new one, detach it first",
                    source->name, folder);
    TRY(status);
    TRY(report(self, reader_catch_up(&self->reader)));
    if (self->wants_replica && commits->place.commit == 0)
        return FAIL(GB_NOT_FOUND, "%s is empty, so %s has nothing to follow yet", source->name, folder);
    return store_wait(self->db->kv, commits->ticket);
}

gb_status member_join(gb_db *db, const membership *wanted) {
    member *const self = calloc(1, sizeof *self);
    if (!self) {
        wanted->source->calls->close(wanted->source);
        return FAIL_NO_MEMORY();
    }
    self->base = (db_log){take_role, pause_member, resume_member, lag, close_member};
    self->db = db;
    self->wants_replica = wanted->is_replica;
    self->reader.source = self->writer.target = wanted->source;
    self->reader.timeout_ns = wanted->timeout_ns;
    self->reader.current_ns = clock_now_ns();
    self->reader.commits =
        (applier){db, wanted->watcher, wanted->watcher_context, .place = journal_durable_place(db->kv)};
    pthread_mutex_init(&self->role_lock, NULL);
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->advanced, NULL);
    db->log = &self->base;
    return catch_up(self);
}

/* ---- The public calls ---- */

static gb_status require_member(gb_db *db, member **self) {
    TRY(db_require_usable(db));
    *self = (member *)db->log;
    return *self ? GB_OK : FAIL(GB_MISUSE, "%s was not opened with a log", store_path(db->kv));
}

gb_position gb_db_position(gb_db *db) {
    return db && !store_is_inherited() ? journal_durable_place(db->kv).commit : 0;
}

gb_role gb_db_role(gb_db *db) {
    if (!db || store_is_inherited())
        return GB_ROLE_NONE;
    if (db->log)
        return journal_is_written(db->kv) ? GB_ROLE_WRITER : GB_ROLE_REPLICA;
    return journal_is_followed(db->kv) ? GB_ROLE_OFFLINE : GB_ROLE_NONE;
}

gb_status gb_db_log_status(gb_db *db) {
    member *self;
    TRY(require_member(db, &self));
    if (journal_is_written(db->kv))
        return journal_status(db->kv);
    TRY(stopped_status(self));
    return reader_status(&self->reader);
}

/* Waits a moment at most. If the position has been applied, it returns a ticket that covers it; otherwise 0. */
static gb_ticket await_applied(member *self, gb_position position, uint64_t deadline_ns) {
    pthread_mutex_lock(&self->lock);
    if (self->applied < position)
        clock_wait_until(&self->advanced, &self->lock, min_u64(deadline_ns, clock_now_ns() + AWAIT_POLL_NS));
    const gb_ticket ticket = self->applied >= position ? self->applied_ticket : 0;
    pthread_mutex_unlock(&self->lock);
    return ticket;
}

gb_status gb_db_await(gb_db *db, gb_position position, uint32_t timeout_ms) {
    member *self;
    TRY(require_member(db, &self));
    const uint64_t deadline_ns = clock_now_ns() + timeout_ms * NS_PER_MS;
    while (gb_db_position(db) < position) {
        TRY(store_wait(db->kv, await_applied(self, position, deadline_ns)));
        const gb_position reached = gb_db_position(db);
        if (reached >= position)
            break;
        const gb_status status = gb_db_log_status(db);
        if (status != GB_OK && status != GB_UNAVAILABLE)
            return status;
        if (clock_now_ns() >= deadline_ns)
            return FAIL(GB_UNAVAILABLE, "%s is at position %" PRIu64 ", and did not reach %" PRIu64 " in %u ms",
                        store_path(db->kv), reached, position, timeout_ms);
    }
    return GB_OK;
}

gb_status gb_db_promote(gb_db *db) {
    member *self;
    TRY(require_member(db, &self));
    pthread_mutex_lock(&self->role_lock);
    const gb_status status = promote(self);
    pthread_mutex_unlock(&self->role_lock);
    return status;
}

gb_status gb_db_detach(gb_db *db) {
    TRY(db_require_maintainable(db));
    if (db->log)
        return FAIL(GB_MISUSE, "%s is open with its log; open it without, to detach it", store_path(db->kv));
    gb_ticket ticket = 0;
    store_begin_alone(db->kv);
    const gb_status status =
        journal_is_followed(db->kv) ? replay_commit(db, slice_of("", 0), &(journal_place){0}, &ticket) : GB_OK;
    store_end_alone(db->kv);
    return status == GB_OK ? store_wait(db->kv, ticket) : status;
}

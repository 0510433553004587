#include "query/run/crew.h"

#include <pthread.h>
#include <signal.h>

#include "base/machine.h"

/* In units of `work` (execution.h). Where short queries keep every core busy, a member may wait milliseconds for
 * one, and its leader with it. So a statement must first have run about that long alone, except in test builds. */
#ifdef GABBRO_ASSERTIONS
enum { MIN_WORK_FOR_A_CREW = 30000, MIN_SHARED_WORK = 1000 };
#else
enum { MIN_WORK_FOR_A_CREW = 250000, MIN_SHARED_WORK = 1000 };
#endif
enum { MAX_MEMBERS = MAX_CREW_THREADS - 1, SLICES_FOR_A_THREAD = 4, SPINS_BEFORE_SLEEP = 2000 };

typedef struct member {
    struct crew *crew;
    pthread_t thread;
    execution run;
    failure failed;
    query_error error;
} member;

typedef struct crew {
    arena memory; /* of this struct too */
    member *members;
    uint32_t count;

    /* The batch. Whoever has taken a slice may read these until it counts that slice as done. */
    const step *to;
    selection rows;
    column *columns;
    uint32_t slice_rows;
    uint32_t slice_count;

    _Atomic uint32_t untaken; /* slices */
    _Atomic uint32_t undone;
    _Atomic bool has_failed;
    _Atomic bool is_dismissed;
    _Atomic uint32_t sleepers;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} crew;

/* The leaders and members of the whole process. They are kept within the number of cores, leaders apart. */
static _Atomic uint32_t busy_threads;

/* ---- Waiting. The next batch mostly comes within microseconds, so a thread spins before it sleeps. ---- */

static bool has_news(const crew *team) { return team->untaken > 0 || team->is_dismissed; }
static bool is_batch_done(const crew *team) { return team->undone == 0; }

static void await(crew *team, bool (*holds)(const crew *)) {
    for (uint32_t spins = 0; spins < SPINS_BEFORE_SLEEP; spins++) {
        if (holds(team))
            return;
        machine_pause();
    }
    pthread_mutex_lock(&team->lock);
    for (team->sleepers++; !holds(team);)
        pthread_cond_wait(&team->changed, &team->lock);
    team->sleepers--;
    pthread_mutex_unlock(&team->lock);
}

static void wake(crew *team) {
    if (team->sleepers == 0)
        return;
    pthread_mutex_lock(&team->lock);
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
}

/* ---- Slices ---- */

static bool take_slice(crew *team, selection *part) {
    uint32_t left = team->untaken;
    while (left > 0 && !atomic_compare_exchange_weak(&team->untaken, &left, left - 1))
        continue;
    if (left == 0)
        return false;
    const uint32_t first = (team->slice_count - left) * team->slice_rows;
    *part = (selection){team->rows.rows + first, (uint32_t)min_u64(team->slice_rows, team->rows.count - first)};
    return true;
}

static gb_status push_slice_of(crew *team, execution *run, selection part) {
    const checkpoint before = checkpoint_take(run);
    const gb_status status = team->has_failed ? GB_OK : run->kinds[team->to->kind]->push(run, team->to, part);
    checkpoint_restore(run, before);
    if (status != GB_OK)
        team->has_failed = true;
    return status == GB_OK ? gb_txn_status(run->tx) : status;
}

static void close_slice(crew *team) {
    if (--team->undone == 0)
        wake(team);
}

static void *serve(void *context) {
    member *const self = context;
    crew *const team = self->crew;
    for (await(team, has_news); !team->is_dismissed; await(team, has_news)) {
        for (selection part; take_slice(team, &part); close_slice(team)) {
            memcpy(self->run.columns, team->columns, self->run.slot_count * sizeof(column));
            const gb_status status = push_slice_of(team, &self->run, part);
            if (status != GB_OK && self->failed.status == GB_OK) {
                self->error = error_describe(status);
                failure_keep(&self->failed, status);
            }
        }
    }
    return NULL;
}

/* `*own_rows` is how many of the rows the leader took. */
static gb_status share(execution *run, const step *to, selection rows, uint32_t *own_rows) {
    crew *const team = run->crew;
    gb_status status = GB_OK;
    memcpy(team->columns, run->columns, run->slot_count * sizeof(column));
    team->to = to;
    team->rows = rows;
    team->slice_rows = (rows.count - 1) / ((team->count + 1) * SLICES_FOR_A_THREAD) + 1;
    team->slice_count = (rows.count - 1) / team->slice_rows + 1;
    team->undone = team->slice_count;
    team->untaken = team->slice_count;
    wake(team);
    run->is_sharing = true;
    *own_rows = 0;
    for (selection part; take_slice(team, &part); close_slice(team)) {
        status = status == GB_OK ? push_slice_of(team, run, part) : status;
        *own_rows += part.count;
    }
    run->is_sharing = false;
    await(team, is_batch_done);
    for (uint32_t i = 0; i < team->count && status == GB_OK; i++)
        if ((status = failure_raise(&team->members[i].failed)) != GB_OK)
            error_adopt(team->members[i].error, status);
    return status;
}

/* ---- Starting and ending ---- */

static bool start_member(execution *run, crew *team, member *added) {
    *added = (member){.crew = team};
    if (execution_prepare(&added->run, &team->memory, run->kinds, run->step_count, run->slot_count,
                          run->scratch.allowance) != GB_OK ||
        gb_txn_fork(run->tx, &added->run.tx) != GB_OK)
        return false;
    added->run.parameters = run->parameters;
    added->run.is_cancelled = run->is_cancelled;
    added->run.timeout_ms = run->timeout_ms;
    added->run.deadline_ns = run->deadline_ns;
    execution_begin(&added->run);
    added->run.calls.statement_time_ns = statement_time_ns(&run->calls);
    if (pthread_create(&added->thread, NULL, serve, added) == 0)
        return true;
    gb_txn_abort(added->run.tx);
    return false;
}

/* Fewer members than cores, or none, only make the statement slower. They take no signals. */
static void gather(execution *run) {
    const uint32_t cores = machine_cores();
    arena memory = {0};
    sigset_t all, before;
    crew *const team = arena_alloc(&memory, sizeof *team);
    member *const members = arena_alloc(&memory, min_u64(cores, MAX_MEMBERS) * sizeof *members);
    column *const columns = arena_alloc(&memory, run->slot_count * sizeof *columns);
    if (!team || !members || !columns) {
        arena_free(&memory);
        run->may_share = false;
        return;
    }
    *team = (crew){memory, members, .columns = columns, .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER};
    run->crew = team;
    busy_threads++;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (++busy_threads <= cores && team->count < MAX_MEMBERS && start_member(run, team, &members[team->count]))
        team->count++;
    busy_threads--;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    run->may_share = team->count > 0;
}

void crew_dismiss(execution *run) {
    crew *const team = run->crew;
    if (!team)
        return;
    team->is_dismissed = true;
    wake(team);
    for (uint32_t i = 0; i < team->count; i++) {
        pthread_join(team->members[i].thread, NULL);
        execution_release(&team->members[i].run);
        gb_txn_abort(team->members[i].run.tx);
    }
    busy_threads -= team->count + 1;
    pthread_mutex_destroy(&team->lock);
    pthread_cond_destroy(&team->changed);
    arena memory = team->memory;
    arena_free(&memory);
    run->crew = NULL;
}

/* Each thread may come to hold every group, so sharing stops well before that could exhaust the allowance. */
static bool has_memory_to_share(const execution *run) {
    return run->scratch.allowance->used_bytes < run->scratch.allowance->limit_bytes / 4;
}

gb_status crew_push(execution *run, const step *to, selection rows) {
    step_state *const own = state_of(run, to);
    const uint64_t work_before = run->work;
    const bool is_worth_it =
        run->work >= MIN_WORK_FOR_A_CREW && own->work_for_a_row * rows.count >= MIN_SHARED_WORK;
    uint32_t own_rows = rows.count;
    if (is_worth_it && !run->crew)
        gather(run);
    TRY(is_worth_it && run->may_share && has_memory_to_share(run) ? share(run, to, rows, &own_rows)
                                                                  : run->kinds[to->kind]->push(run, to, rows));
    if (own_rows > 0)
        own->work_for_a_row = (run->work - work_before) / own_rows;
    return GB_OK;
}

gb_status crew_collect(execution *run, const step *finished, gb_status status) {
    for (uint32_t i = 0; i < run->crew->count; i++) {
        execution *const other = &run->crew->members[i].run;
        void *const state = state_of(other, finished)->state;
        if (state && (status == GB_OK || status == STOPPED) && run->kinds[finished->kind]->merge)
            status = run->kinds[finished->kind]->merge(run, finished, state);
        step_forget(other, finished);
    }
    return status;
}

/* ---- Dividing a loop ---- */

typedef struct divided_loop {
    loop_part part;
    void *context;
    uint32_t count;
    _Atomic uint64_t next;
    _Atomic uint32_t threads; /* that have started, besides the leader */
} divided_loop;

/* The parts are short, since a few hubs may have most of the work. */
static bool run_part(divided_loop *loop, uint32_t thread) {
    enum { PART_LENGTH = 64 };
    const uint64_t first = atomic_fetch_add(&loop->next, PART_LENGTH);
    if (first < loop->count)
        loop->part(loop->context, thread, (uint32_t)first, (uint32_t)min_u64(first + PART_LENGTH, loop->count));
    return first < loop->count;
}

static void *run_parts(void *context) {
    divided_loop *const loop = context;
    for (const uint32_t thread = ++loop->threads; run_part(loop, thread);)
        continue;
    return NULL;
}

uint32_t crew_threads_for(const execution *run, uint64_t entries) {
    return run->may_share && !run->crew && entries >= MIN_WORK_FOR_A_CREW
               ? (uint32_t)min_u64(machine_cores(), MAX_CREW_THREADS)
               : 1;
}

gb_status crew_divide(execution *run, uint32_t threads, uint32_t count, loop_part part, void *context,
                      gb_status (*check)(execution *)) {
    const uint32_t cores = threads > 1 ? machine_cores() : 1;
    divided_loop loop = {.part = part, .context = context, .count = count};
    pthread_t members[MAX_MEMBERS];
    uint32_t started = 0;
    gb_status status = GB_OK;
    sigset_t all, before;
    busy_threads++;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (++busy_threads <= cores && started + 1 < threads &&
           pthread_create(&members[started], NULL, run_parts, &loop) == 0)
        started++;
    busy_threads--;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    while (status == GB_OK && run_part(&loop, 0))
        status = check(run);
    loop.next = count;
    for (uint32_t i = 0; i < started; i++)
        pthread_join(members[i], NULL);
    busy_threads -= started + 1;
    return status;
}

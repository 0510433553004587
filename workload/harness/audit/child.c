/* The process that is crashed: it recovers, runs its span of the workload, and arms the fault that ends it. */
#include <gabbro/graph.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"
#include "workload/harness/audit/round.h"
#include "workload/snb/schema/schema.h"

/* A recovery makes at least this many calls that change files. */
enum { RECOVERY_CALLS = 20 };

typedef struct crash_point {
    uint32_t calls;
    uint32_t files;
} crash_point;

static const crash_point commit_points[] = {{CALL_WRITE, FILE_LOG}, {CALL_SYNC, FILE_LOG}};

/* The steps by which a flush or a compaction puts a new table file in the place of older files. */
static const crash_point table_points[] = {{CALL_CREATE, FILE_TABLE},  {CALL_WRITE, FILE_TABLE},
                                           {CALL_SYNC, FILE_TABLE},    {CALL_WRITE, FILE_MANIFEST},
                                           {CALL_SYNC, FILE_MANIFEST}, {CALL_UNLINK, FILE_LOG | FILE_TABLE}};

/* Global, because the process does nothing else, and the target's read() takes no context. */
static struct {
    round_memory *memory;
    gb_db *db;
    target *system;
    gb_status (*uncounted_read)(target_session *session, const snb_call *call, gb_snb_result *result);
    atomic_bool is_due;
    uint64_t errors_before; /* counted before the current run of the driver */
} self;

/* ---- Aiming ---- */

static uint64_t random_below(uint64_t bound) {
    rng random = rng_seeded(self.memory->plan.seed, 1);
    return rng_below(&random, bound);
}

static void aim_at(crash_moment moment, const crash_point *points, size_t count) {
    const crash_point point = points[random_below(count)];
    self.memory->during = moment;
    disk_arm(&(disk_fault){.calls = point.calls, .files = point.files, .effect = self.memory->plan.effect});
}

/* A span with no cascade in it crashes in its last commit instead. */
static void before_commit(void *context, uint64_t position, const snb_call *call) {
    (void)context;
    const round_span *const span = &self.memory->span;
    crash_moment aim = self.memory->plan.aim;
    if (position < span->due && clock_now_ns() < span->due_ns)
        return;
    if (aim == MOMENT_CASCADE && !update_cascades(call->op)) {
        if (position + 1 < span->end)
            return;
        aim = MOMENT_COMMIT;
    }
    if (atomic_exchange(&self.is_due, true))
        return;
    if (aim == MOMENT_COMMIT || aim == MOMENT_CASCADE)
        aim_at(aim, commit_points, COUNT_OF(commit_points));
    else
        round_signal_send(ROUND_SOCKET_DESCRIPTOR, SIGNAL_DUE);
}

/* Returns only if the work was done without the call that was aimed at, as when a compaction just moves a file. */
static void crash_in_flush_or_compaction(crash_moment aim) {
    if (aim == MOMENT_COMPACTION)
        (void)gb_db_checkpoint(self.db);
    aim_at(aim, table_points, COUNT_OF(table_points));
    (void)(aim == MOMENT_FLUSH ? gb_db_checkpoint(self.db) : gb_db_compact(self.db));
    disk_arm(NULL);
    self.memory->during = MOMENT_RANDOM;
}

static void *strike_when_told(void *unused) {
    (void)unused;
    const round_plan *const plan = &self.memory->plan;
    const bool is_told = round_signal_wait(ROUND_SOCKET_DESCRIPTOR) == SIGNAL_STRIKE;
    if (is_told && (plan->aim == MOMENT_FLUSH || plan->aim == MOMENT_COMPACTION))
        crash_in_flush_or_compaction(plan->aim);
    disk_crash(plan->effect);
}

/* ---- Playing ---- */

static void acknowledged(void *context, uint64_t position) {
    (void)context;
    self.memory->acknowledged[position / 64] |= UINT64_C(1) << position % 64;
    self.memory->acknowledgements++;
}

static bool count_errors(void *context, const run_status *status) {
    (void)context;
    self.memory->errors = self.errors_before + status->errors;
    return true;
}

static gb_status counted_read(target_session *session, const snb_call *call, gb_snb_result *result) {
    const gb_status status = self.uncounted_read(session, call, result);
    atomic_fetch_add_explicit(&self.memory->reads, 1, memory_order_relaxed);
    return status;
}

static gb_status play_until(uint64_t position, bool may_crash, update_feed *feed, const parameter_set *parameters) {
    driver_settings settings = self.memory->driver;
    settings.warmup_seconds = settings.duration_seconds = 0; /* the auditor enforces the duration */
    settings.seed = self.memory->plan.seed;
    settings.until_position = position;
    settings.hooks = (driver_hooks){
        .before_commit = may_crash ? before_commit : NULL, .acknowledged = acknowledged, .status = count_errors};
    self.errors_before = self.memory->errors;
    return driver_run(self.system, feed, parameters, &settings, NULL);
}

/* One update is acknowledged first, so that however short the span, the crash has something to lose. */
static gb_status play_and_crash(update_feed *feed, const parameter_set *parameters) {
    const round_span *const span = &self.memory->span;
    TRY(play_until(min_u64(span->start + 1, span->end), false, feed, parameters));
    pthread_t striker;
    if (pthread_create(&striker, NULL, strike_when_told, NULL) != 0)
        return FAIL(GB_NO_MEMORY, "cannot start a thread");
    const gb_status status = failure_keep(&self.memory->failure, play_until(span->end, true, feed, parameters));
    if (status != GB_OK)
        disk_crash(EFFECT_KILL); /* the other thread may be using the database, so it cannot be closed */
    const crash_moment aim = self.memory->plan.aim;
    if (aim != MOMENT_FLUSH && aim != MOMENT_COMPACTION)
        self.memory->during = MOMENT_IDLE;
    round_signal_send(ROUND_SOCKET_DESCRIPTOR, SIGNAL_DUE);
    pthread_join(striker, NULL);
    return GB_OK;
}

static gb_status play(void) {
    const round_memory *const memory = self.memory;
    if (!memory->plan.crashes && memory->span.start == memory->span.end)
        return GB_OK;
    parameter_set parameters = {0};
    if (memory->driver.mode != MODE_UPDATES_ONLY)
        TRY(parameters_read(memory->parameters.text, NULL, &parameters));
    self.uncounted_read = self.system->read;
    self.system->read = counted_read;
    update_feed feed = {0};
    const file_format format = format_unpack(&memory->format);
    gb_status status = feed_reopen(&memory->data, &format, &memory->stream, &feed);
    if (status == GB_OK)
        status = memory->plan.crashes ? play_and_crash(&feed, &parameters)
                                      : play_until(memory->span.end, false, &feed, &parameters);
    feed_close(&feed);
    parameters_free(&parameters);
    return status;
}

/* ---- Recovering ---- */

static gb_status read_first_profile(gb_txn *txn, void *result) {
    gb_value id = gb_null();
    for (uint32_t number = 0; id.type == GB_NULL && number < gb_node_limit(txn, SNB_PERSON); number++)
        id = gb_value_of(txn, gb_node_at(SNB_PERSON, number), PERSON_ID);
    return id.type == GB_NULL ? gb_txn_status(txn) : gb_snb_run_in(txn, GB_SNB_IS1, &id, 1, result);
}

/* Recovery is over when the database has said which updates it holds, and has answered a query. */
static gb_status answer_first_query(void) {
    progress_record held;
    TRY(target_progress(self.system, &held));
    gb_snb_result *result;
    TRY(gb_snb_result_create(&result));
    const gb_status status = gb_txn_run(self.db, GB_TXN_READ_ONLY, read_first_profile, result);
    gb_snb_result_free(result);
    self.memory->answered_ns = clock_now_ns();
    return status;
}

static gb_status open_database(const round_memory *memory) {
    gb_options options = memory->options;
    gb_log_options log_options = gb_log_options_default();
    gb_log *log = NULL;
    log_options.timeout_ms = memory->log_timeout_ms;
    log_options.settings_path = memory->log_settings.text[0] ? memory->log_settings.text : NULL;
    if (memory->log_url.text[0])
        TRY(gb_log_create(memory->log_url.text, &log_options, &log));
    options.log = log;
    const gb_status status = gb_db_open(memory->path.text, &options, &self.db);
    gb_log_free(log);
    return status;
}

static gb_status recover(void) {
    round_memory *const memory = self.memory;
    const round_plan *const plan = &memory->plan;
    if (round_watches_disk(plan))
        TRY(disk_watch(memory->path.text, plan->seed, &memory->disk));
    if (plan->crashes_in_recovery)
        disk_arm(&(disk_fault){CALL_ANY_CHANGE, FILE_ANY, random_below(RECOVERY_CALLS), plan->effect});
    TRY(open_database(memory));
    if (plan->crashes_in_recovery)
        disk_crash(plan->effect);
    TRY(target_open_gabbro_with(self.db, memory->plans, &self.system));
    return answer_first_query();
}

gb_status audit_child_main(void) {
    struct stat facts;
    const bool has_memory = fstat(ROUND_MEMORY_DESCRIPTOR, &facts) == 0 && facts.st_nlink == 0 &&
                            (size_t)facts.st_size > sizeof(round_memory);
    self.memory = has_memory ? mmap(NULL, (size_t)facts.st_size, PROT_READ | PROT_WRITE, MAP_SHARED,
                                    ROUND_MEMORY_DESCRIPTOR, 0)
                             : MAP_FAILED;
    if (self.memory == MAP_FAILED)
        return FAIL(GB_INVALID, "only `gabbro audit` runs this command");
    prctl(PR_SET_PDEATHSIG, SIGKILL);

    failure *const kept = &self.memory->failure; /* the auditor reports it */
    if (failure_keep(kept, recover()) == GB_OK) {
        round_signal_send(ROUND_SOCKET_DESCRIPTOR, SIGNAL_RECOVERED);
        if (round_signal_wait(ROUND_SOCKET_DESCRIPTOR) == SIGNAL_PLAY)
            failure_keep(kept, play());
    }
    if (self.system)
        self.system->close(self.system);
    failure_keep(kept, gb_db_close(self.db));
    return GB_OK;
}

/* The auditor: plans each crash, follows each child, and keeps the results. */
#include <inttypes.h>

#include "base/random.h"
#include "workload/harness/audit/judge.h"
#include "workload/harness/audit/round.h"

enum {
    POLL_MS = 50,
    MAX_DELAY_US = 1000, /* between when a random crash is due and when it comes */
    RECOVERY_CRASHES = 2 /* of each recovery, when that is the aim */
};

/* Its length is odd, so that when kills and power losses alternate, each meets every moment. */
static const crash_moment rotation[] = {MOMENT_RANDOM,     MOMENT_CASCADE,  MOMENT_FLUSH, MOMENT_RANDOM,
                                        MOMENT_COMPACTION, MOMENT_RECOVERY, MOMENT_COMMIT};

typedef struct auditor {
    const audit_settings *settings;
    audit_results *results;
    path_name workspace;
    update_feed feed;
    judge judge;
    round_child child;
    rng random;
    double seconds;        /* spent running the workload and recovering */
    double played_seconds; /* spent running the workload */
} auditor;

/* ---- Planning ---- */

static round_plan plan_round(auditor *audit, uint64_t index) {
    const audit_settings *const settings = audit->settings;
    const bool is_power_loss =
        settings->kinds == CRASHES_POWER_LOSS || (settings->kinds == CRASHES_ALTERNATE && index % 2 == 1);
    round_plan plan = {.crashes = index < settings->crashes,
                       .effect = is_power_loss ? EFFECT_POWER_LOSS : EFFECT_KILL,
                       .aim = settings->aim == MOMENT_AIMS ? rotation[index % COUNT_OF(rotation)] : settings->aim,
                       .seed = rng_next(&audit->random)};
    if (plan.aim == MOMENT_CASCADE && settings->workload == SNB_V1) /* version 1 has no deletes */
        plan.aim = MOMENT_COMMIT;
    return plan;
}

/* ---- Following a child ---- */

static gb_status report_progress(const auditor *audit, const char *stage) {
    return progress_report(audit->settings->listener, stage, audit->results->crashes.count,
                           audit->settings->crashes);
}

static gb_status take_sample(auditor *audit, double seconds) {
    const round_memory *const memory = audit->child.memory;
    return VECTOR_PUSH(&audit->results->timeline, (run_sample){seconds, memory->reads + memory->acknowledgements});
}

static gb_status await_recovery(auditor *audit, const round_plan *plan, bool *has_recovered) {
    round_child *const child = &audit->child;
    TRY(child_start(child, plan));
    while (!child_poll(child, POLL_MS))
        TRY(report_progress(audit, "recovering"));
    *has_recovered = round_signal_wait(child->socket) == SIGNAL_RECOVERED;
    audit->seconds += clock_seconds_since(child->started_ns);
    if (*has_recovered)
        return take_sample(audit, audit->seconds);
    TRY(child_reap(child));
    return plan->crashes_in_recovery ? GB_OK
                                     : FAIL(GB_DAMAGED, "the child was killed from outside while it recovered");
}

static void strike(auditor *audit, const round_plan *plan) {
    rng random = rng_seeded(plan->seed, 2);
    clock_sleep_until(clock_now_ns() + rng_below(&random, MAX_DELAY_US) * NS_PER_US);
    if (plan->effect == EFFECT_KILL && plan->aim != MOMENT_FLUSH && plan->aim != MOMENT_COMPACTION)
        child_kill(&audit->child);
    else
        round_signal_send(audit->child.socket, SIGNAL_STRIKE);
}

static gb_status follow_child(auditor *audit, const round_plan *plan) {
    round_child *const child = &audit->child;
    const uint64_t start_ns = clock_now_ns();
    double sampled = audit->seconds;
    round_signal_send(child->socket, SIGNAL_PLAY);
    for (;;) {
        if (child_poll(child, POLL_MS)) {
            if (round_signal_wait(child->socket) == SIGNAL_NONE)
                break;
            strike(audit, plan);
        }
        TRY(report_progress(audit, "playing"));
        const double now = audit->seconds + clock_seconds_since(start_ns);
        if (audit_sample_is_due(sampled, now))
            TRY(take_sample(audit, sampled = now));
    }
    const double seconds = clock_seconds_since(start_ns);
    audit->seconds += seconds;
    audit->played_seconds += seconds;
    TRY(take_sample(audit, audit->seconds));
    return child_reap(child);
}

/* ---- Rounds ---- */

static gb_status crash_recoveries(auditor *audit, round_plan plan, crash_record *crash) {
    const disk_account *const disk = &audit->child.memory->disk;
    plan.crashes_in_recovery = true;
    for (uint32_t i = 0; i < RECOVERY_CRASHES; i++) {
        bool has_recovered = false;
        plan.seed = rng_next(&audit->random);
        TRY(await_recovery(audit, &plan, &has_recovered));
        crash->disk.unsynced_bytes += disk->unsynced_bytes;
        crash->disk.unsynced_names += disk->unsynced_names;
        if (disk->struck[0]) {
            crash->during = MOMENT_RECOVERY;
            memcpy(crash->disk.struck, disk->struck, sizeof disk->struck);
        }
    }
    return GB_OK;
}

static gb_status play_round(auditor *audit, const round_plan *plan, uint64_t index) {
    round_memory *const memory = audit->child.memory;
    const uint64_t acknowledged_before = memory->acknowledgements;
    const round_outset outset = {index, plan->aim, audit->judge.held.prefix, audit->feed.summary.updates,
                                 audit->played_seconds};
    memory->span = span_plan(audit->settings, outset, &audit->random);
    TRY(follow_child(audit, plan));
    if (!plan->crashes)
        return GB_OK;
    const crash_record crash = {.is_power_loss = plan->effect == EFFECT_POWER_LOSS,
                                .during = memory->during,
                                .disk = memory->disk,
                                .at_seconds = audit->seconds,
                                .acknowledged = memory->acknowledgements - acknowledged_before};
    if (round_watches_disk(plan) && crash.acknowledged > 0 && crash.disk.bytes_written == 0)
        return FAIL(GB_UNSUPPORTED, "this build's RocksDB bypasses the simulated disk, so only "
                                    "`--during random` without `--power-loss` can be audited");
    TRY(VECTOR_PUSH(&audit->results->crashes, crash));
    return plan->aim == MOMENT_RECOVERY ? crash_recoveries(audit, *plan, &audit->results->crashes.items[index])
                                        : GB_OK;
}

static gb_status judge_now(auditor *audit, verdict *found) {
    TRY(judge_database(&audit->judge, audit->settings->path, audit->child.memory->acknowledged, found));
    audit->results->held = applied_count(&audit->judge.held);
    return GB_OK;
}

/* Round n recovers from crash n - 1 and ends in crash n. Damage counts against the latest crash. */
static gb_status run_round(auditor *audit, uint64_t index) {
    const round_plan plan = plan_round(audit, index);
    bool has_recovered = false;
    TRY(await_recovery(audit, &plan, &has_recovered));
    if (index > 0) {
        crash_record *const crash = &audit->results->crashes.items[index - 1];
        crash->recovery_ms = (double)(audit->child.memory->answered_ns - audit->child.started_ns) / NS_PER_MS;
        TRY(judge_now(audit, &crash->found));
        crash->held = audit->results->held;
        if (!verdict_is_clean(crash->found))
            return GB_OK;
    }
    return play_round(audit, &plan, index);
}

static gb_status run_rounds(auditor *audit) {
    audit_results *const results = audit->results;
    for (uint64_t index = 0; index <= audit->settings->crashes; index++) {
        const gb_status status = run_round(audit, index);
        if (results->crashes.count == 0) {
            TRY(status);
            continue;
        }
        verdict *const latest = &results->crashes.items[results->crashes.count - 1].found;
        TRY(judge_damage(&audit->judge, status, latest));
        if (!verdict_is_clean(*latest))
            return GB_OK;
    }
    if (audit->child.memory->span.end > audit->child.memory->span.start)
        TRY(judge_now(audit, &results->at_end));
    results->passed = verdict_is_clean(results->at_end);
    return GB_OK;
}

/* ---- Setting up ---- */

/* Choosing the reads' parameters takes long, so it is done once, and each child reads them from files. */
static gb_status share_parameters(const auditor *audit) {
    const audit_settings *const settings = audit->settings;
    if (settings->driver.mode == MODE_UPDATES_ONLY)
        return GB_OK;
    parameter_set parameters;
    TRY(parameters_obtain(audit->judge.reference, settings->data->given.text, &settings->format, settings->listener,
                          &parameters));
    const gb_status status = parameters_write(&parameters, audit->workspace.text);
    parameters_free(&parameters);
    return status;
}

static gb_status share_log(const audit_settings *settings, round_memory *memory) {
    const char *const settings_path = settings->log_options.settings_path;
    memory->log_timeout_ms = settings->log_options.timeout_ms;
    TRY(path_format(&memory->log_url, "%s", settings->log_url ? settings->log_url : ""));
    return path_format(&memory->log_settings, "%s", settings_path ? settings_path : "");
}

static gb_status prepare(auditor *audit) {
    const audit_settings *const settings = audit->settings;
    TRY(feed_open(settings->data, &settings->format, settings->workload, settings->listener, &audit->feed));
    const feed_summary *const stream = &audit->feed.summary;
    audit->results->stream = *stream;
    path_name reference;
    TRY(path_format(&reference, "%s/reference", audit->workspace.text));
    TRY(judge_open(&audit->judge, settings->path, reference.text));
    if (audit->judge.held.prefix >= stream->updates)
        return FAIL(GB_INVALID, "there is nothing to audit: the database holds all %" PRIu64 " updates of %s",
                    stream->updates, settings->data->given.text);
    TRY(share_parameters(audit));

    TRY(child_prepare(&audit->child, stream->updates));
    round_memory *const memory = audit->child.memory;
    memory->parameters = audit->workspace;
    memory->options = settings->options;
    memory->data = *settings->data;
    memory->stream = *stream;
    memory->driver = settings->driver;
    memory->plans = settings->plans;
    TRY(share_log(settings, memory));
    TRY(format_pack(&settings->format, &memory->format));
    return path_format(&memory->path, "%s", settings->path);
}

gb_status audit_run(const audit_settings *settings, audit_results *results) {
    *results = (audit_results){0};
    auditor audit = {.settings = settings, .results = results, .random = rng_seeded(settings->driver.seed, 0)};
    audit.judge = (judge){.options = settings->options,
                          .feed = &audit.feed,
                          .listener = settings->listener,
                          .findings = &results->findings};
    path_name database;
    if (!realpath(settings->path, database.text))
        return FAIL(GB_NOT_FOUND, "there is no database at %s", settings->path);
    TRY(folder_create_unique(database.text, "audit", &audit.workspace));

    failure outcome = {0};
    if (failure_keep(&outcome, prepare(&audit)) == GB_OK) {
        failure_keep(&outcome, run_rounds(&audit));
        results->errors = audit.child.memory->errors;
    }
    child_release(&audit.child);
    judge_close(&audit.judge);
    feed_close(&audit.feed);
    folder_remove(audit.workspace.text);
    return failure_raise(&outcome);
}

/* gabbro run: runs the Interactive workload, once or in search of the lowest time compression ratio. */
#include <inttypes.h>
#include <math.h>

#include "cli/disclose.h"
#include "cli/file_flags.h"
#include "cli/log_flags.h"
#include "cli/run_output.h"
#include "cli/terminal.h"
#include "remote/pipe.h"
#include "workload/harness/driver/recorder.h"
#include "workload/harness/driver/tcr_search.h"
#include "workload/harness/report/report.h"

/* The scale factor is only estimated, so a data set counts as smaller than SF1 only below this. */
#define BELOW_SF1 0.7

static const flag run_flags[] = {
    {"cold", NULL, "start with an empty cache, instead of filling it first"},
    {"updates", "N", "end after the stream's first N updates"},
    {"record", "FILE", "run on one thread, and write each operation and result as a file for `gabbro validate`"},
    PRICING_FLAG,
    {0},
};

typedef struct run_job {
    const invocation *call;
    run_record record;
    file_format format;
    opened_target opened; /* `system` is NULL while it is closed */
    parameter_set parameters;
    bool has_parameters;
    double min_tcr;
} run_job;

/* ---- Before the clock starts ---- */

static gb_status open_target(run_job *job) {
    const workload_request *const request = &job->record.request;
    const char *const *const arguments = job->call->arguments;
    const database_access access = request->settings.mode == MODE_READS_ONLY ? ACCESS_READ
                                   : flag_given(job->call, "in-place")       ? ACCESS_WRITE
                                                                             : ACCESS_SCRATCH;
    const gb_status status = target_open_for(job->call, arguments[0], access, arguments[1], &job->opened);
    if (status != GB_OK)
        job->opened.system = NULL;
    return status;
}

static gb_status close_target(run_job *job, gb_status status) {
    return job->opened.system ? target_close(&job->opened, status) : status;
}

static gb_status check_specified_length(const run_job *job) {
    const workload_request *const request = &job->record.request;
    if (isinf(job->min_tcr))
        return FAIL(GB_INVALID,
                    "the update stream is too short for the specification's run: nothing is left of it");
    if (request->finds_tcr || request->settings.tcr >= job->min_tcr)
        return GB_OK;
    /* The ratio that is suggested is a little above the minimum, so that it is still enough once it is rounded. */
    return FAIL(GB_INVALID,
                "%s: the update stream is too short for the specification's 2.5 hours at any ratio below %.3g. "
                "Give --tcr auto or at least that, or use a larger data set",
                request->settings.tcr > 0 ? "--tcr is too low" : "the preset needs a schedule",
                job->min_tcr * 1.005);
}

static gb_status check_length(run_job *job, uint64_t position) {
    run_record *const record = &job->record;
    const driver_settings *const settings = &record->request.settings;
    const feed_summary *const stream = &record->feed.summary;
    const stream_update *first;
    TRY(feed_get(&record->feed, position, &first));
    job->min_tcr = workload_min_tcr(&record->request, stream, first->time_ms);
    if (record->request.is_specification)
        return check_specified_length(job);
    const double seconds = (double)(stream->last_ms - first->time_ms) / 1000 * settings->tcr;
    if (settings->until_position < stream->updates)
        run_note(record, "The run ends after update %" PRIu64 " of %" PRIu64 " (--updates).",
                 settings->until_position, stream->updates);
    else if (settings->tcr > 0 && settings->duration_seconds == 0)
        terminal_note("At --tcr %g the updates last %.1f s.", settings->tcr, seconds);
    else if (settings->tcr > 0 && settings->tcr < job->min_tcr)
        terminal_note("At --tcr %g the updates last %.1f s: too short for the time asked.", settings->tcr, seconds);
    return GB_OK;
}

/* Finds the first update that the target has not applied, and checks that enough of the stream is left for the
 * run. */
static gb_status find_start(run_job *job) {
    run_record *const record = &job->record;
    driver_settings *const settings = &record->request.settings;
    const feed_summary *const stream = &record->feed.summary;
    applied_set applied;
    TRY(driver_find_start(job->opened.system, stream, &applied));
    if (settings->mode == MODE_READS_ONLY)
        return GB_OK;
    if (stream->deletes_left_out)
        run_note(record, "The v1 workload leaves out the data set's %" PRIu64 " deletes.",
                 stream->deletes_left_out);
    if (applied.prefix < stream->updates) {
        if (applied_count(&applied))
            run_note(record,
                     "The database holds %" PRIu64 " of the %" PRIu64 " updates; the run goes on from there.",
                     applied_count(&applied), stream->updates);
        return check_length(job, applied.prefix);
    }
    job->min_tcr = INFINITY;
    if (record->request.is_specification)
        return check_specified_length(job);
    run_note(record, "%s%s", stream->updates ? "The database holds every update" : "The data set has no updates",
             settings->mode == MODE_MIXED ? ", so only reads run." : ", so there is nothing to run.");
    if (settings->mode == MODE_MIXED)
        settings->mode = MODE_READS_ONLY;
    return GB_OK;
}

static gb_status obtain_parameters(run_job *job) {
    run_record *const record = &job->record;
    const feed_summary *const stream = &record->feed.summary;
    const query_mix mix = mix_choose(stream, record->request.settings.scale_factor);
    if (mix.scale_factor < (record->request.settings.scale_factor > 0 ? 1 : BELOW_SF1))
        run_note(record, "The data set is below SF1, so the mix has SF1's frequencies.");
    else
        run_note(record, "The mix has SF%u's frequencies.", mix.table_scale_factor);
    TRY(parameters_obtain(job->opened.database.db, job->call->arguments[1], &job->format, terminal_progress(),
                          &job->parameters));
    job->has_parameters = true;
    if (job->parameters.is_curated_here)
        run_note(record, "The data set has no parameters, so they were picked from the graph.");
    return GB_OK;
}

static gb_status parse(const invocation *call, workload_request *request) {
    driver_settings *const settings = &request->settings;
    TRY(workload_parse(call, call->arguments[1], request));
    TRY(flag_count(call, "updates", 1, UINT64_MAX, &settings->until_position));
    if (request->finds_tcr && request->is_in_place)
        return FAIL(GB_INVALID, "--tcr auto repeats the run on fresh copies, so it cannot be --in-place");
    if (request->finds_tcr && pipe_command_of(call->arguments[0]) && !flag_given(call, "clear"))
        return FAIL(GB_INVALID, "--tcr auto repeats the run on fresh data, so over a pipe it needs --clear");
    request->is_in_place |= pipe_command_of(call->arguments[0]) != NULL;
    if (flag_given(call, "updates") && (request->is_specification || settings->mode == MODE_READS_ONLY))
        return FAIL(GB_INVALID, "--updates cannot go with --preset or --only reads");
    if (flag_given(call, "pricing") && !request->out)
        return FAIL(GB_INVALID, "--pricing is for the report: give --out DIR too");
    if (!flag_given(call, "record"))
        return GB_OK;
    if (request->finds_tcr || (flag_given(call, "threads") && settings->threads > 1))
        return FAIL(GB_INVALID, "--record needs one run on one thread: leave out --threads and --tcr auto");
    settings->threads = 1;
    return GB_OK;
}

static gb_status prepare(run_job *job) {
    workload_request *const request = &job->record.request;
    TRY(file_flags_read(job->call, &job->format));
    TRY(parse(job->call, request));
    TRY(open_target(job));
    TRY(feed_open(&request->data, &job->format, request->workload, terminal_progress(), &job->record.feed));
    TRY(find_start(job));
    if (flag_given(job->call, "pricing"))
        TRY(report_add_pricing(request->out, flag_text(job->call, "pricing"), NULL));
    if (request->out)
        TRY(report_prepare(request->out));
    if (flag_given(job->call, "relaxed"))
        run_note(&job->record, "Commits are not synced (--relaxed), so updates are not durable.");
    request->settings.log_folder = request->out;
    request->settings.hooks = (driver_hooks){.context = &job->record, .status = run_show_status};
    return request->settings.mode == MODE_UPDATES_ONLY ? GB_OK : obtain_parameters(job);
}

/* ---- Running ---- */

static gb_status drive(run_job *job, target *system) {
    run_record *const record = &job->record;
    return driver_run(system, &record->feed, job->has_parameters ? &job->parameters : NULL,
                      &record->request.settings, &record->results);
}

static gb_status run_once(run_job *job) {
    run_record *const record = &job->record;
    if (record->results) { /* an earlier trial of --tcr auto has changed this copy, so take a fresh one */
        free(record->results);
        record->results = NULL;
        TRY(close_target(job, GB_OK));
        TRY(open_target(job));
    }
    if (job->opened.database.db && !flag_given(job->call, "cold")) {
        terminal_live_line("filling the cache");
        TRY(gb_db_warm(job->opened.database.db));
    }
    if (!flag_given(job->call, "record"))
        return drive(job, job->opened.system);
    target *recorder;
    TRY(recorder_open(job->opened.system, record->request.workload, flag_text(job->call, "record"), &recorder));
    run_note(record, "Each operation waits for the one before, and its latency includes recording it (--record).");
    return recorder_finish(recorder, drive(job, recorder));
}

static gb_status run_trial(void *context, double tcr, bool *is_on_time, double *pace) {
    run_job *const job = context;
    run_record *const record = &job->record;
    record->request.settings.tcr = tcr;
    TRY(run_once(job));
    const phase_results *const measured = &record->results->phases[PHASE_MEASURED];
    const phase_totals totals = results_total(measured);
    *is_on_time = results_on_time(measured, record->request.workload);
    *pace = record->results->pace;
    if (tcr > 0)
        terminal_note("Trial at --tcr %.4g: %.0f operations/s, %.1f%% on time: %s", tcr, totals.throughput,
                      100 * totals.on_time_fraction, *is_on_time ? "passed" : "failed");
    else
        terminal_note("Trial with no schedule: %.0f operations/s, as at --tcr %.4g", totals.throughput, *pace);
    return GB_OK;
}

static gb_status find_tcr(run_job *job) {
    run_record *const record = &job->record;
    const double min = record->request.is_specification ? job->min_tcr : 0;
    tcr_finding found;
    TRY(tcr_search(run_trial, job, min, &found));
    if (!results_on_time(&record->results->phases[PHASE_MEASURED], record->request.workload))
        run_note(record, "No time compression ratio up to %.4g meets the on-time rule.", found.tcr);
    else if (found.is_limit)
        run_note(record, "The lowest time compression ratio found to meet the on-time rule is %.4g.", found.tcr);
    else if (found.tcr == min)
        run_note(record, "The update stream is too short for a time compression ratio below %.4g.", found.tcr);
    else
        run_note(record, "No ratio failed: the run is too short to fall a second behind. %.4g is its own pace.",
                 found.tcr);
    return GB_OK;
}

static gb_status run_and_publish(run_job *job) {
    run_record *const record = &job->record;
    TRY(prepare(job));
    TRY(record->request.finds_tcr ? find_tcr(job) : run_once(job));
    const run_results *const results = record->results;
    if (results->warmup_was_cut)
        run_note(record, "The warm-up ended after %.3f s, when it had used half of the run.",
                 results->phases[PHASE_WARMUP].seconds);
    if (results->stream_ran_out)
        run_note(record, "The updates ran out after %.3f s of the %g s to be measured.",
                 results->phases[PHASE_MEASURED].seconds, record->request.settings.duration_seconds);
    if (results->first_error.status != GB_OK)
        terminal_note("The first error: %s", results->first_error.message);
    return run_publish(job->call, record, &job->opened);
}

static gb_status run(invocation *call) {
    run_job job = {.call = call};
    const gb_status status = close_target(&job, run_and_publish(&job));
    call->check_failed = status == GB_OK && !run_has_passed(&job.record);
    if (job.has_parameters)
        parameters_free(&job.parameters);
    feed_close(&job.record.feed);
    free(job.record.results);
    buffer_free(&job.record.notes);
    return status;
}

const command command_run = {
    .name = "run",
    .arguments = "DB DATA",
    .min_arguments = 2,
    .max_arguments = 2,
    .summary = "Run the Interactive workload, and show throughput and latencies",
    .details = "DB is a database folder or a postgresql:// URL. The run works on a scratch copy unless --in-place\n"
               "is given. It fails if an operation is refused, or if a schedule is missed by the 95% rule.\n"
               "DB may also be pipe:COMMAND, which is loaded if it is empty, and has no scratch copy.\n"
               "--log needs --in-place, or --only reads.",
    .example = "run db data --threads 4 --tcr auto --out results",
    .flags = {workload_flags, run_flags, database_flags, file_flags, log_flags},
    .run = run,
};

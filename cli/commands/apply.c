/* gabbro apply: applies a data set's updates, starting with the first that the database lacks. */
#include <inttypes.h>
#include <stdio.h>

#include "base/text/parse_value.h"
#include "cli/file_flags.h"
#include "cli/log_flags.h"
#include "cli/output.h"
#include "cli/target.h"
#include "workload/harness/driver/driver.h"

static const flag apply_flags[] = {
    {"until", "TIME", "stop before the updates at or after this date or time, such as 2012-12-01"},
    {"threads", "N", "how many workers (default 1); the graph ends the same"},
    {"keep-going", NULL, "pass over the updates that are refused, instead of stopping at the first"},
    {0},
};

static gb_status parse(const invocation *call, driver_settings *settings) {
    *settings = driver_apply_settings(terminal_progress());
    settings->stops_at_error = !flag_given(call, "keep-going");
    uint64_t threads = settings->threads;
    TRY(flag_count(call, "threads", 1, DRIVER_MAX_THREADS, &threads));
    settings->threads = (uint32_t)threads;
    const char *const until = flag_text(call, "until");
    if (until && parse_time(until, strlen(until), GB_TIMESTAMP, DATES_UNAMBIGUOUS, &settings->until_ms) != GB_OK)
        return FAIL(GB_INVALID, "--until takes a date or time such as 2012-12-01, not \"%s\"", until);
    return GB_OK;
}

static gb_status print(const invocation *call, const run_results *results, const feed_summary *stream) {
    const phase_results *const phase = &results->phases[PHASE_MEASURED];
    const phase_totals totals = results_total(phase);
    const uint64_t held = applied_count(&results->after);
    if (!call->json) {
        terminal_clear_line();
        printf("Applied %" PRIu64 " updates in %.2f s. The database stands at %" PRIu64 " of %" PRIu64 ".\n",
               totals.operations, phase->seconds, held, stream->updates);
        return GB_OK;
    }
    buffer document = {0};
    json_writer json = {.out = &document, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_count(&json, "applied", totals.operations);
    json_add_count(&json, "errors", totals.errors);
    json_add_count(&json, "already_applied", applied_count(&results->before));
    json_add_count(&json, "remaining", stream->updates - held);
    json_add_double(&json, "seconds", phase->seconds);
    json_add_double(&json, "throughput", totals.throughput);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status apply(invocation *call, target *system, update_feed *feed, const driver_settings *settings) {
    run_results *results;
    gb_status status = driver_run(system, feed, NULL, settings, &results);
    if (status == GB_CANCELLED)
        return FAIL(GB_CANCELLED, "interrupted; the same command goes on from here");
    TRY(status);
    call->check_failed = results->first_error.status != GB_OK;
    if (call->check_failed)
        terminal_note("Updates refused and passed over: %" PRIu64 ". The first: %s",
                      results_total(&results->phases[PHASE_MEASURED]).errors, results->first_error.message);
    status = print(call, results, &feed->summary);
    free(results);
    return status;
}

static gb_status run(invocation *call) {
    driver_settings settings;
    file_format format;
    dataset data;
    opened_target opened;
    update_feed feed;
    TRY(parse(call, &settings));
    TRY(file_flags_read(call, &format));
    TRY(dataset_open(call->arguments[1], &data));
    TRY(target_open(call, call->arguments[0], ACCESS_WRITE, &opened));
    gb_status status = feed_open(&data, &format, feed_default_workload(&data), terminal_progress(), &feed);
    if (status == GB_OK)
        status = apply(call, opened.system, &feed, &settings);
    feed_close(&feed);
    return target_close(&opened, status);
}

const command command_apply = {
    .name = "apply",
    .arguments = "DB DATA",
    .min_arguments = 2,
    .max_arguments = 2,
    .summary = "Apply a data set's inserts and deletes in time order",
    .details =
        "Each update is one transaction, which also records how far the stream has come. So after Ctrl-C, a\n"
        "crash or new batches, the same command resumes where the database stands.",
    .example = "apply db data --until 2012-12-01",
    .flags = {apply_flags, database_flags, file_flags, log_flags},
    .run = run,
};

/* gabbro audit: crashes the workload again and again, and judges what is left each time. */
#include <inttypes.h>
#include <stdio.h>

#include "base/hash.h"
#include "cli/disclose.h"
#include "cli/file_flags.h"
#include "cli/log_flags.h"
#include "cli/output.h"
#include "cli/target.h"
#include "cli/workload.h"
#include "remote/pipe.h"
#include "workload/harness/audit/others/others.h"
#include "workload/harness/report/report.h"

enum { DEFAULT_CRASHES = 10, MAX_CRASHES = 1000000 };

static const flag audit_flags[] = {
    {"crashes", "N", "how many times to crash (default 10)"},
    {"power-loss", NULL, "at each crash, also discard or tear whatever is not yet synced"},
    {"alternate", NULL, "make every second crash a power loss"},
    {"during", "MOMENT",
     "aim at one of random, commit, cascade, flush, compaction, recovery (default: all in turn)"},
    {"server", "COMMAND", "for another system, the shell command that runs its server: it is started and killed"},
    {0},
};

typedef struct audit_job {
    workload_request request;
    audit_settings settings;
    audit_results results;
    path_name scratch; /* empty with --in-place */
    bool keeps_database;
    bool is_other_system;
    audit_subject subject; /* of that system */
} audit_job;

static gb_status parse_system(const invocation *call, audit_job *job) {
    const audit_settings *const settings = &job->settings;
    TRY(target_check_flags(call, settings->path));
    job->is_other_system = target_is_other_system(settings->path);
    job->subject = (audit_subject){.server_command = flag_text(call, "server"),
                                   .clears = flag_given(call, "clear"),
                                   .is_in_place = job->request.is_in_place};
    job->request.is_in_place |= pipe_command_of(settings->path) != NULL;
    if (!job->is_other_system)
        return flag_given(call, "server")
                   ? FAIL(GB_INVALID, "--server is for a postgresql:// URL or a pipe:COMMAND")
                   : GB_OK;
    if (settings->kinds != CRASHES_KILL)
        return FAIL(GB_INVALID, "a power loss can be simulated only for a Gabbro folder: another system is killed");
    if (settings->aim != MOMENT_AIMS && settings->aim != MOMENT_RANDOM && settings->aim != MOMENT_CASCADE)
        return FAIL(GB_INVALID, "on another system, --during takes only random or cascade");
    return GB_OK;
}

static gb_status parse(const invocation *call, audit_job *job) {
    workload_request *const request = &job->request;
    TRY(workload_parse(call, call->arguments[1], request));
    if (request->finds_tcr)
        return FAIL(GB_INVALID, "an audit cannot use --tcr auto: find the ratio with `gabbro run`, and give it");
    if (flag_given(call, "power-loss") && flag_given(call, "alternate"))
        return FAIL(GB_INVALID, "--power-loss makes every crash a power loss, and --alternate half: give one");
    if (request->settings.mode == MODE_READS_ONLY)
        return FAIL(GB_INVALID, "an audit needs updates: reads alone have nothing to lose");
    if (!flag_given(call, "seed"))
        request->settings.seed = (uint32_t)hash_u64(clock_now_ns());
    uint32_t aim = MOMENT_AIMS;
    TRY(flag_choice(call, "during", crash_aim_names, &aim));
    if (aim == MOMENT_CASCADE && request->workload == SNB_V1)
        return FAIL(GB_INVALID, "--during cascade needs the v2 workload: v1 deletes nothing");
    job->settings = (audit_settings){.path = call->arguments[0],
                                     .data = &request->data,
                                     .workload = request->workload,
                                     .plans = request->plans,
                                     .driver = request->settings,
                                     .crashes = DEFAULT_CRASHES,
                                     .kinds = flag_given(call, "power-loss")  ? CRASHES_POWER_LOSS
                                              : flag_given(call, "alternate") ? CRASHES_ALTERNATE
                                                                              : CRASHES_KILL,
                                     .aim = aim,
                                     .listener = terminal_progress()};
    TRY(flag_count(call, "crashes", 1, MAX_CRASHES, &job->settings.crashes));
    TRY(file_flags_read(call, &job->settings.format));
    TRY(parse_system(call, job));
    return database_options(call, &job->settings.options);
}

/* ---- Output ---- */

static void add_crash_row(text_table *table, size_t index, const crash_record *crash) {
    table_add_value(table, gb_int((int64_t)index + 1));
    table_add(table, "%s", crash->is_power_loss ? "power loss" : "kill -9");
    table_add(table, "%s", crash_moment_name(crash->during));
    table_add(table, "%s", crash->disk.struck);
    const uint64_t counts[] = {crash->acknowledged, crash->found.lost, crash->found.partial, crash->found.problems,
                               (uint64_t)(crash->recovery_ms + 0.5)};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        table_add_value(table, gb_int((int64_t)counts[i]));
    const bool is_clean = verdict_is_clean(crash->found);
    table_add(table, "%s", is_clean ? "intact" : "FAILED");
    table_set_tone(table, is_clean ? TONE_GOOD : TONE_BAD);
}

static gb_status print_table(const audit_job *job) {
    static const char *const headings[] = {"crash", "kind",    "during",   "at call",     "acknowledged",
                                           "lost",  "partial", "problems", "recovery ms", "verdict"};
    const audit_results *const results = &job->results;
    text_table table = {.columns = COUNT_OF(headings)};
    table_add_headings(&table, headings);
    for (size_t i = 0; i < results->crashes.count; i++)
        add_crash_row(&table, i, &results->crashes.items[i]);
    TRY(table_print(&table));
    printf("\n%s%s%s: %zu of %" PRIu64 " crashes; the database holds %" PRIu64 " of %" PRIu64
           " updates; seed %" PRIu64 "\n",
           terminal_tone(results->passed ? TONE_GOOD : TONE_BAD), results->passed ? "Passed" : "FAILED",
           terminal_tone(TONE_PLAIN), results->crashes.count, job->settings.crashes, results->held,
           results->stream.updates, job->settings.driver.seed);
    return GB_OK;
}

static void add_notes(json_writer *json, const audit_job *job) {
    json_open_array(json, "notes");
    json_add_text(json, NULL,
                  job->settings.kinds == CRASHES_KILL
                      ? "kill -9 leaves the page cache intact, so this audit does not show that commits are synced."
                      : "Power losses are simulated, by discarding or tearing all that was not synced.");
    json_add_text(json, NULL, "The timeline leaves out the time spent judging each crash.");
    json_close_array(json);
}

/* A URL may hold a password, and so may a command, so neither is shown. NULL if no database of its own is kept. */
static const char *kept_database(const audit_job *job) {
    if (job->is_other_system)
        return job->subject.scratch_name[0] ? job->subject.scratch_name : NULL;
    return job->keeps_database ? job->settings.path : NULL;
}

/* `db` is NULL for another system, and if a failed audit has left a database that cannot be opened. */
static void write_document(json_writer *json, const invocation *call, const audit_job *job, gb_db *db) {
    json_open_object(json, NULL);
    audit_add_json(json, &job->results);
    json_add_count(json, "seed", job->settings.driver.seed);
    json_add_text(json, "target",
                  !job->is_other_system                 ? "gabbro"
                  : pipe_command_of(job->settings.path) ? "pipe"
                                                        : "postgresql");
    json_add_text(json, "durability",
                  job->is_other_system                            ? "as configured"
                  : job->settings.options.flags & GB_OPEN_RELAXED ? "relaxed"
                                                                  : "synced");
    json_add_text(json, "kept", kept_database(job));
    workload_add_json(json, &job->request, &job->results.stream, db);
    add_notes(json, job);
    disclose(json, call, db, &job->request.data, &job->results.stream);
    json_close_object(json);
}

static gb_status write_report(const char *folder, const buffer *document, gb_db *db) {
    path_name page;
    if (db)
        TRY(workload_report_load(db, folder));
    TRY(report_add(folder, REPORT_AUDIT, buffer_text(document), &page));
    terminal_note("Report: %s", page.text);
    return GB_OK;
}

static gb_status publish(const invocation *call, const audit_job *job) {
    gb_options reading = job->settings.options;
    reading.flags |= GB_OPEN_READ_ONLY;
    gb_db *db = NULL;
    const gb_status opened = job->is_other_system ? GB_OK : gb_db_open(job->settings.path, &reading, &db);
    if (job->results.passed)
        TRY(opened);
    buffer document = {0};
    json_writer json = {.out = &document, .style = JSON_INDENTED};
    write_document(&json, call, job, db);
    failure outcome = {0};
    if (failure_keep(&outcome, buffer_status(&document)) == GB_OK && job->request.out)
        failure_keep(&outcome, write_report(job->request.out, &document, db));
    gb_db_close(db);
    failure_keep(&outcome, call->json ? json_print(&json) : print_table(job));
    buffer_free(&document);
    return failure_raise(&outcome);
}

static void explain_failure(const audit_job *job) {
    const buffer *const findings = &job->results.findings;
    for (size_t at = 0; at < findings->size; at += strlen(findings->data + at) + 1)
        terminal_note("%s", findings->data + at);
    const char *const kept = kept_database(job);
    terminal_note("The audit failed with --seed %" PRIu64 ". The database is %s%s", job->settings.driver.seed,
                  !kept                  ? "left as it is"
                  : job->is_other_system ? "kept on the server as "
                                         : "kept at ",
                  kept ? kept : "");
}

/* ---- The command ---- */

static gb_status audit(invocation *call, audit_job *job) {
    gb_status status = job->is_other_system ? audit_run_other(&job->settings, &job->subject, &job->results)
                                            : audit_run(&job->settings, &job->results);
    terminal_clear_line();
    job->keeps_database = !job->results.passed && job->results.crashes.count > 0 && status != GB_CANCELLED;
    if (status == GB_OK)
        status = publish(call, job);
    if (job->results.errors > 0)
        terminal_note("%" PRIu64 " operations were refused; `gabbro run` says why", job->results.errors);
    if (job->keeps_database)
        explain_failure(job);
    else if (kept_database(job))
        terminal_note("gabbro: the scratch database %s is left behind", kept_database(job));
    call->check_failed = !job->results.passed;
    audit_results_free(&job->results);
    return status;
}

/* The audit starts from what the folder holds, so the folder first catches up. From then on only the children open
 * it with the log. */
static gb_status hand_log_to_children(const invocation *call, audit_settings *settings) {
    database opened;
    TRY(database_open(call, settings->path, ACCESS_WRITE, &opened));
    settings->options.log = NULL;
    settings->log_url = flag_text(call, "log");
    settings->log_options = call->log_options;
    return database_close(&opened, GB_OK);
}

static gb_status run(invocation *call) {
    audit_job job = {0};
    TRY(parse(call, &job));
    if (call->log && job.request.is_in_place)
        TRY(hand_log_to_children(call, &job.settings));
    if (job.request.out)
        TRY(report_prepare(job.request.out));
    if (pipe_command_of(call->arguments[0]) && !flag_given(call, "in-place"))
        target_note_no_scratch();
    if (job.request.is_in_place || job.is_other_system)
        return audit(call, &job);
    TRY(database_make_scratch(call->arguments[0], &job.settings.options, &job.scratch));
    job.settings.path = job.scratch.text;
    const gb_status status = audit(call, &job);
    if (!job.keeps_database)
        folder_remove(job.scratch.text);
    return status;
}

const command command_audit = {
    .name = "audit",
    .arguments = "DB DATA",
    .min_arguments = 2,
    .max_arguments = 2,
    .summary = "Crash the Interactive workload again and again, and verify each recovery",
    .details =
        "After each crash, every acknowledged update must be there in full, every other one whole or absent,\n"
        "and the integrity check clean. It works on a scratch copy unless --in-place is given. A failure ends\n"
        "the audit, prints its seed and keeps the database.\n"
        "DB may be a postgresql:// URL or pipe:COMMAND, which is loaded if it is empty. The audit kills only what "
        "it\n"
        "starts: the command of --server, and that of the pipe. A pipe has no scratch copy.\n"
        "--log needs --in-place. Each process that recovers becomes the log's writer.",
    .example = "audit db data --crashes 20 --power-loss --out results",
    .flags = {audit_flags, workload_flags, database_flags, file_flags, log_flags},
    .run = run,
};

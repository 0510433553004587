/* gabbro bi: runs the Business Intelligence workload. */
#include <gabbro/snb_load.h>
#include <inttypes.h>
#include <math.h>

#include "base/calendar.h"
#include "base/clock.h"
#include "base/machine.h"
#include "cli/bi_output.h"
#include "cli/database.h"
#include "cli/disclose.h"
#include "cli/file_flags.h"
#include "cli/log_flags.h"
#include "cli/target.h"
#include "cli/terminal.h"
#include "cli/workload.h"
#include "workload/harness/bi_driver/official_files.h"
#include "workload/harness/report/report.h"
#include "workload/snb/schema/schema.h"

enum { MAX_BINDINGS = 10000 };

static const flag bi_flags[] = {
    {"mode", "disjoint|concurrent",
     "whether a throughput batch reads after its writes (the default) or during them"},
    {"threads", "N", "how many write, and read in a throughput batch (default: one for each core)"},
    {"batches", "N", "the most throughput batches; 0 for the power batch alone"},
    {"duration", "S", "start no throughput batch after S seconds of them (default 3600)"},
    {"bindings", "N", "how many reads of each variant in a batch (default 30)"},
    {"parameters", "DIR", "the folder of bi-1.csv and so on (default: found in DATA, or else curated)"},
    {"only", "reads", "leave the writes out"},
    {"sf", "X", "the scale factor, for the scores (default: estimated)"},
    {"price", "DOLLARS", "the total cost of ownership, for the per-dollar scores"},
    PRICING_FLAG,
    PLANS_FLAG,
    {"in-place", NULL, "change DB itself, resuming where it stands, instead of a scratch copy"},
    {"out", "DIR", "write the official files and report.html there"},
    {0},
};

typedef struct bi_job {
    const invocation *call;
    bi_record record;
    file_format format;
    update_feed feed;
    bi_files files;
} bi_job;

static gb_status parse(const invocation *call, bi_record *record) {
    static const char *const modes[] = {"disjoint", "concurrent", NULL};
    static const char *const parts[] = {"reads", NULL};
    bi_settings *const settings = &record->settings;
    *settings = (bi_settings){.max_batches = UINT32_MAX, .duration_seconds = BI_SPECIFIED_WINDOW_SECONDS};
    uint64_t threads = machine_cores(), bindings = BI_SPECIFIED_BINDINGS;
    uint32_t mode = 0, part = 0;
    TRY(flag_choice(call, "mode", modes, &mode));
    TRY(flag_choice(call, "only", parts, &part));
    TRY(flag_count(call, "threads", 1, DRIVER_MAX_THREADS, &threads));
    TRY(flag_count(call, "bindings", 1, MAX_BINDINGS, &bindings));
    TRY(flag_count(call, "batches", 0, UINT32_MAX, &settings->max_batches));
    TRY(flag_real(call, "duration", 0.001, 1e8, &settings->duration_seconds));
    TRY(flag_real(call, "sf", 0.0001, 100000, &settings->scale_factor));
    TRY(flag_real(call, "price", 0.01, 1e12, &record->price));
    if (flag_given(call, "price") && flag_given(call, "pricing"))
        return FAIL(GB_INVALID, "--price and --pricing both give the price: leave one out");
    TRY(target_plans(call, &settings->plans));
    settings->is_concurrent = mode == 1;
    settings->skips_writes = flag_given(call, "only");
    settings->threads = (uint32_t)threads;
    settings->bindings = (uint32_t)bindings;
    record->out = flag_text(call, "out");
    return dataset_open(call->arguments[1], &record->data);
}

static gb_status read_parameters(const invocation *call, const file_format *format, bi_record *record) {
    const char *const given = flag_text(call, "parameters");
    TRY(given ? path_format(&record->parameters, "%s", given) : bindings_find(&record->data, &record->parameters));
    return given || *record->parameters.text ? bindings_read(&record->bindings, record->parameters.text, format)
                                             : GB_OK;
}

/* Estimates the scale factor from the number of messages, to one significant digit. */
static gb_status estimate_scale(gb_txn *txn, bi_record *record) {
    uint64_t posts, comments;
    TRY(gb_node_count(txn, SNB_POST, &posts));
    TRY(gb_node_count(txn, SNB_COMMENT, &comments));
    const double scale = scale_factor_of_messages((double)max_u64(posts + comments, 1));
    const double units_in_one = pow(10, -floor(log10(scale)));
    record->settings.scale_factor = round(scale * units_in_one) / units_in_one;
    record->is_scale_estimated = true;
    return GB_OK;
}

static gb_status read_load_time(gb_txn *txn, double *seconds) {
    const void *note;
    size_t size;
    gb_status status = gb_note_get(txn, GB_SNB_LOAD_NOTE, &note, &size);
    if (status == GB_NOT_FOUND)
        terminal_note(
            "The database has no record of its load, so the load time is only that of filling the cache.");
    if (status != GB_OK)
        return status == GB_NOT_FOUND ? GB_OK : status;
    arena memory = {0};
    const json_node *load;
    if ((status = json_parse(note, size, &memory, &load)) == GB_OK)
        *seconds = json_number(json_member(load, "seconds"), 0);
    arena_free(&memory);
    return status;
}

/* The rules allow no warm-up, so filling the cache is counted as part of the load. */
static gb_status finish_loading(gb_db *db, bi_record *record) {
    gb_txn *txn;
    TRY(gb_txn_begin(db, GB_TXN_READ_ONLY, &txn));
    gb_status status = read_load_time(txn, &record->settings.load_seconds);
    if (status == GB_OK && record->settings.scale_factor == 0)
        status = estimate_scale(txn, record);
    gb_txn_abort(txn);
    TRY(status);
    terminal_live_line("filling the cache");
    const uint64_t start_ns = clock_now_ns();
    TRY(gb_db_warm(db));
    record->settings.load_seconds += clock_seconds_since(start_ns);
    record->memory_bytes = gb_db_counter(db, GB_COUNTER_MEMORY_BYTES);
    return GB_OK;
}

static gb_status finish_batch(void *context, const bi_batch *batch, const bi_read *reads, size_t count) {
    const civil_date day = calendar_date(batch->midnight_ms);
    terminal_note("%04d-%02d-%02d, %s: %" PRIu64 " updates in %.3f s, %zu reads in %.3f s", day.year, day.month,
                  day.day, batch->is_power ? "power" : "throughput", batch->updates, batch->write_seconds, count,
                  batch->read_seconds);
    return bi_files_add(context, batch, reads, count);
}

static gb_status run_batches(bi_job *job, gb_db *db) {
    bi_record *const record = &job->record;
    const progress *const listener = terminal_progress();
    TRY(snb_schema_verify(gb_db_schema(db)));
    if (flag_given(job->call, "pricing"))
        TRY(report_add_pricing(record->out, flag_text(job->call, "pricing"), &record->price));
    if (record->out)
        TRY(report_prepare(record->out));
    TRY(feed_open(&record->data, &job->format, feed_default_workload(&record->data), listener, &job->feed));
    TRY(finish_loading(db, record));
    TRY(bindings_curate(&record->bindings, db, listener));
    if (record->out)
        TRY(bi_files_open(record->out, &record->settings, &job->files));
    const bi_run run = {record->settings, db, &job->feed, &record->bindings, listener, finish_batch, &job->files};
    return bi_play(&run, &record->outcome);
}

static gb_status run_and_publish(bi_job *job) {
    const invocation *const call = job->call;
    TRY(parse(call, &job->record));
    TRY(file_flags_read(call, &job->format));
    TRY(read_parameters(call, &job->format, &job->record));
    const database_access access = job->record.settings.skips_writes ? ACCESS_READ
                                   : flag_given(call, "in-place")    ? ACCESS_WRITE
                                                                     : ACCESS_SCRATCH;
    database opened;
    TRY(database_open(call, call->arguments[0], access, &opened));
    const gb_status played = run_batches(job, opened.db);
    if (played != GB_OK)
        return database_close(&opened, bi_files_close(&job->files, played));
    failure outcome = {0}; /* the run is over, so its scores are printed whatever fails from here on */
    failure_keep(&outcome, bi_files_close(&job->files, GB_OK));
    if (job->record.out)
        failure_keep(&outcome, workload_report_load(opened.db, job->record.out));
    failure_keep(&outcome, bi_publish(call, &job->record, opened.db));
    failure_keep(&outcome, database_close(&opened, GB_OK));
    return failure_raise(&outcome);
}

static gb_status run(invocation *call) {
    bi_job *const job = calloc(1, sizeof *job);
    if (!job)
        return FAIL_NO_MEMORY();
    job->call = call;
    bindings_start(&job->record.bindings);
    const gb_status status = run_and_publish(job);
    feed_close(&job->feed);
    bindings_free(&job->record.bindings);
    VECTOR_FREE(&job->record.outcome.batches);
    free(job);
    return status;
}

const command command_bi = {
    .name = "bi",
    .arguments = "DB DATA",
    .min_arguments = 2,
    .max_arguments = 2,
    .summary = "Run the Business Intelligence workload, and show its scores",
    .details =
        "A batch is one day's inserts and deletes, and 30 reads of each of the 28 query variants. The first day\n"
        "is the power batch, and the rest are throughput batches. The run works on a scratch copy unless\n"
        "--in-place is given. --log needs --in-place, or --only reads.",
    .example = "bi db data --mode concurrent --sf 1 --out results",
    .flags = {bi_flags, database_flags, file_flags, log_flags},
    .run = run,
};

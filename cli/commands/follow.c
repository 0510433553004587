/* gabbro follow: keeps a folder up to date with a log. The library's own thread applies the commits, so this file
 * only opens the replica, watches it, and says what it is waiting for. */
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/database.h"
#include "cli/exit_status.h"
#include "cli/log_flags.h"
#include "cli/output.h"
#include "cli/terminal.h"

enum {
    POLL_MS = 50,
    REOPEN_POLLS = 10, /* between attempts to open */
    GRACE_POLLS = 40   /* that an opening is given to finish after a signal */
};

typedef struct follow_job {
    const invocation *call;
    bool is_once;
    gb_db *db;             /* NULL until the log has a database */
    gb_status noted;       /* what it last said that it was waiting for; GB_OK while it follows */
    atomic_bool is_opened; /* the attempts to open have ended */
} follow_job;

static void pause_briefly(void) { clock_sleep_until(clock_now_ns() + POLL_MS * NS_PER_MS); }

static void note_change(follow_job *job, gb_status status) {
    if (status == job->noted)
        return;
    job->noted = status;
    if (status == GB_OK)
        terminal_note("Following the log from position %" PRIu64, gb_db_position(job->db));
    else if (status == GB_NOT_FOUND)
        terminal_note("The log is empty: %s", job->is_once ? "there is nothing to follow" : "waiting for a writer");
    else
        terminal_note("Waiting for Kafka: %s", gb_status_message(status));
}

/* ---- Opening ---- */

/* gb_db_open() cannot be cancelled, and may have a long log to apply. A replica survives a crash at any point, so
 * if the call outlasts a signal, this thread ends the process. */
static void *end_if_stuck(void *context) {
    const follow_job *const job = context;
    for (uint32_t polls = 0; !job->is_opened; polls += terminal_interrupted()) {
        if (polls == GRACE_POLLS) {
            terminal_note("Stopped before catching up");
            if (job->call->json && !job->is_once)
                (void)puts("{\"position\": null}");
            (void)fflush(stdout);
            _exit(job->is_once ? EXIT_INTERRUPTED : EXIT_DONE);
        }
        pause_briefly();
    }
    return NULL;
}

static gb_status open_when_possible(follow_job *job, const gb_options *options) {
    while (!terminal_interrupted()) {
        const gb_status status = gb_db_open(job->call->arguments[0], options, &job->db);
        if (status != GB_NOT_FOUND && (status != GB_UNAVAILABLE || job->is_once))
            return status;
        note_change(job, status);
        if (job->is_once)
            return GB_OK;
        for (uint32_t polls = 0; polls < REOPEN_POLLS && !terminal_interrupted(); polls++)
            pause_briefly();
    }
    return job->is_once ? FAIL(GB_CANCELLED, "interrupted") : GB_OK;
}

static gb_status open_replica(follow_job *job) {
    gb_options options;
    pthread_t watchdog;
    TRY(database_options(job->call, &options));
    options.flags |= GB_OPEN_REPLICA;
    terminal_progress(); /* catches the signals */
    if (pthread_create(&watchdog, NULL, end_if_stuck, job) != 0)
        return FAIL(GB_NO_MEMORY, "cannot start a thread");
    const gb_status status = open_when_possible(job, &options);
    job->is_opened = true;
    pthread_join(watchdog, NULL);
    return status;
}

/* ---- Following ---- */

static gb_status follow_until_signal(follow_job *job) {
    job->noted = GB_NOT_FOUND; /* so that it says where it starts */
    for (; !terminal_interrupted(); pause_briefly()) {
        const gb_status status = gb_db_log_status(job->db);
        if (status != GB_OK && status != GB_UNAVAILABLE)
            return status;
        note_change(job, status);
        terminal_live_line("position %" PRIu64 ", %" PRIu64 " messages behind", gb_db_position(job->db),
                           gb_db_counter(job->db, GB_COUNTER_LAG_MESSAGES));
    }
    terminal_clear_line();
    return GB_OK;
}

static gb_status print_position(const invocation *call, gb_position position) {
    if (!call->json) {
        if (position > 0)
            printf("%s is at position %" PRIu64 "\n", call->arguments[0], position);
        return GB_OK;
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_count(&json, "position", position);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status run(invocation *call) {
    follow_job job = {.call = call, .is_once = flag_given(call, "once")};
    TRY(log_flags_require(call));
    TRY(open_replica(&job));
    const gb_status status = job.db && !job.is_once ? follow_until_signal(&job) : GB_OK;
    const gb_position position = gb_db_position(job.db);
    TRY(database_close(&(database){.db = job.db}, status));
    return print_position(call, position);
}

static const flag flags[] = {
    {"once", NULL, "stop at the log's end"},
    {0},
};

const command command_follow = {
    .name = "follow",
    .arguments = "DB",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Keep a replica up to date with a log on Kafka",
    .details = "A missing DB is created, if the log goes back to the start; otherwise begin with a backup.\n"
               "It waits while the log is empty or Kafka is away, and ends on Ctrl-C or SIGTERM. Commands that "
               "only\n"
               "read work on DB meanwhile. To serve reads as commits arrive, use `gabbro exec --replica` instead.",
    .example = "follow copy.db --log kafka://localhost:9092/social",
    .flags = {flags, log_flags, database_flags},
    .run = run,
};

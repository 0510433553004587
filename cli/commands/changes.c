/* gabbro changes: follows a log with a scratch replica, and prints each commit as it is applied. */
#include <inttypes.h>

#include "base/io/temporary.h"
#include "cli/changes/commit_json.h"
#include "cli/changes/consumer.h"
#include "cli/database.h"
#include "cli/log_flags.h"
#include "cli/terminal.h"

enum { STATUS_CHECK_MS = 50, EMPTY_LOG_CHECK_MS = 500 };

typedef struct change_feed {
    gb_options options; /* of the scratch replica, but without the log */
    const char *from;   /* or NULL */
    bool is_once;
    bool has_after;
    gb_position after;
    buffer pending;
    failure failed; /* of printing, which goes on until the replica has closed */
} change_feed;

static gb_status print_commit(void *context, const watched_commit *commit) {
    change_feed *const feed = context;
    const bool is_wanted = commit->position > feed->after;
    return failure_keep(&feed->failed,
                        is_wanted ? commit_write_json(commit, &feed->pending, consumer_write) : consumer_pause(0));
}

static gb_status open_to_read(const change_feed *feed, const char *path, database *opened) {
    gb_options reading = feed->options;
    reading.flags |= GB_OPEN_READ_ONLY;
    *opened = (database){0};
    return gb_db_open(path, &reading, &opened->db);
}

static gb_status copy_start(const change_feed *feed, gb_db *original, const char *folder) {
    if (gb_db_role(original) == GB_ROLE_NONE)
        return FAIL(GB_INVALID, "%s belongs to no log, so it has no position to start from", feed->from);
    return gb_db_backup(original, folder);
}

static gb_status check_start(const change_feed *feed, gb_position position) {
    if (!feed->has_after || position <= feed->after)
        return GB_OK;
    return FAIL(GB_INVALID,
                "%s is at position %" PRIu64 ", so it cannot give the changes after %" PRIu64
                "; use an older backup",
                feed->from, position, feed->after);
}

/* The position is the copy's, since the original may be following the log meanwhile. */
static gb_status start_from_copy(const change_feed *feed, const char *folder) {
    database opened;
    TRY(open_to_read(feed, feed->from, &opened));
    TRY(database_close(&opened, copy_start(feed, opened.db, folder)));
    TRY(open_to_read(feed, folder, &opened));
    return database_close(&opened, check_start(feed, gb_db_position(opened.db)));
}

/* `*db` stays NULL if the log is empty, and the command is not to wait. */
static gb_status catch_up(const change_feed *feed, const gb_log *log, const char *folder, gb_db **db) {
    gb_options following = feed->options;
    following.flags |= GB_OPEN_REPLICA | GB_OPEN_RELAXED;
    following.log = log;
    gb_status status;
    while ((status = gb_db_open(folder, &following, db)) == GB_NOT_FOUND && !feed->from) {
        if (feed->is_once)
            return GB_OK;
        TRY(consumer_pause(EMPTY_LOG_CHECK_MS));
    }
    return status;
}

/* The replica's own thread prints. This returns only with a failure. */
static gb_status await_failure(gb_db *db) {
    for (gb_status last = GB_OK;;) {
        TRY(consumer_pause(STATUS_CHECK_MS));
        const gb_status status = gb_db_log_status(db);
        if (status != GB_OK && status != GB_UNAVAILABLE)
            return status;
        if (status != last)
            terminal_note("gabbro: %s", status == GB_OK ? "the log is back" : gb_status_message(status));
        last = status;
    }
}

static gb_status follow_in(change_feed *feed, gb_log *log, const char *folder) {
    database replica = {0};
    if (feed->from)
        TRY(start_from_copy(feed, folder));
    log_watch(log, print_commit, feed);
    TRY(catch_up(feed, log, folder, &replica.db));
    return database_close(&replica, feed->is_once ? GB_OK : await_failure(replica.db));
}

static gb_status follow_in_scratch(change_feed *feed, gb_log *log) {
    path_name folder;
    TRY(folder_create_temporary("changes", &folder));
    const gb_status status = follow_in(feed, log, folder.text);
    database_remove_scratch(folder.text);
    return status;
}

static gb_status run(invocation *call) {
    change_feed feed = {.from = flag_text(call, "from"),
                        .is_once = flag_given(call, "once"),
                        .has_after = flag_given(call, "after")};
    TRY(log_flags_require(call));
    TRY(flag_count(call, "after", 0, INT64_MAX, &feed.after));
    TRY(database_options(call, &feed.options));
    feed.options.log = NULL;
    consumer_begin();
    const gb_status status = follow_in_scratch(&feed, call->log);
    buffer_free(&feed.pending);
    consumer_end();
    return feed.failed.status == GB_OK ? status : failure_raise(&feed.failed);
}

static const flag own_flags[] = {
    {"once", NULL, "stop at the end of the log"},
    {"after", "N", "print only the commits after position N"},
    {"from", "DB", "start from a copy of this backup or replica, and not from the start of the log"},
    {0},
};

const command command_changes = {
    .name = "changes",
    .arguments = "",
    .summary = "Print each commit of a log as a line of JSON",
    .details = "A line has the commit's position, and the nodes and edges that it created, updated or deleted.\n"
               "The command keeps a scratch replica of the whole graph, in $TMPDIR.",
    .example = "changes --log kafka://localhost:9092/social --after 1200",
    .flags = {own_flags, log_flags, database_flags},
    .run = run,
};

#include "cli/database.h"

#include <stdlib.h>

#include "base/io/temporary.h"
#include "cli/terminal.h"

#define MIN_MEMORY_BYTES (16 * MIB)

const flag database_flags[] = {
    {"memory", "SIZE", "the memory budget, such as 512M (default: a quarter of the machine's)"},
    {"cache", "SIZE|off", "the graph cache's share of the budget (default: what storage leaves)"},
    {"relaxed", NULL, "do not sync commits: they survive a crash of the process, not of the machine"},
    {0},
};

gb_status database_options(const invocation *call, gb_options *options) {
    *options = gb_options_default();
    const char *const cache = flag_text(call, "cache");
    options->log = call->log;
    if (flag_given(call, "replica"))
        options->flags |= GB_OPEN_REPLICA;
    if (flag_given(call, "relaxed"))
        options->flags |= GB_OPEN_RELAXED;
    if (cache && strcmp(cache, "off") == 0)
        options->flags |= GB_OPEN_NO_CACHE;
    else
        TRY(flag_bytes(call, "cache", 1, &options->cache_bytes));
    return flag_bytes(call, "memory", MIN_MEMORY_BYTES, &options->memory_bytes);
}

/* The folder goes beside the database, so that the copy can use hard links; if that fails, in the temporary
 * folder. */
static gb_status create_scratch_folder(const char *path, path_name *scratch) {
    path_name prefix;
    if (realpath(path, prefix.text) && folder_create_unique(prefix.text, "scratch", scratch) == GB_OK)
        return GB_OK;
    return folder_create_temporary("scratch", scratch);
}

void database_remove_scratch(const char *folder) {
    folder_remove(folder);
    if (path_kind_of(folder) != PATH_MISSING)
        terminal_note("gabbro: the scratch folder %s is left behind: it could not be removed", folder);
}

static gb_status detach_copy(const char *path, const gb_options *options) {
    database copy = {0};
    TRY(gb_db_open(path, options, &copy.db));
    return database_close(&copy, gb_db_detach(copy.db));
}

static gb_status fill_scratch(gb_db *original, const char *path, const gb_options *options) {
    TRY(gb_db_backup(original, path));
    return gb_db_role(original) == GB_ROLE_NONE ? GB_OK : detach_copy(path, options);
}

gb_status database_make_scratch(const char *path, const gb_options *options, path_name *scratch) {
    if (options->log)
        return FAIL(GB_INVALID, "--log needs --in-place, since a scratch copy must not write to the log");
    gb_options reading = *options;
    reading.flags |= GB_OPEN_READ_ONLY;
    gb_db *original;
    TRY(gb_db_open(path, &reading, &original));
    terminal_progress(); /* so that Ctrl-C lets the copy be removed */
    gb_status status = create_scratch_folder(path, scratch);
    if (status == GB_OK && (status = fill_scratch(original, scratch->text, options)) != GB_OK)
        database_remove_scratch(scratch->text);
    gb_db_close(original);
    return status;
}

/* After GB_BUSY with no log: opens the folder read-only if it belongs to a log. Otherwise that failure stands. */
static bool peek_if_offline(const char *path, gb_options options, gb_db **db) {
    failure busy = {0};
    failure_keep(&busy, GB_BUSY);
    options.flags = (options.flags & ~(uint32_t)GB_OPEN_CREATE) | GB_OPEN_READ_ONLY;
    if (!options.log && gb_db_open(path, &options, db) == GB_OK && gb_db_role(*db) == GB_ROLE_OFFLINE)
        return true;
    gb_db_close(*db);
    *db = NULL;
    (void)failure_raise(&busy);
    return false;
}

gb_status database_open(const invocation *call, const char *path, database_access access, database *opened) {
    gb_options options;
    *opened = (database){.is_scratch = access == ACCESS_SCRATCH};
    TRY(database_options(call, &options));
    TRY(opened->is_scratch ? database_make_scratch(path, &options, &opened->path)
                           : path_format(&opened->path, "%s", path));
    if (access == ACCESS_READ)
        options.flags |= options.log ? GB_OPEN_REPLICA : GB_OPEN_READ_ONLY;
    gb_status status = gb_db_open(opened->path.text, &options, &opened->db);
    if (status == GB_BUSY && access == ACCESS_WRITE && peek_if_offline(path, options, &opened->db))
        status = GB_OK;
    if (status == GB_OK && access == ACCESS_WRITE && gb_db_role(opened->db) == GB_ROLE_OFFLINE)
        status = FAIL(GB_READ_ONLY, "%s belongs to a log: give --log to write to it, or use `gabbro detach`", path);
    return status == GB_OK ? GB_OK : database_close(opened, status);
}

gb_status database_open_for_statements(const invocation *call, gb_options *options, gb_db **db) {
    const char *const path = call->arguments[0];
    if (options->log && options->flags & GB_OPEN_READ_ONLY)
        return FAIL(GB_INVALID, "--read-only cannot go with --log; --replica follows the log, and refuses writes");
    const gb_status status = gb_db_open(path, options, db);
    if (status != GB_BUSY || !peek_if_offline(path, *options, db))
        return status;
    options->flags |= GB_OPEN_READ_ONLY;
    return GB_OK;
}

/* A replica of an empty log fails to open. This one has a folder of its own, beside DB since it may grow large. */
gb_status database_require_empty_log(const invocation *call) {
    if (!call->log)
        return GB_OK;
    gb_options options;
    database probe = {.is_scratch = true};
    TRY(database_options(call, &options));
    options.flags |= GB_OPEN_REPLICA | GB_OPEN_RELAXED;
    terminal_progress(); /* so that Ctrl-C lets the folder be removed */
    if (folder_create_unique(call->arguments[0], "probe", &probe.path) != GB_OK)
        TRY(folder_create_temporary("probe", &probe.path));
    const gb_status status = database_close(&probe, gb_db_open(probe.path.text, &options, &probe.db));
    if (status == GB_OK)
        return FAIL(GB_DUPLICATE, "the log has a database already; `gabbro follow` makes a copy of it");
    if (status != GB_NOT_FOUND)
        return FAIL_WITHIN(status, "the log cannot take a new database");
    return terminal_interrupted() ? FAIL(GB_CANCELLED, "interrupted") : GB_OK;
}

gb_status database_put_in_log(const invocation *call) {
    const char *const path = call->arguments[0];
    if (!call->log)
        return GB_OK;
    database opened;
    terminal_live_line("putting the database in the log");
    gb_status status = database_open(call, path, ACCESS_WRITE, &opened);
    if (status == GB_OK)
        status = database_close(&opened, GB_OK);
    terminal_clear_line();
    return status == GB_OK ? GB_OK : FAIL_WITHIN(status, "%s is complete, but putting it in the log failed", path);
}

gb_status database_close(database *opened, gb_status status) {
    failure first = {0};
    failure_keep(&first, status);
    failure_keep(&first, gb_db_close(opened->db));
    opened->db = NULL;
    if (opened->is_scratch)
        database_remove_scratch(opened->path.text);
    return failure_raise(&first);
}

/* gabbro exec: reads Cypher statements and SNB operations, and writes their results, one line of JSON each, so that
 * a program in any language can drive the store. */
#include <fcntl.h>
#include <unistd.h>

#include "cli/exec/serve.h"
#include "cli/log_flags.h"
#include "cli/target.h"
#include "remote/postgres.h"

static gb_status serve_postgres(const invocation *call, int32_t input, const connection *settings) {
    opened_target opened;
    if (settings->is_read_only || flag_given(call, "create"))
        return FAIL(GB_INVALID, "--%s is for a Gabbro database", settings->is_read_only ? "read-only" : "create");
    TRY(target_open(call, call->arguments[0], ACCESS_WRITE, &opened));
    return target_close(&opened, exec_serve(input, settings, opened.system));
}

/* A missing database is created only on request: otherwise a mistyped path would pass for an empty graph. */
static gb_status open_database(const invocation *call, connection *settings) {
    const bool creates = flag_given(call, "create");
    gb_options options;
    const bool writes = !settings->is_read_only && !flag_given(call, "replica");
    if (creates && !writes)
        return FAIL(GB_INVALID, "--create contradicts --%s", settings->is_read_only ? "read-only" : "replica");
    TRY(database_options(call, &options));
    options.flags |= (creates ? GB_OPEN_CREATE : 0) | (settings->is_read_only ? GB_OPEN_READ_ONLY : 0);
    const gb_status status = database_open_for_statements(call, &options, &settings->db);
    settings->is_read_only = options.flags & GB_OPEN_READ_ONLY;
    if (status == GB_NOT_FOUND && !creates && writes)
        return FAIL(status, "%s; --create makes an empty one", gb_status_message(status));
    return status;
}

static gb_status serve_lines(const invocation *call, int32_t input) {
    connection settings;
    TRY(connection_configure(call, &settings));
    if (postgres_is_url(call->arguments[0]))
        return serve_postgres(call, input, &settings);
    TRY(open_database(call, &settings));
    opened_target opened = {.database.db = settings.db};
    gb_status status =
        gb_snb_is_schema(gb_db_schema(settings.db)) ? target_open_gabbro(settings.db, &opened.system) : GB_OK;
    if (status == GB_OK && flag_given(call, "warm"))
        status = gb_db_warm(settings.db);
    if (status == GB_OK)
        status = exec_serve(input, &settings, opened.system);
    return opened.system ? target_close(&opened, status) : database_close(&opened.database, status);
}

static gb_status run(invocation *call) {
    const char *const path = call->argument_count > 1 ? call->arguments[1] : "-";
    if (strcmp(path, "-") == 0)
        return serve_lines(call, STDIN_FILENO);
    const path_kind kind = path_kind_of(path);
    if (kind != PATH_FILE)
        return FAIL(GB_INVALID, "%s: %s", path, kind == PATH_MISSING ? "there is no such file" : "it is a folder");
    const int32_t input = open(path, O_RDONLY | O_CLOEXEC);
    if (input < 0)
        return FAIL_ERRNO("cannot open %s", path);
    const gb_status status = serve_lines(call, input);
    close(input);
    return status;
}

static const flag flags[] = {
    {"create", NULL, "if DB is missing, create it as an open database"},
    {"warm", NULL, "fill the cache from a Gabbro database before the first line is read"},
    REPLICA_FLAG,
    {0},
};

const command command_exec = {
    .name = "exec",
    .arguments = "DB [FILE]",
    .min_arguments = 1,
    .max_arguments = 2,
    .summary = "Run Cypher or SNB operations from a file or standard input, one line of JSON each",
    .details =
        "A line is {\"cypher\": ..., \"parameters\": {...}}, which is one transaction, or an operation as LDBC's "
        "v1\n"
        "or v2 driver writes it. Each gets one line back at once: its result, or {\"error\": ...}, after which "
        "the\n"
        "run goes on and ends with status 2. A write's line comes once the write is on disk. For SNB's "
        "operations,\n"
        "DB may be a postgresql:// URL. A BI query is a line such as {\"bi5\": {\"tag\": \"Bach\"}}.\n"
        "A line with an \"id\" may be answered out of order. Lines with different values of \"connection\" run at\n"
        "once, and {\"begin\": \"serializable\"}, {\"commit\": true} and {\"abort\": true} enclose a transaction.\n"
        "With --log, the answer to a write has its \"position\", and a line with \"after\": N first waits for "
        "that\n"
        "position. {\"status\": true} gives the role and the lag, and {\"promote\": true} makes a replica the "
        "writer.",
    .example = "exec db <<< '{\"LdbcQuery8\": {\"personIdQ8\": 14, \"limit\": 20}}'",
    .flags = {flags, connection_flags, database_flags, log_flags},
    .run = run,
};

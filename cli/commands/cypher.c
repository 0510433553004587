/* gabbro cypher: runs Cypher from the command line, from standard input, or in a shell. */
#include <unistd.h>

#include "cli/cypher/script.h"
#include "cli/cypher/shell/shell.h"
#include "cli/database.h"
#include "cli/log_flags.h"

static gb_status configure(const invocation *call, console *self) {
    uint32_t format = call->json ? FORMAT_JSON : FORMAT_TABLE;
    TRY(connection_configure(call, &self->connection));
    TRY(flag_choice(call, "format", result_formats, &format));
    if (call->json && format != FORMAT_JSON)
        return FAIL(GB_INVALID, "--json contradicts --format %s", result_formats[format]);
    self->format = (result_format)format;
    self->shows_timing = flag_given(call, "timing");
    self->keeps_result = flag_given(call, "html");
    for (size_t i = 0; i < call->flag_count; i++)
        if (strcmp(call->flags[i].name, "param") == 0)
            TRY(console_set_parameter(self, call->flags[i].value));
    if (call->argument_count > 1 && !call->arguments[1][strspn(call->arguments[1], " \t\r\n")])
        return FAIL(GB_INVALID, "the query is empty");
    return GB_OK;
}

static gb_status open_database(const invocation *call, connection *opened) {
    const char *const path = call->arguments[0];
    /* Otherwise a forgotten DB would create a database that is named after the query. */
    if (call->argument_count == 1 && strchr(path, ' ') && path_kind_of(path) == PATH_MISSING &&
        (strchr(path, '(') || strcasestr(path, "return ")))
        return FAIL(GB_INVALID, "DB comes before the query; if this is a new database's name, use `gabbro init`");
    gb_options options;
    TRY(database_options(call, &options));
    options.flags |= opened->is_read_only              ? GB_OPEN_READ_ONLY
                     : options.flags & GB_OPEN_REPLICA ? 0
                                                       : GB_OPEN_CREATE;
    const gb_status status = database_open_for_statements(call, &options, &opened->db);
    opened->is_read_only = options.flags & GB_OPEN_READ_ONLY;
    return status == GB_BUSY && !call->log
               ? FAIL(status, "%s; --read-only reads it meanwhile", gb_status_message(status))
               : status;
}

static gb_status run_argument(console *self, const char *query) {
    FILE *const in = fmemopen((char *)query, strlen(query), "r");
    if (!in)
        return FAIL_NO_MEMORY();
    const gb_status status = script_run(self, in);
    (void)fclose(in);
    return status;
}

static gb_status run_input(const invocation *call, console *self) {
    if (call->argument_count > 1 && strcmp(call->arguments[1], "-") != 0)
        TRY(run_argument(self, call->arguments[1]));
    else
        TRY(isatty(STDIN_FILENO) ? shell_run(self, call->arguments[0]) : script_run(self, stdin));
    return flag_given(call, "html") ? console_draw(self, flag_text(call, "html")) : GB_OK;
}

static gb_status run(invocation *call) {
    console self = {0};
    gb_status status = configure(call, &self);
    if (status == GB_OK)
        status = open_database(call, &self.connection);
    if (status == GB_OK)
        status = run_input(call, &self);
    console_free(&self);
    return database_close(&(database){.db = self.connection.db}, status);
}

static const flag flags[] = {
    {"param", "NAME=JSON", "the value of $NAME; repeat it for each parameter"},
    {"format", "table|csv|json", "how to print results; raw-csv is csv with no guard against formulas"},
    {"html", "FILE", "draw the nodes and edges of the last result as one page"},
    {"timing", NULL, "show each statement's time, as the shell does"},
    REPLICA_FLAG,
    {0},
};

const command command_cypher = {
    .name = "cypher",
    .arguments = "DB [QUERY]",
    .min_arguments = 1,
    .max_arguments = 2,
    .summary = "Run Cypher: QUERY, the statements on standard input, or on a terminal a shell",
    .details =
        "If DB is missing, it is created as an open database, which takes any label, edge type and property.\n"
        "Semicolons separate statements. Each is a transaction, unless it is between the lines :begin and\n"
        ":commit, and the first that fails ends the run. In the shell, :help lists the commands.",
    .example = "cypher db 'MATCH (p:Person {name: $name})--(friend) RETURN friend.name' --param name='\"Ada\"'",
    .flags = {flags, connection_flags, database_flags, log_flags},
    .run = run,
};

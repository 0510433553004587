/* gabbro import: adds a user's own files to a database. */
#include <gabbro/snb_load.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/io/files.h"
#include "cli/database.h"
#include "cli/file_flags.h"
#include "cli/loading.h"
#include "cli/log_flags.h"
#include "cli/terminal.h"
#include "loader/csv/format_options.h"

static const flag import_flags[] = {
    {"nodes", "[LABEL=]FILE", "a file with a row for each node; LABEL may be several, as A:B; may be repeated"},
    {"edges", "[TYPE=]FILE", "a file with a row for each edge; TYPE is a name, or From.name.To; may be repeated"},
    {"header", "NAME,...", "the columns of the file named just before, which has no header row"},
    {"with", "NAME=VALUE", "for the file named just before: a flag below, or key, from-column or to-column"},
    {"column", "HEADER=NAME", "take the column headed HEADER as NAME; with no NAME, leave it out; may be repeated"},
    {"dry-run", NULL, "print the schema that the files imply, and load nothing"},
    {"skip-bad-rows", NULL, "leave out rows that cannot go in, and save them in DB.bad-rows.csv"},
    {0},
};

typedef struct flag_reader {
    const invocation *call;
    gb_import *import;
    gb_source *latest; /* the file named last; NULL before the first */
    bool has_header;   /* it has been given one */
    arena memory;
} flag_reader;

/* Splits at the first =, since what follows may hold another. Only a file's path cannot be empty. */
static gb_status split_value(flag_reader *reader, const given_flag *given, const char *form, given_flag *halves) {
    const char *const sign = strchr(given->value, '=');
    if (!sign || sign == given->value || (!sign[1] && !form))
        return FAIL(GB_INVALID, "--%s takes %s, not \"%s\"", given->name,
                    form ? form : "a file, or a name and a file, such as Person=people.csv", given->value);
    *halves = (given_flag){arena_text(&reader->memory, given->value, (size_t)(sign - given->value)), sign + 1};
    return halves->name ? GB_OK : FAIL_NO_MEMORY();
}

static gb_status add_file(flag_reader *reader, const given_flag *given, gb_source_kind kind) {
    given_flag file = {NULL, given->value};
    if (strchr(given->value, '=') && path_kind_of(given->value) == PATH_MISSING)
        TRY(split_value(reader, given, NULL, &file));
    reader->has_header = false;
    return gb_import_add_file(reader->import, kind, file.name, file.value, &reader->latest);
}

static gb_status rename_column(flag_reader *reader, gb_source *source, const given_flag *given) {
    given_flag names;
    TRY(split_value(reader, given, "HEADER=NAME", &names));
    return gb_import_rename(reader->import, source, names.name, names.value);
}

static gb_status set_for_latest(flag_reader *reader, const given_flag *given) {
    const bool is_header = strcmp(given->name, "header") == 0;
    given_flag option = *given;
    if (!reader->latest || (is_header && reader->has_header))
        return FAIL(GB_INVALID, "each --%s follows the --nodes or --edges of its file", given->name);
    reader->has_header |= is_header;
    if (!is_header)
        TRY(split_value(reader, given, "NAME=VALUE", &option));
    if (strcmp(option.name, "column") == 0)
        return rename_column(reader, reader->latest, &option);
    const gb_status status = gb_import_set(reader->import, reader->latest, option.name, option.value);
    return status == GB_INVALID ? FAIL_WITHIN(status, "--%s", given->name) : status;
}

/* A flag that is given once describes every file, wherever it stands. Where it is given with two values, each is
 * for the file before it. */
static bool has_another_value(const invocation *call, const given_flag *given) {
    for (const given_flag *other = call->flags; other < call->flags + call->flag_count; other++)
        if (strcmp(other->name, given->name) == 0 && strcmp(other->value, given->value) != 0)
            return true;
    return false;
}

static gb_status read_flag(flag_reader *reader, const given_flag *given) {
    if (strcmp(given->name, "nodes") == 0)
        return add_file(reader, given, GB_SOURCE_NODES);
    if (strcmp(given->name, "edges") == 0)
        return add_file(reader, given, GB_SOURCE_EDGES);
    if (strcmp(given->name, "header") == 0 || strcmp(given->name, "with") == 0)
        return set_for_latest(reader, given);
    if (strcmp(given->name, "column") == 0)
        return rename_column(reader, NULL, given);
    if (!is_format_option(given->name))
        return GB_OK;
    return loading_set(reader->import, has_another_value(reader->call, given) ? reader->latest : NULL, given);
}

static gb_status describe_sources(const invocation *call, gb_import *import) {
    flag_reader reader = {.call = call, .import = import};
    gb_status status = gb_import_set_rules(import, gb_snb_import_rules());
    if (status == GB_OK && call->argument_count > 1)
        status = gb_import_add_file(import, GB_SOURCE_GRAPH, NULL, call->arguments[1], NULL);
    for (size_t i = 0; status == GB_OK && i < call->flag_count; i++)
        status = read_flag(&reader, &call->flags[i]);
    arena_free(&reader.memory);
    return status;
}

static gb_status name_bad_rows(const char *database_path, path_name *path) {
    size_t length = strlen(database_path);
    while (length > 1 && database_path[length - 1] == '/')
        length--;
    return path_format(path, "%.*s.bad-rows.csv", (int)length, database_path);
}

/* Into the database that the log or the folder has; or, if neither has one, into a new one. A dry run only follows
 * the log, so that it fences no writer. */
static gb_status import_with_log(const invocation *call, gb_import *import, bool is_dry_run) {
    gb_options options;
    database opened = {0};
    TRY(database_options(call, &options));
    options.flags |= GB_OPEN_NO_CACHE | (is_dry_run ? GB_OPEN_REPLICA : 0);
    const gb_status status = gb_db_open(call->arguments[0], &options, &opened.db);
    if (status != GB_NOT_FOUND)
        return status == GB_OK ? database_close(&opened, gb_import_run(import, opened.db)) : status;
    TRY(gb_import_run_at(import, call->arguments[0], NULL));
    return is_dry_run ? GB_OK : database_put_in_log(call);
}

static gb_status import_and_print(const invocation *call, const gb_import_options *options, gb_import *import) {
    const uint64_t start_ns = clock_now_ns();
    const bool is_dry_run = options->flags & GB_IMPORT_DRY_RUN;
    TRY(describe_sources(call, import));
    TRY(call->log ? import_with_log(call, import, is_dry_run) : gb_import_run_at(import, call->arguments[0], NULL));
    terminal_clear_line();
    (void)fputs(gb_import_report(import), call->json && !is_dry_run ? stderr : stdout);
    return is_dry_run ? GB_OK : loading_print_result(call, import, options->bad_rows_path, start_ns);
}

static gb_status run(invocation *call) {
    if (call->argument_count == 1 && !flag_given(call, "nodes") && !flag_given(call, "edges"))
        return FAIL(
            GB_INVALID,
            "nothing to import: give --nodes LABEL=FILE, --edges TYPE=FILE, a GraphML file, or an export's folder");
    gb_import_options options;
    path_name bad_rows;
    gb_import *import;
    TRY(loading_options(call, &options));
    TRY(name_bad_rows(call->arguments[0], &bad_rows));
    options.skip_hint = "--skip-bad-rows leaves such rows out";
    options.flags = flag_given(call, "dry-run") ? GB_IMPORT_DRY_RUN : 0;
    if (flag_given(call, "skip-bad-rows")) {
        options.flags |= GB_IMPORT_SKIP_BAD_ROWS;
        options.bad_rows_path = bad_rows.text;
    }
    TRY(gb_import_create(&options, &import));
    const gb_status status = import_and_print(call, &options, import);
    gb_import_free(import);
    return status;
}

const command command_import = {
    .name = "import",
    .arguments = "DB [GRAPH]",
    .min_arguments = 1,
    .max_arguments = 2,
    .summary = "Add nodes and edges from CSV files: all of them, or none",
    .details =
        "A missing DB is created as an open database, with the names, keys and types that the files imply.\n"
        "Columns are matched to properties by name, in any order and letter case. An edge's ends are the keys in\n"
        "the columns from and to. Neo4j's and Neptune's headers work too, as do edge lists with none.\n"
        "FILE may be a glob, or - for standard input. GRAPH is a file of GraphML or JSON, or a folder that `gabbro "
        "export` "
        "wrote.\n"
        "A flag such as --delimiter describes every file; given with two values, each is for the file before it.",
    .example = "import db --nodes Person=people.csv --edges knows=friends.csv",
    .flags = {import_flags, file_flags, database_flags, log_flags},
    .run = run,
};

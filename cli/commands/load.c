/* gabbro load: makes a new database from an SNB data set, or from an export. */
#include <gabbro/snb_load.h>
#include <inttypes.h>

#include "base/clock.h"
#include "base/text/json_reader.h"
#include "cli/database.h"
#include "cli/file_flags.h"
#include "cli/loading.h"
#include "cli/log_flags.h"
#include "cli/output.h"
#include "cli/target.h"
#include "loader/csv/format_options.h"
#include "workload/snb/dataset/snapshot.h"

static const flag load_flags[] = {CLEAR_FLAG, {0}};

static gb_status print_table(const json_node *summary, const char *path, uint64_t start_ns) {
    text_table table = {.columns = 3};
    table_add_headings(&table, (const char *const[]){"kind", "name", "count"});
    for (const json_node *kind = summary->first; kind; kind = kind->next)
        for (const json_node *count = kind->first; count; count = count->next) {
            table_add(&table, "%s", kind->key);
            table_add(&table, "%s", count->key);
            table_add(&table, "%" PRId64, count->integer);
        }
    TRY(table_print(&table));
    terminal_note("loaded %.1f MiB of %s into %.1f MiB in %.2f s",
                  json_number(json_member(summary, "input_bytes"), 0) / MIB, json_member(summary, "layout")->text,
                  (double)folder_bytes(path) / MIB, clock_seconds_since(start_ns));
    return GB_OK;
}

static gb_status load_snapshot(const invocation *call, uint64_t memory_bytes, uint64_t start_ns) {
    file_format format;
    TRY(file_flags_read(call, &format));
    buffer summary = {0};
    arena memory = {0};
    const json_node *parsed = NULL;
    gb_status status =
        snapshot_load(call->arguments[0], call->arguments[1], memory_bytes, &format, terminal_progress(), &summary);
    if (status == GB_OK)
        status = database_put_in_log(call);
    if (status == GB_OK && call->json)
        return json_print(&(json_writer){.out = &summary});
    if (status == GB_OK)
        status = json_parse(summary.data, summary.size, &memory, &parsed);
    if (status == GB_OK)
        status = print_table(parsed, call->arguments[0], start_ns);
    arena_free(&memory);
    buffer_free(&summary);
    return status;
}

static bool is_export(const char *folder) {
    path_name path;
    return (path_format(&path, "%s/schema.json", folder) == GB_OK && path_kind_of(path.text) == PATH_FILE) ||
           (path_format(&path, "%s/graph.graphml", folder) == GB_OK && path_kind_of(path.text) == PATH_FILE);
}

static gb_status load_export(const invocation *call, gb_import *import, uint64_t start_ns) {
    for (const given_flag *given = call->flags; given < call->flags + call->flag_count; given++)
        if (is_format_option(given->name))
            TRY(loading_set(import, NULL, given));
    TRY(gb_import_add_file(import, GB_SOURCE_GRAPH, NULL, call->arguments[1], NULL));
    TRY(gb_import_set_rules(import, gb_snb_import_rules()));
    TRY(gb_import_run_at(import, call->arguments[0], NULL));
    TRY(database_put_in_log(call));
    return loading_print_result(call, import, NULL, start_ns);
}

static gb_status run(invocation *call) {
    TRY(target_check_flags(call, call->arguments[0]));
    if (target_is_other_system(call->arguments[0]))
        return target_load_other(call, call->arguments[0], call->arguments[1]);
    const uint64_t start_ns = clock_now_ns();
    gb_import_options options;
    gb_import *import;
    TRY(database_require_empty_log(call));
    TRY(loading_options(call, &options));
    if (!is_export(call->arguments[1]))
        return load_snapshot(call, options.memory_bytes, start_ns);
    options.flags = GB_IMPORT_NEW;
    TRY(gb_import_create(&options, &import));
    const gb_status status = load_export(call, import, start_ns);
    gb_import_free(import);
    return status;
}

const command command_load = {
    .name = "load",
    .arguments = "DB DATA",
    .min_arguments = 2,
    .max_arguments = 2,
    .summary = "Bulk-load a data set's initial snapshot into a new database",
    .details =
        "DATA is an SNB data set in any official CSV layout, or a folder some levels above one, or a folder that\n"
        "`gabbro export` wrote. DB must be missing or empty. It ends up with all of the data or none.\n"
        "DB may also be a postgresql:// URL or pipe:COMMAND, to load the same data set there.",
    .example = "load db data/sf1 --memory 2G",
    .flags = {load_flags, database_flags, file_flags, log_flags},
    .run = run,
};

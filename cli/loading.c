#include "cli/loading.h"

#include <inttypes.h>

#include "base/clock.h"
#include "cli/database.h"
#include "cli/file_flags.h"
#include "cli/output.h"

gb_status loading_settings(const invocation *call, file_format *format, import_settings *settings) {
    gb_options options;
    TRY(database_options(call, &options));
    TRY(file_flags_read(call, format));
    *settings =
        (import_settings){.memory_bytes = options.memory_bytes, .format = format, .listener = terminal_progress()};
    return GB_OK;
}

gb_status loading_print_result(const invocation *call, const import_result *result, uint64_t start_ns) {
    const double seconds = clock_seconds_since(start_ns);
    if (!call->json) {
        text_table table = {.columns = 3};
        table_add_headings(&table, (const char *const[]){"node rows", "edge rows", "seconds"});
        table_add(&table, "%" PRIu64, result->nodes);
        table_add(&table, "%" PRIu64, result->edges);
        table_add(&table, "%.2f", seconds);
        return table_print(&table);
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_count(&json, "node_rows", result->nodes);
    json_add_count(&json, "edge_rows", result->edges);
    json_add_count(&json, "input_bytes", result->input_bytes);
    json_add_double(&json, "seconds", seconds);
    json_close_object(&json);
    return json_print(&json);
}

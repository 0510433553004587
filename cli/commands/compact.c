/* gabbro compact: gives back the space of what was deleted or replaced. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/database.h"
#include "cli/log_flags.h"
#include "cli/output.h"

static gb_status run(invocation *call) {
    const char *const path = call->arguments[0];
    database opened;
    TRY(database_open(call, path, ACCESS_MAINTAIN, &opened));
    const uint64_t before = folder_bytes(path);
    TRY(database_close(&opened, gb_db_compact(opened.db)));
    if (!call->json) {
        printf("Compacted %s from %" PRIu64 " to %" PRIu64 " bytes\n", path, before, folder_bytes(path));
        return GB_OK;
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_count(&json, "disk_bytes_before", before);
    json_add_count(&json, "disk_bytes", folder_bytes(path));
    json_close_object(&json);
    return json_print(&json);
}

const command command_compact = {
    .name = "compact",
    .arguments = "DB",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Give back the space of what was deleted",
    .details = "Rewrites the table files, and so needs room for a second copy of what remains. It may be "
               "interrupted safely.",
    .example = "compact social.db",
    .flags = {database_flags, log_flags},
    .run = run,
};

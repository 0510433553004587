/* gabbro detach: parts a database from its log. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/database.h"
#include "cli/output.h"

static gb_status print_outcome(const invocation *call, bool had_log, gb_position position) {
    if (!call->json) {
        if (had_log)
            printf("Detached %s from its log at position %" PRIu64 "\n", call->arguments[0], position);
        else
            printf("%s belongs to no log\n", call->arguments[0]);
        return GB_OK;
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_bool(&json, "detached", had_log);
    json_add_count(&json, "position", position);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status run(invocation *call) {
    database opened;
    TRY(database_open(call, call->arguments[0], ACCESS_MAINTAIN, &opened));
    const bool had_log = gb_db_role(opened.db) != GB_ROLE_NONE;
    const gb_position position = gb_db_position(opened.db);
    TRY(database_close(&opened, gb_db_detach(opened.db)));
    return print_outcome(call, had_log, position);
}

const command command_detach = {
    .name = "detach",
    .arguments = "DB",
    .min_arguments = 1,
    .max_arguments = 1,
    .summary = "Part a database from its log on Kafka, for good",
    .details = "DB keeps the commits that it has, and then takes writes with no log. It cannot follow that log "
               "again.\n"
               "The log and its other copies are not affected.",
    .example = "detach copy.db",
    .flags = {database_flags},
    .run = run,
};

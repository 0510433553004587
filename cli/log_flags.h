/* The flags that name a log on Kafka (docs/replicas.md), and a database's standing in its log. */
#ifndef CLI_LOG_FLAGS_H
#define CLI_LOG_FLAGS_H

#include "base/text/json_writer.h"
#include "cli/command.h"

extern const flag log_flags[]; /* --log, --log-settings and --log-timeout */

/* The row of --replica for a command's flags. database_options() obeys it. */
#define REPLICA_FLAG \
    { "replica", NULL, "with --log: follow the log and serve reads, instead of becoming its writer" }

/* Sets `call->log_options`, and with --log creates `call->log`, which the caller frees. It does not connect. */
gb_status log_flags_read(invocation *call);

/* GB_INVALID unless --log was given. */
gb_status log_flags_require(const invocation *call);

const char *log_role_name(gb_role role); /* "none", "writer", "replica" or "offline" */

/* Adds the members "role" and "position". */
void log_add_standing(json_writer *json, gb_db *db);

#endif

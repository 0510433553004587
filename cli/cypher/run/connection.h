/* One user's statements on a database, in order, and the transaction that they may share. Connections to one
 * database may be used by different threads at once. */
#ifndef CLI_CYPHER_RUN_CONNECTION_H
#define CLI_CYPHER_RUN_CONNECTION_H

#include <gabbro/query.h>

#include "base/text/json_reader.h"
#include "cli/command.h"

extern const flag connection_flags[];         /* --read-only and --timeout */
extern const char *const connection_levels[]; /* as people name them, with the default first; then NULL */

typedef struct connection {
    gb_db *db;
    gb_txn *txn;          /* NULL while each statement is a transaction of its own */
    gb_status spoiled_by; /* set by a caller whose own writes to `txn` failed midway, so that it cannot commit */
    uint64_t timeout_ms;
    uint32_t log_timeout_ms; /* 0 if the database was opened with no log */
    bool is_read_only;
    gb_position position;   /* with a log, covers what the latest statement or commit wrote; or 0 */
    gb_query_failure error; /* of the latest call below that failed. Its texts are static */
} connection;

/* Reads connection_flags. `db` is left for the caller to set. */
gb_status connection_configure(const invocation *call, connection *self);

/* Runs one statement. `parameters` is a JSON object, or NULL. With no transaction open, the statement's writes are
 * on disk when this returns. */
gb_status connection_run(connection *self, gb_value text, const json_node *parameters, gb_result **result);

/* `level` is one of connection_levels. GB_INVALID: it is not, or a transaction is open already. */
gb_status connection_begin(connection *self, const char *level);

/* Commits or rolls back, and ends the transaction even on failure. GB_INVALID: no transaction is open. */
gb_status connection_end(connection *self, bool commits);

/* Waits until reads see that position of the log. GB_UNAVAILABLE: the log's timeout passed first. */
gb_status connection_await(connection *self, gb_position position);

/* GB_OK, unless the open transaction is spoiled. */
gb_status connection_status(connection *self);

/* The schema as the open transaction sees it, or else as it is now. */
const gb_schema *connection_schema(const connection *self);

/* Classifies a failure that is not the query engine's, such as a malformed request, and returns `status`. */
gb_status connection_refuse(connection *self, gb_status status);

/* "Unavailable", "Uncertain" or "Fenced" for the statuses that only a log causes; NULL for any other. */
const char *connection_log_error_type(gb_status status);

/* Whether that failure lies with the statement alone, so that others can follow it. */
bool connection_survives(gb_status status);

#endif

#include "cli/cypher/run/connection.h"

#include <math.h>

#include "cli/cypher/run/interrupt.h"
#include "cli/cypher/run/parameters.h"

const flag connection_flags[] = {
    {"read-only", NULL, "refuse writes; this works while another process is writing"},
    {"timeout", "S", "stop any Cypher statement that takes more than S seconds"},
    {0},
};

const char *const connection_levels[] = {"snapshot", "serializable", "read-committed", NULL};
static const uint32_t isolation_flags[] = {GB_TXN_SNAPSHOT, GB_TXN_SERIALIZABLE, GB_TXN_READ_COMMITTED};

gb_status connection_configure(const invocation *call, connection *self) {
    double timeout_s = 0;
    TRY(flag_real(call, "timeout", 0, 1e9, &timeout_s));
    *self = (connection){.timeout_ms = (uint64_t)ceil(timeout_s * 1000),
                         .log_timeout_ms = call->log_options.timeout_ms,
                         .is_read_only = flag_given(call, "read-only")};
    return GB_OK;
}

const char *connection_log_error_type(gb_status status) {
    return status == GB_UNAVAILABLE ? "Unavailable"
           : status == GB_UNCERTAIN ? "Uncertain"
           : status == GB_FENCED    ? "Fenced"
                                    : NULL;
}

static const char *error_type_of(gb_status status) {
    if (connection_log_error_type(status))
        return connection_log_error_type(status);
    switch (status) {
    case GB_INVALID:
        return "ArgumentError";
    case GB_NOT_FOUND:
    case GB_MISSING_NODE:
        return "EntityNotFound";
    case GB_CONFLICT:
        return "Conflict";
    case GB_CONSTRAINT:
    case GB_DUPLICATE:
        return "ConstraintValidationFailed";
    case GB_READ_ONLY:
        return "ReadOnly";
    case GB_CANCELLED:
        return "Cancelled";
    case GB_NO_MEMORY:
        return "OutOfMemory";
    default:
        return "DatabaseError";
    }
}

gb_status connection_refuse(connection *self, gb_status status) {
    if (status != GB_OK)
        self->error = (gb_query_failure){.type = error_type_of(status), .detail = "", .offset = GB_NONE};
    return status;
}

gb_status connection_status(connection *self) {
    if (self->spoiled_by == GB_OK)
        return GB_OK;
    return connection_refuse(
        self, FAIL(self->spoiled_by, "an update failed earlier in this transaction, so none of it can commit"));
}

static gb_status keep_error(connection *self, gb_status status) {
    if (status != GB_OK)
        self->error = *gb_query_error(status);
    if (status == GB_READ_ONLY && self->is_read_only && gb_db_role(self->db) == GB_ROLE_OFFLINE)
        return FAIL(status, "the database belongs to a log, and is open read-only; only the log's writer writes");
    return status;
}

static void keep_position(connection *self, bool has_committed) {
    self->position = has_committed && self->log_timeout_ms > 0 ? gb_db_position(self->db) : 0;
}

static gb_status run_prepared(connection *self, gb_query *query, const json_node *parameters, gb_result **result) {
    TRY(connection_refuse(self, parameters_bind(self->db, self->txn, query, parameters)));
    gb_query_set_timeout(query, self->timeout_ms);
    interrupt_watch(query);
    gb_status status = connection_refuse(self, interrupt_status());
    if (status == GB_OK)
        status = keep_error(self, gb_query_run(query, self->txn, result));
    interrupt_watch(NULL);
    keep_position(self, status == GB_OK && !self->txn && gb_query_writes(query));
    return status;
}

gb_status connection_run(connection *self, gb_value text, const json_node *parameters, gb_result **result) {
    gb_query *query;
    *result = NULL;
    TRY(connection_status(self));
    const size_t before_nul = strlen(text.text);
    if (before_nul < text.length) {
        self->error = (gb_query_failure){"SyntaxError", "InvalidUnicodeCharacter", (uint32_t)before_nul, true};
        return FAIL(GB_INVALID, "the statement has a NUL at byte %zu; is it in UTF-8?", before_nul + 1);
    }
    TRY(keep_error(self, gb_query_prepare(self->db, text.text, &query)));
    const gb_status status = run_prepared(self, query, parameters, result);
    gb_query_free(query);
    return status;
}

gb_status connection_begin(connection *self, const char *level) {
    if (self->txn)
        return connection_refuse(self, FAIL(GB_INVALID, "a transaction is open already"));
    const uint32_t access = self->is_read_only ? GB_TXN_READ_ONLY : 0;
    for (size_t i = 0; connection_levels[i]; i++)
        if (strcmp(level, connection_levels[i]) == 0)
            return connection_refuse(self, gb_txn_begin(self->db, isolation_flags[i] | access, &self->txn));
    return connection_refuse(self, FAIL(GB_INVALID, "the level is %s, %s or %s, not \"%s\"", connection_levels[0],
                                        connection_levels[1], connection_levels[2], level));
}

gb_status connection_end(connection *self, bool commits) {
    gb_txn *const txn = self->txn;
    if (!txn)
        return connection_refuse(self, FAIL(GB_INVALID, "no transaction is open"));
    gb_status status = commits ? connection_status(self) : GB_OK;
    self->txn = NULL;
    self->spoiled_by = GB_OK;
    if (commits && status == GB_OK)
        status = connection_refuse(self, gb_txn_commit(txn));
    else
        gb_txn_abort(txn);
    keep_position(self, commits && status == GB_OK);
    return status;
}

gb_status connection_await(connection *self, gb_position position) {
    if (gb_db_position(self->db) >= position)
        return GB_OK;
    if (self->log_timeout_ms == 0)
        return connection_refuse(self, FAIL(GB_INVALID, "waiting for a position needs --log"));
    return connection_refuse(self, gb_db_await(self->db, position, self->log_timeout_ms));
}

const gb_schema *connection_schema(const connection *self) {
    return self->txn ? gb_txn_schema(self->txn) : gb_db_schema(self->db);
}

bool connection_survives(gb_status status) { return status != GB_IO_ERROR && status != GB_DAMAGED; }

#include "cli/exec/responder.h"

#include "cli/cypher/results/answer.h"
#include "cli/cypher/results/stream.h"
#include "cli/log_flags.h"
#include "workload/harness/targets/progress_json.h"
#include "workload/snb/forms.h"
#include "workload/snb/result.h"

#define MAX_KEPT_BYTES MIB /* of a request's memory, for the next request to reuse */

void responder_parse(responder *self, const buffer *line) {
    arena_rewind(&self->memory, 0);
    self->parsed = pipe_request_parse(line, &self->memory, &self->request);
}

/* ---- Each kind of request. These write the answer of a success. A failure leaves its type in `on->error`. ---- */

static gb_status run_statement(const pipe_request *request, connection *on, result_rows *rows) {
    const json_node *const text = request->argument, *const parameters = json_member(&request->body, "parameters");
    gb_result *result;
    if (!on->db)
        return connection_refuse(on, FAIL(GB_INVALID, "Cypher is for a Gabbro database, not for PostgreSQL"));
    if (parameters && parameters->kind != JSON_OBJECT && parameters->kind != JSON_NULL)
        return connection_refuse(
            on, FAIL(GB_INVALID, "\"parameters\" takes an object, not %s", json_kind_name(parameters->kind)));
    TRY(connection_run(on, gb_text_n(text->text, text->length), parameters, &result));
    return connection_refuse(on, result_rows_take(result, rows));
}

static gb_status answer_cypher(const pipe_request *request, connection *on, json_writer *json, bool *has_begun) {
    result_rows rows = {0};
    gb_status status = run_statement(request, on, &rows);
    if (status == GB_OK) {
        *has_begun = true;
        rows.position = on->position;
        pipe_request_open_answer(request, json);
        status = answer_add_rows(json, &rows);
        json_close_object(json);
    }
    result_rows_free(&rows);
    return status;
}

static gb_status answer_transaction(const pipe_request *request, connection *on, json_writer *json) {
    const bool begins = request->kind == REQUEST_BEGIN, commits = request->kind == REQUEST_COMMIT;
    if (!on->db)
        return connection_refuse(on,
                                 FAIL(GB_INVALID, "transactions are for a Gabbro database, not for PostgreSQL"));
    TRY(begins ? connection_begin(on, request->argument->text) : connection_end(on, commits));
    pipe_request_open_answer(request, json);
    if (begins)
        json_add_text(json, "isolation", request->argument->text);
    else
        json_add_bool(json, commits ? "committed" : "aborted", true);
    if (commits && on->position > 0)
        json_add_count(json, "position", on->position);
    json_close_object(json);
    return GB_OK;
}

/* What keeps the database from its log goes under a key of its own, since the line itself has not failed. */
static void add_log_failure(json_writer *json, gb_status status) {
    const char *const type = connection_log_error_type(status);
    json_open_object(json, "failure");
    json_add_text(json, "error", gb_status_message(status));
    json_add_text(json, "type", type ? type : "DatabaseError");
    json_close_object(json);
}

static gb_status answer_status(const pipe_request *request, const connection *on, json_writer *json) {
    const bool has_log = on->log_timeout_ms > 0;
    if (request->kind == REQUEST_PROMOTE)
        TRY(has_log ? gb_db_promote(on->db) : FAIL(GB_INVALID, "\"promote\" needs --log"));
    pipe_request_open_answer(request, json);
    log_add_standing(json, on->db);
    json_add_count(json, "lag_ms", gb_db_counter(on->db, GB_COUNTER_LAG_MS));
    json_add_count(json, "lag_messages", gb_db_counter(on->db, GB_COUNTER_LAG_MESSAGES));
    const gb_status health = has_log ? gb_db_log_status(on->db) : GB_OK;
    if (health != GB_OK)
        add_log_failure(json, health);
    json_close_object(json);
    return GB_OK;
}

/* Unlike a Cypher statement, an update that fails may have made some of its writes. */
static gb_status run_operation_in(connection *on, const snb_call *operation, gb_snb_result *result) {
    TRY(connection_status(on));
    const gb_status status = snb_call_run_in(on->txn, operation, result);
    if (gb_snb_op_writes(operation->op))
        on->spoiled_by = status;
    return status;
}

static gb_status run_with_progress(responder *self, const connection *on, const snb_call *operation) {
    progress_record record;
    update_extras extras;
    if (on->txn || !gb_snb_op_writes(operation->op))
        return FAIL(GB_INVALID, "\"progress\" goes only with an update that is a transaction of its own");
    TRY(update_extras_parse(self->request.progress, &record, &extras));
    snb_result_reset(&self->snb_result, operation->op);
    return target_update(self->snb, operation, &extras);
}

static gb_status answer_progress(const pipe_request *request, target *system, json_writer *json) {
    progress_record held;
    TRY(target_progress(system, &held));
    pipe_request_open_answer(request, json);
    progress_record_add_json(json, "result", &held);
    json_close_object(json);
    return GB_OK;
}

static gb_status answer_snb(responder *self, connection *on, json_writer *json) {
    const pipe_request *const request = &self->request;
    target *const system = self->service->snb;
    snb_call operation;
    if (!system)
        return FAIL(GB_INVALID, "the line has no \"cypher\", and the database does not have the SNB schema; "
                                "`gabbro load` makes one that does");
    if (request->progress && request->progress->kind == JSON_BOOL && request->body.length == 0)
        return answer_progress(request, system, json);
    TRY(snb_call_from_json(&request->body, &self->memory, &operation));
    if (!self->snb)
        TRY(system->connect(system, &self->snb));
    TRY(request->progress ? run_with_progress(self, on, &operation)
        : on->txn         ? run_operation_in(on, &operation, &self->snb_result)
                          : target_run(self->snb, &operation, &self->snb_result));
    if (request->id)
        pipe_request_open_answer(request, json);
    snb_result_to_json(json, request->id ? "result" : NULL, operation.op, &self->snb_result);
    if (request->id && on->log_timeout_ms > 0 && !on->txn && gb_snb_op_writes(operation.op))
        json_add_count(json, "position", gb_db_position(on->db));
    if (request->id)
        json_close_object(json);
    return GB_OK;
}

/* ---- Answering ---- */

/* `*has_begun` is set once a part of the answer may have been written out. */
static gb_status carry_out(responder *self, connection *on, json_writer *json, bool *has_begun) {
    TRY(connection_refuse(on, self->parsed));
    if (self->request.after > 0)
        TRY(connection_await(on, self->request.after));
    if (self->request.kind == REQUEST_CYPHER)
        return answer_cypher(&self->request, on, json, has_begun);
    if (self->request.kind == REQUEST_SNB)
        return connection_refuse(on, answer_snb(self, on, json));
    if (self->request.kind == REQUEST_STATUS || self->request.kind == REQUEST_PROMOTE)
        return connection_refuse(on, answer_status(&self->request, on, json));
    return answer_transaction(&self->request, on, json);
}

/* Returns whether the run can go on. The error of a plain SNB operation has no type, unless the log caused it. */
static bool answer_failure(const pipe_request *request, const connection *on, gb_status status, json_writer *json) {
    const bool is_of_log = connection_log_error_type(status) || (status == GB_READ_ONLY && on->log_timeout_ms > 0);
    const bool has_type = request->kind != REQUEST_SNB || !pipe_request_is_plain(request) || on->txn || is_of_log;
    pipe_request_open_answer(request, json);
    if (has_type)
        answer_add_error(json, gb_status_message(status), &on->error);
    else
        json_add_text(json, "error", gb_status_message(status));
    json_close_object(json);
    return has_type ? connection_survives(status) : status == GB_READ_ONLY || target_is_refusal(status);
}

gb_status responder_answer(responder *self, connection *on) {
    json_writer json = {.out = &self->answer};
    bool has_begun = false;
    const gb_status status = carry_out(self, on, &json, &has_begun);
    /* A large answer is written in pieces, so a failure to compose it spoils the line, and must end the run. */
    const bool can_go_on = status == GB_OK || (!has_begun && answer_failure(&self->request, on, status, &json));
    self->service->answers++;
    if (status != GB_OK)
        self->service->errors++;
    buffer_add_char(&self->answer, '\n');
    TRY(stream_flush(&self->answer));
    if (self->memory.position > MAX_KEPT_BYTES)
        arena_free(&self->memory);
    if (self->answer.capacity > MAX_KEPT_BYTES)
        buffer_free(&self->answer);
    return can_go_on ? GB_OK : status;
}

void responder_free(responder *self) {
    if (self->snb)
        self->service->snb->disconnect(self->snb);
    snb_result_release(&self->snb_result);
    arena_free(&self->memory);
    buffer_free(&self->answer);
}

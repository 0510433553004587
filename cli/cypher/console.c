#include "cli/cypher/console.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/io/files.h"
#include "cli/cypher/results/answer.h"
#include "cli/cypher/results/changes.h"
#include "cli/cypher/results/stream.h"

static gb_status put_parameter(console *self, const char *name, size_t name_length, const char *json) {
    arena *const memory = &self->parameter_memory;
    const json_node *parsed;
    TRY(json_parse(json, strlen(json), memory, &parsed));
    console_parameter fresh = {*parsed, arena_text(memory, json, strlen(json))};
    fresh.member.key = arena_text(memory, name, name_length);
    if (!fresh.json || !fresh.member.key)
        return FAIL_NO_MEMORY();
    for (size_t i = 0; i < self->parameters.count; i++)
        if (strcmp(self->parameters.items[i].member.key, fresh.member.key) == 0) {
            self->parameters.items[i] = fresh;
            return GB_OK;
        }
    return VECTOR_PUSH(&self->parameters, fresh);
}

gb_status console_set_parameter(console *self, const char *assignment) {
    const char *const name = assignment + (assignment[0] == '$'), *const equals = strchr(name, '=');
    size_t length = equals ? (size_t)(equals - name) : 0;
    while (length > 0 && name[length - 1] == ' ')
        length--;
    if (length == 0)
        return FAIL(GB_INVALID, "a parameter is given as NAME=JSON, not as \"%s\"", assignment);
    const gb_status status = put_parameter(self, name, length, equals + 1);
    if (status != GB_INVALID)
        return status;
    return FAIL(GB_INVALID, "the parameter $%.*s: %s; text needs double quotes, as in name=\"Ada\"",
                (int32_t)length, name, gb_status_message(status));
}

static gb_status run_with_parameters(console *self, const buffer *statement, gb_result **result) {
    json_node object = {.kind = JSON_OBJECT, .length = (uint32_t)self->parameters.count};
    for (size_t i = self->parameters.count; i-- > 0;) {
        self->parameters.items[i].member.next = object.first;
        object.first = &self->parameters.items[i].member;
    }
    TRY(buffer_status(statement));
    return connection_run(&self->connection, gb_text_n(buffer_text(statement), statement->size), &object, result);
}

gb_status console_evaluate_parameter(console *self, const char *name, const char *expression) {
    buffer text = {0};
    gb_result *result = NULL;
    buffer_printf(&text, "RETURN %s", expression);
    gb_status status = run_with_parameters(self, &text, &result);
    if (status == GB_OK && (gb_result_column_count(result) != 1 || !gb_result_step(result)))
        status = FAIL(GB_INVALID, "a parameter takes one value");
    if (status == GB_OK) {
        buffer_truncate(&text, 0);
        answer_add_value(&(json_writer){.out = &text}, NULL, result, gb_result_value(result, 0));
        status = text.failed ? FAIL_NO_MEMORY() : put_parameter(self, name, strlen(name), buffer_text(&text));
    }
    gb_result_free(result);
    buffer_free(&text);
    return status;
}

/* Such as "2 rows, 1 node created, in 0.4 ms". */
static void note_summary(const console *self, const result_rows *rows, uint64_t elapsed_ns) {
    buffer parts = {0};
    const uint64_t count = gb_result_row_count(rows->result);
    if (self->shows_timing && rows->columns > 0 && (count > 0 || !gb_result_plan(rows->result)))
        buffer_printf(&parts, ", %" PRIu64 " row%s", count, count == 1 ? "" : "s");
    if (self->shows_timing || self->format != FORMAT_JSON)
        changes_add_words(&parts, rows->result);
    if (self->shows_timing) {
        const bool is_long = elapsed_ns >= NS_PER_S;
        buffer_printf(&parts, "%s in %.2f %s", parts.size > 0 ? "" : ", done",
                      (double)elapsed_ns / (double)(is_long ? NS_PER_S : NS_PER_MS), is_long ? "s" : "ms");
    }
    if (parts.size > 0)
        stream_note("%s", buffer_text(&parts) + strlen(", "));
    buffer_free(&parts);
}

gb_status console_run(console *self, const buffer *statement) {
    gb_result *result;
    result_rows rows;
    result_rows_free(&self->kept); /* it would count against this statement's memory */
    const uint64_t start_ns = clock_now_ns();
    TRY(run_with_parameters(self, statement, &result));
    const uint64_t elapsed_ns = clock_now_ns() - start_ns;
    gb_status status = result_rows_take(result, &rows);
    rows.position = self->connection.position;
    if (status == GB_OK)
        status = print_result(&rows, self->format);
    note_summary(self, &rows, elapsed_ns); /* the changes stand, even if printing was interrupted */
    if (status != GB_OK || !self->keeps_result || rows.columns == 0) {
        result_rows_free(&rows);
        return status;
    }
    self->kept = rows;
    buffer_truncate(&self->kept_statement, 0);
    buffer_add(&self->kept_statement, statement->data, statement->size);
    return buffer_status(&self->kept_statement);
}

gb_status console_draw(const console *self, const char *path) {
    if (!self->kept.result)
        return FAIL(GB_INVALID, "there is nothing to draw: the last statement returned no result");
    char *html;
    const char *note;
    TRY(gb_result_draw(self->kept.result, buffer_text(&self->kept_statement), &html, &note));
    const gb_status status = file_replace(path, slice_of(html, strlen(html)));
    free(html);
    if (status == GB_OK && note)
        stream_note("%s: %s", path, note);
    return status;
}

void console_free(console *self) {
    gb_txn_abort(self->connection.txn);
    self->connection.txn = NULL;
    result_rows_free(&self->kept);
    buffer_free(&self->kept_statement);
    VECTOR_FREE(&self->parameters);
    arena_free(&self->parameter_memory);
}

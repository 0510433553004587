/* Recursion follows nested values, whose depth the query engine limits. */
#include "cli/cypher/results/answer.h"

#include "base/dates.h"
#include "base/text/any_value.h"
#include "cli/cypher/results/changes.h"
#include "cli/cypher/results/stream.h"

typedef struct encoder {
    json_writer *json;
    const gb_result *result;
    bool streams;
} encoder;

static gb_status add_value(const encoder *self, const char *key, gb_value value);

static gb_status add_items(const encoder *self, const char *key, gb_value list) {
    json_open_array(self->json, key);
    for (uint32_t i = 0; i < list.length; i++)
        TRY(add_value(self, NULL, list.items[i]));
    json_close_array(self->json);
    return GB_OK;
}

static gb_status add_pairs(const encoder *self, const char *key, gb_value pairs) {
    json_open_object(self->json, key);
    for (size_t i = 0; i < pairs.length; i++)
        TRY(add_value(self, pairs.items[2 * i].text, pairs.items[2 * i + 1]));
    json_close_object(self->json);
    return GB_OK;
}

static bool has_dollar_key(gb_value pairs) {
    for (size_t i = 0; i < pairs.length; i++)
        if (pairs.items[2 * i].text[0] == '$')
            return true;
    return false;
}

static gb_status add_entity(const encoder *self, gb_value entity) {
    json_writer *const json = self->json;
    const gb_value labels = gb_result_labels(self->result, entity);
    json_open_object(json, entity.type == GB_NODE ? "$node" : "$edge");
    json_add_value(json, "id", gb_result_id(self->result, entity));
    if (entity.type == GB_NODE) {
        json_add_value(json, "labels", labels);
    } else {
        json_add_value(json, "type", labels.length > 0 ? labels.items[0] : gb_null());
        json_add_value(json, "from", gb_result_id(self->result, node_as_value(entity.edge->from)));
        json_add_value(json, "to", gb_result_id(self->result, node_as_value(entity.edge->to)));
    }
    TRY(add_value(self, "properties", gb_result_properties(self->result, entity)));
    json_close_object(json);
    return GB_OK;
}

static void add_time(json_writer *json, gb_value value) {
    buffer text = {0};
    dates_add_text(&text, value);
    json_add_value(json, any_value_tag(value.type == GB_TIMESTAMP ? GB_DATETIME : value.type),
                   gb_text_n(buffer_text(&text), text.size));
    json->out->failed |= text.failed;
    buffer_free(&text);
}

/* An object of one member, whose key names the value's type. */
static gb_status add_tagged(const encoder *self, const char *key, gb_value value) {
    json_open_object(self->json, key);
    if (value.type == GB_MAP)
        TRY(add_pairs(self, "$map", value));
    else if (value.type == GB_PATH)
        TRY(add_items(self, "$path", value));
    else if (value.type == GB_NODE || value.type == GB_EDGE)
        TRY(add_entity(self, value));
    else
        add_time(self->json, value);
    json_close_object(self->json);
    return GB_OK;
}

static gb_status add_value(const encoder *self, const char *key, gb_value value) {
    if (self->streams)
        TRY(stream_advance(self->json->out));
    if (value.type == GB_LIST)
        return add_items(self, key, value);
    if (value.type == GB_MAP && !has_dollar_key(value))
        return add_pairs(self, key, value);
    if (value.type >= GB_MAP || type_is_time(value.type))
        return add_tagged(self, key, value);
    any_value_add_json(self->json, key, value);
    return GB_OK;
}

void answer_add_value(json_writer *json, const char *key, const gb_result *result, gb_value value) {
    (void)add_value(&(encoder){json, result, false}, key, value);
}

static void add_warnings(json_writer *json, const gb_result *result) {
    if (!gb_result_warning(result, 0))
        return;
    json_open_array(json, "warnings");
    for (uint32_t i = 0; gb_result_warning(result, i); i++)
        json_add_text(json, NULL, gb_result_warning(result, i));
    json_close_array(json);
}

gb_status answer_add_rows(json_writer *json, const result_rows *rows) {
    const encoder self = {json, rows->result, true};
    json_open_array(json, "columns");
    for (uint32_t i = 0; i < rows->columns; i++)
        json_add_text(json, NULL, gb_result_column_name(rows->result, i));
    json_close_array(json);
    json_open_array(json, "rows");
    for (row_cursor row = {.rows = rows}; row_next(&row);) {
        json_open_array(json, NULL);
        for (uint32_t i = 0; i < rows->columns; i++)
            TRY(add_value(&self, NULL, row_value(&row, i)));
        json_close_array(json);
    }
    json_close_array(json);
    changes_add_json(json, rows->result);
    if (rows->position > 0)
        json_add_count(json, "position", rows->position);
    add_warnings(json, rows->result);
    if (gb_result_plan(rows->result))
        json_add_text(json, "plan", gb_result_plan(rows->result));
    return GB_OK;
}

void answer_add_error(json_writer *json, const char *message, const gb_query_failure *error) {
    json_add_text(json, "error", message);
    json_add_text(json, "type", error->type);
    json_add_text(json, "detail", error->detail);
    if (error->offset != GB_NONE)
        json_add_count(json, "offset", error->offset);
}

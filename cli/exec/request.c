#include "cli/exec/request.h"

#include "base/affix.h"

static const char *const kind_keys[REQUEST_SNB] = {
    [REQUEST_CYPHER] = "cypher", [REQUEST_BEGIN] = "begin",   [REQUEST_COMMIT] = "commit",
    [REQUEST_ABORT] = "abort",   [REQUEST_STATUS] = "status", [REQUEST_PROMOTE] = "promote"};

static bool is_name(const json_node *json) { return json->kind == JSON_INT || json->kind == JSON_TEXT; }

/* The id of a line that is not valid JSON, if the line starts with it. Otherwise NULL. */
static const json_node *leading_id(const char *text, size_t length, arena *memory) {
    static const char *const tokens[] = {"{", "\"id\"", ":"};
    const char *rest = text;
    for (size_t i = 0; i < COUNT_OF(tokens); i++) {
        rest += strspn(rest, " \t");
        if (!text_starts_with(rest, tokens[i]))
            return NULL;
        rest += strlen(tokens[i]);
    }
    const json_node *id;
    size_t used;
    const size_t left = min_u64(length - (size_t)(rest - text), JSON_MAX_BYTES);
    return json_parse_prefix(rest, left, memory, &id, &used) == GB_OK && is_name(id) && rest[used] == ',' ? id
                                                                                                          : NULL;
}

static gb_status salvage(const char *text, size_t length, arena *memory, gb_status status, pipe_request *request) {
    failure malformed = {0};
    failure_keep(&malformed, status);
    request->id = leading_id(text, length, memory);
    if (strstr(text, "\"cypher\""))
        request->kind = REQUEST_CYPHER;
    return failure_raise(&malformed);
}

/* Null counts as absent. An integer beyond 64 bits is refused, since its answer could not repeat it exactly. */
static gb_status read_address(const json_node *id, const json_node *connection, pipe_request *request) {
    if (id && id->kind == JSON_DOUBLE && id->length > 0)
        return FAIL(GB_INVALID, "\"id\" is an integer of more than 64 bits; send it as text");
    request->id = id && id->kind != JSON_NULL ? id : NULL;
    if (!connection || connection->kind == JSON_NULL)
        return GB_OK;
    if (!is_name(connection))
        return FAIL(GB_INVALID, "\"connection\" takes a 64-bit integer or text, not %s",
                    json_kind_name(connection->kind));
    request->connection = connection;
    return GB_OK;
}

static gb_status read_after(const json_node *after, pipe_request *request) {
    if (!after || after->kind == JSON_NULL)
        return GB_OK;
    if (after->kind != JSON_INT || after->integer < 0)
        return FAIL(GB_INVALID, "\"after\" takes a position in the log, which is a whole number");
    request->after = (gb_position)after->integer;
    return GB_OK;
}

/* Relinks copies of the other members, because SNB's forms refuse keys that they do not know. */
static gb_status remove_address(json_node *body, arena *memory) {
    const json_node *member = body->first, **link = &body->first;
    for (body->length = 0; member; member = member->next) {
        if (strcmp(member->key, "id") == 0 || strcmp(member->key, "connection") == 0 ||
            strcmp(member->key, "progress") == 0 || strcmp(member->key, "after") == 0)
            continue;
        json_node *const copy = arena_copy(memory, member, sizeof *member);
        if (!copy)
            return FAIL_NO_MEMORY();
        *link = copy;
        link = &copy->next;
        body->length++;
    }
    *link = NULL;
    return GB_OK;
}

static gb_status read_kind(pipe_request *request) {
    for (uint32_t kind = 0; kind < REQUEST_SNB; kind++) {
        const json_node *const argument = json_member(&request->body, kind_keys[kind]);
        if (!argument)
            continue;
        if (request->argument)
            return FAIL(GB_INVALID, "the line has both \"%s\" and \"%s\"; each needs a line of its own",
                        request->argument->key, argument->key);
        request->kind = (request_kind)kind;
        request->argument = argument;
    }
    return GB_OK;
}

static gb_status check_argument(const pipe_request *request) {
    const json_node *const argument = request->argument;
    if (request->kind == REQUEST_SNB)
        return GB_OK;
    const bool takes_text = request->kind == REQUEST_CYPHER || request->kind == REQUEST_BEGIN;
    if (takes_text && argument->kind != JSON_TEXT)
        return FAIL(GB_INVALID, "\"%s\" takes text, not %s", argument->key, json_kind_name(argument->kind));
    if (!takes_text && (argument->kind != JSON_BOOL || !argument->integer))
        return FAIL(GB_INVALID, "\"%s\" takes only true", argument->key);
    return GB_OK;
}

gb_status pipe_request_parse(const buffer *line, arena *memory, pipe_request *request) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const size_t skipped = text_starts_with(buffer_text(line), byte_order_mark) ? strlen(byte_order_mark) : 0;
    const char *const text = buffer_text(line) + skipped;
    const json_node *json = NULL;
    *request = (pipe_request){.kind = REQUEST_SNB};
    gb_status status = buffer_status(line);
    if (status == GB_OK)
        status = json_parse(text, line->size - skipped, memory, &json);
    if (status != GB_OK)
        return salvage(text, line->size - skipped, memory, status, request);
    request->body = *json;
    const json_node *const id = json_member(json, "id"), *const connection = json_member(json, "connection");
    TRY(read_address(id, connection, request));
    TRY(read_kind(request));
    const json_node *const after = json_member(json, "after");
    TRY(read_after(after, request));
    request->progress = request->kind == REQUEST_SNB ? json_member(json, "progress") : NULL;
    if (request->kind == REQUEST_SNB && (id || connection || after || request->progress))
        return remove_address(&request->body, memory);
    return check_argument(request);
}

/* The recursion is as deep as the id, which JSON_MAX_DEPTH limits. */
static void add_copy(json_writer *json, const char *key, const json_node *value) {
    if (value->kind == JSON_INT) {
        json_add_int(json, key, value->integer);
    } else if (value->kind == JSON_TEXT) {
        json_add_value(json, key, gb_text_n(value->text, value->length));
    } else if (value->kind == JSON_DOUBLE) {
        json_add_double(json, key, value->real);
    } else if (value->kind == JSON_BOOL) {
        json_add_bool(json, key, value->integer != 0);
    } else if (value->kind == JSON_NULL) {
        json_add_null(json, key);
    } else {
        (value->kind == JSON_ARRAY ? json_open_array : json_open_object)(json, key);
        for (const json_node *item = value->first; item; item = item->next)
            add_copy(json, item->key, item);
        (value->kind == JSON_ARRAY ? json_close_array : json_close_object)(json);
    }
}

void pipe_request_open_answer(const pipe_request *request, json_writer *json) {
    json_open_object(json, NULL);
    if (request->id)
        add_copy(json, "id", request->id);
}

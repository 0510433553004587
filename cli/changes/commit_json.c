#include "cli/changes/commit_json.h"

#include <stdlib.h>

#include "cli/cypher/results/answer.h"
#include "engine/changes/changes.h"
#include "query/values/values.h"

#define PIECE_BYTES (32 * KIB)

typedef struct line_writer {
    json_writer json;
    text_drain_fn drain;
} line_writer;

static void add_member(json_writer *json, const char *key, gb_value value) {
    answer_add_value(json, key, NULL, value);
}

static void open_change(json_writer *json, const entity_state *before, const entity_state *after) {
    json_open_object(json, NULL);
    json_add_text(json, "change",
                  !entity_exists(before) ? "created"
                  : entity_exists(after) ? "updated"
                                         : "deleted");
}

static gb_status close_change(line_writer *line) {
    json_close_object(&line->json);
    return line->json.out->size < PIECE_BYTES ? buffer_status(line->json.out) : line->drain(line->json.out);
}

/* `names_key` is NULL to leave out the labels or the type. */
static void add_state(json_writer *json, const char *key, const char *names_key, const entity_state *state) {
    if (!entity_exists(state))
        return;
    json_open_object(json, key);
    if (names_key)
        add_member(json, names_key, state->names);
    add_member(json, "properties", state->properties);
    json_close_object(json);
}

static void add_node_id(json_writer *json, gb_node node) { json_add_value(json, "id", gb_int((int64_t)node)); }

static gb_status add_changed_node(void *context, const changed_node *change) {
    line_writer *const line = context;
    open_change(&line->json, &change->before, &change->after);
    add_node_id(&line->json, change->node);
    add_state(&line->json, "before", "labels", &change->before);
    add_state(&line->json, "after", "labels", &change->after);
    return close_change(line);
}

static void add_edge_id(json_writer *json, const gb_edge *edge) {
    int64_t id;
    if (values_edge_id(edge, &id)) {
        json_add_int(json, "id", id);
        return;
    }
    buffer text = {0};
    values_add_edge_id(&text, edge);
    json_add_text(json, "id", buffer_text(&text));
    json->out->failed |= text.failed;
    buffer_free(&text);
}

static void add_end(json_writer *json, const char *key, gb_node node, const end_node *end) {
    json_open_object(json, key);
    add_node_id(json, node);
    add_member(json, "labels", end->labels);
    if (end->key.type != GB_NULL)
        add_member(json, "key", end->key);
    json_close_object(json);
}

static gb_status add_changed_edge(void *context, const changed_edge *change) {
    line_writer *const line = context;
    json_writer *const json = &line->json;
    const gb_value type = entity_exists(&change->after) ? change->after.names : change->before.names;
    open_change(json, &change->before, &change->after);
    add_edge_id(json, &change->edge);
    add_member(json, "type", type);
    add_end(json, "from", change->edge.from, &change->ends[0]);
    add_end(json, "to", change->edge.to, &change->ends[1]);
    add_state(json, "before", gb_value_compare(change->before.names, type) == 0 ? NULL : "type", &change->before);
    add_state(json, "after", NULL, &change->after);
    return close_change(line);
}

/* Removes the white space between the tokens of valid JSON. */
static void make_compact(char *json) {
    char *kept = json;
    for (bool in_string = false; *json; json++) {
        if (in_string && *json == '\\')
            *kept++ = *json++;
        else if (*json == '"')
            in_string = !in_string;
        if (in_string || (*json != ' ' && *json != '\n'))
            *kept++ = *json;
    }
    *kept = '\0';
}

static gb_status add_schema(json_writer *json, const gb_schema *schema) {
    char *text;
    TRY(gb_schema_to_json(schema, &text));
    make_compact(text);
    json_add_raw(json, "schema", text);
    free(text);
    return GB_OK;
}

gb_status commit_write_json(const watched_commit *commit, buffer *pending, text_drain_fn drain) {
    const applied_commit applied = {commit->writes, commit->before, commit->after};
    line_writer line = {{.out = pending}, drain};
    json_open_object(&line.json, NULL);
    json_add_count(&line.json, "position", commit->position);
    if (commit_replaces_schema(&applied))
        TRY(add_schema(&line.json, gb_txn_schema(commit->after)));
    json_open_array(&line.json, "nodes");
    TRY(visit_changed_nodes(&applied, add_changed_node, &line));
    json_close_array(&line.json);
    json_open_array(&line.json, "edges");
    TRY(visit_changed_edges(&applied, add_changed_edge, &line));
    json_close_array(&line.json);
    json_close_object(&line.json);
    buffer_add_char(pending, '\n');
    return drain(pending);
}

/* gabbro init: a new database, open or with a schema in JSON. */
#include <stdio.h>

#include "base/text/json_reader.h"
#include "base/text/text_input.h"
#include "cli/database.h"
#include "cli/log_flags.h"
#include "cli/output.h"

static gb_status read_schema(const invocation *call, const char *path, gb_schema **schema) {
    buffer json = {0};
    gb_status status = text_file_read(path, flag_text(call, "encoding"), JSON_MAX_BYTES, &json);
    if (status == GB_OK && (status = gb_schema_from_json(buffer_text(&json), json.size, schema)) != GB_OK)
        status = FAIL_WITHIN(status, "%s", path);
    buffer_free(&json);
    return status;
}

static gb_status print_summary(const invocation *call, uint32_t labels, uint32_t edge_types, bool is_open) {
    if (!call->json && is_open && labels == 0) {
        printf("%s is an open database: labels, edge types and properties appear as they are used\n",
               call->arguments[0]);
        return GB_OK;
    }
    if (!call->json) {
        printf("%s has %u label%s and %u edge type%s; gabbro import fills it\n", call->arguments[0], labels,
               labels == 1 ? "" : "s", edge_types, edge_types == 1 ? "" : "s");
        return GB_OK;
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_text(&json, "database", call->arguments[0]);
    json_add_count(&json, "labels", labels);
    json_add_count(&json, "edge_types", edge_types);
    json_add_bool(&json, "open", is_open);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status create(const invocation *call, const gb_schema *schema) {
    gb_options options;
    gb_db *db;
    TRY(database_options(call, &options));
    options.schema = schema;
    const bool is_new = !flag_given(call, "extend");
    if (is_new) {
        TRY(database_require_empty_log(call));
        options.flags |= GB_OPEN_NEW;
        options.log = NULL;
    }
    const gb_status status = gb_db_open(call->arguments[0], &options, &db);
    if (status == GB_DUPLICATE && is_new)
        return FAIL(status, "%s; --extend adds to its schema", gb_status_message(status));
    TRY(status);
    const uint32_t labels = gb_schema_label_count(gb_db_schema(db));
    const uint32_t edge_types = gb_schema_edge_type_count(gb_db_schema(db));
    const bool is_open = gb_schema_is_open(gb_db_schema(db));
    TRY(gb_db_close(db));
    if (is_new)
        TRY(database_put_in_log(call));
    return print_summary(call, labels, edge_types, is_open);
}

static gb_status run(invocation *call) {
    gb_schema *schema = NULL;
    if (call->argument_count > 1) {
        TRY(read_schema(call, call->arguments[1], &schema));
    } else if (flag_given(call, "extend")) {
        return FAIL(GB_MISUSE, "--extend needs a schema; one with \"open\": true makes a database open");
    } else {
        TRY(gb_schema_create(&schema));
        gb_schema_set_open(schema);
    }
    const gb_status status = create(call, schema);
    gb_schema_free(schema);
    return status;
}

static const flag flags[] = {
    {"extend", NULL,
     "grow the schema of a DB that exists: give the whole schema, with each addition last of its kind"},
    {"encoding", "NAME", "of a schema with no byte-order mark (default: detected)"},
    {0},
};

const command command_init = {
    .name = "init",
    .arguments = "DB [SCHEMA.json]",
    .min_arguments = 1,
    .max_arguments = 2,
    .summary = "Create an empty database for a graph of your own",
    .details =
        "With no schema the database is open: it takes any label, edge type and property.\n"
        "A schema declares labels and edge types, with their properties, and the database refuses others:\n"
        "  {\"labels\": [{\"name\": \"Person\", \"properties\": [\n"
        "     {\"name\": \"id\", \"type\": \"int\", \"key\": true}, {\"name\": \"name\", \"type\": \"text\"}]}],\n"
        "   \"edges\": [{\"name\": \"knows\", \"from\": \"Person\", \"to\": \"Person\", \"undirected\": true}]}\n"
        "docs/schema.md has the types, and the whole form.",
    .example = "init friends.db schema.json",
    .flags = {flags, database_flags, log_flags},
    .run = run,
};

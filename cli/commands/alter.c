/* gabbro alter: renames or drops one thing in a database's schema, with its data. */
#include <gabbro/alter.h>
#include <stdio.h>

#include "cli/database.h"
#include "cli/log_flags.h"
#include "cli/output.h"

/* In the order of `kinds`. */
typedef enum altered_kind { LABEL, EDGE_TYPE, PROPERTY, EDGE_PROPERTY, INDEX, KIND_COUNT } altered_kind;

static const char *const kinds[KIND_COUNT] = {"label", "edge-type", "property", "edge-property", "index"};

typedef struct asked_change {
    altered_kind kind;
    const char *owner; /* of a property; NULL for all */
    const char *name;
    const char *new_name; /* NULL to drop */
    bool deletes_nodes;
} asked_change;

static gb_status parse_change(const invocation *call, asked_change *asked) {
    const bool is_rename = strcmp(call->arguments[1], "rename") == 0;
    *asked = (asked_change){.owner = flag_text(call, "of"),
                            .name = call->arguments[3],
                            .new_name = call->argument_count > 4 ? call->arguments[4] : NULL,
                            .deletes_nodes = flag_given(call, "nodes")};
    if ((!is_rename && strcmp(call->arguments[1], "drop") != 0) || is_rename != (asked->new_name != NULL))
        return FAIL(GB_INVALID, "give drop KIND NAME, or rename KIND NAME NEW");
    while (asked->kind < KIND_COUNT && strcmp(kinds[asked->kind], call->arguments[2]) != 0)
        asked->kind++;
    if (asked->kind == KIND_COUNT)
        return FAIL(GB_INVALID, "KIND is label, edge-type, property, edge-property or index, not \"%s\"",
                    call->arguments[2]);
    if (asked->owner && asked->kind != PROPERTY && asked->kind != EDGE_PROPERTY)
        return FAIL(GB_INVALID, "--of is only for a property or an edge-property");
    return !asked->deletes_nodes || (asked->kind == LABEL && !is_rename)
               ? GB_OK
               : FAIL(GB_INVALID, "--nodes is only for dropping a label");
}

static gb_status make_change(gb_db *db, const asked_change *asked) {
    const char *const name = asked->name, *const new_name = asked->new_name;
    switch (asked->kind) {
    case LABEL:
        return new_name ? gb_db_rename_label(db, name, new_name)
                        : gb_db_drop_label(db, name, asked->deletes_nodes ? GB_DROP_NODES : 0);
    case EDGE_TYPE:
        return new_name ? gb_db_rename_edge_type(db, name, new_name) : gb_db_drop_edge_type(db, name);
    case PROPERTY:
        return new_name ? gb_db_rename_property(db, asked->owner, name, new_name)
                        : gb_db_drop_property(db, asked->owner, name);
    case EDGE_PROPERTY:
        return new_name ? gb_db_rename_edge_property(db, asked->owner, name, new_name)
                        : gb_db_drop_edge_property(db, asked->owner, name);
    default:
        return new_name ? gb_db_rename_index(db, name, new_name) : gb_db_drop_index(db, name);
    }
}

static gb_status print_change(const invocation *call, const asked_change *asked) {
    if (!call->json) {
        printf("%s the %s %s%s%s\n", asked->new_name ? "renamed" : "dropped", kinds[asked->kind], asked->name,
               asked->new_name ? " to " : "", asked->new_name ? asked->new_name : "");
        return GB_OK;
    }
    buffer text = {0};
    json_writer json = {.out = &text, .style = JSON_INDENTED};
    json_open_object(&json, NULL);
    json_add_text(&json, "change", call->arguments[1]);
    json_add_text(&json, "kind", kinds[asked->kind]);
    json_add_text(&json, "name", asked->name);
    if (asked->new_name)
        json_add_text(&json, "new_name", asked->new_name);
    json_close_object(&json);
    return json_print(&json);
}

static gb_status run(invocation *call) {
    asked_change asked;
    database opened;
    TRY(parse_change(call, &asked));
    TRY(database_open(call, call->arguments[0], ACCESS_WRITE, &opened));
    TRY(database_close(&opened, make_change(opened.db, &asked)));
    return print_change(call, &asked);
}

static const flag flags[] = {
    {"of", "NAME", "the label or edge type whose property it is (default: all of them)"},
    {"nodes", NULL, "with drop label: also delete its nodes, with their cascades"},
    {0},
};

const command command_alter = {
    .name = "alter",
    .arguments = "DB CHANGE KIND NAME [NEW]",
    .min_arguments = 4,
    .max_arguments = 5,
    .summary = "Drop or rename a label, edge type, property or index",
    .details =
        "CHANGE is drop, or rename with a NEW name. KIND is label, edge-type, property, edge-property or index.\n"
        "Dropping deletes the edges or the values for good. The nodes of a dropped label stay.",
    .example = "alter db drop property note --of Person",
    .flags = {flags, database_flags, log_flags},
    .run = run,
};

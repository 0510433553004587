/* A bill of materials in parts.db. Deleting an assembly deletes all that it contains, in the same transaction.
 * The schema is in JSON, as `gabbro init` takes it, and handles are looked up by name. */
#include <gabbro/gabbro.h>
#include <inttypes.h>
#include <stdio.h>

static const char schema_json[] = "{\"labels\": [{\"name\": \"Part\", \"properties\": [{\"name\": \"code\", "
                                  "\"type\": \"text\", \"key\": true}]}],"
                                  " \"edges\": [{\"name\": \"contains\", \"from\": \"Part\", \"to\": \"Part\","
                                  "              \"cardinality\": \"one-to-many\", \"cascade\": \"forward\"}]}";

static gb_label part;
static gb_property code;
static gb_edge_type contains;

static gb_status build_bicycle(gb_txn *tx, void *context) {
    (void)context;
    static const struct {
        const char *name, *within;
    } parts[] = {{"frame", "bicycle"}, {"wheel", "bicycle"}, {"hub", "wheel"}, {"bearing", "hub"}};
    GB_TRY(gb_node_create(tx, part, &(gb_field){code, gb_text("bicycle")}, 1, NULL));
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        gb_node assembly, piece;
        GB_TRY(gb_node_find(tx, part, gb_text(parts[i].within), &assembly));
        GB_TRY(gb_node_create(tx, part, &(gb_field){code, gb_text(parts[i].name)}, 1, &piece));
        GB_TRY(gb_edge_create(tx, contains, assembly, piece, NULL, 0));
    }
    return GB_OK;
}

static gb_status scrap(gb_txn *tx, void *name) {
    gb_node assembly;
    const gb_node *doomed;
    size_t count;
    uint64_t left;
    GB_TRY(gb_node_find(tx, part, gb_text(name), &assembly));
    GB_TRY(gb_node_cascade(tx, assembly, &doomed, &count)); /* only looks */
    for (size_t i = 0; i < count; i++)
        printf("scrapping %s\n", gb_value_of(tx, doomed[i], code).text);
    GB_TRY(gb_node_delete(tx, assembly));
    GB_TRY(gb_node_count(tx, part, &left));
    printf("%" PRIu64 " parts are left\n", left);
    return GB_OK;
}

static gb_status run(gb_schema **schema, gb_db **db) {
    GB_TRY(gb_schema_from_json(schema_json, strlen(schema_json), schema));
    GB_TRY(gb_schema_find_label(*schema, "Part", &part));
    GB_TRY(gb_schema_find_property(*schema, part, "code", &code));
    GB_TRY(gb_schema_find_edge_type(*schema, "contains", part, part, &contains));
    gb_options options = gb_options_default();
    options.schema = *schema;
    GB_TRY(gb_db_open("parts.db", &options, db));
    GB_TRY(gb_txn_run(*db, GB_TXN_SNAPSHOT, build_bicycle, NULL));
    return gb_txn_run(*db, GB_TXN_SNAPSHOT, scrap, "wheel");
}

int main(void) {
    gb_schema *schema = NULL;
    gb_db *db = NULL;
    const gb_status status = run(&schema, &db);
    if (status != GB_OK)
        fprintf(stderr, "%s\n", gb_status_message(status));
    gb_schema_free(schema);
    return gb_db_close(db) != GB_OK || status != GB_OK;
}

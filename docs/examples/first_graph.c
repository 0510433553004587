/* A first graph: two stations and the track between them, kept in the folder metro.db. */
#include <gabbro/gabbro.h>
#include <stdio.h>

static gb_label station;
static gb_property name;
static gb_edge_type track;

static gb_status lay_track(gb_txn *tx, void *context) {
    (void)context;
    gb_node harbour, market;
    GB_TRY(gb_node_create(tx, station, &(gb_field){name, gb_text("Harbour")}, 1, &harbour));
    GB_TRY(gb_node_create(tx, station, &(gb_field){name, gb_text("Market")}, 1, &market));
    GB_TRY(gb_edge_create(tx, track, harbour, market, NULL, 0));
    const gb_edges next = gb_out(tx, track, harbour);
    for (uint32_t i = 0; i < next.count; i++)
        printf("Harbour -> %s\n", gb_value_of(tx, gb_edges_node(&next, i), name).text);
    return GB_OK;
}

int main(void) {
    gb_schema *schema = NULL; /* it remembers a failed declaration, and opening reports it */
    gb_schema_create(&schema);
    gb_schema_add_label(schema, "Station", &station);
    gb_schema_add_property(schema, station, "name", GB_TEXT, GB_KEY, &name);
    gb_schema_add_edge_type(schema, "track", station, station, GB_UNDIRECTED, &track);
    gb_options options = gb_options_default();
    options.schema = schema;
    gb_db *db = NULL;
    gb_status status = gb_db_open("metro.db", &options, &db);
    if (status == GB_OK)
        status = gb_txn_run(db, GB_TXN_SNAPSHOT, lay_track, NULL); /* on disk when it returns */
    if (status != GB_OK)
        fprintf(stderr, "%s\n", gb_status_message(status)); /* as on a second run: the names are taken */
    gb_schema_free(schema);
    return gb_db_close(db) != GB_OK || status != GB_OK;
}

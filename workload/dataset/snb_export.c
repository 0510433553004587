#include "workload/dataset/snb_export.h"

#include <gabbro/snb.h>

#include "workload/dataset/dataset.h"
#include "workload/schema/schema.h"

static gb_status find_edge_type(const gb_schema *schema, snb_entity entity, gb_edge_type *type) {
    entity_file file;
    gb_label from, to;
    layout_describe(LAYOUT_COMPOSITE_MERGED_FK, PART_SNAPSHOT, entity, &file);
    TRY(gb_schema_find_label(schema, entity_name(file.from), &from));
    TRY(gb_schema_find_label(schema, entity_name(file.to), &to));
    return gb_schema_find_edge_type(schema, file.edge, from, to, type);
}

static gb_status map_column(const gb_schema *schema, const table_mapping *table, const layout_column *column,
                            column_mapping *mapped) {
    *mapped = (column_mapping){.name = column->name, .role = COLUMN_PROPERTY};
    switch (column->meaning) {
    case FIELD_FROM:
    case FIELD_TO:
        mapped->role = column->meaning == FIELD_FROM ? COLUMN_FROM : COLUMN_TO;
        return GB_OK;
    case FIELD_LINK:
        mapped->role = COLUMN_LINK;
        return find_edge_type(schema, column->link, &mapped->link);
    case FIELD_TIME: /* the edge was made with its start node */
        return gb_schema_find_property(schema, table->label, "creationDate", &mapped->property);
    default:
        return table->kind == MAPPING_NODES
                   ? gb_schema_find_property(schema, table->label, column->property, &mapped->property)
                   : gb_schema_find_edge_property(schema, table->type, column->property, &mapped->property);
    }
}

static gb_status add_table(const gb_schema *schema, snb_entity entity, const entity_file *file, mapping *tables) {
    path_name folder, path;
    TRY(dataset_folder(".", LAYOUT_COMPOSITE_MERGED_FK, PART_SNAPSHOT, entity, &folder));
    TRY(path_format(&path, "%s/part-00000.csv", folder.text));
    const char *const kept_path = arena_text(&tables->memory, path.text, strlen(path.text));
    column_mapping *const columns = arena_zeroed(&tables->memory, file->column_count, sizeof *columns);
    table_mapping table = {.kind = file->kind == ENTITY_NODES ? MAPPING_NODES : MAPPING_EDGES,
                           .columns = columns,
                           .column_count = file->column_count,
                           .is_generated = true,
                           .paths = arena_copy(&tables->memory, &kept_path, sizeof kept_path),
                           .path_count = 1};
    if (!kept_path || !columns || !table.paths)
        return FAIL_NO_MEMORY();
    TRY(gb_schema_find_label(schema, entity_name(file->from), &table.label));
    if (table.kind == MAPPING_EDGES)
        TRY(find_edge_type(schema, entity, &table.type));
    for (uint32_t i = 0; i < file->column_count; i++)
        TRY(map_column(schema, &table, &file->columns[i], &columns[i]));
    return VECTOR_PUSH(&tables->tables, table);
}

gb_status snb_export(gb_txn *txn, const char *folder, const progress *listener, export_totals *totals) {
    const gb_schema *const schema = gb_txn_schema(txn);
    mapping tables = {0};
    entity_file file;
    gb_status status = snb_schema_verify(schema);
    for (snb_entity entity = 0; entity < ENTITY_COUNT && status == GB_OK; entity++)
        if (layout_describe(LAYOUT_COMPOSITE_MERGED_FK, PART_SNAPSHOT, entity, &file))
            status = add_table(schema, entity, &file, &tables);
    if (status == GB_OK)
        status = export_tables(txn, &tables, folder, listener, totals);
    mapping_free(&tables);
    return status;
}

/* A schema only grows, so one that declares no more than SNB's is SNB's. Indexes hold no data, and do not count. */
static uint64_t count_declarations(const gb_schema *schema) {
    uint64_t count = 0;
    for (gb_label label = 0; label < gb_schema_label_count(schema); label++)
        count += 1 + gb_label_property_count(schema, label);
    for (gb_edge_type type = 0; type < gb_schema_edge_type_count(schema); type++)
        count += 1 + gb_edge_type_property_count(schema, type);
    return count;
}

gb_status snb_export_is_whole(const gb_schema *schema, bool *is_whole) {
    gb_schema *plain;
    TRY(gb_snb_schema(&plain));
    *is_whole = count_declarations(schema) == count_declarations(plain);
    gb_schema_free(plain);
    return GB_OK;
}

bool snb_is_precomputed(gb_edge_type type) {
    return type >= SNB_FIRST_PRECOMPUTED_EDGE_TYPE && type < SNB_EDGE_TYPES;
}

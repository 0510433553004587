#include "engine/bulk/records.h"

#include "base/spill/sorter.h"
#include "engine/bulk/batch.h"
#include "engine/format/keys.h"
#include "engine/format/record.h"

/* Items sort by `number:4 position:2 order:8 line:4`, all big-endian, and so stay in the order of their files. */
enum { ITEM_POSITION = 4, ITEM_ORDER = 6, ITEM_LINE = 14, ITEM_HEAD_BYTES = 18, ROWS_PER_REPORT = 4096 };

typedef struct record_writer {
    bulk *graph;
    const bulk_label *label;
    ingest_run *run;
    sorter *items; /* NULL if the label has none */
    slice next_item;
    arena memory;
    VECTOR(gb_value) list;
} record_writer;

/* ---- Items ---- */

static gb_status sort_item(void *context, const bulk_batch *batch, row_head head, uint8_t *body) {
    uint8_t key[ITEM_HEAD_BYTES];
    store_be32(key, head.row);
    store_be16(key + ITEM_POSITION, (uint16_t)property_position(batch->subject));
    store_be64(key + ITEM_ORDER, batch->place.order);
    store_be32(key + ITEM_LINE, head.line);
    return sorter_add(context, slice_of(key, sizeof key), slice_of(body, head.size));
}

static gb_status sort_items(record_writer *writer) {
    const batch_list *const batches = &writer->label->items;
    TRY(sorter_create(&writer->graph->file, writer->graph->work_bytes, &writer->items));
    for (size_t i = 0; i < batches->count; i++)
        TRY(batch_visit_rows(batches->items[i], &batches->items[i]->rows, sort_item, writer->items));
    return sorter_next(writer->items, &writer->next_item);
}

static bool has_item(const record_writer *writer, uint32_t number) {
    return writer->next_item.data && load_be32(writer->next_item.data) == number;
}

/* Appends the next items that belong to one list of the node. */
static gb_status extend_list(record_writer *writer, uint32_t number, gb_value *values) {
    const uint16_t position = load_be16(writer->next_item.data + ITEM_POSITION);
    writer->list.count = 0;
    for (uint32_t i = 0; i < values[position].length; i++)
        TRY(VECTOR_PUSH(&writer->list, values[position].items[i]));
    while (has_item(writer, number) && load_be16(writer->next_item.data + ITEM_POSITION) == position) {
        gb_value item;
        packed_read(writer->next_item.data + ITEM_HEAD_BYTES, &item);
        if (!value_copy(&writer->memory, item, &item))
            return FAIL_NO_MEMORY();
        TRY(VECTOR_PUSH(&writer->list, item));
        TRY(sorter_next(writer->items, &writer->next_item));
    }
    values[position] = gb_list(
        arena_copy(&writer->memory, writer->list.items, writer->list.count * sizeof(gb_value)), writer->list.count);
    return values[position].items ? GB_OK : FAIL_NO_MEMORY();
}

static gb_status add_items(record_writer *writer, uint32_t number, uint8_t **record, size_t *size) {
    const label_info *const info = writer->label->info;
    record_content content;
    arena_rewind(&writer->memory, 0);
    TRY(record_read(*record, &info->properties, &writer->memory, &content));
    content.link_count = (uint32_t)info->links.count;
    while (has_item(writer, number))
        TRY(extend_list(writer, number, content.values));
    const record_layout layout = record_lay_out(&content);
    *size = record_size(&layout, content.link_count);
    if (*size > GB_MAX_RECORD_BYTES)
        return FAIL(GB_INVALID, "the lists of one %s take more than %u bytes", info->name, GB_MAX_RECORD_BYTES);
    *record = arena_alloc(&writer->memory, *size);
    if (!*record)
        return FAIL_NO_MEMORY();
    record_write(*record, &content, &layout, NULL);
    return GB_OK;
}

/* ---- Nodes ---- */

/* Writes the node's links and derived values into its record, and tells whether any changed. */
static bool complete_record(const record_writer *writer, uint32_t number, uint8_t *record) {
    const bulk_label *const label = writer->label;
    const uint32_t links = (uint32_t)label->info->links.count;
    bool is_changed = false;
    for (uint32_t slot = 0; slot < links; slot++) {
        const bulk_type *const link = &writer->graph->types[SHARED_AT(&label->info->links, slot)];
        if (type_is_dropped(link->info))
            continue;
        const uint32_t far = bulk_follow(&link->links, number);
        is_changed |= record_link(record, slot) != far;
        store_u32(record + record_link_offset(slot), far);
    }
    for (const kept_property *kept = label->kept.items; kept != label->kept.items + label->kept.count; kept++) {
        if (!kept->is_derived)
            continue;
        const uint32_t position = property_position(kept->property);
        const int64_t cell = paged_i64(&kept->cells, number);
        is_changed |= record_cell(record, position) != cell;
        store_u64(record + record_cell_offset(links, record_property_count(record), position), (uint64_t)cell);
    }
    return is_changed;
}

static gb_status write_node(void *context, const bulk_batch *batch, row_head head, uint8_t *record) {
    record_writer *const writer = context;
    const uint32_t number = batch->first + head.row;
    size_t size = head.size;
    const bool gains_items = has_item(writer, number);
    if (gains_items)
        TRY(add_items(writer, number, &record, &size));
    if (head.row % ROWS_PER_REPORT == ROWS_PER_REPORT - 1)
        TRY(bulk_advance(writer->graph, (uint64_t)ROWS_PER_REPORT * RECORD_WEIGHT));
    if (!complete_record(writer, number, record) && !gains_items && batch_is_stored(batch))
        return GB_OK;
    const short_key key = table_key(batch->subject, number);
    return ingest_put(writer->run, key_slice(&key), slice_of(record, size));
}

gb_status records_write(bulk *graph, gb_label label, size_t first_batch, size_t end_batch, ingest_run *run) {
    record_writer writer = {.graph = graph, .label = &graph->labels[label], .run = run};
    gb_status status = writer.label->items.count ? sort_items(&writer) : GB_OK;
    for (size_t i = first_batch; status == GB_OK && i < end_batch; i++) {
        bulk_batch *const batch = writer.label->batches.items[i];
        status = batch_visit_rows(batch, &batch->extras, write_node, &writer);
        /* A large label's indexes are written before most of its records, whose table files so take the place of
         * their scratch space. The tasks of other labels read the batches that have guests. */
        if (writer.label->unwritten_indexes == 0 && !batch->guest_labels)
            spool_discard(&batch->extras);
    }
    sorter_free(writer.items);
    arena_free(&writer.memory);
    VECTOR_FREE(&writer.list);
    return status;
}

/* ---- Edges ---- */

enum { ENDS_BYTES = 2 * sizeof(uint32_t) };

/* What follows the type in the key of an edge's record: its ends, and any serial. */
static size_t edge_id_bytes(const edge_info *edge) {
    return ENDS_BYTES + (type_is_parallel(edge) ? sizeof(uint32_t) : 0);
}

static gb_status sort_edge(void *context, const bulk_batch *batch, row_head head, uint8_t *body) {
    uint8_t id[ENDS_BYTES + sizeof(uint32_t)];
    memcpy(id, body, ENDS_BYTES);
    store_be32(id + ENDS_BYTES, batch->first + head.row);
    return sorter_add(context, slice_of(id, edge_id_bytes(batch->graph->types[batch->subject].info)),
                      slice_of(body + ENDS_BYTES, head.size - ENDS_BYTES));
}

static gb_status write_edges(const bulk *graph, gb_edge_type type, sorter *records, ingest_run *run) {
    const batch_list *const batches = &graph->types[type].batches;
    const size_t id_bytes = edge_id_bytes(graph->types[type].info);
    for (size_t i = 0; i < batches->count; i++)
        TRY(batch_visit_rows(batches->items[i], &batches->items[i]->extras, sort_edge, records));
    short_key last = {0};
    for (;;) {
        slice entry;
        TRY(sorter_next(records, &entry));
        if (!entry.data)
            return GB_OK;
        short_key key = key_prefix(KEY_EDGE, type);
        memcpy(key.bytes + key.size, entry.data, id_bytes);
        key.size += (uint8_t)id_bytes;
        if (!slice_equal(key_slice(&key), key_slice(&last))) /* a duplicate is reported by lists_write() */
            TRY(ingest_put(run, key_slice(&key), slice_of(entry.data + id_bytes, entry.size - id_bytes)));
        last = key;
    }
}

gb_status edge_records_write(bulk *graph, gb_edge_type type, ingest_run *run) {
    sorter *records = NULL;
    TRY(sorter_create(&graph->file, graph->work_bytes, &records));
    const gb_status status = write_edges(graph, type, records, run);
    sorter_free(records);
    return status;
}

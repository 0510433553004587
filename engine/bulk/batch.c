#include "engine/bulk/batch.h"

#include "base/assert.h"
#include "base/parallel.h"
#include "engine/format/record.h"
#include "engine/graph/labels.h"
#include "engine/schema/learn.h"

/* ---- Opening and closing ---- */

static gb_status open_batch(bulk *graph, batch_list *list, uint32_t subject, uint32_t link_count, bulk_place place,
                            bulk_batch **opened) {
    ASSERT(place.order > 0 || place.source == BULK_STORED); /* 0 is for adopted batches, which sort first */
    bulk_batch *const batch = calloc(1, sizeof *batch + link_count * sizeof *batch->links);
    if (!batch)
        return FAIL_NO_MEMORY();
    batch->graph = graph;
    batch->subject = subject;
    batch->place = place;
    batch->link_count = link_count;
    batch->rows.file = batch->extras.file = &graph->file;
    pthread_mutex_lock(&graph->lock);
    const gb_status status = VECTOR_PUSH(list, batch);
    pthread_mutex_unlock(&graph->lock);
    if (status == GB_OK)
        *opened = batch;
    else
        free(batch);
    return status;
}

/* Another thread may be learning a property, so the count is read before the items. */
static void keep_properties(bulk_batch *batch, gb_property owner) {
    const property_list *const properties = schema_properties(batch->graph->schema, owner);
    batch->property_count = (uint32_t)properties->count;
    batch->properties = properties->items;
    for (uint32_t i = 0; i < batch->property_count; i++)
        batch->has_learned |= (batch->properties[i].flags & GB_LEARNED) != 0;
}

gb_status bulk_open_nodes(bulk *graph, gb_label label, const gb_edge_type *links, uint32_t link_count,
                          bulk_place place, bulk_batch **opened) {
    TRY(open_batch(graph, &graph->labels[label].batches, label, link_count, place, opened));
    keep_properties(*opened, GB_NODE_PROPERTY(label, 0));
    copy_bytes((*opened)->links, links, link_count * sizeof *links);
    for (uint32_t i = 0; i < link_count; i++)
        graph->types[links[i]].has_new = true;
    return GB_OK;
}

gb_status bulk_open_edges(bulk *graph, gb_edge_type type, bulk_place place, bulk_batch **opened) {
    if (place.source != BULK_STORED)
        graph->types[type].has_new = true;
    TRY(open_batch(graph, &graph->types[type].batches, type, 0, place, opened));
    keep_properties(*opened, GB_EDGE_PROPERTY(type, 0));
    return GB_OK;
}

gb_status bulk_open_items(bulk *graph, gb_property list, bulk_place place, bulk_batch **opened) {
    return open_batch(graph, &graph->labels[property_owner(list)].items, list, 0, place, opened);
}

gb_status bulk_flush(bulk_batch *batch) {
    TRY(spool_finish(&batch->rows));
    return spool_finish(&batch->extras);
}

gb_status bulk_close(bulk_batch *batch, gb_status status) {
    return batch && status == GB_OK ? bulk_flush(batch) : status;
}

static int compare_batches(const void *left, const void *right) {
    const uint64_t a = (*(bulk_batch *const *)left)->place.order;
    const uint64_t b = (*(bulk_batch *const *)right)->place.order;
    return (a > b) - (a < b);
}

void batches_sort(batch_list *batches) { VECTOR_SORT(batches, compare_batches); }

uint64_t batches_count(const batch_list *batches) {
    uint64_t count = 0;
    for (size_t i = 0; i < batches->count; i++)
        count += batches->items[i]->count;
    return count;
}

void batches_free(batch_list *batches) {
    for (size_t i = 0; i < batches->count; i++) {
        spool_free(&batches->items[i]->rows);
        spool_free(&batches->items[i]->extras);
        free(batches->items[i]->guest_labels);
        free(batches->items[i]);
    }
    VECTOR_FREE(batches);
}

/* ---- Keys and items ---- */

static size_t packed_size(gb_value value) {
    if (value.type == GB_NULL)
        return 1;
    return value.type == GB_TEXT ? 1 + sizeof value.length + value.length : 1 + sizeof value.integer;
}

static uint8_t *write_packed(uint8_t *at, gb_value value) {
    at[0] = (uint8_t)value.type;
    if (value.type == GB_TEXT) {
        store_u32(at + 1, value.length);
        copy_bytes(at + 1 + sizeof value.length, value.text, value.length);
    } else if (value.type != GB_NULL) {
        store_u64(at + 1, (uint64_t)value.integer);
    }
    return at + packed_size(value);
}

const uint8_t *packed_read(const uint8_t *at, gb_value *value) {
    if (at[0] == GB_TEXT)
        *value = gb_text_n((const char *)at + 1 + sizeof value->length, load_u32(at + 1));
    else
        *value = gb_integer_as((gb_type)at[0], at[0] == GB_NULL ? 0 : (int64_t)load_u64(at + 1));
    return at + packed_size(*value);
}

gb_value node_row_key(const bulk_batch *batch, const uint8_t *body, const uint8_t **after) {
    gb_value key;
    *after = packed_read(body + sizeof(int64_t) * batch->graph->labels[batch->subject].kept.count, &key);
    return key;
}

/* ---- Adding ---- */

static gb_status add_row(spool *rows, row_head head, uint8_t **body) {
    TRY(spool_extend(rows, sizeof head + head.size, body));
    memcpy(*body, &head, sizeof head);
    *body += sizeof head;
    return GB_OK;
}

static gb_status add_record(bulk_batch *batch, row_head head, slice prefix, const uint32_t *links,
                            const record_content *content) {
    const record_layout layout = record_lay_out(content);
    const size_t size = record_size(&layout, content->link_count);
    if (size > GB_MAX_RECORD_BYTES)
        return FAIL(GB_INVALID, "the row's values take %zu bytes, and the limit is %u", size, GB_MAX_RECORD_BYTES);
    for (uint32_t i = 0; batch->has_learned && i < content->count; i++)
        if (content->properties[i].flags & GB_LEARNED)
            TRY(learn_type(batch->graph->schema, &content->properties[i], content->values[i]));
    head.size = (uint32_t)(prefix.size + size);
    uint8_t *body = NULL;
    TRY(add_row(&batch->extras, head, &body));
    copy_bytes(body, prefix.data, prefix.size);
    record_write(body + prefix.size, content, &layout, links);
    batch->extra_bytes += head.size;
    return GB_OK;
}

static gb_status refuse_fixed(const label_info *label, const char *rule) {
    return FAIL(GB_INVALID, "%s declares a key, an index or a required property, so %s", label->name, rule);
}

gb_status bulk_accepts_labels(const bulk *graph, gb_label table, const label_set *labels) {
    const label_info *const own = schema_label(graph->schema, table);
    if (own->is_fixed && !is_dropped(own->name) && !labels_have(labels, table))
        return refuse_fixed(own, "every node of its files has that label");
    for (uint32_t i = 0; i < labels->count; i++)
        if (labels->items[i] != table && schema_label(graph->schema, labels->items[i])->is_fixed)
            return refuse_fixed(schema_label(graph->schema, labels->items[i]),
                                "only the nodes of its own files have that label");
    return GB_OK;
}

static gb_status count_guests_and_leavers(bulk_batch *batch, const label_set *labels) {
    bulk *const graph = batch->graph;
    if (!labels_have(labels, batch->subject) && !is_dropped(gb_label_name(graph->schema, batch->subject)))
        graph->labels[batch->subject].leavers++;
    for (uint32_t i = 0; i < labels->count; i++) {
        const gb_label label = labels->items[i];
        if (label == batch->subject)
            continue;
        if (!batch->guest_labels && !(batch->guest_labels = calloc(bitmap_words(GB_MAX_LABELS), sizeof(uint64_t))))
            return FAIL_NO_MEMORY();
        graph->labels[label].guests++;
        if (bitmap_add(batch->guest_labels, label))
            graph->labels[label].has_new = graph->has_new_guests = true;
    }
    return GB_OK;
}

gb_status bulk_add_node(bulk_batch *batch, uint32_t line, const bulk_node *node) {
    const gb_schema *const schema = batch->graph->schema;
    const bulk_label *const label = &batch->graph->labels[batch->subject];
    const label_info *const info = schema_label(schema, batch->subject);
    gb_value *const values = node->values;
    if (batch->span == GB_NONE)
        return FAIL(GB_INVALID, "%s has too many nodes", table_name(info));
    size_t size = sizeof(int64_t) * label->kept.count + packed_size(node->key);
    for (uint32_t i = 0; i < batch->link_count; i++)
        size += packed_size(node->link_keys[i]);
    for (size_t i = 0; i < label->kept.count; i++) {
        const uint32_t position = property_position(label->kept.items[i].property);
        if (label->kept.items[i].is_derived && values[position].type == GB_NULL)
            values[position] = gb_integer_as(batch->properties[position].type, 0);
    }

    const row_head head = {(uint32_t)size, batch->span, line};
    const record_content content = {.properties = batch->properties,
                                    .values = values,
                                    .count = batch->property_count,
                                    .link_count = (uint32_t)info->links.count,
                                    .labels = node->labels ? labels_for_record(schema, batch->subject, node->labels)
                                                           : (slice){0}};
    TRY(add_record(batch, head, (slice){0}, batch->stored_links, &content));
    uint8_t *at = NULL;
    TRY(add_row(&batch->rows, head, &at));
    for (size_t i = 0; i < label->kept.count; i++, at += sizeof(int64_t))
        store_u64(at, (uint64_t)values[property_position(label->kept.items[i].property)].integer);
    at = write_packed(at, node->key);
    for (uint32_t i = 0; i < batch->link_count; i++)
        at = write_packed(at, node->link_keys[i]);
    batch->span++;
    batch->count++;
    return content.labels.data && !batch_is_stored(batch) ? count_guests_and_leavers(batch, node->labels) : GB_OK;
}

static gb_status add_edge_record(bulk_batch *batch, const edge_info *info, const bulk_edge *edge,
                                 gb_value *values) {
    bool has_value = false;
    for (size_t i = 0; i < batch->property_count; i++) {
        if (batch->properties[i].flags & GB_INLINE && !type_is_link(info))
            values[i] = gb_null();
        has_value |= values[i].type != GB_NULL;
    }
    if (!has_value)
        return GB_OK;
    uint8_t ends[2 * sizeof(uint32_t)];
    store_be32(ends, edge->from);
    store_be32(ends + sizeof(uint32_t), edge->to);
    const record_content content = {
        .properties = batch->properties, .values = values, .count = batch->property_count};
    return add_record(batch, (row_head){.row = edge->serial, .line = edge->line}, slice_of(ends, sizeof ends), NULL,
                      &content);
}

gb_status batch_add_edge(bulk_batch *batch, uint32_t line, uint32_t from, uint32_t to, bulk_edge **added) {
    const edge_info *const info = &SHARED_AT(&batch->graph->schema->edges, batch->subject);
    ASSERT(from < bulk_limit(batch->graph, info->sides[GB_OUT].label));
    ASSERT(to < bulk_limit(batch->graph, info->sides[GB_OUT].neighbors));
    uint8_t *at = NULL;
    TRY(spool_extend(&batch->rows, type_edge_bytes(info), &at));
    *added = (bulk_edge *)(void *)at;
    const bool is_reversed = info->flags & GB_UNDIRECTED && to < from;
    **added = (bulk_edge){.from = is_reversed ? to : from,
                          .to = is_reversed ? from : to,
                          .line = line,
                          .serial = (uint32_t)batch->count};
    batch->count++;
    return GB_OK;
}

gb_status bulk_add_edge(bulk_batch *batch, uint32_t line, uint32_t from, uint32_t to, gb_value *values) {
    const edge_info *const info = &SHARED_AT(&batch->graph->schema->edges, batch->subject);
    bulk_edge *edge = NULL;
    TRY(batch_add_edge(batch, line, from, to, &edge));
    const uint32_t inline_count = type_inline_count(info);
    for (uint32_t i = 0, column = 0; column < inline_count; i++)
        if (batch->properties[i].flags & GB_INLINE)
            edge->values[column++] = values[i].integer;
    return info->has_records ? add_edge_record(batch, info, edge, values) : GB_OK;
}

gb_status bulk_add_item(bulk_batch *batch, uint32_t line, uint32_t number, gb_value item) {
    ASSERT(item.type <= GB_TEXT);
    uint8_t *body = NULL;
    TRY(add_row(&batch->rows, (row_head){(uint32_t)packed_size(item), number, line}, &body));
    write_packed(body, item);
    batch->count++;
    return GB_OK;
}

/* ---- Reading back ---- */

static gb_status visit_row_block(const bulk_batch *batch, uint8_t *block, size_t size, row_fn visit,
                                 void *context) {
    for (size_t at = 0; at < size;) {
        row_head head;
        memcpy(&head, block + at, sizeof head);
        TRY(visit(context, batch, head, block + at + sizeof head));
        at += sizeof head + head.size;
    }
    return bulk_advance(batch->graph, 0);
}

gb_status batch_visit_rows(const bulk_batch *batch, const spool *rows, row_fn visit, void *context) {
    spool_reader reader = {.source = rows};
    gb_status status = GB_OK;
    for (size_t i = 0; status == GB_OK && i < rows->blocks.count; i++) {
        slice block;
        status = spool_read(&reader, &block);
        if (status == GB_OK)
            status = visit_row_block(batch, reader.data, block.size, visit, context);
    }
    spool_reader_free(&reader);
    return status;
}

gb_status batch_visit_edges(const bulk_batch *batch, bool is_changing, bulk_edge_fn visit, void *context) {
    const size_t edge_bytes = type_edge_bytes(batch->graph->types[batch->subject].info);
    spool_reader reader = {.source = &batch->rows};
    gb_status status = GB_OK;
    for (size_t i = 0; status == GB_OK && i < batch->rows.blocks.count; i++) {
        slice block;
        status = spool_read(&reader, &block);
        for (size_t at = 0; status == GB_OK && at < block.size; at += edge_bytes)
            status = visit(context, (bulk_edge *)(void *)(reader.data + at));
        if (status == GB_OK && is_changing)
            status = scratch_write(batch->rows.file, batch->rows.blocks.items[i].offset, block.data, block.size);
        if (status == GB_OK)
            status = bulk_advance(batch->graph, 0);
    }
    spool_reader_free(&reader);
    return status;
}

static gb_status visit_type(const bulk_type *edges, bool is_changing, bulk_edge_fn visit, void *context) {
    for (size_t i = 0; i < edges->batches.count; i++)
        TRY(batch_visit_edges(edges->batches.items[i], is_changing, visit, context));
    return GB_OK;
}

gb_status bulk_visit_edges(bulk *graph, gb_edge_type type, bulk_edge_fn visit, void *context) {
    return visit_type(&graph->types[type], false, visit, context);
}

gb_status bulk_change_edges(bulk *graph, gb_edge_type type, bulk_edge_fn visit, void *context) {
    graph->types[type].has_new = true;
    return visit_type(&graph->types[type], true, visit, context);
}

uint64_t bulk_edge_count(const bulk *graph, gb_edge_type type) {
    const bulk_type *const edges = &graph->types[type];
    return edges->count + (type_is_link(edges->info) ? 0 : batches_count(&edges->batches));
}

/* ---- Working on all batches of nodes ---- */

typedef struct batch_work {
    batch_fn run;
    batch_list batches;
} batch_work;

static gb_status run_batch(void *context, size_t task, uint32_t worker) {
    (void)worker;
    const batch_work *const work = context;
    const bulk_batch *const batch = work->batches.items[task];
    TRY(work->run(batch->graph, batch));
    return bulk_advance(batch->graph, batch->count);
}

gb_status batches_run_on_nodes(bulk *graph, batch_fn run) {
    batch_work work = {.run = run};
    gb_status status = GB_OK;
    for (size_t label = 0; label < graph->schema->labels.count; label++)
        for (size_t i = 0; status == GB_OK && i < graph->labels[label].batches.count; i++)
            status = VECTOR_PUSH(&work.batches, graph->labels[label].batches.items[i]);
    if (status == GB_OK)
        status = parallel_for(work.batches.count, graph->threads, run_batch, &work);
    VECTOR_FREE(&work.batches);
    return status;
}

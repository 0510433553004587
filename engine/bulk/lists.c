/* Each edge becomes a *row* of 32-bit words: the list's owner, the neighbour, the carried links, any serial, and
 * two words for each value column. A counting sort groups the rows of a range of owners. A range too large for
 * memory is first partitioned into narrower ones in the scratch file. Carried columns are fetched as the row is
 * made, because input files tend to be in the neighbours' order, which makes those reads sequential. */
#include "engine/bulk/lists.h"

#include "base/assert.h"
#include "engine/bulk/batch.h"
#include "engine/bulk/order.h"
#include "engine/bulk/origins.h"
#include "engine/bulk/stored.h"
#include "engine/format/keys.h"

enum { OWNER = 0, NEIGHBOR = 1, FIRST_LINK = 2 };
enum { MAX_PIECES = 64, PIECE_BLOCK_BYTES = 32 * 1024, ROWS_AT_ONCE = 1024 };

/* A counting sort takes time for each owner, so a range with more than this many, and few rows, is split too. */
enum { MAX_IDLE_OWNERS = 1 << 15, OWNERS_PER_ROW = 256 };

typedef struct owner_range {
    uint32_t start, end;
    uint64_t count;
    spool rows; /* unused for the whole side, whose rows are made straight from the edges */
} owner_range;

typedef struct list_builder list_builder;
typedef gb_status (*rows_fn)(list_builder *builder, const uint32_t *rows, size_t count);

struct list_builder {
    bulk *graph;
    const side_info *side;
    ingest_run *run;
    size_t words; /* of a row */
    const paged *links[GB_MAX_COLUMNS];
    const paged *cells[GB_MAX_COLUMNS];
    VECTOR(owner_range) pending; /* a stack, with the lowest range on top */

    /* Making rows. */
    rows_fn consume;
    bool needs_columns;
    uint32_t first_serial; /* of the batch that is being read */
    uint32_t *made;
    size_t made_count;

    /* The current range. */
    const owner_range *range;
    uint32_t piece_width;
    uint64_t *ends; /* for each owner, where its rows end */
    uint32_t *grouped;

    /* The current list. */
    txn *before;             /* reads the stored list; NULL if there is none, or its edges were adopted */
    VECTOR(uint32_t) joined; /* the rows of that list, and then the new ones */
    VECTOR(ranked) order;    /* twice as long as the list, for ranked_sort() */
    buffer stored;
    paged seen; /* for each neighbour, its latest owner plus 1; absent unless this side looks for duplicates */
    uint32_t faults;
};

/* ---- Making rows ---- */

static gb_status flush_rows(list_builder *builder) {
    const size_t count = builder->made_count;
    builder->made_count = 0;
    return builder->consume(builder, builder->made, count);
}

static inline gb_status make_row(list_builder *builder, uint32_t owner, uint32_t neighbor, const bulk_edge *edge) {
    uint32_t *const row = builder->made + builder->made_count++ * builder->words;
    row[OWNER] = owner;
    row[NEIGHBOR] = neighbor;
    if (builder->needs_columns) {
        const side_info *const side = builder->side;
        for (uint32_t i = 0; i < list_shape_carried_links(side->shape); i++)
            row[FIRST_LINK + i] =
                side_link_is_dropped(side, i) ? GB_NONE : bulk_follow(builder->links[i], neighbor);
        if (edge && list_has_serials(side->shape))
            row[NEIGHBOR + side->shape.links] = builder->first_serial + edge->serial;
        for (size_t i = 0; i < side->shape.values; i++)
            store_u64(row + FIRST_LINK + side->shape.links + 2 * i,
                      (uint64_t)(edge && i < side->inline_count ? edge->values[i]
                                                                : paged_i64(builder->cells[i], neighbor)));
    }
    return builder->made_count == ROWS_AT_ONCE ? flush_rows(builder) : GB_OK;
}

static gb_status make_rows_of_edge(void *context, bulk_edge *edge) {
    list_builder *const builder = context;
    if (builder->side->direction == GB_IN)
        return make_row(builder, edge->to, edge->from, edge);
    if (builder->graph->types[builder->side->type].info->flags & GB_UNDIRECTED && edge->from != edge->to)
        TRY(make_row(builder, edge->to, edge->from, edge));
    return make_row(builder, edge->from, edge->to, edge);
}

static gb_status make_rows_of_edges(list_builder *builder) {
    const batch_list *const batches = &builder->graph->types[builder->side->type].batches;
    for (size_t i = 0; i < batches->count; i++) {
        builder->first_serial = batches->items[i]->first;
        TRY(batch_visit_edges(batches->items[i], false, make_rows_of_edge, builder));
    }
    return GB_OK;
}

static gb_status make_rows_of_links(list_builder *builder) {
    const paged *const links = bulk_links(builder->graph, builder->side->type);
    const uint32_t limit = bulk_limit(builder->graph, builder->side->neighbors);
    for (uint32_t neighbor = 0; neighbor < limit; neighbor++) {
        const uint32_t owner = bulk_follow(links, neighbor);
        if (owner != GB_NONE)
            TRY(make_row(builder, owner, neighbor, NULL));
    }
    return GB_OK;
}

static gb_status consume_block(void *context, slice block) {
    list_builder *const builder = context;
    return builder->consume(builder, (const uint32_t *)(const void *)block.data,
                            block.size / sizeof(uint32_t) / builder->words);
}

static gb_status scan_range(list_builder *builder, rows_fn consume, bool needs_columns) {
    builder->consume = consume;
    builder->needs_columns = needs_columns && builder->run;
    if (builder->range->rows.file)
        return spool_visit(&builder->range->rows, consume_block, builder);
    TRY(type_needs_batches(builder->graph->types[builder->side->type].info) ? make_rows_of_edges(builder)
                                                                            : make_rows_of_links(builder));
    return flush_rows(builder);
}

/* ---- Checking one list ---- */

static gb_status report_edge(list_builder *builder, uint32_t owner, const uint32_t neighbors[2]) {
    const side_info *const side = builder->side;
    bulk *const graph = builder->graph;
    const bool is_duplicate = neighbors[0] == neighbors[1];
    const edge_info *const info = graph->types[side->type].info;
    if (is_duplicate && info->flags & GB_UNDIRECTED && neighbors[0] < owner)
        return GB_OK; /* it has been reported from its other end */
    bulk_note_fault(graph);
    if (builder->faults++ >= BULK_MAX_FAULTS)
        return GB_OK;
    bulk_origin origins[2];
    for (uint32_t i = 0; i < 2; i++)
        TRY(edge_origin(graph, side->type, side->direction == GB_OUT ? owner : neighbors[i],
                        side->direction == GB_OUT ? neighbors[i] : owner, is_duplicate ? i : 0, &origins[i]));
    const bool is_swapped = origins[1].source == BULK_STORED ||
                            (origins[0].source == origins[1].source && origins[1].line < origins[0].line);
    if (is_duplicate)
        status_record(GB_INVALID, "duplicate %s edge%s", info->name,
                      info->flags & GB_UNDIRECTED ? ", which has no direction" : "");
    else
        status_record(GB_INVALID, "a second %s edge at one %s, which may have only one", info->name,
                      table_name(graph->labels[side->label].info));
    bulk_report(graph, (bulk_fault){origins[!is_swapped], GB_NONE, side->type, origins[is_swapped], NULL});
    return GB_OK;
}

static gb_status check_list(list_builder *builder, const uint32_t *rows, size_t count) {
    const uint32_t owner = rows[OWNER];
    for (size_t i = 0; paged_exists(&builder->seen) && i < count; i++) {
        const uint32_t neighbor = rows[i * builder->words + NEIGHBOR];
        if (UNLIKELY(paged_u32(&builder->seen, neighbor) == owner + 1))
            TRY(report_edge(builder, owner, (const uint32_t[]){neighbor, neighbor}));
        paged_set_u32(&builder->seen, neighbor, owner + 1);
    }
    for (size_t i = 1; builder->side->at_most_one && i < count; i++)
        if (rows[i * builder->words + NEIGHBOR] != rows[NEIGHBOR])
            TRY(report_edge(builder, owner,
                            (const uint32_t[]){rows[NEIGHBOR], rows[i * builder->words + NEIGHBOR]}));
    return GB_OK;
}

/* ---- Writing one list ---- */

/* The sort is stable, so a first pass by serial leaves parallel edges in that order. */
static const ranked *sort_list(const list_builder *builder, const uint32_t *rows, uint32_t count) {
    const list_shape shape = builder->side->shape;
    const size_t serial_word = NEIGHBOR + (size_t)shape.links;
    const size_t rank_word = list_is_ordered(shape) ? serial_word + 1 + 2 * (size_t)list_order_column(shape) : 0;
    ranked *const items = builder->order.items, *const spare = items + count;
    const ranked *by_serial = NULL;
    if (list_has_serials(shape)) {
        for (uint32_t i = 0; i < count; i++)
            items[i] = (ranked){rows[i * builder->words + serial_word], 0, i};
        by_serial = ranked_sort(items, spare, count);
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = by_serial ? by_serial[i].position : i;
        const uint32_t *const row = rows + position * builder->words;
        const int64_t rank = list_is_ordered(shape) ? list_rank(shape, (int64_t)load_u64(row + rank_word)) : 0;
        items[i] = (ranked){rank, row[NEIGHBOR], position};
    }
    return ranked_sort(items, spare, count);
}

static gb_status write_list(list_builder *builder, const uint32_t *rows, uint32_t count) {
    const list_shape shape = builder->side->shape;
    const size_t first_value = FIRST_LINK + (size_t)shape.links;
    TRY(VECTOR_RESERVE(&builder->order, 2 * (size_t)count));
    const ranked *const order = sort_list(builder, rows, count);

    buffer_truncate(&builder->stored, 0);
    uint8_t *const out = (uint8_t *)buffer_extend(&builder->stored, list_stored_bytes(shape, count));
    if (!out)
        return FAIL_NO_MEMORY();
    const list_columns list = list_start_stored(out, shape, count);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *const row = rows + order[i].position * builder->words;
        for (uint32_t column = 0; column <= shape.links; column++)
            store_u32(list_narrow_at(&list, column, i), row[NEIGHBOR + column]);
        for (uint32_t column = 0; column < shape.values; column++)
            store_u64(list_wide_at(&list, column, i), load_u64(row + first_value + 2 * (size_t)column));
    }
    const short_key key = table_key(builder->side->table, rows[OWNER]);
    return ingest_put(builder->run, key_slice(&key), buffer_slice(&builder->stored));
}

/* ---- Adding to a stored list ---- */

static gb_status make_stored_rows(list_builder *builder, uint32_t owner, slice stored, size_t new_rows) {
    const list_shape shape = builder->side->shape;
    list_columns list = {0};
    if (stored.data)
        TRY(stored_read_list(builder->graph, builder->side, owner, stored, &list));
    builder->joined.count = 0;
    TRY(VECTOR_RESERVE(&builder->joined, (list.count + new_rows) * builder->words));
    for (uint32_t i = 0; i < list.count; i++, builder->joined.count += builder->words) {
        uint32_t *const row = builder->joined.items + builder->joined.count;
        row[OWNER] = owner;
        for (uint32_t column = 0; column <= shape.links; column++)
            row[NEIGHBOR + column] = load_u32(list_narrow_at(&list, column, i));
        for (uint32_t column = 0; column < shape.values; column++)
            store_u64(row + FIRST_LINK + shape.links + 2 * (size_t)column,
                      load_u64(list_wide_at(&list, column, i)));
    }
    return GB_OK;
}

static gb_status join_stored(list_builder *builder, const uint32_t **rows, uint64_t *count) {
    const short_key key = table_key(builder->side->table, (*rows)[OWNER]);
    stored_value stored;
    TRY(txn_load(builder->before, key_slice(&key), &stored));
    const gb_status status = make_stored_rows(builder, (*rows)[OWNER], stored.bytes, *count);
    stored_release(&stored);
    TRY(status);
    memcpy(builder->joined.items + builder->joined.count, *rows, *count * builder->words * sizeof **rows);
    *rows = builder->joined.items;
    *count += builder->joined.count / builder->words;
    return GB_OK;
}

static gb_status finish_list(list_builder *builder, const uint32_t *rows, uint64_t count) {
    if (builder->before && rows[OWNER] < builder->graph->labels[builder->side->label].first_new)
        TRY(join_stored(builder, &rows, &count));
    TRY(check_list(builder, rows, count));
    return builder->run ? write_list(builder, rows, (uint32_t)count) : GB_OK;
}

/* ---- A range that fits in memory ---- */

static gb_status count_rows(list_builder *builder, const uint32_t *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        builder->ends[rows[i * builder->words + OWNER] - builder->range->start + 1]++;
    return GB_OK;
}

static gb_status group_rows(list_builder *builder, const uint32_t *rows, size_t count) {
    const size_t words = builder->words;
    for (const uint32_t *row = rows; row < rows + count * words; row += words) {
        uint32_t *const place = builder->grouped + builder->ends[row[OWNER] - builder->range->start]++ * words;
        for (size_t i = 0; i < words; i++)
            place[i] = row[i];
    }
    return bulk_advance(builder->graph, count);
}

static gb_status sort_and_write(list_builder *builder, size_t owners) {
    TRY(scan_range(builder, count_rows, false));
    for (size_t i = 1; i <= owners; i++)
        builder->ends[i] += builder->ends[i - 1];
    TRY(scan_range(builder, group_rows, true));
    TRY(pool_status(builder->graph->pool));
    ASSERT(builder->ends[owners] <= builder->range->count);
    uint64_t start = 0;
    for (size_t i = 0; i < owners; start = builder->ends[i++])
        if (builder->ends[i] > start)
            TRY(finish_list(builder, builder->grouped + start * builder->words, builder->ends[i] - start));
    return GB_OK;
}

static uint64_t range_bytes(const list_builder *builder, const owner_range *range) {
    return ((uint64_t)range->end - range->start + 1) * sizeof *builder->ends +
           range->count * builder->words * sizeof *builder->grouped;
}

static bool is_sparse(const owner_range *range) {
    return range->end - range->start > MAX_IDLE_OWNERS + OWNERS_PER_ROW * range->count;
}

static gb_status build_range(list_builder *builder) {
    const size_t owners = builder->range->end - builder->range->start;
    const size_t size = range_bytes(builder, builder->range);
    builder->ends = pages_allocate(size);
    if (!builder->ends)
        return FAIL_NO_MEMORY();
    builder->grouped = (uint32_t *)(builder->ends + owners + 1);
    const gb_status status = sort_and_write(builder, owners);
    pages_free(builder->ends, size);
    return status;
}

/* ---- A range that does not fit in memory ---- */

static gb_status partition_rows(list_builder *builder, const uint32_t *rows, size_t count) {
    owner_range *const lowest = &builder->pending.items[builder->pending.count - 1];
    for (const uint32_t *row = rows; row < rows + count * builder->words; row += builder->words) {
        owner_range *const piece = lowest - (row[OWNER] - builder->range->start) / builder->piece_width;
        uint8_t *copy = NULL;
        TRY(spool_extend(&piece->rows, builder->words * sizeof *row, &copy));
        memcpy(copy, row, builder->words * sizeof *row);
        piece->count++;
    }
    return bulk_advance(builder->graph, 0);
}

static gb_status split_range(list_builder *builder) {
    const owner_range *const range = builder->range;
    const uint32_t owners = range->end - range->start;
    const uint64_t wanted = is_sparse(range)
                                ? MAX_PIECES
                                : min_u64(2 * range_bytes(builder, range) / builder->graph->work_bytes, MAX_PIECES);
    builder->piece_width = (uint32_t)((owners + wanted - 1) / wanted);
    const size_t first = builder->pending.count;
    for (uint64_t i = (owners - 1) / builder->piece_width + 1; i-- > 0;) {
        const owner_range piece = {
            .start = (uint32_t)(range->start + i * builder->piece_width),
            .end = (uint32_t)min_u64(range->start + (i + 1) * builder->piece_width, range->end),
            .rows = {.file = &builder->graph->file, .block_bytes = PIECE_BLOCK_BYTES},
        };
        TRY(VECTOR_PUSH(&builder->pending, piece));
    }
    TRY(scan_range(builder, partition_rows, true));
    for (size_t i = first; i < builder->pending.count; i++)
        TRY(spool_finish(&builder->pending.items[i].rows));
    return GB_OK;
}

/* ---- The whole side ---- */

/* Only one side of a type need look for duplicate edges. It is the one with fewer possible neighbours, whose
 * `seen` array is smaller. */
static bool looks_for_duplicates(const bulk *graph, const side_info *side) {
    const side_info *const opposite = side_opposite(graph->schema, side);
    if (opposite->kind == SIDE_LINK || list_has_serials(side->shape))
        return false;
    if (opposite->kind != SIDE_LIST || opposite->direction == side->direction)
        return true;
    const uint32_t mine = bulk_limit(graph, side->neighbors);
    const uint32_t other = bulk_limit(graph, opposite->neighbors);
    return mine < other || (mine == other && side->direction == GB_OUT);
}

static gb_status prepare(list_builder *builder) {
    bulk *const graph = builder->graph;
    const side_info *const side = builder->side;
    builder->words = FIRST_LINK + side->shape.links + 2 * (size_t)side->shape.values;
    builder->made = malloc(ROWS_AT_ONCE * builder->words * sizeof *builder->made);
    if (!builder->made)
        return FAIL_NO_MEMORY();
    for (uint32_t i = 0; i < list_shape_carried_links(side->shape); i++)
        builder->links[i] = bulk_links(graph, side->links[i]);
    for (uint32_t i = side->inline_count; i < side->shape.values; i++)
        builder->cells[i] = bulk_cells(graph, side->values[i]);
    if (!graph->types[side->type].is_adopted && graph->types[side->type].count > 0)
        TRY(stored_begin(graph, &builder->before));
    if (looks_for_duplicates(graph, side))
        TRY(paged_create(graph->pool, bulk_limit(graph, side->neighbors) * sizeof(uint32_t), &builder->seen));
    return VECTOR_PUSH(&builder->pending, (owner_range){.end = bulk_limit(graph, side->label),
                                                        .count = lists_max_entries(graph, side)});
}

uint64_t lists_max_entries(const bulk *graph, const side_info *side) {
    const bulk_type *const edges = &graph->types[side->type];
    if (!type_needs_batches(edges->info))
        return edges->count;
    return batches_count(&edges->batches) * (edges->info->flags & GB_UNDIRECTED ? 2 : 1);
}

gb_status lists_write(bulk *graph, const side_info *side, ingest_run *run) {
    list_builder builder = {.graph = graph, .side = side, .run = run};
    gb_status status = prepare(&builder);
    while (builder.pending.count > 0) {
        owner_range range = builder.pending.items[--builder.pending.count];
        builder.range = &range;
        const bool fits = (range_bytes(&builder, &range) <= graph->work_bytes && !is_sparse(&range)) ||
                          range.end - range.start == 1;
        if (status == GB_OK && range.count > 0)
            status = fits ? build_range(&builder) : split_range(&builder);
        spool_discard(&range.rows);
    }
    if (builder.before)
        txn_end(builder.before);
    VECTOR_FREE(&builder.joined);
    VECTOR_FREE(&builder.pending);
    VECTOR_FREE(&builder.order);
    buffer_free(&builder.stored);
    paged_free(&builder.seen);
    free(builder.made);
    return status;
}

bool lists_find_faults(const bulk *graph, const side_info *side) {
    return side->at_most_one || looks_for_duplicates(graph, side);
}

bool lists_carry_changes(const bulk *graph, const side_info *side) {
    bool changed = false;
    for (uint32_t i = 0; i < list_shape_carried_links(side->shape); i++)
        changed |= graph->types[side->links[i]].has_new || bulk_derives_type(graph, side->links[i]);
    for (uint32_t i = side->inline_count; i < side->shape.values; i++)
        changed |= bulk_derives_property(graph, side->values[i]);
    return changed;
}

bool lists_are_changed(const bulk *graph, const side_info *side) {
    return graph->types[side->type].has_new || bulk_derives_type(graph, side->type) ||
           lists_carry_changes(graph, side);
}

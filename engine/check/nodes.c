#include "engine/check/nodes.h"

#include "base/bitmap.h"
#include "engine/graph/index.h"
#include "engine/graph/labels.h"
#include "engine/graph/links.h"
#include "txn/scan.h"

typedef struct table_reader {
    txn_scan *scan;  /* NULL for a side that has no table */
    uint64_t number; /* of the node that `value` belongs to; UINT64_MAX at the end */
    slice value;
} table_reader;

typedef struct checked_node {
    check *job;
    gb_node node;
    const uint8_t *record;
} checked_node;

#define REPORT(at, format, ...) \
    check_report((at)->job, "%s " format, describe_node((at)->job->tx, (at)->node).text, __VA_ARGS__)

static gb_status advance(check *job, table_reader *reader) {
    for (slice key;;) {
        TRY(txn_scan_next(reader->scan, &key, &reader->value));
        if (!key.data || is_table_key(key)) {
            reader->number = key.data ? key_number(key) : UINT64_MAX;
            return GB_OK;
        }
        check_report(job, "a key of %zu bytes lies among those of nodes and lists", key.size);
    }
}

static gb_status open_reader(check *job, uint32_t table, table_reader *reader) {
    const short_key first = table_key(table, 0), end = table_key(table + 1, 0);
    TRY(txn_scan_open(&job->tx->kv, key_slice(&first), key_slice(&end), SCAN_BULK, &reader->scan));
    return advance(job, reader);
}

static uint64_t hash_copies(const side_info *side, const list_entry *entry) {
    return hash_columns(side, entry, side->inline_count, side->shape.values, list_shape_carried_links(side->shape));
}

static gb_status enter_copies(const checked_node *at, const side_info *side, const list_entry *entry) {
    const gb_schema *const schema = at->job->tx->schema;
    const side_info *const opposite = side_opposite(schema, side);
    const uint32_t own = gb_node_number(at->node);
    if (side_carries(side))
        TRY(ledger_enter(
            &at->job->book,
            (fact){FACT_COPY, side->table, own, entry->number, entry->serial, hash_copies(side, entry)}, true));
    if (!side_carries(opposite))
        return GB_OK;
    list_entry expected;
    side_carry(schema, opposite, at->record, &expected);
    return ledger_enter(
        &at->job->book,
        (fact){FACT_COPY, opposite->table, entry->number, own, entry->serial, hash_copies(opposite, &expected)},
        false);
}

/* The check's one transaction stops a full cache from making room, so without these bitmaps a large graph's check
 * would read storage for each edge that is stored at one end. */
static bool is_found(const check *job, gb_label table, uint32_t number) {
    return number < job->found_limit[table] && bitmap_has(job->found[table], number);
}

static gb_status note_found(check *job, gb_label table, uint32_t number) {
    if (!job->found[table]) {
        const uint32_t limit = node_limit(job->tx, table);
        job->found[table] = calloc(bitmap_words(limit), sizeof(uint64_t));
        if (!job->found[table])
            return FAIL_NO_MEMORY();
        job->found_limit[table] = limit;
    }
    if (number < job->found_limit[table])
        bitmap_set(job->found[table], number);
    return GB_OK;
}

static gb_status require_neighbor(const checked_node *at, const side_info *side, uint32_t number) {
    gb_txn *const tx = at->job->tx;
    if (is_found(at->job, side->neighbors, number))
        return GB_OK;
    slice record;
    const gb_status status = read_record(tx, gb_node_at(side->neighbors, number), &record);
    if (status == GB_OK && record.data)
        return note_found(at->job, side->neighbors, number);
    if (status == GB_OK)
        REPORT(at, "has a %s edge with %s #%u, which does not exist", gb_edge_type_name(tx->schema, side->type),
               gb_label_name(tx->schema, side->neighbors), number);
    return status == GB_DAMAGED ? GB_OK : status; /* the check of the neighbour's own table reports that */
}

static gb_status enter_edge(const checked_node *at, const side_info *side, const list_entry *entry) {
    check *const job = at->job;
    const uint32_t own = gb_node_number(at->node);
    const edge_ends edge = edge_between(job->tx->schema, side, own, entry->number, entry->serial);
    const side_info *const opposite = side_opposite(job->tx->schema, side);
    const bool is_undirected = edge.info->flags & GB_UNDIRECTED;
    const bool is_start = is_undirected ? own <= entry->number : side->direction == GB_OUT;
    const bool is_stored_once = opposite->kind == SIDE_UNSTORED || (is_undirected && own == entry->number);
    fact entered = {FACT_EDGE, side->type, edge.numbers[GB_OUT], edge.numbers[GB_IN], edge.serial, 0};

    TRY(is_stored_once ? require_neighbor(at, side, entry->number) : ledger_enter(&job->book, entered, is_start));
    if (is_start || is_stored_once) {
        job->counts[edge_counter(side->type)]++;
        if (edge.info->flags & GB_PARALLEL)
            job->counts[serial_counter(side->type)] =
                max_u64(job->counts[serial_counter(side->type)], (uint64_t)edge.serial + 1);
        entered.kind = FACT_EDGE_RECORD;
        if (edge_needs_record(edge.info))
            TRY(ledger_enter(&job->book, entered, true));
    }
    if (side->kind == SIDE_LIST && side_has_inline_values(side) && !is_stored_once) {
        entered.kind = FACT_INLINE;
        entered.content = hash_columns(side, entry, 0, side->inline_count, 0);
        TRY(ledger_enter(&job->book, entered, is_start || opposite->kind == SIDE_LINK));
    }
    return enter_copies(at, side, entry);
}

static gb_status check_link(const checked_node *at, const side_info *side) {
    const gb_schema *const schema = at->job->tx->schema;
    const edge_info *const link = &SHARED_AT(&schema->edges, side->type);
    const list_entry entry = {.number = record_link(at->record, link->link_slot)};
    if (link->link_group == side->type && link_count_alternatives(schema, link, at->record) > 1)
        REPORT(at, "has more than one %s edge", link->name);
    return entry.number == GB_NONE ? GB_OK : enter_edge(at, side, &entry);
}

static bool is_in_order(list_shape shape, const list_columns *list) {
    for (uint32_t i = 1; i < list->count; i++) {
        const int32_t order = compare_i64(list_rank_at(shape, list, i - 1), list_rank_at(shape, list, i));
        if (order > 0 || (order == 0 && list_id_at(shape, list, i - 1) >= list_id_at(shape, list, i)))
            return false;
    }
    return true;
}

static bool is_same_list(list_shape shape, const list_columns *a, const list_columns *b) {
    bool is_same = a->count == b->count;
    for (uint32_t column = 0; is_same && a->count && column <= shape.links; column++)
        is_same = memcmp(list_narrow_at(a, column, 0), list_narrow_at(b, column, 0), 4 * (size_t)a->count) == 0;
    for (uint32_t column = 0; is_same && a->count && column < shape.values; column++)
        is_same = memcmp(list_wide_at(a, column, 0), list_wide_at(b, column, 0), 8 * (size_t)a->count) == 0;
    return is_same;
}

static gb_status check_list(const checked_node *at, const side_info *side, slice stored) {
    gb_txn *const tx = at->job->tx;
    const char *const name = gb_edge_type_name(tx->schema, side->type);
    list_columns list = {0};
    if (stored.data && validate_list(tx, side, gb_node_number(at->node), stored, &list) != GB_OK) {
        check_report(at->job, "%s", gb_status_message(GB_DAMAGED));
        return GB_OK;
    }
    list_columns cached;
    bool is_cached;
    TRY(read_list_if_cached(tx, side, gb_node_number(at->node), &cached, &is_cached));
    if (is_cached && !is_same_list(side->shape, &list, &cached))
        REPORT(at, "has other %s edges in the cache than in storage", name);
    if (!at->record && list.count > 0)
        REPORT(at, "does not exist, but has %s edges", name);
    if (!is_in_order(side->shape, &list))
        REPORT(at, "has a %s list that is out of order, or holds an edge twice", name);
    if (side->at_most_one && list.count > 1)
        REPORT(at, "has more than one %s edge", name);
    for (uint32_t i = 0; at->record && i < list.count; i++) {
        list_entry entry;
        list_get(side->shape, &list, i, &entry);
        TRY(enter_edge(at, side, &entry));
    }
    return GB_OK;
}

static gb_status enter_indexed(const checked_node *at, const index_info *index) {
    check *const job = at->job;
    gb_value values[GB_MAX_INDEX_PROPERTIES];
    const char *missing;
    TRY(index_values(job->tx, index, gb_node_label(at->node), at->record, values, &missing));
    if (missing && index->flags & GB_REQUIRED)
        REPORT(at, "lacks the %s that the constraint %s requires", missing, index->name);
    if (missing || !(index->flags & GB_INDEXED))
        return GB_OK;
    buffer_truncate(&job->key, 0);
    index_key_add(&job->key, index, values, at->node);
    TRY(buffer_status(&job->key));
    const uint64_t hash = hash_bytes(job->key.data, job->key.size);
    return ledger_enter(&job->book,
                        (fact){FACT_INDEX, index->id, gb_node_label(at->node), gb_node_number(at->node), 0, hash},
                        true);
}

static bool lists_labels_in_order(const gb_schema *schema, slice listed) {
    for (size_t at = 0; at < listed.size; at += 2)
        if (!schema_label(schema, load_u16(listed.data + at)) ||
            (at > 0 && load_u16(listed.data + at) <= load_u16(listed.data + at - 2)))
            return false;
    return true;
}

static gb_status check_labels(const checked_node *at) {
    check *const job = at->job;
    const gb_schema *const schema = job->tx->schema;
    const gb_label table = gb_node_label(at->node);
    label_set labels;
    labels_of(schema, table, at->record, &labels);
    if (!lists_labels_in_order(schema, record_labels(at->record)))
        REPORT(at, "has labels that are %s", "unknown, or out of order");
    const label_info *const own = schema_label(schema, table);
    if (own->is_fixed && !is_dropped(own->name) && !labels_have(&labels, table))
        REPORT(at, "has lost the label %s, which the nodes of its table must keep", own->name);
    job->counts[leaver_counter(table)] += !labels_have(&labels, table);
    for (uint32_t i = 0; i < labels.count; i++) {
        const gb_label label = labels.items[i];
        const label_info *const info = schema_label(schema, label);
        job->counts[guest_counter(label)] += label != table;
        if (label != table)
            TRY(ledger_enter(&job->book, (fact){FACT_GUEST, label, table, gb_node_number(at->node), 0, 0}, true));
        if (label != table && info->is_fixed)
            REPORT(at, "has the label %s, which only the nodes of its own table can", info->name);
        for (size_t k = 0; k < info->indexes.count && (label == table || !info->is_fixed); k++)
            TRY(enter_indexed(at, &SHARED_AT(&info->indexes, k)));
    }
    return GB_OK;
}

/* Sets `at->record` if there is one that can be read. */
static gb_status check_record(checked_node *at, slice stored) {
    gb_txn *const tx = at->job->tx;
    const gb_label number = gb_node_label(at->node);
    const label_info *const label = &SHARED_AT(&tx->schema->labels, number);
    const cache_word word = cache_find(tx->cache, number, gb_node_number(at->node), tx->kv.commit);
    if (word != CACHE_UNKNOWN &&
        !slice_equal(word_is_version(word) ? cached_record(word) : slice_of(NULL, 0), stored))
        REPORT(at, "has another record in the cache than in %s", "storage");
    if (!stored.data)
        return GB_OK;
    at->job->counts[number]++;
    TRY(note_found(at->job, number, gb_node_number(at->node)));
    if (validate_record(tx, at->node, stored) != GB_OK) {
        check_report(at->job, "%s", gb_status_message(GB_DAMAGED));
        return GB_OK;
    }
    at->record = stored.data;
    const char *fault;
    TRY(check_values(at->job, at->record, &label->properties, false, &fault));
    if (fault)
        REPORT(at, "has a missing or invalid %s", fault);
    const edge_info *const lacking = link_find_lacking(tx->schema, number, at->record);
    if (lacking)
        REPORT(at, "lacks its required %s edge", lacking->name);
    return check_labels(at);
}

static slice value_at(const table_reader *reader, uint32_t number) {
    return reader->number == number ? reader->value : slice_of(NULL, 0);
}

/* There is a reader for each of the table's first `side_count` sides, and then one for its records. Sides that are
 * learned while the check runs have no edges in its snapshot. */
static gb_status check_node(check *job, gb_node node, table_reader *readers, size_t side_count) {
    const label_info *const label = &SHARED_AT(&job->tx->schema->labels, gb_node_label(node));
    const uint32_t number = gb_node_number(node);
    checked_node at = {job, node, NULL};
    TRY(check_record(&at, value_at(&readers[side_count], number)));
    for (size_t i = 0; i < side_count; i++) {
        const side_info *const side = side_named(job->tx->schema, SHARED_AT(&label->sides, i));
        if (side->kind == SIDE_LIST)
            TRY(check_list(&at, side, value_at(&readers[i], number)));
        else if (side->kind == SIDE_LINK && at.record)
            TRY(check_link(&at, side));
    }
    for (size_t i = 0; i <= side_count; i++)
        if (readers[i].number == number)
            TRY(advance(job, &readers[i]));
    return GB_OK;
}

static gb_status check_nodes(check *job, gb_label label, table_reader *readers, size_t side_count) {
    const label_info *const info = &SHARED_AT(&job->tx->schema->labels, label);
    for (size_t i = 0; i < side_count; i++) {
        const side_info *const side = side_named(job->tx->schema, SHARED_AT(&info->sides, i));
        readers[i].number = UINT64_MAX;
        if (side->kind == SIDE_LIST)
            TRY(open_reader(job, side->table, &readers[i]));
    }
    TRY(open_reader(job, label, &readers[side_count]));

    /* Below the limit every number is visited, since the cache could hold a node that storage lacks. Beyond it,
     * only the numbers that storage has. */
    const gb_mark mark = gb_txn_mark(job->tx);
    for (uint64_t number = 0;; number++) {
        if (number >= node_limit(job->tx, label)) {
            number = UINT64_MAX;
            for (size_t i = 0; i <= side_count; i++)
                number = min_u64(number, readers[i].number);
        }
        if (number == UINT64_MAX)
            return GB_OK;
        TRY(check_node(job, gb_node_at(label, (uint32_t)number), readers, side_count));
        gb_txn_rewind(job->tx, mark);
    }
}

gb_status check_table(check *job, gb_label label) {
    const size_t count = SHARED_AT(&job->tx->schema->labels, label).sides.count + 1;
    table_reader *const readers = calloc(count, sizeof *readers);
    if (!readers)
        return FAIL_NO_MEMORY();
    const gb_status status = check_nodes(job, label, readers, count - 1);
    for (size_t i = 0; i < count; i++)
        txn_scan_close(readers[i].scan);
    free(readers);
    return status;
}

/* The integrity check: its passes, the keys that belong to no node, and the messages for unmatched facts. */
#include <inttypes.h>

#include "engine/check/nodes.h"
#include "engine/format/index_keys.h"
#include "engine/graph/counters.h"
#include "engine/graph/edge_search.h"
#include "engine/graph/index.h"
#include "txn/scan.h"

static void report_edge(check *job, const edge_ends *edge, const char *fault, const char *detail) {
    const node_description from = describe_node(job->tx, edge_end(edge, GB_OUT)),
                           to = describe_node(job->tx, edge_end(edge, GB_IN));
    check_report(job, "the %s edge from %s to %s %s%s", edge->info->name, from.text, to.text, fault, detail);
}

static gb_status check_edge_record(check *job, slice key, slice record) {
    const gb_edge_type type = key.size >= EDGE_KEY_BYTES ? key_table(key) : GB_NONE;
    const edge_info *const info = schema_edge(job->tx->schema, type);
    if (!info && type < job->tx->schema->edges.count)
        return GB_OK; /* of a type that was dropped, and is not yet purged */
    const bool is_parallel = info && info->flags & GB_PARALLEL;
    if (!info || !info->has_records || key.size != EDGE_KEY_BYTES + (is_parallel ? sizeof(uint32_t) : 0)) {
        check_report(job, "there are properties of an edge of no type that has them");
        return GB_OK;
    }
    const edge_ends edge = {info,
                            {key_number(key), load_be32(key.data + TABLE_KEY_BYTES)},
                            is_parallel ? load_be32(key.data + EDGE_KEY_BYTES) : 0};
    const bool is_link = info->link_slot != GB_NONE;
    fact entered = {FACT_EDGE_RECORD, type, edge.numbers[GB_OUT], edge.numbers[GB_IN], edge.serial, 0};
    bool exists = true;
    const gb_status status = edge_needs_record(info) ? ledger_enter(&job->book, entered, false)
                                                     : edge_search(job->tx, &edge, &exists, NULL);
    TRY(status == GB_DAMAGED ? GB_OK : status); /* a malformed list has been reported already */
    if (!exists)
        report_edge(job, &edge, "does not exist, but has properties", "");
    if (!record_is_readable(record, &info->properties)) {
        report_edge(job, &edge, "has malformed properties", "");
        return GB_OK;
    }
    const char *fault;
    TRY(check_values(job, record.data, &info->properties, !is_link, &fault));
    if (fault)
        report_edge(job, &edge, "has a missing or invalid ", fault);
    const side_info *const listed = &info->sides[!info->link_side];
    entered.kind = FACT_INLINE;
    entered.content = check_hash_inline(listed, record.data);
    return is_link && listed->kind == SIDE_LIST && side_has_inline_values(listed)
               ? ledger_enter(&job->book, entered, false)
               : GB_OK;
}

static gb_status check_index_entry(check *job, slice key, slice value) {
    const gb_node node = index_entry_node(key, value);
    const fact entered = {FACT_INDEX,
                          index_key_id(key),
                          gb_node_label(node),
                          gb_node_number(node),
                          0,
                          hash_bytes(key.data, key.size)};
    return ledger_enter(&job->book, entered, false);
}

static gb_status check_guest(check *job, slice key, slice value) {
    (void)value;
    const gb_node node = guest_key_node(key);
    return ledger_enter(&job->book,
                        (fact){FACT_GUEST, key_table(key), gb_node_label(node), gb_node_number(node), 0, 0}, false);
}

static gb_status check_range(check *job, short_key first, short_key end,
                             gb_status (*visit)(check *job, slice key, slice value)) {
    const gb_mark mark = gb_txn_mark(job->tx);
    txn_scan *scan;
    slice key, value;
    gb_status status;
    TRY(txn_scan_open(&job->tx->kv, key_slice(&first), key_slice(&end), SCAN_BULK, &scan));
    while ((status = txn_scan_next(scan, &key, &value)) == GB_OK && key.data &&
           (status = visit(job, key, value)) == GB_OK)
        gb_txn_rewind(job->tx, mark);
    txn_scan_close(scan);
    return status;
}

/* Enters the index entries and guest keys of a label in the ledger. */
static gb_status check_indexes(check *job, gb_label label) {
    const label_info *const info = schema_label(job->tx->schema, label);
    for (size_t i = 0; i < info->indexes.count; i++) {
        const index_info *const index = &SHARED_AT(&info->indexes, i);
        const bool is_unique = index->flags & GB_UNIQUE;
        if (index->flags & GB_INDEXED)
            TRY(check_range(job, index_prefix(index->id, is_unique), index_prefix(index->id + 1, is_unique),
                            check_index_entry));
    }
    return is_dropped(info->name)
               ? GB_OK
               : check_range(job, key_prefix(KEY_GUEST, label), key_prefix(KEY_GUEST, label + 1), check_guest);
}

static gb_status check_unused(check *job, enum key_tag tag, uint32_t first, uint32_t end, const char *what) {
    const short_key low = key_prefix(tag, first), high = key_prefix(tag, end);
    txn_scan *scan;
    slice key, value;
    TRY(txn_scan_open(&job->tx->kv, key_slice(&low), key_slice(&high), SCAN_BULK, &scan));
    const gb_status status = txn_scan_next(scan, &key, &value);
    if (status == GB_OK && key.data)
        check_report(job, "there are %s that the schema lacks", what);
    txn_scan_close(scan);
    return status;
}

/* Data under a handle that the schema lacks would reappear under whichever name is learned next. */
static gb_status check_beyond_schema(check *job) {
    const uint32_t labels = gb_schema_label_count(job->tx->schema);
    const uint32_t types = gb_schema_edge_type_count(job->tx->schema);
    TRY(check_unused(job, KEY_TABLE, labels, GB_MAX_LABELS, "nodes in a table"));
    TRY(check_unused(job, KEY_TABLE, list_table(types, GB_OUT), TABLE_COUNT, "edges of a type"));
    return check_unused(job, KEY_GUEST, labels, UINT16_MAX, "keys of a label");
}

static gb_status make_pass(check *job) {
    const gb_schema *const schema = job->tx->schema;
    memset(job->counts, 0, sizeof job->counts);
    for (gb_label label = 0; label < schema->labels.count; label++) {
        TRY(check_table(job, label));
        TRY(check_indexes(job, label));
    }
    return check_range(job, tag_key(KEY_EDGE), tag_key(KEY_EDGE + 1), check_edge_record);
}

/* A serial counter may be ahead of the edges that are left. */
static gb_status check_count(check *job, uint32_t counter, const char *kind, const char *name) {
    uint64_t stored, cached;
    const uint64_t found = job->counts[counter];
    TRY(read_stored_count(job->tx, counter, &stored));
    TRY(read_count(job->tx, counter, &cached));
    if (counter >= FIRST_SERIAL_COUNTER ? stored < found : stored != found)
        check_report(job, "the count of %s%s is %" PRId64 ", but there are %" PRIu64, kind, name, (int64_t)stored,
                     found);
    else if (cached != stored)
        check_report(job, "the count of %s%s is another in the cache than in storage", kind, name);
    return GB_OK;
}

static gb_status check_counts(check *job) {
    const gb_schema *const schema = job->tx->schema;
    for (gb_label label = 0; label < schema->labels.count; label++) {
        const label_info *const info = schema_label(schema, label);
        TRY(check_count(job, label, "", table_name(info)));
        if (is_dropped(info->name))
            continue;
        TRY(check_count(job, guest_counter(label), "nodes of other tables with the label ", info->name));
        TRY(check_count(job, leaver_counter(label), "nodes that have lost the label ", info->name));
    }
    for (gb_edge_type type = 0; type < schema->edges.count; type++) {
        if (!schema_edge(schema, type))
            continue;
        TRY(check_count(job, edge_counter(type), "", gb_edge_type_name(schema, type)));
        TRY(check_count(job, serial_counter(type), "serials given to ", gb_edge_type_name(schema, type)));
    }
    return GB_OK;
}

/* An index entry or a guest's key that has no record to match it, or the reverse. */
static void report_unmatched_node(check *job, const fact *unmatched, bool is_missing) {
    const gb_schema *const schema = job->tx->schema;
    node_description node = {"a node that cannot exist"};
    if (schema_label(schema, unmatched->first))
        node = describe_node(job->tx, gb_node_at(unmatched->first, unmatched->second));
    const char *const fault = is_missing ? "lacks" : "has a wrong entry for";
    if (unmatched->kind == FACT_GUEST) {
        check_report(job, "the label %s %s %s", gb_label_name(schema, unmatched->subject), fault, node.text);
    } else if (unmatched->subject & NAMED_INDEX) {
        check_report(job, "the index %s %s %s", gb_index_name(schema, unmatched->subject & ~NAMED_INDEX), fault,
                     node.text);
    } else {
        const property_info *const property = schema_property(schema, unmatched->subject);
        check_report(job, "the index of %s.%s %s %s", property->owner, property->name, fault, node.text);
    }
}

/* Values that differ leave a credit and a debit, and only the credit is reported. If one of the two is missing
 * altogether, the edge is missing at that end, and that is reported. */
static void report_unmatched(check *job, const fact *unmatched, bool is_credit) {
    const gb_schema *const schema = job->tx->schema;
    if (unmatched->kind == FACT_INDEX || unmatched->kind == FACT_GUEST) {
        report_unmatched_node(job, unmatched, is_credit);
    } else if (unmatched->kind == FACT_COPY && is_credit) {
        const side_info *const side =
            schema_side(schema, table_edge_type(unmatched->subject), table_direction(unmatched->subject));
        const edge_ends edge = edge_between(schema, side, unmatched->first, unmatched->second, unmatched->serial);
        report_edge(job, &edge, "carries copies that do not match the neighbour's record", "");
    } else if (unmatched->kind != FACT_COPY) {
        const edge_ends edge = {&SHARED_AT(&schema->edges, unmatched->subject),
                                {unmatched->first, unmatched->second},
                                unmatched->serial};
        if (unmatched->kind == FACT_EDGE)
            report_edge(job, &edge, "is missing at its ", is_credit ? "end" : "start");
        else if (unmatched->kind == FACT_EDGE_RECORD)
            report_edge(job, &edge,
                        is_credit ? "lacks its required properties" : "does not exist, but has properties", "");
        else if (is_credit)
            report_edge(job, &edge, "has inline properties that differ between its ends", "");
    }
}

static gb_status find_problems(check *job) {
    bool is_partial;
    TRY(make_pass(job));
    TRY(check_counts(job));
    TRY(check_beyond_schema(job));
    if (!ledger_start_itemising(&job->book, &is_partial))
        return GB_OK;
    TRY(make_pass(job));
    job->book.is_itemising = false;
    const uint64_t reported = job->problem_count;
    for (size_t i = 0; i < job->book.facts.count; i++)
        if (job->book.facts.items[i].balance != 0)
            report_unmatched(job, &job->book.facts.items[i].fact, job->book.facts.items[i].balance > 0);
    if (is_partial || job->problem_count == reported)
        check_report(job, "more edges or index entries are unmatched than are listed here");
    return GB_OK;
}

gb_status gb_db_check(gb_db *db, gb_problem_fn report, void *context) {
    check *const job = calloc(1, sizeof *job);
    if (!job)
        return FAIL_NO_MEMORY();
    job->report = report;
    job->context = context;
    gb_status status = gb_txn_begin(db, GB_TXN_READ_ONLY, &job->tx);
    if (status == GB_OK && (status = find_problems(job)) == GB_OK && job->problem_count > 0)
        status = FAIL(GB_DAMAGED, "%s has %" PRIu64 " problem%s, the first being that %s", store_path(db->kv),
                      job->problem_count, job->problem_count == 1 ? "" : "s", job->first_problem.message);
    gb_txn_abort(job->tx);
    for (gb_label table = 0; table < GB_MAX_LABELS; table++)
        free(job->found[table]);
    ledger_free(&job->book);
    buffer_free(&job->key);
    free(job);
    return status;
}

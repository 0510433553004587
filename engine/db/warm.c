/* Filling the cache by sequential reads, on every core. */
#include "engine/db/warm.h"

#include "base/machine.h"
#include "base/parallel.h"
#include "engine/cache/key_cache.h"
#include "engine/cache/space.h"
#include "engine/graph/find.h"
#include "engine/graph/read.h"
#include "engine/graph/sides.h"
#include "engine/graph/table_scan.h"

enum { PIECE_NUMBERS = 1 << 16, NUMBERS_BETWEEN_CHECKS = 256 /* of whether the cache is full */ };

/* One task: up to PIECE_NUMBERS consecutive numbers of one table. For a table of edge records, they are the numbers
 * of the start nodes. */
typedef struct piece {
    uint32_t table;
    uint32_t first;
    uint32_t size_class; /* of the label, by its number of nodes */
    uint64_t mean_bytes; /* that the table holds for a node */
} piece;

typedef struct warming {
    gb_db *db;
    uint64_t first_commit; /* every piece is planned and read in this snapshot or a later one */
    VECTOR(piece) pieces;
    bool evicts; /* goes on when the cache is full, and learns no keys */
    _Atomic bool is_cut_short;
} warming;

static gb_status learn_keys(gb_txn *tx, gb_label label, uint32_t number) {
    if (schema_property(tx->schema, gb_label_key(tx->schema, label))) {
        slice record;
        TRY(require_record(tx, gb_node_at(label, number), GB_DAMAGED, &record));
        learn_node_key(tx, gb_node_at(label, number), record);
    }
    TRY(learn_unique_values(tx, gb_node_at(label, number)));
    gb_txn_rewind(tx, 0);
    return GB_OK;
}

static gb_status scan_until_full(warming *job, table_scan *pass) {
    for (uint32_t count = 0, number; count % NUMBERS_BETWEEN_CHECKS || !cache_is_full(pass->tx->cache); count++) {
        TRY(table_scan_next(pass, &number));
        if (number == GB_NONE)
            return GB_OK;
        if (!table_holds_lists(pass->table))
            TRY(learn_keys(pass->tx, pass->table, number));
    }
    job->is_cut_short = true;
    return GB_OK;
}

static gb_status scan_evicting(table_scan *pass) {
    for (uint32_t number = 0; number != GB_NONE;)
        TRY(table_scan_next(pass, &number));
    return GB_OK;
}

static bool is_stored_table(const gb_schema *schema, uint32_t table) {
    if (!table_holds_lists(table))
        return schema_label(schema, table) != NULL;
    const side_info *const side = schema_side(schema, table_edge_type(table), table_direction(table));
    return side && side->kind == SIDE_LIST;
}

static gb_status scan_table(warming *job, gb_txn *tx, uint32_t table, uint32_t first, uint32_t end) {
    if (!is_stored_table(tx->schema, table))
        return GB_OK; /* the schema has changed since the work was planned */
    table_scan pass = table_scan_start(tx, table);
    pass.next = first;
    pass.end = (uint32_t)min_u64(pass.end, end);
    if (pass.next >= pass.end)
        return GB_OK;
    cache_make_slots(tx->cache, pass.table, pass.next, pass.end);
    return job->evicts ? scan_evicting(&pass) : scan_until_full(job, &pass);
}

static bool has_cached_records(const edge_info *info) {
    return info && info->has_records && info->properties.count > 0 && list_has_serials(info->sides[GB_OUT].shape);
}

static gb_status offer_edge_record(gb_txn *tx, const side_info *side, slice key, slice record) {
    if (key.size != EDGE_KEY_BYTES + sizeof(uint32_t))
        return FAIL(GB_DAMAGED, "a key among those of edge type %u is malformed", side->type);
    const edge_ends edge = edge_between(tx->schema, side, key_number(key), load_be32(key.data + TABLE_KEY_BYTES),
                                        load_be32(key.data + EDGE_KEY_BYTES));
    TRY(validate_edge_record(&edge, record));
    cache_keep_record(tx->cache, edge_record_table(side->type), edge.serial, tx->kv.commit, record);
    return GB_OK;
}

/* Stopping early here does not count as cutting the job short, since no key goes unlearned. */
static gb_status scan_edge_records(gb_txn *tx, gb_edge_type type, uint32_t first, uint32_t end) {
    const edge_info *const info = schema_edge(tx->schema, type);
    if (!has_cached_records(info) || cache_is_full(tx->cache))
        return GB_OK;
    const short_key low = numbered_key(KEY_EDGE, type, first), high = numbered_key(KEY_EDGE, type, end);
    txn_scan *scan;
    TRY(txn_scan_open(&tx->kv, key_slice(&low), key_slice(&high), SCAN_BULK, &scan));
    gb_status status = GB_OK;
    for (uint32_t count = 1; status == GB_OK && (count % NUMBERS_BETWEEN_CHECKS || !cache_is_full(tx->cache));
         count++) {
        slice key, record;
        status = txn_scan_next(scan, &key, &record);
        if (status != GB_OK || !key.data)
            break;
        status = offer_edge_record(tx, &info->sides[GB_OUT], key, record);
    }
    txn_scan_close(scan);
    return status;
}

static gb_status warm_numbers(warming *job, uint32_t table, uint32_t first, uint32_t end) {
    gb_txn *tx;
    TRY(gb_txn_begin(job->db, GB_TXN_READ_ONLY, &tx));
    const gb_status status = table >= FIRST_EDGE_RECORD_TABLE
                                 ? scan_edge_records(tx, table - FIRST_EDGE_RECORD_TABLE, first, end)
                                 : scan_table(job, tx, table, first, end);
    gb_txn_abort(tx);
    return status;
}

static gb_status warm_piece(void *context, size_t task, uint32_t worker) {
    (void)worker;
    warming *const job = context;
    const piece wanted = job->pieces.items[task];
    return warm_numbers(job, wanted.table, wanted.first,
                        (uint32_t)min_u64((uint64_t)wanted.first + PIECE_NUMBERS, GB_NONE));
}

gb_status warm_range(gb_db *db, uint32_t table, uint32_t first, uint32_t end) {
    warming job = {.db = db};
    return table < TABLE_COUNT ? warm_numbers(&job, table, first, end) : GB_OK;
}

static gb_status add_table(warming *job, uint32_t table, gb_label label, uint64_t bytes) {
    if (job->first_commit == 0)
        job->first_commit = store_durable(job->db->kv);
    const uint32_t count = atomic_load(&job->db->next_number[label]);
    uint32_t size_class = 0;
    for (uint64_t most = PIECE_NUMBERS; most < count; most *= 16)
        size_class++;
    for (uint64_t first = 0; first < count; first += PIECE_NUMBERS)
        TRY(VECTOR_PUSH(&job->pieces, (piece){table, (uint32_t)first, size_class, bytes / count}));
    return GB_OK;
}

/* The keys of a bulk load do not pass through the key cache, so one that committed meanwhile leaves it incomplete.
 */
static void declare_keys_complete(const warming *job) {
    gb_db *const db = job->db;
    store_begin_alone(db->kv);
    for (size_t i = 0; db->bulk_commit <= job->first_commit && i < job->pieces.count; i++)
        if (!table_holds_lists(job->pieces.items[i].table))
            key_cache_declare_complete(db->key_cache, job->pieces.items[i].table, store_durable(db->kv));
    store_end_alone(db->kv);
}

static gb_status run(warming *job, gb_status status) {
    if (status == GB_OK && job->db->cache->is_on)
        status = parallel_for(job->pieces.count, machine_cores(), warm_piece, job);
    if (status == GB_OK && !job->is_cut_short)
        declare_keys_complete(job);
    VECTOR_FREE(&job->pieces);
    return status;
}

/* Smaller labels come first, because their records and lists are read most often for the memory that they take.
 * Then tables go by the size of their values: pieces that are read at the same time are interleaved in memory, and
 * short lists among long ones would each be on a page of their own. */
static int in_warming_order(const void *left, const void *right) {
    const piece *const a = left, *const b = right;
    if (a->size_class != b->size_class)
        return compare_i64(a->size_class, b->size_class);
    if (a->mean_bytes != b->mean_bytes)
        return a->mean_bytes < b->mean_bytes ? -1 : 1;
    return a->table != b->table ? compare_i64(a->table, b->table) : compare_i64(a->first, b->first);
}

static gb_status add_label(warming *job, gb_txn *tx, gb_label label) {
    enum { USUAL_RECORD_BYTES = 200 };
    const label_info *const info = &SHARED_AT(&tx->schema->labels, label);
    for (size_t i = 0; i < info->sides.count; i++) {
        const side_info *const side = side_named(tx->schema, SHARED_AT(&info->sides, i));
        uint64_t edges;
        if (side->kind != SIDE_LIST)
            continue;
        TRY(gb_edge_count(tx, side->type, &edges));
        TRY(add_table(job, side->table, label, edges * list_entry_bytes(side->shape)));
    }
    return add_table(job, label, label, (uint64_t)USUAL_RECORD_BYTES * node_limit(tx, label));
}

static gb_status add_everything(warming *job) {
    gb_txn *tx;
    TRY(gb_txn_begin(job->db, GB_TXN_READ_ONLY, &tx));
    gb_status status = GB_OK;
    for (gb_label label = 0; status == GB_OK && label < tx->schema->labels.count; label++)
        status = add_label(job, tx, label);
    VECTOR_SORT(&job->pieces, in_warming_order);
    /* Edge records come last, since a traversal that asks for no edge property needs none of them. */
    for (gb_edge_type type = 0; status == GB_OK && type < tx->schema->edges.count; type++) {
        const edge_info *const info = schema_edge(tx->schema, type);
        if (has_cached_records(info))
            status = add_table(job, edge_record_table(type), info->sides[GB_OUT].label, 0);
    }
    gb_txn_abort(tx);
    return status;
}

gb_status gb_db_warm(gb_db *db) {
    TRY(db_require_usable(db));
    warming job = {.db = db};
    return run(&job, add_everything(&job));
}

static gb_status require_warmable_label(gb_db *db, gb_label label) {
    TRY(db_require_usable(db));
    return schema_label(gb_db_schema(db), label) ? GB_OK : FAIL(GB_MISUSE, "the schema has no label %u", label);
}

/* The side that stores the edges of that direction. */
static gb_status find_stored_side(gb_db *db, gb_edge_type type, gb_direction direction, const side_info **side) {
    TRY(db_require_usable(db));
    *side = schema_side(gb_db_schema(db), type, direction);
    if (!*side)
        return FAIL(GB_MISUSE, "the schema has no edge type %u with direction %u", type, direction);
    if ((*side)->kind == SIDE_UNSTORED)
        *side = side_opposite(gb_db_schema(db), *side);
    return GB_OK;
}

static uint32_t table_holding(const side_info *side) { return side->kind == SIDE_LINK ? side->label : side->table; }

gb_status gb_db_warm_nodes(gb_db *db, gb_label label) {
    TRY(require_warmable_label(db, label));
    warming job = {.db = db};
    return run(&job, add_table(&job, label, label, 0));
}

gb_status gb_db_warm_edges(gb_db *db, gb_edge_type type, gb_direction direction) {
    const side_info *side;
    TRY(find_stored_side(db, type, direction, &side));
    warming job = {.db = db};
    return run(&job, add_table(&job, table_holding(side), side->label, 0));
}

static gb_status warm_evicting(gb_db *db, uint32_t table, uint32_t first, uint32_t end) {
    warming job = {.db = db, .evicts = true};
    if (!db->cache->is_on)
        return GB_OK;
    pthread_mutex_lock(&db->cache->lock);
    space_clear_for_pass(db->cache);
    pthread_mutex_unlock(&db->cache->lock);
    return warm_numbers(&job, table, first, end);
}

gb_status gb_db_warm_node_range(gb_db *db, gb_label label, uint32_t first, uint32_t end) {
    TRY(require_warmable_label(db, label));
    return warm_evicting(db, label, first, end);
}

/* The numbers are those of one end's nodes, so they select nothing of a side that only the other end stores. */
gb_status gb_db_warm_edge_range(gb_db *db, gb_edge_type type, gb_direction direction, uint32_t first,
                                uint32_t end) {
    const side_info *side;
    TRY(find_stored_side(db, type, direction, &side));
    const bool is_other_end =
        side->direction != direction && !(gb_edge_type_flags(gb_db_schema(db), type) & GB_UNDIRECTED);
    return is_other_end ? GB_OK : warm_evicting(db, table_holding(side), first, end);
}

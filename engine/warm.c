/* Filling the cache by sequential reads, on every core. */
#include "base/machine.h"
#include "base/parallel.h"
#include "engine/hints.h"
#include "engine/read.h"
#include "engine/walk.h"

enum { PIECE_NUMBERS = 1 << 16, NUMBERS_BETWEEN_LOOKS = 256 };

typedef struct piece {
    uint32_t table;
    uint32_t first;
} piece;

typedef struct warming {
    gb_db *db;
    VECTOR(piece) pieces;
    _Atomic bool is_cut_short;
} warming;

static gb_status learn_key(gb_txn *tx, gb_label label, uint32_t number) {
    const property_info *const key = schema_property(tx->schema, gb_label_key(tx->schema, label));
    if (!key)
        return GB_OK;
    slice record;
    TRY(require_record(tx, gb_node_at(label, number), GB_DAMAGED, &record));
    hints_learn(tx->db->hints, label, record_scalar(record.data, property_position(key->handle), key->type),
                number);
    gb_txn_rewind(tx, 0);
    return GB_OK;
}

static gb_status walk_until_full(warming *job, table_walk *walk) {
    for (uint32_t count = 0, number; count % NUMBERS_BETWEEN_LOOKS || !cache_is_full(walk->tx->cache); count++) {
        TRY(walk_next(walk, &number));
        if (number == GB_NONE)
            return GB_OK;
        if (!table_holds_lists(walk->table))
            TRY(learn_key(walk->tx, walk->table, number));
    }
    job->is_cut_short = true;
    return GB_OK;
}

static gb_status walk_piece(warming *job, gb_txn *tx, piece wanted) {
    if (table_holds_lists(wanted.table) && !schema_edge(tx->schema, table_edge_type(wanted.table)))
        return GB_OK; /* an extension that is not yet durable declares it */
    table_walk walk = walk_start(tx, wanted.table);
    walk.next = wanted.first;
    walk.end = (uint32_t)min_u64(walk.end, (uint64_t)walk.next + PIECE_NUMBERS);
    return walk_until_full(job, &walk);
}

static gb_status warm_piece(void *context, size_t task, uint32_t worker) {
    (void)worker;
    warming *const job = context;
    gb_txn *tx;
    TRY(gb_txn_begin(job->db, GB_TXN_READ_ONLY, &tx));
    const gb_status status = walk_piece(job, tx, job->pieces.items[task]);
    gb_txn_abort(tx);
    return status;
}

static gb_status add_table(warming *job, uint32_t table, gb_label label) {
    for (uint64_t first = 0; first < atomic_load(&job->db->next_number[label]); first += PIECE_NUMBERS)
        TRY(VECTOR_PUSH(&job->pieces, (piece){table, (uint32_t)first}));
    return GB_OK;
}

static gb_status run(warming *job, gb_status status) {
    if (status == GB_OK && job->db->cache->is_on)
        status = parallel_for(job->pieces.count, machine_cores(), warm_piece, job);
    for (size_t i = 0; status == GB_OK && !job->is_cut_short && i < job->pieces.count; i++)
        if (!table_holds_lists(job->pieces.items[i].table))
            hints_declare_complete(job->db->hints, job->pieces.items[i].table, store_durable(job->db->kv));
    VECTOR_FREE(&job->pieces);
    return status;
}

/* What a label of few nodes has is read most often for its size, so smaller labels come first. */
static gb_status add_everything(warming *job, const gb_schema *schema) {
    for (uint64_t most = PIECE_NUMBERS, least = 0; least <= UINT32_MAX; least = most + 1, most *= 16) {
        for (gb_label label = 0; label < schema->labels.count; label++) {
            const label_info *const info = &schema->labels.items[label];
            const uint32_t count = atomic_load(&job->db->next_number[label]);
            if (count < least || count > most)
                continue;
            for (size_t i = 0; i < info->sides.count; i++)
                if (side_named(schema, info->sides.items[i])->kind == SIDE_LIST)
                    TRY(add_table(job, side_named(schema, info->sides.items[i])->table, label));
            TRY(add_table(job, label, label));
        }
    }
    return GB_OK;
}

gb_status gb_db_warm(gb_db *db) {
    REQUIRE(db);
    warming job = {.db = db};
    return run(&job, add_everything(&job, gb_db_schema(db)));
}

gb_status gb_db_warm_nodes(gb_db *db, gb_label label) {
    REQUIRE(db);
    if (!schema_label(gb_db_schema(db), label))
        return FAIL(GB_MISUSE, "the schema has no label %u", label);
    warming job = {.db = db};
    return run(&job, add_table(&job, label, label));
}

gb_status gb_db_warm_edges(gb_db *db, gb_edge_type type, gb_direction direction) {
    REQUIRE(db);
    const side_info *side = schema_side(gb_db_schema(db), type, direction);
    if (!side)
        return FAIL(GB_MISUSE, "the schema has no edge type %u with direction %u", type, direction);
    if (side->kind == SIDE_UNSTORED)
        side = side_opposite(gb_db_schema(db), side);
    warming job = {.db = db};
    return run(&job, add_table(&job, side->kind == SIDE_LINK ? side->label : side->table, side->label));
}

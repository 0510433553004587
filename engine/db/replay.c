#include "engine/db/replay.h"

#include "engine/cache/key_cache.h"
#include "engine/db/catalog.h"
#include "engine/db/transactions.h"
#include "engine/graph/read.h"
#include "engine/schema/learn.h"
#include "txn/ingest.h"
#include "txn/journal.h"

static gb_status fail_unfit(const char *what) { return FAIL(GB_DAMAGED, "it holds %s", what); }

static bool puts_tag(const packed_write *write, enum key_tag tag) {
    return write->action == TXN_PUT && write->key.data[0] == tag;
}

/* Returns whether the number is new since the database was opened. */
static bool note_number(gb_db *db, gb_label table, uint32_t number) {
    if (number < atomic_load(&db->next_number[table]))
        return false;
    atomic_store(&db->next_number[table], number + 1);
    return true;
}

/* ---- The schema ---- */

/* Checks that the writes are whole. If they replace the schema, `*replacement` is the new one. */
static gb_status find_schema(const gb_db *db, slice writes, gb_schema **replacement) {
    slice json = {0};
    for (packed_write write; writes_next(&writes, &write);) {
        if (write.action > TXN_MERGE || (write.key.size == 0) != (write.action == TXN_NOTHING))
            return fail_unfit("a malformed write");
        if (puts_tag(&write, KEY_SCHEMA))
            json = write.value;
    }
    if (writes.size > 0)
        return fail_unfit("a write that is cut short");
    if (json.data)
        return catalog_parse_schema(db, json, replacement);
    return gb_db_schema(db) ? GB_OK : fail_unfit("data, but no schema");
}

/* Several commits may store one addition, and each stores its own in order. */
static gb_status replay_additions(gb_schema *schema, slice writes) {
    for (packed_write write; writes_next(&writes, &write);) {
        if (!puts_tag(&write, KEY_ADDITION))
            continue;
        const uint32_t count = additions_count(schema);
        const uint32_t position = write.key.size == addition_key(0).size ? load_be32(write.key.data + 1) : GB_NONE;
        if (position > count ||
            (position < count && !slice_equal(write.value, SHARED_AT(&schema->additions, position))))
            return fail_unfit("an addition to the schema that is out of turn");
        if (position == count)
            TRY(additions_replay(schema, write.value));
    }
    return GB_OK;
}

/* Sets `*replacement` as find_schema() does, and `*schema` to the one in force after the writes. */
static gb_status replay_schema(gb_db *db, slice writes, gb_schema **replacement, const gb_schema **schema) {
    TRY(find_schema(db, writes, replacement));
    TRY(VECTOR_RESERVE(&db->schemas, 1));
    *schema = *replacement ? *replacement : gb_db_schema(db);
    return replay_additions((gb_schema *)*schema, writes);
}

/* `status` is that of the commit which stored the schema. */
static gb_status install_schema(gb_db *db, gb_schema *replacement, gb_status status) {
    if (status == GB_OK && replacement) {
        db->schemas.items[db->schemas.count++] = replacement;
        atomic_store(&db->schema, replacement);
    } else {
        gb_schema_free(replacement);
    }
    return status;
}

/* ---- Ordinary commits ---- */

static gb_status note_record(gb_txn *tx, txn_entry *entry) {
    const gb_node node = gb_node_at(key_table(entry->key), key_number(entry->key));
    const slice record = slice_of(entry->value, entry->size);
    if (gb_node_label(node) >= tx->schema->labels.count || gb_node_number(node) == GB_NONE)
        return fail_unfit("a node of an unknown table");
    TRY(validate_record(tx, node, record));
    learn_node_key(tx, node, record);
    entry->is_fresh = note_number(tx->db, gb_node_label(node), gb_node_number(node));
    return GB_OK;
}

static gb_status check_list_edits(const gb_schema *schema, const packed_write *write) {
    const uint32_t table = key_table(write->key);
    const side_info *const side =
        table_holds_lists(table) ? schema_side(schema, table_edge_type(table), table_direction(table)) : NULL;
    const bool fits = side && write->value.size >= sizeof side->shape &&
                      memcmp(write->value.data, &side->shape, sizeof side->shape) == 0;
    return fits ? GB_OK : fail_unfit("edits to a list that the schema lacks");
}

static gb_status stage_merge(gb_txn *tx, txn_entry *entry, const packed_write *write) {
    if (is_table_key(write->key))
        TRY(check_list_edits(gb_db_schema(tx->db), write));
    else if (write->key.data[0] == KEY_COUNTS)
        catalog_note_counters(tx->db, write->value);
    uint8_t *operand;
    TRY(txn_merge(&tx->kv, entry, write->value.size, &operand));
    copy_bytes(operand, write->value.data, write->value.size);
    return GB_OK;
}

static gb_status stage_write(gb_txn *tx, const packed_write *write) {
    txn_entry *entry;
    TRY(txn_entry_for(&tx->kv, write->key, &entry));
    if (write->action == TXN_NOTHING || entry->action != TXN_NOTHING ||
        (is_table_key(write->key) && key_table(write->key) >= TABLE_COUNT))
        return fail_unfit("a malformed write");
    if (write->action == TXN_MERGE)
        return stage_merge(tx, entry, write);
    if (write->action == TXN_DELETE) {
        txn_delete(&tx->kv, entry);
        return GB_OK;
    }
    txn_put(&tx->kv, entry, (uint8_t *)write->value.data, write->value.size);
    if (write->key.data[0] == KEY_COUNTS)
        catalog_note_counters(tx->db, write->value);
    return is_table_key(write->key) && !table_holds_lists(key_table(write->key)) ? note_record(tx, entry) : GB_OK;
}

/* A schema change may give a key to a label whose nodes are not written again, and so are not learned. */
static void distrust_new_keys(const gb_txn *tx, const gb_schema *after) {
    gb_db *const db = tx->db;
    const gb_schema *const before = gb_db_schema(db);
    for (gb_label label = 0; label < min_u64(before->labels.count, after->labels.count); label++) {
        if (SHARED_AT(&before->labels, label).key == SHARED_AT(&after->labels, label).key)
            continue;
        key_cache_declare_incomplete(db->key_cache, label);
        db->bulk_commit = tx->kv.commit + 1;
    }
}

static gb_status stage_and_commit(gb_txn *tx, slice writes, gb_schema **replacement, gb_ticket *ticket) {
    if (!tx->schema)
        return fail_unfit("a change to a database that it has not made");
    TRY(replay_schema(tx->db, writes, replacement, &tx->schema));
    for (packed_write write; writes_next(&writes, &write);)
        TRY(stage_write(tx, &write));
    if (*replacement) {
        distrust_new_keys(tx, *replacement);
        txn_attach(&tx->kv, *replacement);
    }
    return txn_commit(&tx->kv, ticket);
}

gb_status replay_commit(gb_db *db, slice writes, const journal_place *place, gb_ticket *ticket) {
    gb_schema *replacement = NULL;
    gb_txn *tx;
    store_begin_alone(db->kv);
    gb_status status = db_begin(db, GB_TXN_SNAPSHOT, &tx);
    if (status == GB_OK) {
        txn_follow(&tx->kv, place);
        status = stage_and_commit(tx, writes, &replacement, ticket);
        gb_txn_abort(tx);
    }
    status = install_schema(db, replacement, status);
    store_end_alone(db->kv);
    store_sync_soon(db->kv);
    return status;
}

/* ---- Bulk commits ---- */

typedef struct number_range {
    uint32_t first;
    uint32_t end; /* 0 if the range is empty */
} number_range;

typedef struct bulk_replay {
    gb_db *db;
    ingest *files;
    gb_schema *replacement;
    number_range written[TABLE_COUNT];
    bool has_edge_records[GB_MAX_OPEN_EDGE_TYPES];
} bulk_replay;

static gb_status note_bulk_write(bulk_replay *job, const packed_write *write) {
    const slice key = write->key;
    if (is_table_key(key)) {
        const uint32_t table = key_table(key), number = key_number(key);
        if (table >= TABLE_COUNT || number == GB_NONE)
            return fail_unfit("a malformed write");
        number_range *const range = &job->written[table];
        *range = range->end == 0 ? (number_range){number, number + 1}
                                 : (number_range){(uint32_t)min_u64(range->first, number),
                                                  (uint32_t)max_u64(range->end, number + 1)};
        if (!table_holds_lists(table) && write->action == TXN_PUT)
            note_number(job->db, table, number);
    } else if (key.data[0] == KEY_EDGE && key.size >= EDGE_KEY_BYTES && key_table(key) < GB_MAX_OPEN_EDGE_TYPES) {
        job->has_edge_records[key_table(key)] = true;
    } else if (puts_tag(write, KEY_COUNTS)) {
        catalog_note_counters(job->db, write->value);
    }
    return GB_OK;
}

static gb_status write_run(bulk_replay *job, ingest_run *run, slice *writes) {
    for (packed_write write; writes_next(writes, &write) && write.action != TXN_NOTHING;) {
        if (write.action == TXN_MERGE)
            return fail_unfit("a malformed write");
        TRY(note_bulk_write(job, &write));
        TRY(write.action == TXN_PUT ? ingest_put(run, write.key, write.value) : ingest_delete(run, write.key));
    }
    return GB_OK;
}

static void forget_table(gb_db *db, const gb_schema *schema, uint32_t table, number_range range) {
    cache_forget(db->cache, table, range.first, range.end);
    if (!table_holds_lists(table)) {
        key_cache_declare_incomplete(db->key_cache, table);
        return;
    }
    const side_info *const side = schema_side(schema, table_edge_type(table), table_direction(table));
    if (side)
        cache_forget(db->cache, summary_table(side->label), range.first, range.end);
}

static void forget_written(const bulk_replay *job, const gb_schema *schema) {
    gb_db *const db = job->db;
    db_begin_bulk_commit(db, ingest_commit_number(job->files));
    for (uint32_t table = 0; table < TABLE_COUNT; table++)
        if (job->written[table].end > 0)
            forget_table(db, schema, table, job->written[table]);
    for (gb_edge_type type = 0; type < GB_MAX_OPEN_EDGE_TYPES; type++)
        if (job->has_edge_records[type])
            cache_forget(db->cache, edge_record_table(type), 0, GB_NONE);
}

static gb_status ingest_writes(bulk_replay *job, slice writes, const journal_place *place) {
    const gb_schema *schema;
    TRY(replay_schema(job->db, writes, &job->replacement, &schema));
    TRY(ingest_begin(job->db->kv, &job->files));
    while (writes.size > 0) {
        ingest_run run = {.files = job->files};
        TRY(ingest_run_close(&run, write_run(job, &run, &writes)));
    }
    forget_written(job, schema);
    return ingest_commit(job->files, (ingest_options){job->replacement, false, place});
}

gb_status replay_bulk(gb_db *db, slice writes, const journal_place *place) {
    bulk_replay *const job = calloc(1, sizeof *job);
    if (!job)
        return FAIL_NO_MEMORY();
    job->db = db;
    store_begin_alone(db->kv);
    gb_status status = ingest_writes(job, writes, place);
    status = install_schema(db, job->replacement, status);
    if (status == GB_OK)
        ingest_settle(job->files, NULL);
    ingest_end(job->files);
    store_end_alone(db->kv);
    free(job);
    return status;
}

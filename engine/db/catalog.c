#include "engine/db/catalog.h"

#include "base/assert.h"
#include "engine/format/counts.h"
#include "engine/schema/learn.h"
#include "txn/scan.h"

static gb_status read_next_number(txn *reader, gb_label label, uint32_t *next) {
    const short_key first = table_key(label, 0), end = table_key(label + 1, 0);
    txn_scan *records;
    slice key, value;
    TRY(txn_scan_open(reader, key_slice(&first), key_slice(&end), 0, &records));
    txn_scan_seek_last(records);
    TRY(txn_scan_next(records, &key, &value));
    *next = is_table_key(key) ? key_number(key) + 1 : 0;
    txn_scan_close(records);
    return GB_OK;
}

static gb_status require_empty(txn *reader, const char *path) {
    txn_scan *everything;
    slice key, value;
    TRY(txn_scan_open(reader, slice_of("", 0), slice_of("\xff", 1), 0, &everything));
    TRY(txn_scan_next(everything, &key, &value));
    return key.data ? FAIL(GB_DAMAGED, "%s holds data, but no schema", path) : GB_OK;
}

/* Adds the names that were learned since the schema was stored (engine/schema/learn.h). */
static gb_status replay_additions(txn *reader, gb_schema *schema) {
    const short_key first = tag_key(KEY_ADDITION), end = tag_key(KEY_ADDITION + 1);
    txn_scan *additions;
    TRY(txn_scan_open(reader, key_slice(&first), key_slice(&end), 0, &additions));
    for (uint32_t position = 0;; position++) {
        const short_key expected = addition_key(position);
        slice key, addition;
        TRY(txn_scan_next(additions, &key, &addition));
        if (!key.data)
            return GB_OK;
        if (!slice_equal(key, key_slice(&expected)))
            return FAIL(GB_DAMAGED, "addition %u to the schema is missing", position);
        TRY(additions_replay(schema, addition));
    }
}

gb_status catalog_parse_schema(const gb_db *db, slice json, gb_schema **schema) {
    const gb_status status = gb_schema_from_json((const char *)json.data, json.size, schema);
    if (status == GB_OK || status == GB_NO_MEMORY)
        return status;
    return FAIL(GB_DAMAGED, "the schema in %s: %s", store_path(db->kv), gb_status_message(status));
}

static gb_status read_schema(gb_db *db, txn *reader, slice json) {
    gb_schema *schema;
    TRY(VECTOR_RESERVE(&db->schemas, 1));
    TRY(catalog_parse_schema(db, json, &schema));
    db->schemas.items[db->schemas.count++] = schema;
    const gb_status status = replay_additions(reader, schema);
    if (status != GB_OK)
        return status == GB_DAMAGED ? FAIL_WITHIN(status, "the schema in %s", store_path(db->kv)) : status;
    atomic_store(&db->schema, schema);
    store_attach(db->kv, schema);
    return GB_OK;
}

static void apply_counter(gb_db *db, uint32_t counter, int64_t amount) {
    if (counter >= serial_counter(0) && counter < serial_counter(GB_MAX_OPEN_EDGE_TYPES)) {
        _Atomic uint32_t *const next = &db->next_serial[counter - serial_counter(0)];
        *next = (uint32_t)max_i64(*next, amount);
    } else if (amount != 0 && counter >= guest_counter(0) && counter < guest_counter(GB_MAX_LABELS)) {
        db_note_label(db, counter - guest_counter(0), LABEL_HAS_GUESTS);
    } else if (amount != 0 && counter >= leaver_counter(0) && counter < leaver_counter(GB_MAX_LABELS)) {
        db_note_label(db, counter - leaver_counter(0), LABEL_HAS_LEAVERS);
    }
}

void catalog_note_counters(gb_db *db, slice terms) {
    for (size_t at = 0; at + COUNT_TERM_BYTES <= terms.size; at += COUNT_TERM_BYTES)
        apply_counter(db, term_counter(terms.data + at), term_amount(terms.data + at));
}

static gb_status read_counters(gb_db *db, txn *reader) {
    const short_key key = tag_key(KEY_COUNTS);
    slice terms;
    TRY(txn_get(reader, key_slice(&key), &terms));
    catalog_note_counters(db, terms);
    return GB_OK;
}

gb_status catalog_read(gb_db *db, txn *reader) {
    ASSERT(!gb_db_schema(db));
    const short_key key = tag_key(KEY_SCHEMA);
    slice json;
    TRY(txn_get(reader, key_slice(&key), &json));
    if (!json.data)
        return require_empty(reader, store_path(db->kv));
    TRY(read_schema(db, reader, json));
    for (gb_label label = 0; label < atomic_load(&db->schema)->labels.count; label++) {
        uint32_t next;
        TRY(read_next_number(reader, label, &next));
        atomic_store(&db->next_number[label], next);
    }
    return read_counters(db, reader);
}

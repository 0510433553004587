#include "engine/db/change.h"

#include "base/assert.h"
#include "engine/db/long_write.h"
#include "engine/db/purge.h"
#include "engine/graph/counters.h"
#include "engine/graph/index.h"
#include "engine/graph/read.h"
#include "engine/schema/extend.h"
#include "engine/schema/learn.h"

/* ---- Building indexes ---- */

static gb_status index_node(long_write *job, const index_info *index, gb_node node) {
    slice record;
    TRY(long_write_make_room(job));
    TRY(require_record(job->reader, node, GB_DAMAGED, &record));
    const gb_status status = index_build_entry(job->writer, index, node, record.data);
    gb_txn_rewind(job->reader, 0);
    if (status != GB_DUPLICATE && status != GB_CONSTRAINT && status != GB_INVALID)
        return status;
    const char *const label = gb_label_name(job->reader->schema, index->label);
    if (!index_is_named(index))
        return FAIL_WITHIN(status, "%s.%s cannot have that index", label, index->name);
    return FAIL_WITHIN(status, "%s cannot have the %s %s, because of %s", label,
                       index->flags == GB_INDEXED ? "index" : "constraint", index->name,
                       describe_node(job->reader, node).text);
}

static gb_status index_nodes(long_write *job, const index_info *index) {
    gb_cursor *nodes;
    TRY(gb_scan_label(job->reader, index->label, &nodes));
    for (gb_node node; gb_cursor_next(nodes, &node);)
        TRY(index_node(job, index, node));
    return gb_cursor_close(nodes);
}

/* It first deletes any entries under the same id: a crash may have cut short an earlier build or purge. */
static gb_status build_index(gb_db *db, const gb_schema *before, const index_info *index) {
    long_write job;
    if (index->flags & GB_INDEXED)
        TRY(delete_keys(db, index_prefix(index->id, index->flags & GB_UNIQUE)));
    if (!schema_label(before, index->label) || (!index_is_named(index) && !schema_property(before, index->id)))
        return GB_OK;
    TRY(long_write_begin(db, &job));
    return long_write_end(&job, index_nodes(&job, index));
}

static gb_status build_new_indexes(gb_db *db, const gb_schema *before, const gb_schema *after) {
    for (gb_label label = 0; label < after->labels.count; label++) {
        const label_info *const info = &SHARED_AT(&after->labels, label);
        for (size_t i = 0; i < info->indexes.count; i++) {
            const index_info *const index = &SHARED_AT(&info->indexes, i);
            if (index_is_named(index) ? !schema_index(before, index->id & ~NAMED_INDEX)
                                      : !schema_has_entries(before, index->id, index->flags & GB_UNIQUE))
                TRY(build_index(db, before, index));
        }
    }
    return GB_OK;
}

gb_status label_matches_table(gb_txn *tx, gb_label label, bool *matches) {
    uint64_t guests = 0, leavers = 0;
    if (!label_is_its_table(tx->db, label)) {
        TRY(read_count(tx, guest_counter(label), &guests));
        TRY(read_count(tx, leaver_counter(label), &leavers));
    }
    *matches = guests == 0 && leavers == 0;
    return GB_OK;
}

/* A label becomes fixed when one of its properties is indexed. The entries of such an index hold a node's number
 * and not its table, so the label's nodes must be exactly those of its table. */
static gb_status check_fixed_labels(gb_txn *tx, const gb_schema *after) {
    for (gb_label label = 0; label < after->labels.count; label++) {
        const label_info *const info = &SHARED_AT(&after->labels, label);
        bool matches = true;
        if (info->is_fixed && !is_dropped(info->name))
            TRY(label_matches_table(tx, label, &matches));
        if (!matches)
            return FAIL(GB_CONSTRAINT, "nodes have gained or lost the label %s, so it takes only a named index",
                        info->name);
    }
    return GB_OK;
}

gb_status db_build_indexes(gb_db *db, const gb_schema *after) {
    gb_txn *tx;
    TRY(gb_txn_begin(db, GB_TXN_SNAPSHOT, &tx));
    const gb_status status = check_fixed_labels(tx, after);
    gb_txn_abort(tx);
    return status == GB_OK ? build_new_indexes(db, gb_db_schema(db), after) : status;
}

/* ---- The change ---- */

/* It parses the JSON once, since a stored schema that fails to parse would make the database unreadable. */
gb_status schema_format_stored(const gb_schema *schema, char **json) {
    gb_schema *again;
    TRY(gb_schema_to_json(schema, json));
    const gb_status status = gb_schema_from_json(*json, strlen(*json), &again);
    if (status == GB_OK) {
        gb_schema_free(again);
    } else {
        free(*json);
        *json = NULL;
    }
    return status;
}

/* The new schema includes the names that the old one learned, so their keys are deleted. */
static gb_status stage_schema(gb_txn *tx, const gb_schema *after) {
    for (uint32_t position = tx->schema ? additions_count(tx->schema) : 0; position > 0; position--) {
        const short_key key = addition_key(position - 1);
        TRY(txn_delete_key(&tx->kv, key_slice(&key)));
    }
    char *json;
    const short_key key = tag_key(KEY_SCHEMA);
    TRY(schema_format_stored(after, &json));
    const gb_status status = txn_put_copy(&tx->kv, key_slice(&key), slice_of(json, strlen(json)));
    free(json);
    txn_attach(&tx->kv, after);
    return status;
}

/* Builds the new indexes, and stages the schema in `*tx`. That is a new transaction after the builds, because one
 * that has outlived too many commits conflicts. */
static gb_status build_and_stage(gb_db *db, gb_txn **tx, const gb_schema *after) {
    const gb_schema *const before = (*tx)->schema;
    TRY(db_require_writable(db));
    TRY(VECTOR_RESERVE(&db->schemas, 1));
    ASSERT(before == gb_db_schema(db));
    if (before && !(*tx)->kv.has_writes) {
        gb_txn_abort(*tx);
        *tx = NULL;
        TRY(db_build_indexes(db, after));
        TRY(gb_txn_begin(db, GB_TXN_SNAPSHOT, tx));
    }
    return stage_schema(*tx, after);
}

/* A purge that fails leaves only data that nothing reads. So the caller gets the outcome of the change itself, and
 * its message. */
static void purge_keeping_outcome(gb_db *db, const gb_schema *since, gb_status outcome, gb_ticket *last_commit) {
    failure kept = {0};
    failure_keep(&kept, outcome);
    if (gb_db_schema(db) && db_require_writable(db) == GB_OK)
        (void)purge_dropped(db, since, last_commit);
    failure_raise(&kept);
}

static gb_status change_under_lock(gb_db *db, schema_change_fn change, const void *context, gb_ticket *purged) {
    const gb_schema *purge_since = NULL;
    gb_schema *after = NULL;
    gb_txn *tx;
    TRY(gb_txn_begin(db, db->is_read_only ? GB_TXN_READ_ONLY : GB_TXN_SNAPSHOT, &tx));
    gb_status status = change(tx, context, &after);
    if (status == GB_OK && after)
        status = build_and_stage(db, &tx, after);
    if (status == GB_OK && after && tx->schema)
        status = purge_prepare(tx, after, &purge_since);
    if (status == GB_OK && after)
        status = gb_txn_commit_async(tx, &db->schema_commit);
    else
        gb_txn_abort(tx);
    ASSERT(status != GB_CONFLICT);
    if (!after)
        return status;
    if (status == GB_OK) {
        db->schemas.items[db->schemas.count++] = after;
        atomic_store(&db->schema, after);
    } else {
        gb_schema_free(after);
    }
    purge_keeping_outcome(db, status == GB_OK ? purge_since : NULL, status, purged);
    return status;
}

/* A call that finds nothing to change waits too: another thread may have just made the change, and still be
 * syncing it. */
gb_status db_change_schema(gb_db *db, schema_change_fn change, const void *context) {
    gb_ticket purged = 0;
    store_begin_alone(db->kv);
    const gb_status status = change_under_lock(db, change, context, &purged);
    const gb_ticket ticket = db->schema_commit;
    store_end_alone(db->kv);
    TRY(status);
    (void)store_wait(db->kv, purged); /* first, so that one sync serves both */
    return store_wait(db->kv, ticket);
}

static gb_status extend(gb_txn *tx, const void *wanted, gb_schema **after) {
    bool is_changed;
    TRY(schema_extended(tx->schema, wanted, after, &is_changed));
    if (!is_changed && tx->schema) {
        gb_schema_free(*after);
        *after = NULL;
    }
    return GB_OK;
}

gb_status gb_db_extend(gb_db *db, const gb_schema *schema) {
    TRY(db_require_usable(db));
    REQUIRE(schema);
    return db_change_schema(db, extend, schema);
}

/* Opening and closing a database, dividing its memory budget, and its maintenance and counters. */
#include <gabbro/version.h>

#include "base/io/files.h"
#include "base/machine.h"
#include "base/sized.h"
#include "engine/cache/key_cache.h"
#include "engine/db/catalog.h"
#include "engine/db/log.h"
#include "engine/db/purge.h"
#include "engine/db/rewarm.h"
#include "engine/format/merge.h"
#include "engine/graph/scan.h"
#include "txn/journal.h"
#include "txn/recovery/format.h"

#define DEFAULT_CHECKPOINT_INTERVAL_MS UINT64_C(300000)
#define MIN_OPTIONS_BYTES (offsetof(gb_options, checkpoint_interval_ms) + sizeof(uint64_t))

enum {
    OPEN_FLAGS = GB_OPEN_READ_ONLY | GB_OPEN_NEW | GB_OPEN_RELAXED | GB_OPEN_NO_CACHE | GB_OPEN_SALVAGE |
                 GB_OPEN_CREATE | GB_OPEN_REPLICA
};

static bool may_create(const gb_options *options) { return options->schema || options->flags & GB_OPEN_CREATE; }

static gb_status read_options(const gb_options *given, gb_options *options) {
    *options = gb_options_default();
    TRY(sized_read(given, MIN_OPTIONS_BYTES, "gb_options", options, sizeof *options));
    if (options->flags & ~(uint32_t)OPEN_FLAGS)
        return FAIL(GB_MISUSE, "%#x has a flag that gb_db_open() does not know", options->flags);
    if (options->flags & GB_OPEN_NEW && (!may_create(options) || options->flags & GB_OPEN_READ_ONLY))
        return FAIL(GB_MISUSE, "GB_OPEN_NEW needs a schema or GB_OPEN_CREATE, and cannot be read-only");
    if (options->flags & GB_OPEN_REPLICA && !options->log)
        return FAIL(GB_MISUSE, "GB_OPEN_REPLICA needs a log");
    if (options->flags & GB_OPEN_READ_ONLY && options->log)
        return FAIL(GB_MISUSE, "a database that is opened read-only cannot apply a log; use GB_OPEN_REPLICA");
    options->memory_bytes = machine_budget_bytes(options->memory_bytes);
    if (options->checkpoint_interval_ms == 0)
        options->checkpoint_interval_ms = DEFAULT_CHECKPOINT_INTERVAL_MS;
    return options->schema ? failure_raise(&options->schema->first_failure) : GB_OK;
}

/* An eighth of the budget is left for transactions, compactions and the program itself. */
static uint64_t cache_share(const gb_options *options) {
    const uint64_t budget = options->memory_bytes, others = store_memory_share(budget) + working_share(budget);
    const uint64_t max_bytes = max_u64(budget > others ? budget - others : 0, budget / 8);
    if (options->flags & GB_OPEN_NO_CACHE)
        return 0;
    return options->cache_bytes ? min_u64(options->cache_bytes, max_bytes) : max_bytes;
}

static uint64_t key_cache_share(uint64_t cache_bytes, uint64_t node_count) {
    return min_u64(cache_bytes / 24, max_u64(16 * MIB, 20 * node_count));
}

static void after_sync(void *context) { cache_prepare(((gb_db *)context)->cache); }

static void at_interval(void *context) { rewarm_save(context); }

static void on_commit(void *context, const txn_entry *first, uint64_t commit) {
    gb_db *const db = context;
    cache_apply_commit(db->cache, atomic_load(&db->schema), first, commit);
}

/* In a forked child, marks each transaction as ended. Every call then takes its slow path, which reports the fork,
 * so the fast paths need no check of their own. */
static void on_inherit(txn *inherited) {
    gb_txn *const tx = (gb_txn *)inherited;
    tx->is_open = tx->is_plain = false;
}

/* A table that starts empty has all its keys pass through the key cache, so a miss there proves that a key is
 * absent. */
static gb_status make_caches(gb_db *db, const gb_options *options) {
    uint64_t node_count = 0;
    for (gb_label label = 0; label < GB_MAX_LABELS; label++)
        node_count += atomic_load(&db->next_number[label]);
    const uint64_t bytes = cache_share(options), key_cache_bytes = key_cache_share(bytes, node_count);
    TRY(key_cache_create(key_cache_bytes, &db->key_cache));
    for (gb_label label = 0; label < GB_MAX_LABELS; label++)
        if (atomic_load(&db->next_number[label]) == 0)
            key_cache_declare_complete(db->key_cache, label, store_durable(db->kv));
    return cache_create(db->kv, bytes - key_cache_bytes, &db->cache);
}

static gb_status start_with_empty_schema(gb_db *db) {
    gb_schema *schema;
    TRY(gb_schema_create(&schema));
    gb_schema_set_open(schema);
    const gb_status status = gb_db_extend(db, schema);
    gb_schema_free(schema);
    return status;
}

/* Creates the database or extends its schema, as the options ask. */
static gb_status settle_schema(gb_db *db, const char *path, const gb_options *options) {
    if (!gb_db_schema(db) && (!may_create(options) || db->is_read_only))
        return FAIL(GB_NOT_FOUND, "there is no database at %s%s", path, db->log ? ", and its log is empty" : "");
    if (gb_db_schema(db) && options->flags & GB_OPEN_NEW)
        return FAIL(GB_DUPLICATE, "there is a database at %s already%s", path, db->log ? ", or in its log" : "");
    if (options->schema)
        return gb_db_extend(db, options->schema);
    return gb_db_schema(db) ? GB_OK : start_with_empty_schema(db);
}

static gb_status start(gb_db *db, const char *path, const gb_options *options) {
    const store_settings settings = {.is_read_only = db->is_read_only,
                                     .may_create = may_create(options) || options->log,
                                     .is_relaxed = options->flags & GB_OPEN_RELAXED,
                                     .may_salvage = options->flags & GB_OPEN_SALVAGE,
                                     .memory_bytes = options->memory_bytes,
                                     .checkpoint_interval_ms = options->checkpoint_interval_ms,
                                     .merge = engine_merge,
                                     .txn_bytes = sizeof(gb_txn),
                                     .on_commit = on_commit,
                                     .after_sync = after_sync,
                                     .at_interval = at_interval,
                                     .context = db,
                                     .on_inherit = on_inherit};
    txn *reader;
    TRY(rewarm_create(db));
    TRY(store_open(path, &settings, &db->kv));
    TRY(txn_begin(db->kv, false, &reader));
    const gb_status status = catalog_read(db, reader);
    txn_end(reader);
    TRY(status);
    TRY(make_caches(db, options));
    if (!options->log)
        return settle_schema(db, path, options);
    TRY(options->log->join(options->log, db, options->flags & GB_OPEN_REPLICA));
    if (gb_db_schema(db) && !(options->flags & GB_OPEN_NEW)) {
        TRY(db->log->take_role(db->log)); /* first, since only a writer can extend the schema */
        return settle_schema(db, path, options);
    }
    TRY(settle_schema(db, path, options));
    return db->log->take_role(db->log);
}

static gb_status destroy(gb_db *db) {
    if (db->log)
        db->log->pause(db->log);
    if (db->rewarm)
        rewarm_stop(db); /* an opening that fails has not been through gb_db_close() */
    if (db->queries)
        db->queries->close(db->queries);
    for (txn *tx = db->kv ? store_txns(db->kv) : NULL; tx; tx = tx->next_in_store) {
        cursors_free((gb_txn *)tx);
        buffer_free(&((gb_txn *)tx)->key);
        map_free(&((gb_txn *)tx)->counts);
    }
    const gb_status status = db->kv ? store_close(db->kv) : GB_OK;
    if (db->log)
        db->log->close(db->log);
    rewarm_free(db);
    cache_free(db->cache);
    key_cache_free(db->key_cache);
    for (size_t i = 0; i < db->schemas.count; i++)
        gb_schema_free(db->schemas.items[i]);
    VECTOR_FREE(&db->schemas);
    free(db);
    return status;
}

static gb_status open_with(const char *path, const gb_options *options, gb_db **db) {
    gb_db *const opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL_NO_MEMORY();
    opened->is_read_only = options->flags & GB_OPEN_READ_ONLY;
    opened->memory_bytes = options->memory_bytes;
    opened->on_busy = rewarm_start;
    failure cause = {0};
    if (failure_keep(&cause, start(opened, path, options)) == GB_OK)
        *db = opened;
    else
        destroy(opened);
    return failure_raise(&cause);
}

/* Opening for writing upgrades an older format for good, and must do so before it can read the stored schema. So
 * that options which are going to be refused do not upgrade it, they are first tried on a read-only opening. Any
 * other failure is left for the real opening to report. */
static gb_status refuse_before_upgrade(const char *path, const gb_options *options) {
    uint32_t version;
    if (options->flags & GB_OPEN_READ_ONLY || !(options->schema || options->flags & GB_OPEN_NEW) ||
        format_read(path, &version) != GB_OK || version == GB_FORMAT_VERSION)
        return GB_OK;
    gb_options reading = *options;
    reading.flags |= GB_OPEN_READ_ONLY | GB_OPEN_NO_CACHE;
    gb_db *db = NULL;
    const gb_status status = open_with(path, &reading, &db);
    if (db)
        destroy(db);
    return status == GB_DUPLICATE || status == GB_INVALID ? status : GB_OK;
}

static gb_status remove_entry(void *context, const char *folder, const char *name) {
    (void)context;
    path_name path;
    TRY(path_format(&path, "%s/%s", folder, name));
    folder_remove(path.text);
    return GB_OK;
}

/* It must make the folder before it learns whether the log can fill it. If the log cannot, the folder is put back
 * as it was, unless another process has come to use it. */
static gb_status open_with_log(const char *path, const gb_options *options, gb_db **db) {
    const path_kind before = path_kind_of(path);
    failure cause = {0};
    if (failure_keep(&cause, open_with(path, options, db)) == GB_OK || cause.status == GB_BUSY)
        return cause.status;
    if (before == PATH_MISSING)
        folder_remove(path);
    else if (before == PATH_EMPTY_FOLDER)
        (void)folder_list(path, remove_entry, NULL);
    return failure_raise(&cause);
}

gb_status gb_db_open(const char *path, const gb_options *options, gb_db **db) {
    gb_options complete;
    REQUIRE(db);
    *db = NULL;
    REQUIRE(path);
    TRY(read_options(options, &complete));
    TRY(refuse_before_upgrade(path, &complete));
    return (complete.log ? open_with_log : open_with)(path, &complete, db);
}

gb_status gb_db_close(gb_db *db) {
    if (!db)
        return GB_OK;
    TRY(db_require_usable(db));
    rewarm_stop(db);
    if (db->log)
        db->log->pause(db->log);
    if (store_has_open_txns(db->kv)) {
        if (db->log)
            db->log->resume(db->log);
        return FAIL(GB_BUSY, "%s has open transactions; commit or abort them first", store_path(db->kv));
    }
    rewarm_save(db);
    return destroy(db);
}

gb_status gb_db_checkpoint(gb_db *db) {
    TRY(db_require_maintainable(db));
    rewarm_save(db);
    return store_checkpoint(db->kv);
}

gb_status gb_db_compact(gb_db *db) {
    TRY(db_require_maintainable(db));
    store_begin_alone(db->kv);
    const gb_status status = journal_is_followed(db->kv) ? GB_OK : purge_dropped(db, NULL, NULL);
    store_end_alone(db->kv);
    return status == GB_OK ? store_compact(db->kv) : status;
}

gb_status gb_db_backup(gb_db *db, const char *path) {
    TRY(db_require_usable(db));
    REQUIRE(path);
    return store_backup(db->kv, path);
}

static uint64_t count_lookups(gb_db *db, bool hits) {
    uint64_t count = 0;
    for (txn *tx = store_txns(db->kv); tx; tx = tx->next_in_store)
        count += atomic_load(hits ? &((gb_txn *)tx)->all_hits : &((gb_txn *)tx)->all_misses);
    return count;
}

uint64_t gb_db_counter(gb_db *db, gb_counter counter) {
    if (!db || store_is_inherited())
        return 0;
    switch (counter) {
    case GB_COUNTER_COMMITS:
        return store_event_count(db->kv, EVENT_COMMIT);
    case GB_COUNTER_CONFLICTS:
        return store_event_count(db->kv, EVENT_CONFLICT);
    case GB_COUNTER_SYNCS:
        return store_event_count(db->kv, EVENT_SYNC);
    case GB_COUNTER_CHECKPOINTS:
        return store_event_count(db->kv, EVENT_CHECKPOINT);
    case GB_COUNTER_CACHE_HITS:
    case GB_COUNTER_CACHE_MISSES:
        return count_lookups(db, counter == GB_COUNTER_CACHE_HITS);
    case GB_COUNTER_CACHE_BYTES:
        return cache_bytes_in_use(db->cache);
    case GB_COUNTER_MEMORY_BYTES:
        return db->memory_bytes;
    case GB_COUNTER_DISK_BYTES:
        return folder_bytes(store_path(db->kv));
    case GB_COUNTER_LAG_MS:
    case GB_COUNTER_LAG_MESSAGES:
        return db->log ? db->log->lag(db->log, counter) : 0;
    }
    return 0;
}

/* A backup is a copy of the store's files, checked and then published whole.
 *
 * RocksDB's checkpoints are not used. Through a read-only handle they cannot keep another process from removing
 * files, and from RocksDB 9.4 on they leave out the logs of such a handle, and report success. */
#include <inttypes.h>

#include "base/io/staging.h"
#include "txn/recovery/copy.h"
#include "txn/recovery/format.h"
#include "txn/state.h"

enum { MAX_FILES_OPEN_TO_VERIFY = 20 }; /* the least that RocksDB takes */

/* Gets every commit that may have been acknowledged into the store's files. `*sequence` is that of their last
 * write. */
static gb_status write_out_commits(store *kv, uint64_t *sequence) {
    TRY(store_failure(kv));
    store_begin_alone(kv);
    const gb_status status = backlog_write(kv, NULL);
    const uint64_t commit = atomic_load(&kv->backlog.written_commit);
    *sequence = rocksdb_get_latest_sequence_number(kv->rocks.db);
    store_end_alone(kv);
    TRY(status);
    return store_wait(kv, commit);
}

/* The copy was checked by our own reading of RocksDB's files. This has RocksDB confirm that reading. */
static gb_status verify_copy(const store *kv, const char *copy, uint64_t expected) {
    store_settings reading = kv->settings;
    reading.is_read_only = true;
    rocksdb_options_t *options;
    TRY(rocks_options(&reading, &options));
    rocksdb_options_set_max_open_files(options, MAX_FILES_OPEN_TO_VERIFY);
    char *error = NULL;
    rocksdb_t *const db = rocksdb_open_for_read_only(options, copy, 0, &error);
    rocksdb_options_destroy(options);
    TRY(rocks_status(error, "verifying the copy of", kv->path.text));
    const uint64_t replayed = rocksdb_get_latest_sequence_number(db);
    rocksdb_close(db);
    if (replayed != expected)
        return FAIL(GB_DAMAGED, "the copy of %s holds writes up to number %" PRIu64 ", but %" PRIu64 " replay",
                    kv->path.text, expected, replayed);
    return GB_OK;
}

static gb_status make_copy(store *kv, const char *copy) {
    uint64_t required;
    uint64_t copied;
    uint32_t version;
    TRY(write_out_commits(kv, &required));
    TRY(recovery_copy(kv->path.text, copy, required, kv->settings.may_salvage, &copied));
    TRY(format_read(kv->path.text, &version)); /* after copying, since a writer raises it before it writes */
    TRY(verify_copy(kv, copy, copied));
    return format_write(copy, version);
}

gb_status store_backup(store *kv, const char *path) {
    staging place;
    TRY(staging_begin(path, "partial", &place));
    return staging_end(&place, make_copy(kv, place.draft.text));
}

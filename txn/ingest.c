/* Table files written outside the store, and their ingestion. */
#include "txn/ingest.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/assert.h"
#include "base/clock.h"
#include "base/io/files.h"
#include "base/io/mapped.h"
#include "base/io/output.h"
#include "base/vector.h"
#include "txn/state.h"

/* Before compression. There is a bound because a file's index and filter stay in memory until it is finished. */
#define MAX_FILE_BYTES (128 * MIB)
enum { KEY_OVERHEAD_BYTES = 64 }; /* counted for each key, so that a file of many small keys ends sooner */
enum { MAX_REWRITE_FACTOR = 4 };  /* a store up to this many times the size of the new files is merged with them */

struct ingest {
    store *kv;
    path_name folder;
    rocksdb_options_t *options;
    rocksdb_envoptions_t *file_options;
    pthread_mutex_t lock; /* of the paths */
    VECTOR(const char *) paths;
    arena text;
    bool is_unshared;
    bool makes_one_run; /* RocksDB's options are changed until ingest_settle() */
};

static gb_status prepare(ingest *files) {
    TRY(path_format(&files->folder, "%s/ingest.tmp", store_path(files->kv)));
    folder_remove(files->folder.text);
    TRY(folder_create(files->folder.text));
    return rocks_options(&(store_settings){.memory_bytes = 64 * MIB}, &files->options);
}

gb_status ingest_begin(store *kv, ingest **begun) {
    ingest *const files = calloc(1, sizeof *files);
    if (!files)
        return FAIL_NO_MEMORY();
    files->kv = kv;
    files->file_options = rocksdb_envoptions_create();
    pthread_mutex_init(&files->lock, NULL);
    const gb_status status = prepare(files);
    if (status == GB_OK)
        *begun = files;
    else
        ingest_end(files);
    return status;
}

const char *ingest_folder(const ingest *files) { return files->folder.text; }

static gb_status set_compaction(const ingest *files, const char *trigger, const char *universal) {
    static const char *const names[] = {"level0_file_num_compaction_trigger", "compaction_options_universal"};
    char *error = NULL;
    rocksdb_set_options(files->kv->rocks.db, COUNT_OF(names), names, (const char *const[]){trigger, universal},
                        &error);
    return rocks_status(error, "setting up", store_path(files->kv));
}

/* If restoring the options fails, RocksDB only compacts more eagerly than it should. */
gb_status ingest_restore_compaction(const ingest *files) {
    static const char *const usual = "{" ROCKS_UNIVERSAL_OPTIONS ";allow_trivial_move=false}";
    char trigger[sizeof "-2147483648"];
    (void)snprintf(trigger, sizeof trigger, "%d", ROCKS_RUNS_TO_MERGE);
    return files->makes_one_run ? set_compaction(files, trigger, usual) : GB_OK;
}

void ingest_end(ingest *files) {
    if (!files)
        return;
    folder_remove(files->folder.text);
    if (files->options)
        rocksdb_options_destroy(files->options);
    rocksdb_envoptions_destroy(files->file_options);
    pthread_mutex_destroy(&files->lock);
    VECTOR_FREE(&files->paths);
    arena_free(&files->text);
    free(files);
}

/* ---- Merging ---- */

static uint64_t number_property(const ingest *files, const char *name) {
    char *const text = rocksdb_property_value(files->kv->rocks.db, name);
    const uint64_t number = text ? strtoull(text, NULL, 10) : 0;
    rocksdb_free(text);
    return number;
}

static uint64_t level0_file_count(const ingest *files) {
    return number_property(files, "rocksdb.num-files-at-level0");
}

static uint64_t new_bytes(const ingest *files) {
    uint64_t bytes = 0;
    struct stat facts;
    for (size_t i = 0; i < files->paths.count; i++)
        bytes += stat(files->paths.items[i], &facts) == 0 ? (uint64_t)facts.st_size : 0;
    return bytes;
}

/* Universal compaction puts each ingested file in level 0 as a run of its own, and many runs would stall writers
 * and be merged at the next opening. These options make it gather all runs into the last level now. Where no files
 * overlap, as in a new database, that only moves them. A much larger store is not rewritten for the sake of a few
 * keys: RocksDB then merges the small runs among themselves, as it does those that it flushes. */
static gb_status plan_merge(ingest *files) {
    files->makes_one_run =
        level0_file_count(files) + files->paths.count >= ROCKS_RUNS_TO_MERGE &&
        number_property(files, "rocksdb.live-sst-files-size") <= MAX_REWRITE_FACTOR * new_bytes(files);
    return files->makes_one_run
               ? set_compaction(files, "2", "{max_size_amplification_percent=0;allow_trivial_move=true}")
               : GB_OK;
}

/* The keys are in already. If this stops early, the merge goes on in the background, or at a later opening. */
void ingest_settle(ingest *files, const progress *listener) {
    const uint64_t max_files = files->makes_one_run ? 1 : 2 * ROCKS_RUNS_TO_MERGE;
    while (level0_file_count(files) > max_files && number_property(files, "rocksdb.background-errors") == 0 &&
           progress_report(listener, "merging tables", 0, 0) == GB_OK)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    /* Setting an option appends to the manifest, which a store that closes next need not risk tearing. */
    if (!files->is_unshared)
        (void)ingest_restore_compaction(files);
}

/* ---- The journal. RocksDB's C API cannot read a table file, so each has a copy of its writes beside it. ---- */

static gb_status copy_path(const char *table_path, path_name *path) {
    return path_format(path, "%s.writes", table_path);
}

typedef struct sending {
    store *kv;
    journal_place *place;
} sending;

static gb_status send_content(void *context, slice writes) {
    const sending *const job = context;
    return journal_send_bulk(job->kv, (journal_entry){writes, job->place}, false);
}

static gb_status send_copy(const char *table_path, sending *job) {
    path_name path;
    TRY(copy_path(table_path, &path));
    const int descriptor = open(path.text, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_ERRNO("cannot open %s", path.text);
    const gb_status status = file_use_mapped(descriptor, path.text, send_content, job);
    close(descriptor);
    return status;
}

static gb_status send_to_journal(const ingest *files, journal_place *place) {
    place->commit++;
    for (size_t i = 0; i < files->paths.count; i++)
        TRY(send_copy(files->paths.items[i], &(sending){files->kv, place}));
    return journal_send_bulk(files->kv, (journal_entry){.place = place}, true);
}

/* Sets the place of the new snapshot, and adds it to the files. */
static gb_status take_place(ingest *files, const journal_place *followed, journal_place *place) {
    *place = followed ? *followed : atomic_load(&files->kv->latest)->place;
    if (journal_is_written(files->kv))
        TRY(send_to_journal(files, place));
    uint8_t bytes[PLACE_BYTES];
    ingest_run run = {.files = files};
    return place->commit > 0 ? ingest_run_close(&run, ingest_put(&run, place_key(), place_encode(place, bytes)))
                             : GB_OK;
}

/* ---- Committing ---- */

uint64_t ingest_commit_number(const ingest *files) { return atomic_load(&files->kv->latest_commit) + 1; }

static gb_status hand_over(const ingest *files) {
    rocksdb_ingestexternalfileoptions_t *const options = rocksdb_ingestexternalfileoptions_create();
    rocksdb_ingestexternalfileoptions_set_move_files(options, 1);
    rocksdb_ingestexternalfileoptions_set_snapshot_consistency(options, !files->is_unshared);
    char *error = NULL;
    rocksdb_ingest_external_file(files->kv->rocks.db, files->paths.items, files->paths.count, options, &error);
    rocksdb_ingestexternalfileoptions_destroy(options);
    return rocks_status(error, "cannot add table files to", store_path(files->kv));
}

/* Every earlier commit is durable, so no sync can start. The last one may not have ended yet, and must not make an
 * older snapshot the durable one afterwards. */
static void await_last_sync(store *kv) {
    pthread_mutex_lock(&kv->sync_lock);
    while (kv->is_syncing)
        pthread_cond_wait(&kv->sync_ended, &kv->sync_lock);
    pthread_mutex_unlock(&kv->sync_lock);
}

/* The snapshot is written and durable from the start. */
static void publish(store *kv, snapshot *fresh, const void *attachment) {
    await_last_sync(kv);
    announced_forget(&kv->announced);
    gaps_forget(&kv->gaps, fresh);
    atomic_store(&fresh->stored, rocksdb_create_snapshot(kv->rocks.db));
    pthread_mutex_lock(&kv->backlog.lock);
    journal_publish_bulk(kv, fresh, attachment ? attachment : atomic_load(&kv->latest)->attachment);
    atomic_store(&kv->backlog.written_commit, fresh->commit);
    kv->backlog.written = fresh;
    pthread_mutex_unlock(&kv->backlog.lock);
    atomic_store(&kv->durable, fresh);
    atomic_store(&kv->durable_commit, fresh->commit);
    atomic_store(&kv->checkpointed_commit, fresh->commit);
    store_count(kv, EVENT_COMMIT);
    snapshots_collect(kv);
}

gb_status ingest_commit(ingest *files, ingest_options options) {
    store *const kv = files->kv;
    ASSERT(files->paths.count > 0 || options.followed);
    files->is_unshared = options.is_unshared;
    TRY(journal_require(kv, atomic_load(&kv->latest_commit)));
    snapshot *const fresh = calloc(1, sizeof *fresh);
    gb_status status = fresh ? store_checkpoint(kv) : FAIL_NO_MEMORY(); /* recovery expects no earlier log */
    if (status == GB_OK)
        status = take_place(files, options.followed, &fresh->place);
    if (status == GB_OK)
        status = plan_merge(files);
    if (status == GB_OK) {
        backlog_note_all_keys(&kv->backlog, ingest_commit_number(files));
        status = hand_over(files);
    }
    if (status != GB_OK) {
        free(fresh);
        return status == GB_FENCED || status == GB_UNCERTAIN ? status : store_fail(kv, status);
    }
    publish(kv, fresh, options.attachment);
    return GB_OK;
}

/* ---- Writing files ---- */

static gb_status name_next_file(ingest *files, path_name *path) {
    TRY(path_format(path, "%s/%zu.sst", files->folder.text, files->paths.count));
    const char *const kept = arena_text(&files->text, path->text, strlen(path->text));
    if (!kept)
        return FAIL_NO_MEMORY();
    return VECTOR_PUSH(&files->paths, kept);
}

static gb_status start_file(ingest_run *run) {
    path_name path;
    pthread_mutex_lock(&run->files->lock);
    const gb_status status = name_next_file(run->files, &path);
    pthread_mutex_unlock(&run->files->lock);
    TRY(status);
    run->writer = rocksdb_sstfilewriter_create(run->files->file_options, run->files->options);
    run->file_bytes = 0;
    char *error = NULL;
    rocksdb_sstfilewriter_open(run->writer, path.text, &error);
    TRY(rocks_status(error, "cannot create", path.text));
    if (!journal_is_written(run->files->kv))
        return GB_OK;
    path_name copy;
    TRY(copy_path(path.text, &copy));
    return output_create(copy.text, &run->copy);
}

static gb_status add_to_copy(const ingest_run *run, txn_action action, slice key, slice value) {
    writes_add(output_buffer(run->copy), action, key, value);
    return output_advance(run->copy);
}

static inline gb_status make_room(ingest_run *run, size_t bytes) {
    if (run->file_bytes >= MAX_FILE_BYTES)
        TRY(ingest_run_close(run, GB_OK));
    if (!run->writer)
        TRY(start_file(run));
    run->file_bytes += KEY_OVERHEAD_BYTES + bytes;
    return GB_OK;
}

gb_status ingest_put(ingest_run *run, slice key, slice value) {
    TRY(make_room(run, key.size + value.size));
    char *error = NULL;
    rocksdb_sstfilewriter_put(run->writer, (const char *)key.data, key.size, (const char *)value.data, value.size,
                              &error);
    if (error)
        return rocks_status(error, "cannot write a table file in", run->files->folder.text);
    return run->copy ? add_to_copy(run, TXN_PUT, key, value) : GB_OK;
}

gb_status ingest_delete(ingest_run *run, slice key) {
    TRY(make_room(run, key.size));
    char *error = NULL;
    rocksdb_sstfilewriter_delete(run->writer, (const char *)key.data, key.size, &error);
    TRY(rocks_status(error, "cannot write a table file in", run->files->folder.text));
    return run->copy ? add_to_copy(run, TXN_DELETE, key, slice_of(NULL, 0)) : GB_OK;
}

gb_status ingest_run_close(ingest_run *run, gb_status status) {
    if (!run->writer)
        return status;
    if (status == GB_OK) {
        char *error = NULL;
        rocksdb_sstfilewriter_finish(run->writer, &error);
        status = rocks_status(error, "cannot write a table file in", run->files->folder.text);
    }
    rocksdb_sstfilewriter_destroy(run->writer);
    run->writer = NULL;
    if (run->copy)
        writes_end_run(output_buffer(run->copy));
    status = output_close(run->copy, status);
    run->copy = NULL;
    return status;
}

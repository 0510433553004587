/* Adds keys to a store without its log or memtables: they are written as sorted table files, which the store then
 * takes over in one commit. A key that the store has already is replaced.
 *
 * The caller holds the commit lock from ingest_begin() to ingest_end(). Snapshots keep what they had. The commit
 * does not list its keys, so every transaction that began before it and depends on anything conflicts, and
 * `on_commit` is not called. If the store writes a journal, that gets the keys first, as one bulk commit. */
#ifndef TXN_INGEST_H
#define TXN_INGEST_H

#include "base/progress.h"
#include "txn/journal_place.h"
#include "txn/store.h"

typedef struct ingest ingest;

/* Makes a folder for the files within the store's, replacing the one that a killed ingest may have left. */
gb_status ingest_begin(store *kv, ingest **begun);
const char *ingest_folder(const ingest *files);

uint64_t ingest_commit_number(const ingest *files); /* that ingest_commit() will take */

typedef struct ingest_options {
    const void *attachment; /* of the new snapshot; NULL keeps the present one */
    bool is_unshared;       /* no transaction will read an older snapshot, so RocksDB need not keep them apart */
    const journal_place *followed; /* as for txn_follow(); or NULL */
} ingest_options;

/* Durably adds every finished run; after a crash, all of them are there or none. A failure is sticky, but for
 * GB_UNAVAILABLE. */
gb_status ingest_commit(ingest *files, ingest_options options);

/* After the commit, waits while RocksDB merges the files if there are many, unless `listener` asks to stop. */
void ingest_settle(ingest *files, const progress *listener);

/* Settling leaves an unshared store merging eagerly. Call this if it is to take more files before it closes. */
gb_status ingest_restore_compaction(const ingest *files);

/* Removes the folder, and with it whatever was not committed. NULL is ignored. */
void ingest_end(ingest *files);

/* One thread's ascending keys. No two runs may overlap. Set `files`, and zero the rest. */
typedef struct ingest_run {
    ingest *files;
    struct rocksdb_sstfilewriter_t *writer; /* NULL between files */
    struct output *copy;                    /* of the file's writes, for the store's journal; or NULL */
    uint64_t file_bytes;                    /* put into the current file so far */
} ingest_run;

gb_status ingest_put(ingest_run *run, slice key, slice value);
gb_status ingest_delete(ingest_run *run, slice key);

/* Returns `status`, the outcome of the work; or, if that is GB_OK, the outcome of finishing the run. */
gb_status ingest_run_close(ingest_run *run, gb_status status);

#endif

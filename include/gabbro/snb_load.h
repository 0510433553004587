/* Bulk-loading an LDBC SNB data set into a new database. */
#ifndef GABBRO_SNB_LOAD_H
#define GABBRO_SNB_LOAD_H

#include <gabbro/db.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Called from any thread, perhaps from several at once. `total` is 0 if it is unknown. False stops the load. */
typedef bool (*gb_progress_fn)(void *context, const char *stage, uint64_t done, uint64_t total);

/* Loads the initial snapshot of the data set at or below the folder `data`, in any official CSV layout, into a new
 * database at `path`. However it ends, even by a crash, `path` holds the whole database or none. Of `options` it
 * uses the memory budget. `options` and `report` may be NULL. Any thread may call it, and it starts others.
 *
 * GB_DUPLICATE: `path` is neither missing nor an empty folder. GB_NOT_FOUND: there is no data set, or it lacks a
 * file. GB_INVALID: bad data; the message has a line for each of the first 20 faults. GB_CANCELLED. */
gb_status gb_snb_load(const char *path, const char *data, const gb_options *options, gb_progress_fn report,
                      void *context);

/* The note in which a load describes itself, as a JSON object: "data" (the data set's absolute path), "layout",
 * "version" (1 or 2), "seconds" (until its table files were on disk), "input_bytes", "threads", "memory_bytes", and
 * counts by name in "nodes" and "edges". Later releases may add members. */
#define GB_SNB_LOAD_NOTE "snb.load"

#ifdef __cplusplus
}
#endif

#endif

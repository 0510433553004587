/* Opening and maintaining a database, which is one folder. Every function here but gb_db_close() may be called from
 * any thread at any time.
 *
 * A child that is forked after its parent has opened a database can neither use the parent's databases nor open
 * others. Its calls return GB_MISUSE at once, and do not affect the parent. Fork before opening any database, or
 * call exec() in the child. */
#ifndef GABBRO_DB_H
#define GABBRO_DB_H

#include <gabbro/schema.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gb_db gb_db;
typedef struct gb_log gb_log; /* log.h */

enum gb_open_flags {
    GB_OPEN_READ_ONLY = 1 << 5, /* read the graph as it is at opening, even while another process writes it */
    GB_OPEN_NEW = 1 << 6,       /* fail with GB_DUPLICATE if the database exists already */
    GB_OPEN_RELAXED = 1 << 7,  /* commits are not synced: they survive a crash of the process, not of the machine */
    GB_OPEN_NO_CACHE = 1 << 8, /* keep no graph cache: read everything from storage */
    GB_OPEN_SALVAGE = 1 << 9,  /* open despite a damaged log, and lose the commits from the damage on */
    GB_OPEN_CREATE = 1 << 10,  /* with no schema, a missing or empty folder becomes an open database (named.h) */
    GB_OPEN_REPLICA = 1 << 30  /* follow the log of gb_options, and do not become its writer (log.h) */
};

/* Initialise it with gb_options_default(). In every field but `size`, zero means the default. */
typedef struct gb_options {
    uint32_t size;                   /* the size of this struct, which later releases extend */
    uint32_t flags;                  /* gb_open_flags */
    const gb_schema *schema;         /* see gb_db_open() */
    uint64_t memory_bytes;           /* the memory budget; by default a quarter of what the process may use */
    uint64_t cache_bytes;            /* the graph cache's share of the budget; by default all that is spare */
    uint64_t checkpoint_interval_ms; /* the longest time between checkpoints; by default 5 minutes */
    const gb_log *log;               /* where commits are kept besides the folder; by default nowhere (log.h) */
} gb_options;

static inline gb_options gb_options_default(void) {
    gb_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    return options;
}

/* Opens the database at `path`, and recovers it if it crashed. `options` may be NULL.
 *
 * Given a schema, it creates a database in a missing or empty folder, and extends an existing database as
 * gb_db_extend() does. The schema is copied. Files are created under the umask. Opening a database of an older disk
 * format for writing upgrades the format, after which older releases cannot open it.
 *
 * GB_NOT_FOUND: there is no database at `path`. GB_BUSY: another handle, in this or another process, has it open
 * for writing, and did not close it within two seconds. GB_UNSUPPORTED: it has the disk format of a later release.
 * GB_INVALID: the folder holds something other than a database, or the schema contradicts the stored one. */
gb_status gb_db_open(const char *path, const gb_options *options, gb_db **db);

/* Makes every commit durable and frees the handle, which no other thread may be using. NULL is ignored.
 * GB_BUSY: transactions are still open, so the database stays open. GB_MISUSE: this is a forked child, and nothing
 * was done. After any other status the database is closed. */
gb_status gb_db_close(gb_db *db);

/* The current schema, which is valid until gb_db_close(). Returns NULL if `db` is NULL. */
const gb_schema *gb_db_schema(const gb_db *db);

/* Adds what `schema` declares and the database lacks: labels, edge types, optional properties and indexes. The
 * change is atomic, even across a crash, and is on disk when this returns. Other commits wait while it runs. A
 * transaction that began before the change, and writes, gets GB_CONFLICT.
 *
 * GB_INVALID: `schema` changes an existing declaration, or adds a required property or link to an existing label or
 * edge type. GB_DUPLICATE: two nodes share a value of a new unique index. GB_CONSTRAINT: a node breaks a new named
 * constraint, or the change would make a label fixed (schema.h) that nodes have gained or lost. GB_READ_ONLY. */
gb_status gb_db_extend(gb_db *db, const gb_schema *schema);

/* Warming. The graph cache fills as the graph is read; these calls fill it ahead of time, by sequential reads on
 * every core, and stop when it is full. In turn they load the whole graph (smaller tables first), the nodes of one
 * table, and one direction of one edge type. GB_MISUSE: the schema has no such label or edge type.
 *
 * Without them, once about a thousand transactions have missed the cache, background threads load what it held when
 * the database was last in such use. */
gb_status gb_db_warm(gb_db *db);
gb_status gb_db_warm_nodes(gb_db *db, gb_label label);
gb_status gb_db_warm_edges(gb_db *db, gb_edge_type type, gb_direction direction);

/* These load only the nodes whose numbers are from `first` up to `end`, or only their edges, on the calling thread,
 * and evict if the cache is full. They serve a pass over a graph that is larger than the cache: call them before
 * each batch of some thousands of nodes, and give each batch a transaction of its own. */
gb_status gb_db_warm_node_range(gb_db *db, gb_label label, uint32_t first, uint32_t end);
gb_status gb_db_warm_edge_range(gb_db *db, gb_edge_type type, gb_direction direction, uint32_t first, uint32_t end);

/* Flushes the commits in the write-ahead log to RocksDB's table files, so that the next opening has nothing to
 * replay. GB_READ_ONLY. */
gb_status gb_db_checkpoint(gb_db *db);

/* Rewrites RocksDB's table files without deleted and overwritten data. Transactions may run meanwhile.
 * GB_READ_ONLY. */
gb_status gb_db_compact(gb_db *db);

/* Copies the database to `path`, with every commit acknowledged so far. Transactions may run meanwhile. On the same
 * file system, immutable files are shared by hard link. GB_DUPLICATE: `path` exists, and is not an empty folder. */
gb_status gb_db_backup(gb_db *db, const char *path);

/* Receives the description of one problem. The string is valid only during the call. */
typedef void (*gb_problem_fn)(void *context, const char *problem);

/* Checks the integrity of one snapshot: every record, both directions of every edge, the values that lists carry
 * (schema.h), cardinalities, indexes, counts, and the cache against storage. It calls `report`, which may be NULL,
 * with the problems that it finds. GB_DAMAGED: it found a problem. */
gb_status gb_db_check(gb_db *db, gb_problem_fn report, void *context);

typedef enum gb_counter {
    GB_COUNTER_COMMITS = 0, /* commits that wrote something */
    GB_COUNTER_CONFLICTS = 1,
    GB_COUNTER_SYNCS = 2, /* syncs of the log; each serves a group of commits */
    GB_COUNTER_CHECKPOINTS = 3,
    GB_COUNTER_CACHE_HITS = 4, /* hits and misses are counted when their transaction ends */
    GB_COUNTER_CACHE_MISSES = 5,
    GB_COUNTER_CACHE_BYTES = 6,  /* the graph cache's present size */
    GB_COUNTER_MEMORY_BYTES = 7, /* the memory budget in force */
    GB_COUNTER_DISK_BYTES = 8,   /* the present size of the folder's files */

    /* A replica's lag (log.h). The first is how long ago it last knew that it had every commit of the log, so it
     * grows while Kafka is out of reach. The second is how many Kafka messages it knows of and has not applied. */
    GB_COUNTER_LAG_MS = 9,
    GB_COUNTER_LAG_MESSAGES = 10
} gb_counter;

/* The number of events since the database was opened, or a present size. Returns 0 if `db` is NULL or the counter
 * is unknown. */
uint64_t gb_db_counter(gb_db *db, gb_counter counter);

#ifdef __cplusplus
}
#endif

#endif

/* A *mirror* is a copy of a graph that is built only from its changes. A writer commits to a log in memory, and a
 * replica of it reports each commit. The mirror refuses a report that repeats another, changes nothing, or
 * contradicts what it holds. */
#ifndef TESTS_ENGINE_CHANGES_MIRROR_H
#define TESTS_ENGINE_CHANGES_MIRROR_H

#include <gabbro/gabbro.h>

#include "tests/support/support.h"

typedef struct change_counts {
    uint64_t created, updated, deleted;
} change_counts;

typedef struct mirror_tally {
    change_counts nodes, edges;
    uint64_t schemas;
    uint64_t cache_misses; /* of the transactions that the reports were read from */
} mirror_tally;

/* Returns the writer, at scratch_path("db"). `schema` may be NULL. `replica_flags` are gb_open_flags. */
gb_db *mirror_start(const gb_schema *schema, uint32_t replica_flags);

/* Whether the mirror is compared with the whole graph after every commit, as it is at first. */
void mirror_compare_each(bool is_on);

/* Waits for the commits so far, and fails the test if the mirror has gone wrong. It returns what was reported since
 * the last call. */
mirror_tally mirror_catch_up(void);

gb_db *mirror_restart_writer(void);

/* Compares the mirror with the writer's graph, and closes both databases. */
void mirror_finish(void);

#endif

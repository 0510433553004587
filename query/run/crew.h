/* Sharing a large read among threads. The statement's own thread, the *leader*, and a *crew* of others take slices
 * of one batch, and each pushes its slices through its own copy of the steps, up to an aggregation or a limited
 * sort. The leader waits until the batch is done, so nothing is copied; and before that last step is finished, it
 * merges what the others hold there into its own. */
#ifndef QUERY_RUN_CREW_H
#define QUERY_RUN_CREW_H

#include "query/run/execution.h"

/* Pushes the rows to a step that the plan calls shareable: with a crew, if they are likely to be worth it. */
gb_status crew_push(execution *run, const step *to, selection rows);

/* Merges the crew's states of the step into the leader's, unless `status` is a failure, and drops them. */
gb_status crew_collect(execution *run, const step *finished, gb_status status);

void crew_dismiss(execution *run); /* ends any threads */

/* ---- Dividing a loop that reads only arrays, and so needs no transaction or steps ---- */

enum { MAX_CREW_THREADS = 16 }; /* with the leader */

/* `thread` is below the number of threads, and no two calls with the same one overlap. */
typedef void (*loop_part)(void *context, uint32_t thread, uint32_t first, uint32_t end);

/* How many threads are worth having for a loop that reads at least that many entries of arrays. */
uint32_t crew_threads_for(const execution *run, uint64_t entries);

/* Calls `part` on ranges that together cover the numbers below `count`, on at most that many threads. The leader
 * calls `check` after each of its own, and stops them all if that fails. */
gb_status crew_divide(execution *run, uint32_t threads, uint32_t count, loop_part part, void *context,
                      gb_status (*check)(execution *));

#endif

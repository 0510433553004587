/* Keeps concurrent updates in an order that gives the graph of a serial run.
 *
 * One thread works out, in stream order, how long a prefix of the stream each update needs: up to the last update
 * that made a node it names, or that touched its edge. A node's delete can cascade anywhere, so it needs all that
 * is before it, and all that is after it needs it. The *watermark* is the prefix that has committed, and an update
 * may begin once that covers its need. */
#ifndef WORKLOAD_DRIVER_DEPENDENCIES_H
#define WORKLOAD_DRIVER_DEPENDENCIES_H

#include <pthread.h>
#include <stdatomic.h>

#include "workload/driver/applied.h"
#include "workload/operation.h"

enum { DEPENDENCY_SLOTS = 1 << 14 };

/* Nodes and edges share slots, by hash. That can only make a need longer than it has to be. Zeroed, it is ready. */
typedef struct dependency_table {
    struct {
        uint64_t written; /* one past the position of the last update that inserted or deleted it */
        uint64_t named;   /* or that named it in any way */
    } slots[DEPENDENCY_SLOTS];
    uint64_t cascaded; /* one past the last delete of a node */
} dependency_table;

/* How many updates from the start of the stream must commit before this one begins. */
uint64_t dependency_need(dependency_table *table, uint64_t position, const snb_call *call);

typedef struct watermark {
    _Atomic uint64_t prefix;
    _Atomic uint64_t passed[APPLIED_WINDOW]; /* at position % APPLIED_WINDOW, one past that position */
    _Atomic uint32_t sleepers;
    uint64_t spin_ns;
    pthread_mutex_t mutex;
    pthread_cond_t moved;
    uint64_t first_hole; /* the lowest position that will never pass; under the mutex */
} watermark;

/* A waiter spins briefly before it sleeps, if every thread has a core. */
void watermark_init(watermark *mark, const applied_set *held, bool may_spin);
void watermark_destroy(watermark *mark);

/* Waits until the prefix is at least `need`. False if it never will be. */
bool watermark_await(watermark *mark, uint64_t need);

/* Every update that is taken on ends in one of these. Passing takes no lock unless a thread sleeps. */
void watermark_pass(watermark *mark, uint64_t position);
void watermark_abandon(watermark *mark, uint64_t position);

applied_set watermark_passed(const watermark *mark); /* when no thread is at work */

#endif

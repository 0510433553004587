#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/bytes.h"

typedef struct crew {
    parallel_fn run;
    void *context;
    size_t tasks;
    atomic_size_t next_task;
    _Atomic uint32_t next_worker;
    atomic_bool failed;
    failure first; /* written by the thread that set `failed` */
} crew;

static void *work(void *argument) {
    crew *const all = argument;
    const uint32_t worker = all->next_worker++;
    for (size_t task = all->next_task++; task < all->tasks && !all->failed; task = all->next_task++) {
        const gb_status status = all->run(all->context, task, worker);
        if (status != GB_OK && !atomic_exchange(&all->failed, true))
            failure_keep(&all->first, status);
    }
    return NULL;
}

gb_status parallel_for(size_t tasks, uint32_t threads, parallel_fn run, void *context) {
    crew all = {.run = run, .context = context, .tasks = tasks};
    const size_t wanted = min_u64(tasks, threads);
    pthread_t *const others = wanted > 1 ? calloc(wanted - 1, sizeof *others) : NULL;
    size_t started = 0; /* fewer threads than asked for only make it slower */
    while (others && started + 1 < wanted && pthread_create(&others[started], NULL, work, &all) == 0)
        started++;
    work(&all);
    for (size_t i = 0; i < started; i++)
        pthread_join(others[i], NULL);
    free(others);
    return failure_raise(&all.first);
}

/* How long to wait for another system: a timeout that starts again whenever the work makes progress. */
#ifndef BASE_PATIENCE_H
#define BASE_PATIENCE_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/clock.h"

typedef struct patience {
    uint64_t timeout_ns;
    _Atomic uint64_t deadline_ns; /* other threads may read it */

    /* If this is set, the work goes on past its deadline, and gives up only once the flag is true. */
    const _Atomic bool *is_cancelled;
} patience;

static inline void patience_renew(patience *wait) { wait->deadline_ns = clock_now_ns() + wait->timeout_ns; }

static inline patience patience_of(uint64_t timeout_ns) {
    return (patience){timeout_ns, clock_now_ns() + timeout_ns, NULL};
}

static inline bool patience_is_over(const patience *wait) {
    return wait->is_cancelled ? *wait->is_cancelled : clock_now_ns() >= wait->deadline_ns;
}

#endif

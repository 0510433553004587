#include "base/clock.h"

#include <errno.h>
#include <time.h>

static uint64_t read_ns(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

static struct timespec to_timespec(uint64_t time_ns) {
    return (struct timespec){.tv_sec = (time_t)(time_ns / NS_PER_S), .tv_nsec = (int64_t)(time_ns % NS_PER_S)};
}

uint64_t clock_now_ns(void) { return read_ns(CLOCK_MONOTONIC); }

int64_t clock_wall_ms(void) { return (int64_t)(read_ns(CLOCK_REALTIME) / NS_PER_MS); }

double clock_seconds_since(uint64_t start_ns) { return (double)(clock_now_ns() - start_ns) / (double)NS_PER_S; }

void clock_sleep_until(uint64_t deadline_ns) {
    const struct timespec deadline = to_timespec(deadline_ns);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL) == EINTR)
        continue;
}

void clock_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline_ns) {
    const struct timespec deadline = to_timespec(deadline_ns);
    pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &deadline);
}

/* What time it is, and waiting. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <pthread.h>
#include <stdint.h>

#define NS_PER_US UINT64_C(1000)
#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S UINT64_C(1000000000)

uint64_t clock_now_ns(void); /* monotonic */
int64_t clock_wall_ms(void); /* since 1970 */
double clock_seconds_since(uint64_t start_ns);

/* Deadlines are on the clock of clock_now_ns(). */
void clock_sleep_until(uint64_t deadline_ns);
void clock_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline_ns);

#endif

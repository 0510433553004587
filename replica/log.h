/* The internals of a gb_log: how to reach a topic. */
#ifndef REPLICA_LOG_H
#define REPLICA_LOG_H

#include "engine/db/log.h"
#include "replica/kafka/topic.h"
#include "replica/watch.h"

typedef struct log_address {
    gb_log base;
    uint64_t timeout_ns;
    commit_watcher watcher;
    void *watcher_context;

    /* `open_topic` does not wait for the topic, and what it makes does not refer to `target`. */
    gb_status (*open_topic)(const void *target, topic **opened);
    void (*free_target)(void *target);
    void *target;
} log_address;

/* Makes a log of any topic. `address` has the timeout and the last three fields. It frees the target on a failure.
 */
gb_status log_create(const log_address *address, gb_log **log);

#endif

/* An open database as a member of its log: catching up, following on a thread, and taking over as the writer. It
 * implements the calls of gabbro/log.h that take a database.
 *
 * Taking over has four steps:
 * 1. Catch up. A folder that does not fit the log is refused here, before it can disturb the present writer.
 * 2. Fence that writer, and add a TAKEOVER message.
 * 3. Read up to that message. The folder now has every commit that any writer can have acknowledged.
 * 4. If the log is empty, put the whole database in it. */
#ifndef REPLICA_MEMBER_H
#define REPLICA_MEMBER_H

#include "replica/kafka/topic.h"
#include "replica/watch.h"

typedef struct membership {
    topic *source;
    bool is_replica;
    uint64_t timeout_ns;
    commit_watcher watcher;
    void *watcher_context;
} membership;

/* As a gb_log's `join` (engine/db/log.h). It owns the topic, whatever the status. */
gb_status member_join(gb_db *db, const membership *wanted);

#endif

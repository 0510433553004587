/* A log in memory, which behaves as one on Kafka does, and whose faults a test chooses. Any thread may call these.
 */
#ifndef TESTS_SUPPORT_MEMORY_LOG_H
#define TESTS_SUPPORT_MEMORY_LOG_H

#include <gabbro/log.h>

#include "base/bytes.h"

typedef struct memory_topic memory_topic;

/* It lives until the test ends. */
memory_topic *memory_topic_create(size_t max_message_bytes);

/* A log on the topic, which also lives until the test ends. Each has a connection of its own. */
gb_log *memory_log(memory_topic *messages, uint32_t timeout_ms);

typedef enum link_state {
    LINK_UP,
    LINK_DOWN,
    LINK_DEAF /* messages are stored, and not acknowledged */
} link_state;
void memory_log_set_link(gb_log *log, link_state state);
void memory_log_cut_after(gb_log *log, uint64_t messages); /* the link goes down once it has sent that many more */
void memory_log_hide_offsets(gb_log *log);                 /* as Kafka may after a retry */

uint64_t memory_topic_end(memory_topic *messages);
slice memory_topic_message(memory_topic *messages, uint64_t offset); /* `data` is NULL where a transaction ended */
void memory_topic_add(memory_topic *messages, slice message);        /* with NULL data, the end of a transaction */
void memory_topic_expire(memory_topic *messages, uint64_t first);    /* as retention does */
void memory_topic_truncate(memory_topic *messages, uint64_t end);    /* as a Kafka that loses data does */

#endif

/* What a log needs of a topic: one ordered list of messages, and one writer at a time. kafka.c implements it, and
 * the tests have one in memory.
 *
 * A message has an *offset*. Offsets ascend, and skip one where each of a writer's Kafka transactions ends.
 * Retention removes messages from the start. One thread at a time uses a topic, but for `explain`.
 *
 * A call that takes a `patience` returns GB_UNAVAILABLE once that is over. */
#ifndef REPLICA_TOPIC_H
#define REPLICA_TOPIC_H

#include "base/buffer.h"
#include "base/patience.h"

typedef enum topic_event_kind {
    TOPIC_NOTHING, /* came in the time allowed */
    TOPIC_MESSAGE,
    TOPIC_END, /* every message before `end` has been read */
    TOPIC_LOST /* the topic no longer has the offset that was to be read next */
} topic_event_kind;

typedef struct topic_event {
    topic_event_kind kind;
    uint64_t offset;
    slice bytes;  /* valid until the next call */
    uint64_t end; /* the offset after the last message, as last heard */
} topic_event;

typedef struct topic topic;

typedef struct topic_calls {
    /* Waits until the topic can be reached. GB_NOT_FOUND: it is missing, and `may_create` is false. */
    gb_status (*find)(topic *self, bool may_create, patience *wait);

    /* The first offset that is kept, and the one after the last. `first` may be NULL. */
    gb_status (*bounds)(topic *self, patience *wait, uint64_t *first, uint64_t *end);

    gb_status (*start_reading)(topic *self, uint64_t offset); /* it may be reading already */
    void (*read)(topic *self, uint32_t wait_ms, topic_event *event);
    void (*stop_reading)(topic *self);

    /* Becomes the writer. Once this returns, no earlier writer can add a message. It may be called again. */
    gb_status (*fence)(topic *self, patience *wait, size_t *max_message_bytes);

    /* Sending copies the message, and need not wait. Flushing waits until the topic has all that was sent since the
     * last flush, and gives their offsets, which are valid until the next call. After a failure of any of these
     * three, only `fence` lets the topic write again. GB_FENCED: another writer has taken over. */
    gb_status (*send)(topic *self, slice message, patience *wait);
    gb_status (*flush)(topic *self, patience *wait, const uint64_t **offsets);
    gb_status (*tend)(topic *self); /* a writer calls it while idle; it takes a moment at most */

    void (*explain)(topic *self, buffer *out); /* appends that the topic is out of reach, and the latest cause */
    void (*close)(topic *self);
} topic_calls;

/* Kafka may not tell the offset of a message that it had stored before a retry. */
#define TOPIC_NO_OFFSET UINT64_MAX

struct topic {
    const topic_calls *calls;
    const char *name; /* for messages: "the log kafka://..." */
};

#endif

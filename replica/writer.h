/* Putting commits into messages (message.h), and those into a topic. */
#ifndef REPLICA_WRITER_H
#define REPLICA_WRITER_H

#include "base/vector.h"
#include "replica/kafka/topic.h"
#include "replica/message.h"
#include "txn/journal.h"

/* A message that has been sent since the last flush. */
typedef struct sent_message {
    uint32_t checksum;
    uint64_t last_commit; /* that ends in it or before it */
} sent_message;

/* Set `target`, and zero the rest. */
typedef struct log_writer {
    topic *target;
    size_t max_message_bytes;
    buffer message;
    VECTOR(sent_message) sent;
    buffer pending_part; /* the bytes of a split commit that do not yet fill a message */
    uint32_t next_part;
} log_writer;

void writer_free(log_writer *writer);

/* Fences the writer before, and adds a TAKEOVER message that holds `token`, which it makes up. Once a reader has
 * come to that message, it has every commit that will ever precede this writer's. */
gb_status writer_take_over(log_writer *writer, const journal_place *place, uint64_t timeout_ns,
                           uint8_t token[TAKEOVER_BYTES]);

/* Makes all that the store holds the first commit of an empty log, under a new id. Nothing may commit meanwhile. */
gb_status writer_send_store(log_writer *writer, store *kv, uint64_t timeout_ns, journal_place *place);

journal_sink writer_sink(log_writer *writer, uint64_t timeout_ns);

#endif

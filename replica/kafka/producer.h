/* Writing a Kafka topic, as its one writer. topic.h describes the calls.
 *
 * Every writer of a topic is a transactional producer with one id, so Kafka fences the last when the next starts.
 * That is all that the transactions are for. Committing one takes several round trips, and the next cannot begin
 * until brokers have finished with it: tens of milliseconds, where storing a message takes one or two. So one
 * transaction stays open, by default for a minute, and a commit is acknowledged as soon as the in-sync replicas
 * have its messages. The next writer aborts that transaction, which removes nothing: readers use read_uncommitted,
 * and the log's own format says which commits are whole. */
#ifndef REPLICA_KAFKA_PRODUCER_H
#define REPLICA_KAFKA_PRODUCER_H

#include "base/vector.h"
#include "replica/kafka/client.h"

typedef enum transaction_state { TRANSACTION_NONE, TRANSACTION_OPEN, TRANSACTION_ENDING } transaction_state;

/* Zeroed, it is closed. */
typedef struct kafka_producer {
    kafka_client client;
    transaction_state transaction;
    uint64_t transaction_start_ns;
    uint64_t max_transaction_ns;

    /* Since the last flush. Reports come in the order of sending. */
    VECTOR(uint64_t) offsets;
    size_t sent_count;
    uint64_t bytes_in_flight;
    rd_kafka_resp_err_t first_error;
} kafka_producer;

/* `max_batch_bytes` is the topic's limit, or 0 if that is not known. */
gb_status producer_fence(kafka_producer *producer, kafka_site *site, uint64_t max_batch_bytes, patience *wait,
                         size_t *max_message_bytes);
void producer_close(kafka_producer *producer);

gb_status producer_send(kafka_producer *producer, slice message, patience *wait);
gb_status producer_flush(kafka_producer *producer, patience *wait, const uint64_t **offsets);
gb_status producer_tend(kafka_producer *producer);

#endif

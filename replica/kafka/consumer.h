/* Reading a Kafka topic. It joins no consumer group and stores no offsets, since each folder knows its own place.
 * topic.h describes the calls. */
#ifndef REPLICA_KAFKA_CONSUMER_H
#define REPLICA_KAFKA_CONSUMER_H

#include "replica/kafka/client.h"
#include "replica/kafka/topic.h"

typedef struct kafka_consumer {
    kafka_client client;
    rd_kafka_queue_t *queue;     /* NULL unless it is reading */
    rd_kafka_message_t *message; /* the last that was read */
} kafka_consumer;

gb_status consumer_open(kafka_consumer *consumer, kafka_site *site);
void consumer_close(kafka_consumer *consumer);

gb_status consumer_bounds(kafka_consumer *consumer, const patience *wait, uint64_t *first, uint64_t *end);
gb_status consumer_start(kafka_consumer *consumer, uint64_t offset);
void consumer_read(kafka_consumer *consumer, uint32_t wait_ms, topic_event *event);
void consumer_stop(kafka_consumer *consumer);

#endif

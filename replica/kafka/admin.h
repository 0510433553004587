/* Finding and creating a topic, and reading its settings. */
#ifndef REPLICA_KAFKA_ADMIN_H
#define REPLICA_KAFKA_ADMIN_H

#include "replica/kafka/client.h"

/* As a topic's `find`. The client then knows the topic's leader, and need not wait for librdkafka to look for it.
 */
gb_status admin_find(kafka_client *client, bool may_create, const patience *wait);

/* The topic's max.message.bytes, or 0 if Kafka does not tell. */
uint64_t admin_max_batch_bytes(const kafka_client *client, const patience *wait);

#endif

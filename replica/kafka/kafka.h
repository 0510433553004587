/* A topic (topic.h) on Apache Kafka. This folder is the only code that sees librdkafka. */
#ifndef REPLICA_KAFKA_KAFKA_H
#define REPLICA_KAFKA_KAFKA_H

#include "replica/kafka/topic.h"

/* The parts of a log_address (replica/log.h). The first fails as gb_log_create() does. */
gb_status kafka_make_target(const char *url, const char *settings_path, void **target);
void kafka_free_target(void *target);
gb_status kafka_open(const void *target, topic **opened);

#endif

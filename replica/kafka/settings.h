/* Where a topic is, from its URL, and the user's settings for librdkafka, from their file. No message here repeats
 * a secret, or a URL that was refused, which might hold one. */
#ifndef REPLICA_KAFKA_SETTINGS_H
#define REPLICA_KAFKA_SETTINGS_H

#include "base/buffer.h"
#include "replica/kafka/library.h"

typedef struct kafka_settings {
    buffer brokers;
    buffer topic;
    buffer pairs; /* name NUL value NUL ... */
} kafka_settings;

/* Free the settings whatever the status. `path` may be NULL. It loads librdkafka, to check the file. */
gb_status settings_read(const char *url, const char *path, kafka_settings *settings);
gb_status settings_copy(const kafka_settings *settings, kafka_settings *copy);
void settings_free(kafka_settings *settings);

/* The user's settings, over Gabbro's own. */
gb_status settings_make_conf(const kafka_settings *settings, rd_kafka_type_t type, rd_kafka_conf_t **conf);
gb_status settings_set(rd_kafka_conf_t *conf, const char *name, const char *value);

/* Overwrites each secret in a text of librdkafka's with asterisks. */
void settings_hide_secrets(const kafka_settings *settings, char *text);

#endif

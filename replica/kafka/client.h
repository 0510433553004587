/* What the files of a Kafka topic share: its settings, its latest trouble, and making librdkafka's clients. */
#ifndef REPLICA_KAFKA_CLIENT_H
#define REPLICA_KAFKA_CLIENT_H

#include "base/patience.h"
#include "replica/kafka/settings.h"

enum { LOG_PARTITION = 0, TROUBLE_BYTES = 512 };

typedef struct kafka_site {
    kafka_settings settings;
    buffer name;
    pthread_mutex_t lock; /* of `trouble` */
    char trouble[TROUBLE_BYTES];
} kafka_site;

/* The start of a consumer or a producer. It must stay where it is while it is open. */
typedef struct kafka_client {
    kafka_site *site;
    rd_kafka_t *handle; /* NULL while it is closed */
    rd_kafka_topic_t *topic;
} kafka_client;

/* Free the site whatever the status. */
gb_status site_init(kafka_site *site, const kafka_settings *settings);
void site_free(kafka_site *site);

/* Any thread. The first keeps a text of librdkafka's, without secrets, as the cause for the other two to give. */
void site_note(kafka_site *site, const char *trouble);
void site_explain(kafka_site *site, buffer *out);
gb_status site_fail_unreachable(kafka_site *site); /* GB_UNAVAILABLE */

/* `status`, with a message that says what Kafka refused, and why. */
gb_status site_fail(const kafka_site *site, gb_status status, const char *doing, const char *cause);

/* It owns `conf`, whatever the status. librdkafka's callbacks get the client as their opaque pointer. */
gb_status client_open(kafka_client *client, rd_kafka_type_t type, rd_kafka_conf_t *conf);
void client_close(kafka_client *client);

/* How long one call of librdkafka's may block, before the caller looks at its patience again. */
int32_t client_step_ms(const patience *wait);

/* Between two tries of a request: notes the error, hears of librdkafka's own, and waits a moment.
 * GB_UNAVAILABLE once the patience is over. */
gb_status client_retry(kafka_client *client, rd_kafka_resp_err_t error, const patience *wait);

#endif

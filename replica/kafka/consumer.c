#include "replica/kafka/consumer.h"

static const char *topic_name(const kafka_consumer *consumer) {
    return buffer_text(&consumer->client.site->settings.topic);
}

gb_status consumer_open(kafka_consumer *consumer, kafka_site *site) {
    rd_kafka_conf_t *conf;
    *consumer = (kafka_consumer){.client.site = site};
    TRY(settings_make_conf(&site->settings, RD_KAFKA_CONSUMER, &conf));
    return client_open(&consumer->client, RD_KAFKA_CONSUMER, conf);
}

void consumer_close(kafka_consumer *consumer) {
    consumer_stop(consumer);
    client_close(&consumer->client);
}

/* `which` is RD_KAFKA_OFFSET_BEGINNING or RD_KAFKA_OFFSET_END, which Kafka takes in place of a time. The call that
 * is meant for this, rd_kafka_query_watermark_offsets(), ignores its timeout before librdkafka 2.3. */
static gb_status ask_offset(kafka_consumer *consumer, int64_t which, const patience *wait, uint64_t *offset) {
    for (;;) {
        rd_kafka_topic_partition_list_t *const list = rdkafka.topic_partition_list_new(1);
        rdkafka.topic_partition_list_add(list, topic_name(consumer), LOG_PARTITION)->offset = which;
        rd_kafka_resp_err_t error = rdkafka.offsets_for_times(consumer->client.handle, list, client_step_ms(wait));
        error = error ? error : list->elems->err;
        const int64_t answer = list->elems->offset;
        rdkafka.topic_partition_list_destroy(list);
        if (!error && answer >= 0) {
            *offset = (uint64_t)answer;
            return GB_OK;
        }
        TRY(client_retry(&consumer->client, error, wait));
    }
}

gb_status consumer_bounds(kafka_consumer *consumer, const patience *wait, uint64_t *first, uint64_t *end) {
    if (first)
        TRY(ask_offset(consumer, RD_KAFKA_OFFSET_BEGINNING, wait, first));
    return ask_offset(consumer, RD_KAFKA_OFFSET_END, wait, end);
}

gb_status consumer_start(kafka_consumer *consumer, uint64_t offset) {
    consumer_stop(consumer);
    rd_kafka_queue_t *const queue = rdkafka.queue_new(consumer->client.handle);
    if (rdkafka.consume_start_queue(consumer->client.topic, LOG_PARTITION, (int64_t)offset, queue) == 0) {
        consumer->queue = queue;
        return GB_OK;
    }
    const char *const cause = rdkafka.err2str(rdkafka.last_error());
    rdkafka.queue_destroy(queue);
    return site_fail(consumer->client.site, GB_IO_ERROR, "cannot read", cause);
}

static void drop_message(kafka_consumer *consumer) {
    if (consumer->message)
        rdkafka.message_destroy(consumer->message);
    consumer->message = NULL;
}

void consumer_stop(kafka_consumer *consumer) {
    drop_message(consumer);
    if (!consumer->queue)
        return;
    rdkafka.consume_stop(consumer->client.topic, LOG_PARTITION);
    rdkafka.queue_destroy(consumer->queue);
    consumer->queue = NULL;
}

/* As the last fetch reported it. */
static uint64_t last_known_end(const kafka_consumer *consumer) {
    int64_t first = 0, end = 0;
    rdkafka.get_watermark_offsets(consumer->client.handle, topic_name(consumer), LOG_PARTITION, &first, &end);
    return (uint64_t)max_i64(end, 0);
}

/* librdkafka tries again by itself after any other error. */
void consumer_read(kafka_consumer *consumer, uint32_t wait_ms, topic_event *event) {
    drop_message(consumer);
    *event = (topic_event){.kind = TOPIC_NOTHING};
    const rd_kafka_message_t *const message = consumer->message =
        rdkafka.consume_queue(consumer->queue, (int)wait_ms);
    if (!message) {
        rdkafka.poll(consumer->client.handle, 0);
    } else if (!message->err) {
        *event = (topic_event){TOPIC_MESSAGE, (uint64_t)message->offset, slice_of(message->payload, message->len),
                               last_known_end(consumer)};
    } else if (message->err == RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        *event = (topic_event){.kind = TOPIC_END, .end = (uint64_t)message->offset};
    } else if (message->err == RD_KAFKA_RESP_ERR__AUTO_OFFSET_RESET ||
               message->err == RD_KAFKA_RESP_ERR_OFFSET_OUT_OF_RANGE) {
        event->kind = TOPIC_LOST;
    } else {
        site_note(consumer->client.site, rdkafka.message_errstr(message));
    }
}

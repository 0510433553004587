#include "replica/kafka/producer.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/chars.h"
#include "replica/kafka/admin.h"
#include "replica/kafka/topic.h"

#define MAX_BYTES_IN_FLIGHT (8 * MIB)

enum {
    MAX_MESSAGE_BYTES = 512 * KIB,
    FRAMING_BYTES = 512,           /* more than Kafka adds to a message, in a request and in its own log */
    MIN_BATCH_BYTES = 1000,        /* the least that librdkafka takes */
    TRANSACTIONS_PER_TIMEOUT = 15, /* the rest of Kafka's timeout is left for an outage */
    TEND_STEP_MS = 100,
    LAST_COMMIT_TIMEOUT_MS = 1000,
    NUMBER_BYTES = 24
};

/* ---- Failures ---- */

static bool means_fenced(rd_kafka_resp_err_t error) {
    return error == RD_KAFKA_RESP_ERR__FENCED || error == RD_KAFKA_RESP_ERR_PRODUCER_FENCED ||
           error == RD_KAFKA_RESP_ERR_INVALID_PRODUCER_EPOCH;
}

/* After a fatal error every call reports only that there was one, so this asks which. */
static gb_status fail(const kafka_producer *producer, rd_kafka_resp_err_t error, const char *cause) {
    char fatal_cause[MESSAGE_BYTES];
    const kafka_site *const site = producer->client.site;
    const rd_kafka_resp_err_t fatal = rdkafka.fatal_error(producer->client.handle, fatal_cause, sizeof fatal_cause);
    if (means_fenced(error) || means_fenced(fatal))
        return FAIL(GB_FENCED, "another writer has taken over %s", buffer_text(&site->name));
    return site_fail(site, GB_INVALID, "Kafka refuses to write", fatal ? fatal_cause : cause);
}

/* Takes the outcome of a call on transactions. `*is_done` is false if the call is to be made again. */
static gb_status take_outcome(const kafka_producer *producer, rd_kafka_error_t *error, bool *is_done) {
    *is_done = !error;
    if (!error)
        return GB_OK;
    const gb_status status = rdkafka.error_is_retriable(error)
                                 ? GB_OK
                                 : fail(producer, rdkafka.error_code(error), rdkafka.error_string(error));
    rdkafka.error_destroy(error);
    return status;
}

/* ---- Delivery ---- */

static void on_delivery(rd_kafka_t *handle, const rd_kafka_message_t *message, void *opaque) {
    (void)handle;
    kafka_producer *const producer = opaque;
    producer->offsets.items[producer->offsets.count++] =
        message->offset < 0 ? TOPIC_NO_OFFSET : (uint64_t)message->offset;
    producer->bytes_in_flight -= message->len;
    if (!producer->first_error)
        producer->first_error = message->err;
}

static gb_status await_deliveries(kafka_producer *producer, uint64_t max_bytes_in_flight, patience *wait) {
    while (!producer->first_error && producer->bytes_in_flight > max_bytes_in_flight) {
        const size_t delivered = producer->offsets.count;
        rdkafka.poll(producer->client.handle, (int)min_i64(client_step_ms(wait), TEND_STEP_MS));
        if (producer->offsets.count > delivered)
            patience_renew(wait);
        else if (rdkafka.fatal_error(producer->client.handle, NULL, 0))
            producer->first_error = RD_KAFKA_RESP_ERR__FATAL;
        else if (patience_is_over(wait))
            return site_fail_unreachable(producer->client.site);
    }
    return producer->first_error ? fail(producer, producer->first_error, rdkafka.err2str(producer->first_error))
                                 : GB_OK;
}

/* ---- Transactions ---- */

static bool is_due_to_end(const kafka_producer *producer) {
    return producer->transaction == TRANSACTION_ENDING ||
           (producer->transaction == TRANSACTION_OPEN &&
            clock_now_ns() - producer->transaction_start_ns >= producer->max_transaction_ns);
}

static gb_status try_to_end_transaction(kafka_producer *producer, int32_t timeout_ms) {
    bool is_done;
    producer->transaction = TRANSACTION_ENDING;
    TRY(take_outcome(producer, rdkafka.commit_transaction(producer->client.handle, timeout_ms), &is_done));
    if (is_done)
        producer->transaction = TRANSACTION_NONE;
    return GB_OK;
}

static gb_status end_transaction(kafka_producer *producer, patience *wait) {
    TRY(await_deliveries(producer, 0, wait));
    TRY(try_to_end_transaction(producer, client_step_ms(wait)));
    while (producer->transaction != TRANSACTION_NONE) {
        TRY(client_retry(&producer->client, RD_KAFKA_RESP_ERR__TIMED_OUT, wait));
        TRY(try_to_end_transaction(producer, client_step_ms(wait)));
    }
    return GB_OK;
}

static gb_status require_transaction(kafka_producer *producer, patience *wait) {
    if (is_due_to_end(producer))
        TRY(end_transaction(producer, wait));
    while (producer->transaction == TRANSACTION_NONE) {
        bool is_done;
        TRY(take_outcome(producer, rdkafka.begin_transaction(producer->client.handle), &is_done));
        producer->transaction = is_done ? TRANSACTION_OPEN : TRANSACTION_NONE;
        producer->transaction_start_ns = clock_now_ns();
        if (!is_done)
            TRY(client_retry(&producer->client, RD_KAFKA_RESP_ERR__TIMED_OUT, wait));
    }
    return GB_OK;
}

/* ---- Sending ---- */

gb_status producer_send(kafka_producer *producer, slice message, patience *wait) {
    if (producer->sent_count == 0)
        producer->offsets.count = 0;
    TRY(require_transaction(producer, wait));
    TRY(await_deliveries(producer, MAX_BYTES_IN_FLIGHT, wait));
    TRY(VECTOR_RESERVE(&producer->offsets, producer->sent_count - producer->offsets.count + 1));
    while (rdkafka.produce(producer->client.topic, LOG_PARTITION, RD_KAFKA_MSG_F_COPY, (void *)message.data,
                           message.size, NULL, 0, NULL) != 0) {
        const rd_kafka_resp_err_t error = rdkafka.last_error();
        if (error != RD_KAFKA_RESP_ERR__QUEUE_FULL || producer->bytes_in_flight == 0)
            return fail(producer, error, rdkafka.err2str(error));
        TRY(await_deliveries(producer, producer->bytes_in_flight - 1, wait));
    }
    producer->sent_count++;
    producer->bytes_in_flight += message.size;
    return GB_OK;
}

gb_status producer_flush(kafka_producer *producer, patience *wait, const uint64_t **offsets) {
    TRY(await_deliveries(producer, 0, wait));
    *offsets = producer->offsets.items;
    producer->sent_count = 0;
    return GB_OK;
}

gb_status producer_tend(kafka_producer *producer) {
    rdkafka.poll(producer->client.handle, 0);
    return is_due_to_end(producer) && producer->bytes_in_flight == 0
               ? try_to_end_transaction(producer, TEND_STEP_MS)
               : GB_OK;
}

/* ---- Starting and ending ---- */

/* Ending the transaction spares the next writer the time to abort it. Nothing is lost if that fails. */
void producer_close(kafka_producer *producer) {
    if (producer->transaction != TRANSACTION_NONE && producer->bytes_in_flight == 0) {
        rd_kafka_error_t *const error = rdkafka.commit_transaction(producer->client.handle, LAST_COMMIT_TIMEOUT_MS);
        if (error)
            rdkafka.error_destroy(error);
    }
    client_close(&producer->client);
    VECTOR_FREE(&producer->offsets);
    *producer = (kafka_producer){0};
}

/* `name` is one of librdkafka's settings that always has a number. */
static int64_t number_in(const rd_kafka_conf_t *conf, const char *name) {
    char text[NUMBER_BYTES] = "";
    size_t size = sizeof text;
    int64_t number = 0;
    rdkafka.conf_get(conf, name, text, &size);
    text_to_int(text, strlen(text), &number);
    return number;
}

/* Keeps librdkafka's batches, which may hold several messages, within the topic's limit. */
static gb_status limit_batches(rd_kafka_conf_t *conf, uint64_t max_batch_bytes, size_t *max_message_bytes) {
    char number[NUMBER_BYTES];
    int64_t limit = number_in(conf, "message.max.bytes");
    if (max_batch_bytes > 0)
        limit = max_i64(MIN_BATCH_BYTES, min_i64(limit, (int64_t)max_batch_bytes));
    *max_message_bytes = min_u64((uint64_t)limit - FRAMING_BYTES, MAX_MESSAGE_BYTES);
    (void)snprintf(number, sizeof number, "%" PRId64, limit);
    return settings_set(conf, "message.max.bytes", number);
}

static gb_status open_producer(kafka_producer *producer, uint64_t max_batch_bytes, size_t *max_message_bytes) {
    const kafka_settings *const settings = &producer->client.site->settings;
    rd_kafka_conf_t *conf;
    buffer id = {0};
    TRY(settings_make_conf(settings, RD_KAFKA_PRODUCER, &conf));
    rdkafka.conf_set_dr_msg_cb(conf, on_delivery);
    producer->max_transaction_ns =
        (uint64_t)number_in(conf, "transaction.timeout.ms") * NS_PER_MS / TRANSACTIONS_PER_TIMEOUT;
    buffer_printf(&id, "gabbro-%s", buffer_text(&settings->topic));
    gb_status status = id.failed ? FAIL_NO_MEMORY() : settings_set(conf, "transactional.id", buffer_text(&id));
    buffer_free(&id);
    if (status == GB_OK)
        status = limit_batches(conf, max_batch_bytes, max_message_bytes);
    if (status == GB_OK)
        return client_open(&producer->client, RD_KAFKA_PRODUCER, conf);
    rdkafka.conf_destroy(conf);
    return status;
}

static gb_status start_producer(kafka_producer *producer, patience *wait) {
    TRY(admin_find(&producer->client, false, wait));
    for (;;) {
        bool is_done;
        TRY(take_outcome(producer, rdkafka.init_transactions(producer->client.handle, client_step_ms(wait)),
                         &is_done));
        if (is_done)
            return GB_OK;
        TRY(client_retry(&producer->client, RD_KAFKA_RESP_ERR__TIMED_OUT, wait));
    }
}

/* A producer that timed out is closed, or it would go on trying, and fence some later writer. */
gb_status producer_fence(kafka_producer *producer, kafka_site *site, uint64_t max_batch_bytes, patience *wait,
                         size_t *max_message_bytes) {
    producer_close(producer);
    producer->client.site = site;
    TRY(open_producer(producer, max_batch_bytes, max_message_bytes));
    const gb_status status = start_producer(producer, wait);
    if (status != GB_OK)
        producer_close(producer);
    return status;
}

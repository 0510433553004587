#include "replica/kafka/client.h"

#include <stdio.h>

enum { MAX_STEP_MS = 2000, CANCELLABLE_STEP_MS = 100, RETRY_PAUSE_MS = 20 };

gb_status site_init(kafka_site *site, const kafka_settings *settings) {
    *site = (kafka_site){0};
    pthread_mutex_init(&site->lock, NULL);
    buffer_printf(&site->name, "the log kafka://%s/%s", buffer_text(&settings->brokers),
                  buffer_text(&settings->topic));
    TRY(settings_copy(settings, &site->settings));
    return buffer_status(&site->name);
}

void site_free(kafka_site *site) {
    settings_free(&site->settings);
    buffer_free(&site->name);
    pthread_mutex_destroy(&site->lock);
}

/* Secrets are hidden before the text is cut to length, which could leave half of one. */
static void copy_without_secrets(const kafka_site *site, const char *text, char copy[TROUBLE_BYTES]) {
    buffer whole = {0};
    buffer_add_text(&whole, text);
    if (whole.data)
        settings_hide_secrets(&site->settings, whole.data);
    (void)snprintf(copy, TROUBLE_BYTES, "%s", buffer_text(&whole));
    buffer_free(&whole);
}

void site_note(kafka_site *site, const char *trouble) {
    pthread_mutex_lock(&site->lock);
    copy_without_secrets(site, trouble, site->trouble);
    pthread_mutex_unlock(&site->lock);
}

void site_explain(kafka_site *site, buffer *out) {
    pthread_mutex_lock(&site->lock);
    buffer_printf(out, "%s does not answer in time%s%s", buffer_text(&site->name), *site->trouble ? ": " : "",
                  site->trouble);
    pthread_mutex_unlock(&site->lock);
}

gb_status site_fail_unreachable(kafka_site *site) {
    buffer reason = {0};
    site_explain(site, &reason);
    status_record(GB_UNAVAILABLE, "%s", buffer_text(&reason));
    buffer_free(&reason);
    return GB_UNAVAILABLE;
}

gb_status site_fail(const kafka_site *site, gb_status status, const char *doing, const char *cause) {
    char safe[TROUBLE_BYTES];
    copy_without_secrets(site, cause, safe);
    return FAIL(status, "%s %s: %s", doing, buffer_text(&site->name), safe);
}

/* "All brokers are down" follows the error that says why, which is the one to keep. */
static void on_error(rd_kafka_t *handle, int error, const char *reason, void *opaque) {
    (void)handle;
    if (error != RD_KAFKA_RESP_ERR__ALL_BROKERS_DOWN)
        site_note(((kafka_client *)opaque)->site, reason);
}

/* librdkafka would print to stderr, which the library never does. */
static void ignore_log_line(const rd_kafka_t *handle, int level, const char *facility, const char *line) {
    (void)handle, (void)level, (void)facility, (void)line;
}

gb_status client_open(kafka_client *client, rd_kafka_type_t type, rd_kafka_conf_t *conf) {
    char cause[MESSAGE_BYTES];
    rdkafka.conf_set_opaque(conf, client);
    rdkafka.conf_set_error_cb(conf, on_error);
    rdkafka.conf_set_log_cb(conf, ignore_log_line);
    client->handle = rdkafka.new(type, conf, cause, sizeof cause);
    if (!client->handle) {
        rdkafka.conf_destroy(conf);
        return site_fail(client->site, GB_INVALID, "librdkafka refuses the settings of", cause);
    }
    client->topic = rdkafka.topic_new(client->handle, buffer_text(&client->site->settings.topic), NULL);
    if (client->topic)
        return GB_OK;
    const char *const refusal = rdkafka.err2str(rdkafka.last_error());
    client_close(client);
    return site_fail(client->site, GB_INVALID, "librdkafka refuses the settings of", refusal);
}

void client_close(kafka_client *client) {
    if (client->topic)
        rdkafka.topic_destroy(client->topic);
    if (client->handle)
        rdkafka.destroy(client->handle);
    client->topic = NULL;
    client->handle = NULL;
}

int32_t client_step_ms(const patience *wait) {
    if (wait->is_cancelled)
        return CANCELLABLE_STEP_MS;
    const uint64_t now_ns = clock_now_ns(), deadline_ns = wait->deadline_ns;
    return (int32_t)min_u64(MAX_STEP_MS, (deadline_ns > now_ns ? deadline_ns - now_ns : 0) / NS_PER_MS + 1);
}

gb_status client_retry(kafka_client *client, rd_kafka_resp_err_t error, const patience *wait) {
    if (error > RD_KAFKA_RESP_ERR__END) /* a broker's. librdkafka's own say less than on_error() hears */
        site_note(client->site, rdkafka.err2str(error));
    rdkafka.poll(client->handle, RETRY_PAUSE_MS);
    return patience_is_over(wait) ? site_fail_unreachable(client->site) : GB_OK;
}

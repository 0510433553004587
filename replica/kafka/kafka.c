#include "replica/kafka/kafka.h"

#include "replica/kafka/admin.h"
#include "replica/kafka/consumer.h"
#include "replica/kafka/producer.h"

typedef struct kafka_topic {
    topic base;
    kafka_site site;
    kafka_consumer consumer;
    kafka_producer producer;
} kafka_topic;

static kafka_consumer *consumer_of(topic *self) { return &((kafka_topic *)self)->consumer; }
static kafka_producer *producer_of(topic *self) { return &((kafka_topic *)self)->producer; }
static kafka_site *site_of(topic *self) { return &((kafka_topic *)self)->site; }

static gb_status find(topic *self, bool may_create, patience *wait) {
    return admin_find(&consumer_of(self)->client, may_create, wait);
}

static gb_status bounds(topic *self, patience *wait, uint64_t *first, uint64_t *end) {
    return consumer_bounds(consumer_of(self), wait, first, end);
}

static gb_status start_reading(topic *self, uint64_t offset) { return consumer_start(consumer_of(self), offset); }

static void read_event(topic *self, uint32_t wait_ms, topic_event *event) {
    consumer_read(consumer_of(self), wait_ms, event);
}

static void stop_reading(topic *self) { consumer_stop(consumer_of(self)); }

static gb_status fence(topic *self, patience *wait, size_t *max_message_bytes) {
    const uint64_t max_batch_bytes = admin_max_batch_bytes(&consumer_of(self)->client, wait);
    if (patience_is_over(wait))
        return site_fail_unreachable(site_of(self));
    patience_renew(wait);
    return producer_fence(producer_of(self), site_of(self), max_batch_bytes, wait, max_message_bytes);
}

static gb_status send_message(topic *self, slice message, patience *wait) {
    return producer_send(producer_of(self), message, wait);
}

static gb_status flush(topic *self, patience *wait, const uint64_t **offsets) {
    return producer_flush(producer_of(self), wait, offsets);
}

static gb_status tend(topic *self) { return producer_tend(producer_of(self)); }

static void explain(topic *self, buffer *out) { site_explain(site_of(self), out); }

static void close_topic(topic *self) {
    producer_close(producer_of(self));
    consumer_close(consumer_of(self));
    site_free(site_of(self));
    free(self);
}

gb_status kafka_open(const void *target, topic **opened) {
    static const topic_calls calls = {find,         bounds, start_reading, read_event, stop_reading, fence,
                                      send_message, flush,  tend,          explain,    close_topic};
    kafka_topic *const self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_NO_MEMORY();
    gb_status status = site_init(&self->site, target);
    self->base = (topic){&calls, buffer_text(&self->site.name)};
    if (status == GB_OK)
        status = consumer_open(&self->consumer, &self->site);
    if (status == GB_OK)
        *opened = &self->base;
    else
        close_topic(&self->base);
    return status;
}

gb_status kafka_make_target(const char *url, const char *settings_path, void **target) {
    kafka_settings *const settings = malloc(sizeof *settings);
    if (!settings)
        return FAIL_NO_MEMORY();
    const gb_status status = settings_read(url, settings_path, settings);
    if (status == GB_OK)
        *target = settings;
    else
        kafka_free_target(settings);
    return status;
}

void kafka_free_target(void *target) {
    settings_free(target);
    free(target);
}

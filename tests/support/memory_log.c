#include "tests/support/memory_log.h"

#include "base/vector.h"
#include "replica/log.h"
#include "tests/support/support.h"

struct memory_topic {
    pthread_mutex_t lock; /* of every topic's and link's fields */
    pthread_cond_t changed;
    VECTOR(slice) messages;
    uint64_t first;
    uint64_t epoch;
    bool has_open_transaction;
    size_t max_message_bytes;
};

typedef struct memory_link {
    memory_topic *messages;
    link_state state;
    uint64_t sends_left; /* plus one; 0 for no limit */
    bool hides_offsets;
} memory_link;

typedef struct connection {
    topic base;
    memory_link *link;
    memory_topic *messages;
    uint64_t next;
    uint64_t reported_end; /* plus one */
    uint64_t epoch;
    VECTOR(uint64_t) offsets;
    bool is_flushed;
} connection;

/* So that the leak checker finds them. */
static void keep(void *made) {
    static VECTOR(void *) kept;
    assert_ok(VECTOR_PUSH(&kept, made));
}

static void lock(memory_topic *messages) { pthread_mutex_lock(&messages->lock); }

static void unlock(memory_topic *messages) {
    pthread_cond_broadcast(&messages->changed);
    pthread_mutex_unlock(&messages->lock);
}

static void pause_a_moment(memory_topic *messages) {
    clock_wait_until(&messages->changed, &messages->lock, clock_now_ns() + 2 * NS_PER_MS);
}

static void add(memory_topic *messages, slice message) {
    void *const copy = message.data ? memcpy(malloc(message.size + 1), message.data, message.size) : NULL;
    assert_ok(VECTOR_PUSH(&messages->messages, slice_of(copy, message.size)));
}

static void end_transaction(memory_topic *messages) {
    if (messages->has_open_transaction)
        add(messages, slice_of(NULL, 0));
    messages->has_open_transaction = false;
}

/* Takes the lock, whatever the status. */
static gb_status reach(connection *self, patience *wait, link_state good_enough) {
    lock(self->messages);
    while (self->link->state != LINK_UP && self->link->state != good_enough) {
        if (patience_is_over(wait))
            return FAIL(GB_UNAVAILABLE, "the log in memory does not answer");
        pause_a_moment(self->messages);
    }
    patience_renew(wait);
    return GB_OK;
}

static gb_status bounds(topic *base, patience *wait, uint64_t *first, uint64_t *end) {
    connection *const self = (connection *)base;
    const gb_status status = reach(self, wait, LINK_UP);
    if (first)
        *first = self->messages->first;
    *end = self->messages->messages.count;
    unlock(self->messages);
    return status;
}

static gb_status find(topic *base, bool may_create, patience *wait) {
    (void)may_create;
    return bounds(base, wait, NULL, &(uint64_t){0});
}

static gb_status start_reading(topic *base, uint64_t offset) {
    ((connection *)base)->next = offset;
    ((connection *)base)->reported_end = 0;
    return GB_OK;
}

static topic_event next_event(connection *self) {
    const memory_topic *const messages = self->messages;
    const uint64_t end = messages->messages.count;
    if (self->link->state != LINK_UP)
        return (topic_event){.kind = TOPIC_NOTHING};
    if (self->next < messages->first || self->next > end)
        return (topic_event){.kind = TOPIC_LOST};
    for (; self->next < end; self->next++) {
        const uint64_t offset = self->next;
        if (messages->messages.items[offset].data)
            return (topic_event){TOPIC_MESSAGE, offset, messages->messages.items[self->next++], end};
    }
    const bool is_news = self->reported_end != end + 1;
    self->reported_end = end + 1;
    return (topic_event){.kind = is_news ? TOPIC_END : TOPIC_NOTHING, .end = end};
}

static void read_event(topic *base, uint32_t wait_ms, topic_event *event) {
    connection *const self = (connection *)base;
    (void)wait_ms;
    lock(self->messages);
    *event = next_event(self);
    if (event->kind == TOPIC_NOTHING)
        pause_a_moment(self->messages);
    pthread_mutex_unlock(&self->messages->lock);
}

static void stop_reading(topic *base) { (void)base; }

static gb_status fence(topic *base, patience *wait, size_t *max_message_bytes) {
    connection *const self = (connection *)base;
    const gb_status status = reach(self, wait, LINK_UP);
    if (status == GB_OK) {
        end_transaction(self->messages);
        self->epoch = ++self->messages->epoch;
    }
    self->is_flushed = true;
    *max_message_bytes = self->messages->max_message_bytes;
    unlock(self->messages);
    return status;
}

static gb_status send_message(topic *base, slice message, patience *wait) {
    connection *const self = (connection *)base;
    memory_topic *const messages = self->messages;
    cr_assert_leq(message.size, messages->max_message_bytes);
    gb_status status = reach(self, wait, LINK_DEAF);
    if (status == GB_OK && self->epoch != messages->epoch)
        status = FAIL(GB_FENCED, "another writer has taken over the log in memory");
    if (status == GB_OK) {
        self->offsets.count = self->is_flushed ? 0 : self->offsets.count;
        self->is_flushed = false;
        assert_ok(
            VECTOR_PUSH(&self->offsets, self->link->hides_offsets ? TOPIC_NO_OFFSET : messages->messages.count));
        add(messages, message);
        messages->has_open_transaction = true;
        if (self->link->sends_left > 1 && --self->link->sends_left == 1)
            self->link->state = LINK_DOWN;
    }
    unlock(messages);
    return status;
}

static gb_status flush(topic *base, patience *wait, const uint64_t **offsets) {
    connection *const self = (connection *)base;
    const gb_status status = reach(self, wait, LINK_UP);
    unlock(self->messages);
    *offsets = self->offsets.items;
    self->is_flushed = true;
    return status;
}

static gb_status tend(topic *base) {
    (void)base;
    return GB_OK;
}

static void explain(topic *base, buffer *out) { buffer_printf(out, "%s does not answer", base->name); }

static void close_connection(topic *base) {
    connection *const self = (connection *)base;
    lock(self->messages);
    if (self->epoch == self->messages->epoch && self->link->state == LINK_UP)
        end_transaction(self->messages);
    unlock(self->messages);
    VECTOR_FREE(&self->offsets);
    free(self);
}

static gb_status open_connection(const void *target, topic **opened) {
    static const topic_calls calls = {find,         bounds, start_reading, read_event, stop_reading,    fence,
                                      send_message, flush,  tend,          explain,    close_connection};
    connection *const self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_NO_MEMORY();
    self->base = (topic){&calls, "the log in memory"};
    self->link = (memory_link *)target;
    self->messages = self->link->messages;
    *opened = &self->base;
    return GB_OK;
}

memory_topic *memory_topic_create(size_t max_message_bytes) {
    memory_topic *const messages = calloc(1, sizeof *messages);
    pthread_mutex_init(&messages->lock, NULL);
    pthread_cond_init(&messages->changed, NULL);
    messages->max_message_bytes = max_message_bytes;
    keep(messages);
    return messages;
}

gb_log *memory_log(memory_topic *messages, uint32_t timeout_ms) {
    memory_link *const link = calloc(1, sizeof *link);
    link->messages = messages;
    gb_log *log;
    const log_address address = {
        .timeout_ns = timeout_ms * NS_PER_MS, .open_topic = open_connection, .free_target = free, .target = link};
    assert_ok(log_create(&address, &log));
    keep(log);
    return log;
}

static memory_link *lock_link(gb_log *log) {
    memory_link *const link = ((log_address *)log)->target;
    lock(link->messages);
    return link;
}

void memory_log_set_link(gb_log *log, link_state state) {
    memory_link *const link = lock_link(log);
    link->state = state;
    unlock(link->messages);
}

void memory_log_cut_after(gb_log *log, uint64_t messages) {
    memory_link *const link = lock_link(log);
    link->sends_left = messages + 1;
    unlock(link->messages);
}

void memory_log_hide_offsets(gb_log *log) {
    memory_link *const link = lock_link(log);
    link->hides_offsets = true;
    unlock(link->messages);
}

uint64_t memory_topic_end(memory_topic *messages) {
    lock(messages);
    const uint64_t end = messages->messages.count;
    unlock(messages);
    return end;
}

slice memory_topic_message(memory_topic *messages, uint64_t offset) {
    lock(messages);
    cr_assert_lt(offset, messages->messages.count);
    const slice message = messages->messages.items[offset];
    unlock(messages);
    return message;
}

void memory_topic_add(memory_topic *messages, slice message) {
    lock(messages);
    add(messages, message);
    unlock(messages);
}

void memory_topic_expire(memory_topic *messages, uint64_t first) {
    lock(messages);
    messages->first = first;
    unlock(messages);
}

void memory_topic_truncate(memory_topic *messages, uint64_t end) {
    lock(messages);
    while (messages->messages.count > end)
        keep((void *)messages->messages.items[--messages->messages.count].data);
    unlock(messages);
}

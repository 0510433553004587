#include "replica/kafka/settings.h"

#include <ctype.h>

#include "base/chars.h"
#include "base/io/files.h"

#define SCHEME "kafka://"
#define URL_FORM SCHEME "HOST:PORT[,HOST:PORT...]/TOPIC"
#define LOWER_CASE_AND_DIGITS "abcdefghijklmnopqrstuvwxyz0123456789"
#define NAME_CHARACTERS LOWER_CASE_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZ._-"

enum { MAX_TOPIC_BYTES = 249, MAX_PORT = 65535, MAX_SETTINGS_BYTES = MIB, ERROR_BYTES = 512 };
enum {
    FOR_PRODUCER = 1 << RD_KAFKA_PRODUCER,
    FOR_CONSUMER = 1 << RD_KAFKA_CONSUMER,
    FOR_BOTH = FOR_PRODUCER | FOR_CONSUMER
};

typedef struct own_setting {
    const char *name;
    const char *value; /* NULL if it is set elsewhere, or must not be set */
    uint32_t users;
    bool is_fixed; /* the file may not have it */
} own_setting;

static const own_setting own_settings[] = {
    /* A lost broker is noticed, and its successor found, within seconds. */
    {"client.id", "gabbro", FOR_BOTH, false},
    {"socket.nagle.disable", "true", FOR_BOTH, false},
    {"socket.timeout.ms", "5000", FOR_BOTH, false},
    {"socket.connection.setup.timeout.ms", "5000", FOR_BOTH, false},
    {"reconnect.backoff.max.ms", "1000", FOR_BOTH, false},
    {"topic.metadata.refresh.interval.ms", "5000", FOR_BOTH, false},
    {"fetch.error.backoff.ms", "100", FOR_CONSUMER, false},
    {"fetch.wait.max.ms", "100", FOR_CONSUMER, false}, /* other requests to that broker wait behind a fetch */
    {"linger.ms", "0", FOR_PRODUCER, false},           /* the store has grouped the commits already */

    /* The most that brokers allow by default. A writer outlasts an outage of nearly this long. */
    {"transaction.timeout.ms", "900000", FOR_PRODUCER, false},

    {"acks", "all", FOR_PRODUCER, true},
    {"enable.idempotence", "true", FOR_PRODUCER, true},
    {"isolation.level", "read_uncommitted", FOR_CONSUMER, true}, /* producer.h says why */
    {"enable.partition.eof", "true", FOR_CONSUMER, true},
    {"auto.offset.reset", "error", FOR_CONSUMER, true},
    {"allow.auto.create.topics", "false", FOR_BOTH, true},
    {"delivery.report.only.error", "false", FOR_PRODUCER, true},
    {"bootstrap.servers", NULL, 0, true},
    {"metadata.broker.list", NULL, 0, true},
    {"transactional.id", NULL, 0, true},
    {"request.required.acks", NULL, 0, true},
    {"group.id", NULL, 0, true},
};

void settings_free(kafka_settings *settings) {
    if (settings->pairs.data)
        explicit_bzero(settings->pairs.data, settings->pairs.size);
    buffer_free(&settings->brokers);
    buffer_free(&settings->topic);
    buffer_free(&settings->pairs);
}

static gb_status check_memory(const kafka_settings *settings) {
    TRY(buffer_status(&settings->brokers));
    TRY(buffer_status(&settings->topic));
    return buffer_status(&settings->pairs);
}

gb_status settings_copy(const kafka_settings *settings, kafka_settings *copy) {
    *copy = (kafka_settings){0};
    buffer_add(&copy->brokers, settings->brokers.data, settings->brokers.size);
    buffer_add(&copy->topic, settings->topic.data, settings->topic.size);
    buffer_add(&copy->pairs, settings->pairs.data, settings->pairs.size);
    return check_memory(copy);
}

/* Steps through the user's settings. Start with `*name` NULL. */
static bool next_pair(const kafka_settings *settings, const char **name, const char **value) {
    *name = *name ? *value + strlen(*value) + 1 : buffer_text(&settings->pairs);
    if (*name == buffer_text(&settings->pairs) + settings->pairs.size)
        return false;
    *value = *name + strlen(*name) + 1;
    return true;
}

/* ---- The URL ---- */

static bool is_broker(const char *text, size_t length) {
    const char *const colon = memrchr(text, ':', length);
    int64_t port;
    return colon && colon > text && strspn(text, NAME_CHARACTERS "[]:") == length &&
           text_to_int(colon + 1, (size_t)(text + length - colon - 1), &port) && port > 0 && port <= MAX_PORT;
}

static gb_status read_url(const char *url, kafka_settings *settings) {
    if (strchr(url, '@') || strchr(url, '?'))
        return FAIL(GB_INVALID, "a log's URL takes no credentials or options; put them in a settings file");
    const char *const brokers = strncmp(url, SCHEME, strlen(SCHEME)) == 0 ? url + strlen(SCHEME) : NULL;
    const char *const slash = brokers ? strchr(brokers, '/') : NULL;
    if (!slash)
        return FAIL(GB_INVALID, "a log's URL is " URL_FORM);
    for (const char *at = brokers; at <= slash; at += strcspn(at, ",/") + 1)
        if (!is_broker(at, strcspn(at, ",/")))
            return FAIL(GB_INVALID, "a broker in the log's URL is not HOST:PORT; the form is " URL_FORM);
    const char *const name = slash + 1;
    if (!*name || name[strspn(name, NAME_CHARACTERS)] || strlen(name) > MAX_TOPIC_BYTES || strcmp(name, ".") == 0 ||
        strcmp(name, "..") == 0)
        return FAIL(GB_INVALID,
                    "the topic in a log's URL is 1 to %d letters, digits, dots, hyphens and underscores",
                    MAX_TOPIC_BYTES);
    buffer_add(&settings->brokers, brokers, (size_t)(slash - brokers));
    buffer_add_text(&settings->topic, name);
    return GB_OK;
}

/* ---- The file ---- */

static char *trim(char *text) {
    text += strspn(text, " \t");
    for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);)
        *--end = '\0';
    return text;
}

/* A line that is no setting may be a piece of a secret, so its name is repeated only if it looks like a name. */
static gb_status check_setting(const char *name, const char *value) {
    for (size_t i = 0; i < COUNT_OF(own_settings); i++)
        if (own_settings[i].is_fixed &&
            strcmp(name + (strncmp(name, "topic.", 6) == 0 ? 6 : 0), own_settings[i].name) == 0)
            return FAIL(GB_INVALID, "%s cannot be set, since the log depends on Gabbro's own value", name);
    char ignored[ERROR_BYTES]; /* it repeats the value */
    rd_kafka_conf_t *const conf = rdkafka.conf_new();
    const rd_kafka_conf_res_t result = rdkafka.conf_set(conf, name, value, ignored, sizeof ignored);
    rdkafka.conf_destroy(conf);
    if (result == RD_KAFKA_CONF_INVALID)
        return FAIL(GB_INVALID, "librdkafka refuses this value of %s", name);
    const bool looks_like_name = strchr(name, '.') && !name[strspn(name, LOWER_CASE_AND_DIGITS "._")];
    return result == RD_KAFKA_CONF_OK
               ? GB_OK
               : FAIL(GB_INVALID, "librdkafka has no setting %s", looks_like_name ? name : "of that name");
}

static gb_status read_line(char *line, kafka_settings *settings) {
    line = trim(line);
    if (!*line || *line == '#')
        return GB_OK;
    char *const equals = strchr(line, '=');
    if (!equals)
        return FAIL(GB_INVALID, "a setting is name=value");
    *equals = '\0';
    const char *const name = trim(line), *const value = trim(equals + 1);
    TRY(check_setting(name, value));
    buffer_add(&settings->pairs, name, strlen(name) + 1);
    buffer_add(&settings->pairs, value, strlen(value) + 1);
    return GB_OK;
}

static gb_status read_lines(const char *path, buffer *content, kafka_settings *settings) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (strlen(buffer_text(content)) != content->size)
        return FAIL(GB_INVALID, "%s is not a text file of settings", path);
    char *rest = content->data;
    if (rest && strncmp(rest, byte_order_mark, strlen(byte_order_mark)) == 0)
        rest += strlen(byte_order_mark);
    for (uint32_t number = 1; rest; number++) {
        const gb_status status = read_line(strsep(&rest, "\n"), settings);
        if (status != GB_OK)
            return FAIL_WITHIN(status, "%s:%u", path, number);
    }
    return GB_OK;
}

static gb_status read_file(const char *path, kafka_settings *settings) {
    buffer content = {0};
    gb_status status = file_read(path, MAX_SETTINGS_BYTES, &content);
    if (status == GB_NOT_FOUND) /* which would be taken to mean the database */
        status = FAIL(GB_INVALID, "the log's settings file %s does not exist", path);
    if (status == GB_OK)
        status = read_lines(path, &content, settings);
    if (content.data)
        explicit_bzero(content.data, content.size);
    buffer_free(&content);
    return status;
}

gb_status settings_read(const char *url, const char *path, kafka_settings *settings) {
    *settings = (kafka_settings){0};
    TRY(read_url(url, settings));
    TRY(kafka_load());
    if (path)
        TRY(read_file(path, settings));
    return check_memory(settings);
}

/* ---- Using them ---- */

gb_status settings_set(rd_kafka_conf_t *conf, const char *name, const char *value) {
    char ignored[ERROR_BYTES];
    return rdkafka.conf_set(conf, name, value, ignored, sizeof ignored) == RD_KAFKA_CONF_OK
               ? GB_OK
               : FAIL(GB_UNSUPPORTED, "this librdkafka refuses the setting %s", name);
}

static gb_status fill_conf(const kafka_settings *settings, rd_kafka_type_t type, rd_kafka_conf_t *conf) {
    for (const own_setting *own = own_settings; own < own_settings + COUNT_OF(own_settings); own++)
        if (own->users & 1U << type)
            TRY(settings_set(conf, own->name, own->value));
    for (const char *name = NULL, *value = NULL; next_pair(settings, &name, &value);)
        TRY(settings_set(conf, name, value));
    return settings_set(conf, "bootstrap.servers", buffer_text(&settings->brokers));
}

gb_status settings_make_conf(const kafka_settings *settings, rd_kafka_type_t type, rd_kafka_conf_t **conf) {
    *conf = rdkafka.conf_new();
    const gb_status status = fill_conf(settings, type, *conf);
    if (status != GB_OK)
        rdkafka.conf_destroy(*conf);
    return status;
}

static bool is_secret(const char *name) {
    static const char *const words[] = {"password",           "secret",    "username", "key.pem",
                                        "oauthbearer.config", "extensions"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strstr(name, words[i]))
            return true;
    return false;
}

static void hide(char *text, const char *secret, size_t length) {
    for (char *at = text; length > 0 && (at = memmem(at, strlen(at), secret, length)); at += length)
        memset(at, '*', length);
}

/* librdkafka quotes parts of a value that it cannot parse, so the longer words of a secret are hidden too. */
void settings_hide_secrets(const kafka_settings *settings, char *text) {
    enum { MIN_WORD_BYTES = 4 };
    for (const char *name = NULL, *value = NULL; next_pair(settings, &name, &value);) {
        if (!is_secret(name))
            continue;
        hide(text, value, strlen(value));
        for (const char *word = value; *word; word += *word != '\0') {
            const size_t length = strcspn(word, " =,");
            hide(text, word, length >= MIN_WORD_BYTES ? length : 0);
            word += length;
        }
    }
}

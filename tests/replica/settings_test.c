/* A log's URL and its settings file. Nothing here connects. */
#include <gabbro/log.h>

#include "replica/kafka/settings.h"
#include "tests/support/support.h"

#define URL "kafka://127.0.0.1:1/graph"

static gb_status create(const char *url, const char *settings) {
    gb_log_options options = gb_log_options_default();
    options.settings_path = settings ? scratch_file("kafka.conf", settings) : NULL;
    gb_log *log;
    const gb_status status = gb_log_create(url, &options, &log);
    gb_log_free(log);
    return status;
}

Test(log_settings, a_url_has_brokers_and_a_topic) {
    assert_ok(create(URL, NULL));
    assert_ok(create("kafka://127.0.0.1:1,localhost:2,[::1]:3/My.graph_1-a", NULL));
    static const char *const malformed[] = {"",
                                            "graph",
                                            "http://127.0.0.1:1/a",
                                            "kafka://127.0.0.1:1",
                                            "kafka://127.0.0.1:1/",
                                            "kafka:///a",
                                            "kafka://localhost/a",
                                            "kafka://:1/a",
                                            "kafka://localhost:0/a",
                                            "kafka://localhost:65536/a",
                                            "kafka://localhost:1,/a",
                                            "kafka://localhost:1/a/b",
                                            "kafka://localhost:1/a b",
                                            "kafka://localhost:1/.."};
    for (size_t i = 0; i < COUNT_OF(malformed); i++)
        assert_fails(create(malformed[i], NULL), GB_INVALID, "URL");
}

Test(log_settings, a_refusal_names_the_line_and_repeats_no_secret) {
    static const struct {
        const char *url, *settings, *words;
    } cases[] = {
        {"kafka://ada:s3cret@127.0.0.1:1/graph", NULL, "settings file"},
        {"kafka://127.0.0.1:1/graph?password=s3cret", NULL, "settings file"},
        {URL, "# a comment\n\nsasl.password s3cret\n", "kafka.conf:3: a setting is name=value"},
        {URL, "s3cret==\n", "no setting of that name"},
        {URL, "sasl.pasword=s3cret\n", "no setting sasl.pasword"},
        {URL, "security.protocol=s3cret\n", "refuses this value of security.protocol"},
        {URL, "acks=1\n", "acks cannot be set"},
        {URL, "topic.request.required.acks=1\n", "cannot be set"},
        {URL, "transactional.id=mine\n", "cannot be set"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_fails(create(cases[i].url, cases[i].settings), GB_INVALID, cases[i].words);
        cr_assert_null(strstr(gb_status_message(GB_INVALID), "s3cret"), "%s", gb_status_message(GB_INVALID));
    }
}

Test(log_settings, secrets_are_hidden_in_what_librdkafka_says) {
    kafka_settings settings;
    const char *const path = scratch_file("kafka.conf", "\xef\xbb\xbfsecurity.protocol = sasl_ssl\r\n"
                                                        "sasl.password = open=sesame now \r\n"
                                                        "ssl.ca.location=/etc/ca.pem");
    char text[] = "'open=sesame now', then sesame, in /etc/ca.pem";
    assert_ok(settings_read(URL, path, &settings));
    settings_hide_secrets(&settings, text);
    cr_assert_str_eq(text, "'***************', then ******, in /etc/ca.pem");
    settings_free(&settings);
}

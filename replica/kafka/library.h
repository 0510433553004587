/* librdkafka, loaded when it is first needed, so that a program with no log runs without it. Its header is needed
 * to build, and gives each function its type. */
#ifndef REPLICA_KAFKA_LIBRARY_H
#define REPLICA_KAFKA_LIBRARY_H

#include <librdkafka/rdkafka.h>

#include "base/status.h"

/* Each name is without its prefix, rd_kafka_. */
/* clang-format off */
#define LIBRARY_FUNCTIONS(X) \
    X(ConfigEntry_name) X(ConfigEntry_value) X(ConfigResource_configs) X(ConfigResource_destroy) \
    X(ConfigResource_new) X(CreateTopics) X(CreateTopics_result_topics) X(DescribeConfigs) \
    X(DescribeConfigs_result_resources) X(NewTopic_destroy) X(NewTopic_new) X(NewTopic_set_config) \
    X(begin_transaction) X(commit_transaction) X(conf_destroy) X(conf_get) X(conf_new) X(conf_set) \
    X(conf_set_dr_msg_cb) X(conf_set_error_cb) X(conf_set_log_cb) X(conf_set_opaque) X(consume_queue) \
    X(consume_start_queue) X(consume_stop) X(destroy) X(err2str) X(error_code) X(error_destroy) \
    X(error_is_retriable) X(error_string) X(event_CreateTopics_result) X(event_DescribeConfigs_result) \
    X(event_destroy) X(event_error) X(fatal_error) X(get_watermark_offsets) X(init_transactions) X(last_error) \
    X(message_destroy) X(message_errstr) X(metadata) X(metadata_destroy) X(new) X(offsets_for_times) X(poll) \
    X(produce) X(queue_destroy) X(queue_new) X(queue_poll) X(topic_destroy) X(topic_new) \
    X(topic_partition_list_add) X(topic_partition_list_destroy) X(topic_partition_list_new) \
    X(topic_result_error)
/* clang-format on */

typedef struct kafka_library {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `name` is being declared */
#define DECLARE_FUNCTION(name) __typeof__(rd_kafka_##name) *name;
    LIBRARY_FUNCTIONS(DECLARE_FUNCTION)
#undef DECLARE_FUNCTION
} kafka_library;

/* Valid once kafka_load() has succeeded. */
extern kafka_library rdkafka;

gb_status kafka_load(void); /* GB_UNSUPPORTED if it is missing or too old. Any thread, any number of times */

#endif

#include "replica/kafka/admin.h"

#include "base/chars.h"

enum { MAX_REPLICAS = 3 };

/* Waits for the answer to the one request on the queue, which it frees. NULL if none comes in time. */
static rd_kafka_event_t *await_answer(rd_kafka_queue_t *queue, const patience *wait) {
    rd_kafka_event_t *answer = NULL;
    while (!answer && !patience_is_over(wait))
        answer = rdkafka.queue_poll(queue, client_step_ms(wait));
    rdkafka.queue_destroy(queue);
    return answer;
}

/* Nothing expires, since the log cannot know which backups exist. The manual says how to trim it. */
static rd_kafka_NewTopic_t *describe_new_topic(const kafka_client *client, int32_t brokers) {
    char ignored[TROUBLE_BYTES];
    const int32_t replicas = (int32_t)min_i64(brokers, MAX_REPLICAS);
    rd_kafka_NewTopic_t *const wanted =
        rdkafka.NewTopic_new(buffer_text(&client->site->settings.topic), 1, replicas, ignored, sizeof ignored);
    if (!wanted)
        return NULL;
    rdkafka.NewTopic_set_config(wanted, "min.insync.replicas", replicas > 1 ? "2" : "1");
    rdkafka.NewTopic_set_config(wanted, "unclean.leader.election.enable", "false");
    rdkafka.NewTopic_set_config(wanted, "cleanup.policy", "delete");
    rdkafka.NewTopic_set_config(wanted, "retention.ms", "-1");
    rdkafka.NewTopic_set_config(wanted, "retention.bytes", "-1");
    return wanted;
}

static rd_kafka_resp_err_t creation_error(rd_kafka_event_t *answer) {
    if (rdkafka.event_error(answer))
        return rdkafka.event_error(answer);
    size_t count = 0;
    const rd_kafka_topic_result_t **const results =
        rdkafka.CreateTopics_result_topics(rdkafka.event_CreateTopics_result(answer), &count);
    return count == 1 ? rdkafka.topic_result_error(results[0]) : RD_KAFKA_RESP_ERR__BAD_MSG;
}

static rd_kafka_resp_err_t create_topic(const kafka_client *client, int32_t brokers, const patience *wait) {
    rd_kafka_NewTopic_t *wanted = describe_new_topic(client, brokers);
    if (!wanted)
        return RD_KAFKA_RESP_ERR__INVALID_ARG;
    rd_kafka_queue_t *const queue = rdkafka.queue_new(client->handle);
    rdkafka.CreateTopics(client->handle, &wanted, 1, NULL, queue);
    rdkafka.NewTopic_destroy(wanted);
    rd_kafka_event_t *const answer = await_answer(queue, wait);
    if (!answer)
        return RD_KAFKA_RESP_ERR__TIMED_OUT;
    const rd_kafka_resp_err_t error = creation_error(answer);
    rdkafka.event_destroy(answer);
    return error == RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS ? RD_KAFKA_RESP_ERR_NO_ERROR : error;
}

static rd_kafka_resp_err_t leader_error(const rd_kafka_metadata_t *cluster) {
    if (cluster->topic_cnt != 1)
        return RD_KAFKA_RESP_ERR__BAD_MSG;
    const rd_kafka_metadata_topic_t *const found = cluster->topics;
    for (int32_t i = 0; !found->err && i < found->partition_cnt; i++)
        if (found->partitions[i].id == LOG_PARTITION && found->partitions[i].leader >= 0)
            return RD_KAFKA_RESP_ERR_NO_ERROR;
    return found->err ? found->err : RD_KAFKA_RESP_ERR_LEADER_NOT_AVAILABLE;
}

static rd_kafka_resp_err_t look_up(const kafka_client *client, const patience *wait, int32_t *brokers) {
    const rd_kafka_metadata_t *cluster;
    rd_kafka_resp_err_t error = rdkafka.metadata(client->handle, 0, client->topic, &cluster, client_step_ms(wait));
    if (error)
        return error;
    *brokers = cluster->broker_cnt;
    error = leader_error(cluster);
    rdkafka.metadata_destroy(cluster);
    return error;
}

static bool is_refusal(rd_kafka_resp_err_t error) {
    return error == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED || error == RD_KAFKA_RESP_ERR_TOPIC_EXCEPTION ||
           error == RD_KAFKA_RESP_ERR_CLUSTER_AUTHORIZATION_FAILED || error == RD_KAFKA_RESP_ERR_POLICY_VIOLATION ||
           error == RD_KAFKA_RESP_ERR_INVALID_CONFIG;
}

/* A broker that has just started, or has yet to hear of a new topic, does not know it. So a topic that should exist
 * counts as missing only if it stays so for a while. */
gb_status admin_find(kafka_client *client, bool may_create, const patience *wait) {
    enum { MAX_MISSES = 50 };
    bool is_created = false;
    for (uint32_t misses = 0;;) {
        int32_t brokers = 0;
        rd_kafka_resp_err_t error = look_up(client, wait, &brokers);
        if (!error)
            return GB_OK;
        const bool is_missing = error == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART;
        if (is_missing && !may_create && (++misses == MAX_MISSES || patience_is_over(wait)))
            return FAIL(GB_NOT_FOUND, "%s does not exist", buffer_text(&client->site->name));
        if (is_missing && may_create && !is_created) {
            error = create_topic(client, brokers, wait);
            is_created = !error;
        }
        if (is_refusal(error))
            return site_fail(client->site, GB_INVALID, "Kafka refuses to give or create", rdkafka.err2str(error));
        TRY(client_retry(client, error, wait));
    }
}

static uint64_t find_number(const rd_kafka_ConfigResource_t *resource, const char *name) {
    size_t count = 0;
    const rd_kafka_ConfigEntry_t **const entries = rdkafka.ConfigResource_configs(resource, &count);
    for (size_t i = 0; i < count; i++) {
        const char *const value = rdkafka.ConfigEntry_value(entries[i]);
        int64_t number;
        if (strcmp(rdkafka.ConfigEntry_name(entries[i]), name) == 0 && value &&
            text_to_int(value, strlen(value), &number) && number > 0)
            return (uint64_t)number;
    }
    return 0;
}

uint64_t admin_max_batch_bytes(const kafka_client *client, const patience *wait) {
    rd_kafka_ConfigResource_t *asked =
        rdkafka.ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC, buffer_text(&client->site->settings.topic));
    rd_kafka_queue_t *const queue = rdkafka.queue_new(client->handle);
    rdkafka.DescribeConfigs(client->handle, &asked, 1, NULL, queue);
    rdkafka.ConfigResource_destroy(asked);
    rd_kafka_event_t *const answer = await_answer(queue, wait);
    if (!answer)
        return 0;
    size_t count = 0;
    const rd_kafka_ConfigResource_t **const resources =
        rdkafka.event_error(answer)
            ? NULL
            : rdkafka.DescribeConfigs_result_resources(rdkafka.event_DescribeConfigs_result(answer), &count);
    const uint64_t bytes = count == 1 ? find_number(resources[0], "max.message.bytes") : 0;
    rdkafka.event_destroy(answer);
    return bytes;
}

#include "replica/log.h"

#include "base/sized.h"
#include "engine/graph/txn.h"
#include "replica/kafka/kafka.h"
#include "replica/member.h"

enum { DEFAULT_TIMEOUT_MS = 10000 };

#define MIN_OPTIONS_BYTES (offsetof(gb_log_options, settings_path) + sizeof(const char *))

static gb_status join(const gb_log *log, gb_db *db, bool is_replica) {
    const log_address *const address = (const log_address *)log;
    topic *opened;
    TRY(address->open_topic(address->target, &opened));
    return member_join(
        db, &(membership){opened, is_replica, address->timeout_ns, address->watcher, address->watcher_context});
}

gb_status log_create(const log_address *address, gb_log **log) {
    log_address *const created = malloc(sizeof *created);
    if (!created) {
        address->free_target(address->target);
        return FAIL_NO_MEMORY();
    }
    *created = *address;
    created->base.join = join;
    *log = &created->base;
    return GB_OK;
}

static gb_status read_options(const gb_log_options *given, gb_log_options *options) {
    *options = gb_log_options_default();
    TRY(sized_read(given, MIN_OPTIONS_BYTES, "gb_log_options", options, sizeof *options));
    if (options->timeout_ms == 0)
        options->timeout_ms = DEFAULT_TIMEOUT_MS;
    return GB_OK;
}

gb_status gb_log_create(const char *url, const gb_log_options *options, gb_log **log) {
    gb_log_options complete;
    REQUIRE(log);
    *log = NULL;
    REQUIRE(url);
    TRY(read_options(options, &complete));
    log_address address = {
        .timeout_ns = complete.timeout_ms * NS_PER_MS, .open_topic = kafka_open, .free_target = kafka_free_target};
    TRY(kafka_make_target(url, complete.settings_path, &address.target));
    return log_create(&address, log);
}

void gb_log_free(gb_log *log) {
    log_address *const address = (log_address *)log;
    if (address)
        address->free_target(address->target);
    free(address);
}

void log_watch(gb_log *log, commit_watcher watcher, void *context) {
    ((log_address *)log)->watcher = watcher;
    ((log_address *)log)->watcher_context = context;
}

#include "cli/log_flags.h"

#include <math.h>

#define DEFAULT_TIMEOUT_SECONDS 10
#define MAX_TIMEOUT_SECONDS (24 * 60 * 60)

const flag log_flags[] = {
    {"log", "LOG", "the log on Kafka, as kafka://HOST:PORT[,HOST:PORT...]/TOPIC"},
    {"log-settings", "FILE", "librdkafka's settings, such as those for TLS and SASL: one name=value a line"},
    {"log-timeout", "S", "give up when Kafka has made no progress for S seconds (default 10)"},
    {0},
};

static gb_status refuse_without_log(const invocation *call) {
    for (const flag *each = log_flags; each->name; each++)
        if (flag_given(call, each->name))
            return FAIL(GB_INVALID, "--%s needs --log", each->name);
    return flag_given(call, "replica") ? FAIL(GB_INVALID, "--replica needs --log") : GB_OK;
}

gb_status log_flags_read(invocation *call) {
    const char *const url = flag_text(call, "log");
    double timeout_seconds = DEFAULT_TIMEOUT_SECONDS;
    if (!url)
        return refuse_without_log(call);
    TRY(flag_real(call, "log-timeout", 0.001, MAX_TIMEOUT_SECONDS, &timeout_seconds));
    call->log_options = gb_log_options_default();
    call->log_options.timeout_ms = (uint32_t)ceil(timeout_seconds * 1000);
    call->log_options.settings_path = flag_text(call, "log-settings");
    return gb_log_create(url, &call->log_options, &call->log);
}

gb_status log_flags_require(const invocation *call) {
    return call->log ? GB_OK : FAIL(GB_INVALID, "%s needs --log kafka://HOST:PORT/TOPIC", call->command->name);
}

const char *log_role_name(gb_role role) {
    static const char *const names[] = {[GB_ROLE_NONE] = "none",
                                        [GB_ROLE_WRITER] = "writer",
                                        [GB_ROLE_REPLICA] = "replica",
                                        [GB_ROLE_OFFLINE] = "offline"};
    return names[role];
}

void log_add_standing(json_writer *json, gb_db *db) {
    json_add_text(json, "role", log_role_name(gb_db_role(db)));
    json_add_count(json, "position", gb_db_position(db));
}

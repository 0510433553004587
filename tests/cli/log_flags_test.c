/* --log and the commands around it, as far as they go with no broker. In this file's JSON, ' stands for ". */
#include <netinet/in.h>
#include <sys/socket.h>

#include "base/io/files.h"
#include "tests/cli/exec/quotes.h"

#define DB scratch_path("db")

/* The flags for a port that is bound, so that nothing else takes it, and that refuses connections. */
static const char *absent_log(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    const int held = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    cr_assert_eq(bind(held, (struct sockaddr *)&address, size), 0);
    cr_assert_eq(getsockname(held, (struct sockaddr *)&address, &size), 0);
    return formatted("--log kafka://127.0.0.1:%d/none --log-timeout 0.05", ntohs(address.sin_port));
}

static void assert_refused(const char *words, const char *message) {
    assert_contains(assert_exit(run_gabbro("%s </dev/null", words), 2).err, message);
    cr_assert_eq(path_kind_of(DB), PATH_MISSING, "%s", words);
}

Test(log_flags, flags_that_lack_a_log_or_contradict_it_are_refused) {
    const char *const log = absent_log();
    assert_refused(formatted("follow %s", DB), "follow needs --log");
    assert_refused(formatted("cypher %s --replica", DB), "--replica needs --log");
    assert_refused(formatted("init %s --log-timeout 1", DB), "--log-timeout needs --log");
    assert_refused(formatted("init %s --log-settings kafka.conf", DB), "--log-settings needs --log");
    assert_refused(formatted("init %s %s --log-timeout 0", DB, log), "--log-timeout takes a number");
    assert_refused(formatted("exec %s %s --read-only", DB, log), "--replica follows the log");
    assert_refused(formatted("exec %s %s --replica --create", DB, log), "--create contradicts --replica");
    assert_refused(formatted("load pipe:false data %s", log), "--log is for a Gabbro database");
    assert_refused(formatted("init %s --log localhost", DB), "kafka://");
}

Test(log_flags, a_url_with_a_password_is_refused_and_not_repeated) {
    const outcome result = assert_exit(run_gabbro("init %s --log kafka://ada:hunter2@127.0.0.1:1/none", DB), 2);
    cr_assert_null(strstr(result.err, "hunter2"), "%s", result.err);
    cr_assert_str_empty(result.out);
}

Test(log_flags, a_scratch_copy_is_never_given_the_log) {
    const char *const commands[] = {"run", "bi", "audit"}, *const data = scratch_path("data");
    assert_exit(run_gabbro("generate %s --sf 0.003", data), 0);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_refused(formatted("%s %s %s %s", commands[i], DB, data, absent_log()), "--log needs --in-place");
}

Test(log_flags, an_unreachable_log_gives_status_3_and_creates_nothing) {
    const char *const commands[][2] = {
        {"init", ""},         {"load", "data"},        {"import", "--nodes A=/dev/null"},
        {"exec", "--create"}, {"cypher", "--replica"}, {"compact", ""},
        {"follow", "--once"}};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_exit(run_gabbro("%s %s %s %s </dev/null", commands[i][0], DB, commands[i][1], absent_log()), 3);
        cr_assert_eq(path_kind_of(DB), PATH_MISSING, "%s", commands[i][0]);
    }
}

Test(log_flags, follow_waits_for_kafka_until_it_is_told_to_stop) {
    const char *const notes = scratch_file("notes", "");
    const outcome result = run_shell("\"$GABBRO\" follow %s %s 2>%s & "
                                     "while ! test -s %s && kill -0 $!; do sleep 0.02; done; kill $!; wait $!",
                                     DB, absent_log(), notes, notes);
    assert_exit(result, 0);
    assert_contains(file_content(notes), "Waiting for Kafka");
}

Test(log_flags, a_database_with_no_log_has_nothing_to_detach_or_show) {
    assert_exit(run_gabbro("init %s", DB), 0);
    assert_contains(assert_exit(run_gabbro("detach %s", DB), 0).out, "belongs to no log");
    cr_assert_null(strstr(assert_exit(run_gabbro("stats %s --json", DB), 0).out, "position"));
}

Test(log_flags, exec_with_no_log_has_no_role_and_nothing_to_wait_for) {
    const char *const lines = "{'status':true,'after':0}\n{'status':true,'after':1}\n{'status':true,'after':-1}\n"
                              "{'promote':true}\n{'status':1}\n";
    const outcome result = run_gabbro("exec --create %s %s", DB, scratch_file("requests", double_quoted(lines)));
    cr_assert_str_eq(single_quoted(assert_exit(result, 2).out),
                     "{'role':'none','position':0,'lag_ms':0,'lag_messages':0}\n"
                     "{'error':'waiting for a position needs --log','type':'ArgumentError','detail':''}\n"
                     "{'error':'\\'after\\' takes a position in the log, which is a whole "
                     "number','type':'ArgumentError','detail':''}\n"
                     "{'error':'\\'promote\\' needs --log','type':'ArgumentError','detail':''}\n"
                     "{'error':'\\'status\\' takes only true','type':'ArgumentError','detail':''}\n");
}

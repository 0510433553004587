/* gabbro changes, as a user runs it. Each run has a $TMPDIR of its own, which must be empty afterwards. */
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "tests/support/support.h"

static const char *log_url;

/* In `script`, $LOG is the log, and `write` commits one statement. */
static outcome run_with_log(const char *script) {
    const outcome result =
        run_shell("cd %s && mkdir -p tmp && export TMPDIR=$PWD/tmp LOG=%s && "
                  "write() { \"$GABBRO\" cypher db --log $LOG \"$1\" >/dev/null 2>&1; } && { %s; }",
                  scratch_path(""), log_url, script);
    cr_assert_str_eq(run_shell("ls -A %s", scratch_path("tmp")).out, "");
    return result;
}

#define CHANGES "\"$GABBRO\" changes --log $LOG "
#define POSITIONS " >lines && cut -d , -f 1 lines | cut -d : -f 2 | xargs"

static void choose_log(void) {
    const char *const broker = getenv("GABBRO_TEST_KAFKA");
    if (!broker)
        cr_skip_test("it needs a broker; `make test-kafka` starts one");
    log_url = formatted("kafka://%s/changes-%d-%ld", broker, getpid(), clock_wall_ms());
}

TestSuite(kafka_changes, .init = choose_log);

Test(kafka_changes, a_consumer_resumes_exactly_from_the_log_or_from_a_backup) {
    cr_assert_str_eq(assert_exit(run_with_log(CHANGES "--once"), 0).out, "");
    assert_exit(run_with_log("write 'CREATE (:A {x: 1})' && \"$GABBRO\" backup db saved && "
                             "write 'MATCH (a) SET a.x = 2; MATCH (a) DELETE a'"),
                0);
    cr_assert_str_eq(run_with_log(CHANGES "--once" POSITIONS).out, "1 2 3 4\n");
    const char *const all = file_content(scratch_path("lines"));
    cr_assert_str_eq(run_with_log(CHANGES "--once --after 3" POSITIONS).out, "4\n");
    cr_assert_str_eq(run_with_log(CHANGES "--once --from saved --after 3" POSITIONS).out, "4\n");
    cr_assert_str_eq(run_with_log(CHANGES "--once --from saved" POSITIONS).out, "3 4\n");
    assert_contains(all, file_content(scratch_path("lines")));

    const outcome early = assert_exit(run_with_log(CHANGES "--once --from saved --after 1"), 2);
    assert_contains(early.err, "saved is at position 2");
    cr_assert_str_eq(early.out, "");
    assert_contains(assert_exit(run_with_log(CHANGES "--once >/dev/full"), 3).err, "cannot write the output");
}

Test(kafka_changes, it_waits_for_a_first_commit_and_prints_each_at_once_until_a_signal) {
    const outcome result =
        run_with_log("mkfifo out && { " CHANGES ">out & } && exec 3<out && write 'CREATE (:A)' && "
                     "head -n 2 <&3 && kill $! && wait $!");
    assert_contains(assert_exit(result, 130).out, "{\"position\":2,\"nodes\":[{\"change\":\"created\"");
}

Test(kafka_changes, a_consumer_that_leaves_or_stalls_does_not_keep_it_running) {
    assert_exit(run_with_log("write 'UNWIND range(1, 5000) AS i CREATE (:A {i: i})'"), 0);
    assert_exit(run_with_log(CHANGES "| head -n 2 >/dev/null"), 0);
    assert_exit(run_with_log(CHANGES "| head -c 1 >/dev/null"), 0);
    assert_exit(run_with_log("mkfifo out && { " CHANGES ">out & } && exec 3<out && head -c 999 <&3 && kill $! && "
                             "wait $!"),
                130);
}

Test(kafka_changes, bad_usage_is_refused_with_its_cause) {
    assert_contains(assert_exit(run_gabbro("changes"), 2).err, "needs --log");
    assert_contains(assert_exit(run_with_log(CHANGES "--after -1"), 2).err, "--after");
    assert_contains(assert_exit(run_with_log(CHANGES "--from missing"), 2).err, "missing");
    assert_contains(assert_exit(run_with_log("\"$GABBRO\" init db && " CHANGES "--from db"), 2).err,
                    "db belongs to no log");
}

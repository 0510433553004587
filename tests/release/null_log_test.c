/* The functions of log.h, given NULL for each pointer in turn, as in null_test.c. */
#include <gabbro/gabbro.h>

#include "tests/support/support.h"

#define assert_misuse(call) cr_expect_eq(call, GB_MISUSE, "%s", #call)

Test(null_log, describing_a_log) {
    const char *const url = "kafka://127.0.0.1:1/none";
    gb_log *log;
    assert_misuse(gb_log_create(NULL, NULL, &log));
    assert_misuse(gb_log_create(url, NULL, NULL));
    assert_misuse(gb_log_create(url, &(gb_log_options){0}, &log));
    assert_ok(gb_log_create(url, NULL, &log));
    gb_log_free(log);
    gb_log_free(NULL);
}

Test(null_log, using_a_database) {
    assert_misuse(gb_db_await(NULL, 1, 0));
    assert_misuse(gb_db_promote(NULL));
    assert_misuse(gb_db_detach(NULL));
    assert_misuse(gb_db_log_status(NULL));
    cr_expect_eq(gb_db_position(NULL), 0);
    cr_expect_eq(gb_db_role(NULL), GB_ROLE_NONE);
}

#include "tests/support/postgres.h"

#include <stdlib.h>
#include <unistd.h>

#include "tests/support/support.h"

static const char *running_url;

static void stop_server(void) { run_shell("scripts/postgres.sh stop '%s'", running_url); }

const char *throwaway_postgres(const char *settings) {
    cr_assert_null(running_url, "a test has one server");
    const outcome started =
        assert_exit(run_shell("scripts/postgres.sh start --owner %d fsync=off %s", getpid(), settings), 0);
    running_url = formatted("%.*s", (int)strcspn(started.out, "\n"), started.out);
    atexit(stop_server);
    return running_url;
}

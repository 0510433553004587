/* The driver with nothing but updates, one at a time. */
#include "workload/driver/driver.h"

typedef struct applying {
    const progress *listener;
    uint64_t applied;
} applying;

static bool tell_progress(void *context, const run_status *status) {
    enum { STEPS = 1000 };
    applying *const work = context;
    work->applied = status->operations;
    return progress_report(work->listener, "applying updates", (uint64_t)(status->done_fraction * STEPS), STEPS) ==
           GB_OK;
}

gb_status driver_apply(gb_db *db, update_feed *feed, int64_t until_ms, const progress *listener,
                       uint64_t *applied) {
    applying work = {.listener = listener};
    driver_settings settings = driver_settings_default();
    settings.mode = MODE_UPDATES_ONLY;
    settings.threads = 1;
    settings.until_ms = until_ms;
    settings.stops_at_error = true;
    settings.hooks = (driver_hooks){.context = &work, .status = tell_progress};
    target *system;
    TRY(target_open_gabbro(db, &system));
    const gb_status status = driver_run(system, feed, NULL, &settings, NULL);
    system->close(system);
    if (applied)
        *applied = work.applied;
    return status;
}

/* Checks a database against the acknowledgements, the reference copy, and its own invariants. */
#include "workload/harness/audit/judge.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/machine.h"
#include "workload/harness/audit/compare.h"
#include "workload/harness/audit/compare_rows.h"
#include "workload/snb/dataset/snapshot.h"

enum { MAX_FINDINGS = 20 };

typedef struct counter {
    judge *owner;
    uint64_t *count;
} counter;

static void count_finding(void *context, const char *words) {
    const counter *const into = context;
    ++*into->count;
    if (into->owner->finding_count++ < MAX_FINDINGS)
        buffer_add(into->owner->findings, words, strlen(words) + 1);
}

gb_status judge_damage(judge *self, gb_status status, verdict *found) {
    if (status != GB_DAMAGED)
        return status;
    if (found->problems == 0)
        count_finding(&(counter){self, &found->problems}, gb_status_message(status));
    return GB_OK;
}

/* The judge has two databases open, and they share one budget. */
static gb_status open_in_half_budget(const judge *self, const char *path, uint32_t flags, gb_db **db) {
    gb_options options = gb_options_default();
    options.flags = flags;
    options.memory_bytes = max_u64(machine_budget_bytes(self->options.memory_bytes) / 2, 16 * MIB);
    return gb_db_open(path, &options, db);
}

static gb_status read_held(judge *self, gb_db *db) {
    target *system;
    TRY(target_open_gabbro(db, &system));
    progress_record record = {0};
    const gb_status status = target_progress(system, &record);
    system->close(system);
    self->held = record.applied;
    return status;
}

gb_status judge_open(judge *self, const char *path, const char *reference_path) {
    gb_db *db;
    TRY(open_in_half_budget(self, path, GB_OPEN_READ_ONLY, &db));
    gb_status status = read_held(self, db);
    if (status == GB_OK)
        status = gb_db_backup(db, reference_path);
    gb_db_close(db);
    TRY(status);
    TRY(open_in_half_budget(self, reference_path, GB_OPEN_RELAXED, &self->reference));
    return gb_db_detach(self->reference);
}

gb_status judge_open_loaded(judge *self, const char *data, const file_format *format, const char *reference_path) {
    buffer summary = {0};
    const gb_status status = snapshot_load(reference_path, data, 0, format, self->listener, &summary);
    buffer_free(&summary);
    TRY(status);
    return open_in_half_budget(self, reference_path, GB_OPEN_RELAXED, &self->reference);
}

void judge_close(judge *self) {
    gb_db_close(self->reference);
    self->reference = NULL;
}

static void count_lost(judge *self, const _Atomic uint64_t *acknowledged, verdict *found) {
    for (uint64_t position = self->held.prefix; position < self->feed->summary.updates; position++) {
        if (!(acknowledged[position / 64] >> position % 64 & 1) || applied_has(&self->held, position))
            continue;
        char words[96];
        (void)snprintf(words, sizeof words, "update %" PRIu64 " of the stream was acknowledged, and is absent",
                       position);
        count_finding(&(counter){self, &found->lost}, words);
    }
}

static bool report_progress(void *context, const run_status *status) {
    (void)status;
    const judge *const self = context;
    return progress_report(self->listener, "updating the reference", 0, 0) == GB_OK;
}

static gb_status update_reference(judge *self) {
    driver_settings settings = driver_settings_default();
    settings.mode = MODE_UPDATES_ONLY;
    settings.threads = 1;
    settings.only = &self->held;
    settings.hooks = (driver_hooks){.context = self, .status = report_progress};
    target *system;
    TRY(target_open_gabbro(self->reference, &system));
    const gb_status status = driver_run(system, self->feed, NULL, &settings, NULL);
    system->close(system);
    return status;
}

static gb_status examine(judge *self, gb_db *db, const _Atomic uint64_t *acknowledged, verdict *found) {
    TRY(read_held(self, db));
    count_lost(self, acknowledged, found);
    TRY(update_reference(self));
    TRY(graphs_compare(db, self->reference, self->listener, count_finding, &(counter){self, &found->partial}));
    TRY(progress_report(self->listener, "checking", 0, 0));
    TRY(gb_db_warm(db)); /* for the check to compare with storage */
    TRY(gb_db_check(db, count_finding, &(counter){self, &found->problems}));
    return gb_snb_check(db, count_finding, &(counter){self, &found->problems});
}

gb_status judge_database(judge *self, const char *path, const _Atomic uint64_t *acknowledged, verdict *found) {
    gb_db *db = NULL;
    gb_status status = open_in_half_budget(self, path, GB_OPEN_READ_ONLY, &db);
    if (status == GB_OK)
        status = examine(self, db, acknowledged, found);
    status = judge_damage(self, status, found);
    gb_db_close(db);
    return status == GB_OK ? buffer_status(self->findings) : status;
}

static gb_status examine_target(judge *self, target *system, const _Atomic uint64_t *acknowledged, verdict *found) {
    TRY(driver_find_start(system, &self->feed->summary, &self->held));
    count_lost(self, acknowledged, found);
    TRY(update_reference(self));
    return rows_compare(system, self->reference, self->listener, count_finding, &(counter){self, &found->partial});
}

/* GB_INVALID means that the system answered a read with an error, or with what was never written. */
gb_status judge_target(judge *self, target *system, const _Atomic uint64_t *acknowledged, verdict *found) {
    const gb_status status = examine_target(self, system, acknowledged, found);
    TRY(judge_damage(self, status == GB_INVALID ? FAIL(GB_DAMAGED, "%s", gb_status_message(status)) : status,
                     found));
    return buffer_status(self->findings);
}

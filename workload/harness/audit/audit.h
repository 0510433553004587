/* The durability audit. It runs the Interactive workload in a child process, crashes that, has another child
 * recover, and verifies the whole database; and repeats this. docs/audit.md describes the method. */
#ifndef WORKLOAD_HARNESS_AUDIT_AUDIT_H
#define WORKLOAD_HARNESS_AUDIT_AUDIT_H

#include <gabbro/log.h>

#include "base/text/json_writer.h"
#include "workload/harness/audit/disk.h"
#include "workload/harness/driver/driver.h"

/* The child is this same executable, started with this one argument. It must then call audit_child_main(). */
#define AUDIT_CHILD_COMMAND "audit-child"
gb_status audit_child_main(void);

/* When a crash happens. An *aim* is the moment that was planned; the crash may land at another. */
typedef enum crash_moment {
    MOMENT_RANDOM,
    MOMENT_COMMIT,
    MOMENT_CASCADE,
    MOMENT_FLUSH,
    MOMENT_COMPACTION,
    MOMENT_RECOVERY, /* a random crash, and then more while it is being recovered from */
    MOMENT_AIMS,     /* as an aim: each of the above in turn */
    MOMENT_IDLE      /* never an aim: the child finished its updates before the crash came */
} crash_moment;

extern const char *const crash_aim_names[MOMENT_AIMS + 1]; /* ends with NULL */
const char *crash_moment_name(crash_moment moment);

static inline bool update_cascades(gb_snb_op op) {
    return op == GB_SNB_DEL1 || op == GB_SNB_DEL4 || op == GB_SNB_DEL6 || op == GB_SNB_DEL7;
}

typedef enum crash_kinds { CRASHES_KILL, CRASHES_POWER_LOSS, CRASHES_ALTERNATE } crash_kinds;

typedef struct audit_settings {
    const char *path;    /* of the database, which is changed, and which no one has open for writing */
    gb_options options;  /* with no schema and no log */
    const char *log_url; /* of the log that each child becomes the writer of; or NULL */
    gb_log_options log_options;
    const dataset *data;
    file_format format; /* the user's file flags for the data set */
    snb_version workload;
    plan_kind plans;        /* of the process that is crashed; the reference always has those in C */
    driver_settings driver; /* with updates, no hooks and no log; its seed also decides the crashes */
    uint64_t crashes;
    crash_kinds kinds;
    crash_moment aim;
    const progress *listener;
} audit_settings;

typedef struct verdict {
    uint64_t lost;     /* acknowledged updates that are absent */
    uint64_t partial;  /* differences from the graph that the surviving updates make */
    uint64_t problems; /* that the integrity checks, or recovery itself, found */
} verdict;

static inline bool verdict_is_clean(verdict found) { return !found.lost && !found.partial && !found.problems; }

typedef struct crash_record {
    bool is_power_loss;
    crash_moment during; /* where it landed, whatever the aim */
    disk_account disk;
    double at_seconds;
    uint64_t acknowledged; /* updates, since the previous crash */
    uint64_t held;         /* how many of the stream's updates the database held afterwards */
    double recovery_ms;    /* from starting the process to its first answer */
    verdict found;
} crash_record;

/* Its times count running the workload and recovering, and leave out judging the crashes. */
typedef struct audit_results {
    bool passed;
    feed_summary stream;
    VECTOR(crash_record) crashes; /* an audit ends at the first that fails */
    VECTOR(run_sample) timeline;
    verdict at_end;  /* of the state after the rest of the stream and an orderly close */
    uint64_t held;   /* how many updates the database held when it was last judged */
    uint64_t errors; /* operations that were refused */
    buffer findings; /* the first few faults in words, each ending with a NUL */
} audit_results;

/* Whether the timeline needs another sample. The interval between them grows with the time so far. */
bool audit_sample_is_due(double sampled_seconds, double now_seconds);

/* GB_OK means that the audit ran; `passed` is its outcome. `results` needs audit_results_free() whatever the
 * status. Its own files go in a folder beside the database, which it removes. */
gb_status audit_run(const audit_settings *settings, audit_results *results);
void audit_results_free(audit_results *results);

/* Adds the results' members to an open object. */
void audit_add_json(json_writer *json, const audit_results *results);

#endif

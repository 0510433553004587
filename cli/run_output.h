/* What `gabbro run` shows: the live line, the table or JSON, and the files of --out. */
#ifndef CLI_RUN_OUTPUT_H
#define CLI_RUN_OUTPUT_H

#include "cli/target.h"
#include "cli/workload.h"

typedef struct run_record {
    workload_request request;
    update_feed feed;
    run_results *results; /* of the latest run */
    buffer notes;         /* each ends in a NUL */
} run_record;

/* Says something on standard error now, and keeps it for the JSON and the report. */
void run_note(run_record *record, const char *format, ...) PRINTF_LIKE(2);

/* A driver_hooks.status whose context is the run_record. It asks to stop on Ctrl-C. */
bool run_show_status(void *record, const run_status *status);

/* No error, and on time if there was a schedule. */
bool run_has_passed(const run_record *record);

gb_status run_publish(const invocation *call, const run_record *record, const opened_target *opened);

#endif

/* The command's exit statuses, on which scripts rely. */
#ifndef CLI_EXIT_STATUS_H
#define CLI_EXIT_STATUS_H

#include <gabbro/status.h>
#include <stdint.h>

enum { EXIT_DONE = 0, EXIT_CHECK_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_STORAGE = 3, EXIT_INTERRUPTED = 130 };

typedef struct exit_meaning {
    int32_t status;
    const char *meaning; /* NULL ends the list */
} exit_meaning;

extern const exit_meaning exit_meanings[];

int32_t exit_status_of(gb_status status);

#endif

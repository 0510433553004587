/* Writing to the *consumer*, the program that reads standard output. It may stall or go away at any time, and
 * neither may keep the command from removing its scratch replica. */
#ifndef CLI_CHANGES_CONSUMER_H
#define CLI_CHANGES_CONSUMER_H

#include "base/buffer.h"

/* From here on, a closed pipe and the signals of terminal_progress() do not end the process. */
void consumer_begin(void);

/* Writes `pending` and empties it. GB_CANCELLED: a signal has arrived, or the pipe is closed. */
gb_status consumer_write(buffer *pending);

/* Waits a short while, with the same status. */
gb_status consumer_pause(uint32_t pause_ms);

/* If the pipe was closed, this ends the process as SIGPIPE would have. Call it after cleaning up. */
void consumer_end(void);

#endif

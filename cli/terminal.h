/* Standard error as a person sees it: notes, one live line, colour, and Ctrl-C. Any thread may call these. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "base/progress.h"

/* A listener that draws a bar, on a terminal only. From this call on, SIGINT, SIGTERM and SIGHUP make it ask the
 * work to stop and tidy up; a second Ctrl-C ends the process. */
const progress *terminal_progress(void);
bool terminal_interrupted(void);

void terminal_note(const char *format, ...) PRINTF_LIKE(1);      /* a line that stays */
void terminal_live_line(const char *format, ...) PRINTF_LIKE(1); /* replaces the last; on a terminal only */
void terminal_clear_line(void);

typedef enum tone { TONE_PLAIN, TONE_GOOD, TONE_WARNING, TONE_BAD, TONE_HEADING } tone;

/* The escape code for standard output; "" unless that is a terminal and NO_COLOR is unset. */
const char *terminal_tone(tone wanted);

#endif

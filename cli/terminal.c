#include "cli/terminal.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/clock.h"

enum { BAR_WIDTH = 24, REDRAW_INTERVAL_MS = 100 };

static atomic_bool interrupted;
static atomic_bool line_is_drawn;
static _Atomic uint64_t next_redraw_ns;

static void on_signal(int number) {
    (void)number;
    interrupted = true;
}

bool terminal_interrupted(void) { return interrupted; }

static bool draw_bar(void *context, const char *stage, uint64_t done, uint64_t total) {
    static const char filled[BAR_WIDTH + 1] = "########################";
    (void)context;
    const uint64_t now_ns = clock_now_ns();
    if (now_ns >= next_redraw_ns) {
        next_redraw_ns = now_ns + REDRAW_INTERVAL_MS * NS_PER_MS;
        const double share = total ? (double)min_u64(done, total) / (double)total : 0;
        if (total)
            terminal_live_line("[%-*.*s] %3.0f%%  %s", BAR_WIDTH, (int32_t)(share * BAR_WIDTH), filled, share * 100,
                               stage);
        else if (done)
            terminal_live_line("%s: %" PRIu64, stage, done);
        else
            terminal_live_line("%s", stage);
    }
    return !interrupted;
}

const progress *terminal_progress(void) {
    static const progress listener = {.report = draw_bar};
    const struct sigaction once = {.sa_handler = on_signal, .sa_flags = (int)(SA_RESTART | SA_RESETHAND)};
    const struct sigaction always = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &always, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* nohup is respected */
        sigaction(SIGHUP, &always, NULL);
    return &listener;
}

void terminal_clear_line(void) {
    if (atomic_exchange(&line_is_drawn, false))
        fputs("\r\033[K", stderr);
}

void terminal_live_line(const char *format, ...) {
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
        return;
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\r%.*s\033[K", window.ws_col ? window.ws_col - 1 : 79, line);
    line_is_drawn = true;
}

void terminal_note(const char *format, ...) {
    flockfile(stderr);
    terminal_clear_line();
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    funlockfile(stderr);
}

const char *terminal_tone(tone wanted) {
    static const char *const codes[] = {[TONE_PLAIN] = "\033[0m",
                                        [TONE_GOOD] = "\033[32m",
                                        [TONE_WARNING] = "\033[33m",
                                        [TONE_BAD] = "\033[31m",
                                        [TONE_HEADING] = "\033[1m"};
    const char *const refusal = getenv("NO_COLOR");
    return isatty(STDOUT_FILENO) && !(refusal && refusal[0]) ? codes[wanted] : "";
}

#include "cli/changes/consumer.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text/printable.h"
#include "cli/terminal.h"

enum { STALL_CHECK_MS = 100 };

static atomic_bool is_closed;
static bool is_terminal, may_stall;
static struct sigaction inherited; /* for SIGPIPE */

void consumer_begin(void) {
    struct stat output;
    is_terminal = isatty(STDOUT_FILENO);
    may_stall = fstat(STDOUT_FILENO, &output) != 0 || !S_ISREG(output.st_mode);
    terminal_progress();
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, &inherited);
}

static gb_status consumer_status(void) {
    if (is_closed)
        return FAIL(GB_CANCELLED, "the output was closed");
    return terminal_interrupted() ? FAIL(GB_CANCELLED, "interrupted") : GB_OK;
}

/* A pipe that is ready takes PIPE_BUF bytes without blocking, so a signal is noticed even if nobody reads. */
static gb_status write_text(slice text) {
    while (text.size > 0) {
        TRY(consumer_status());
        if (may_stall && poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, STALL_CHECK_MS) <= 0)
            continue;
        const ssize_t written =
            write(STDOUT_FILENO, text.data, may_stall ? min_u64(text.size, PIPE_BUF) : text.size);
        if (written >= 0)
            text = slice_of(text.data + written, text.size - (size_t)written);
        else if (errno == EPIPE)
            is_closed = true;
        else if (errno != EINTR && errno != EAGAIN)
            return FAIL_ERRNO("cannot write the output");
    }
    return GB_OK;
}

gb_status consumer_write(buffer *pending) {
    buffer escaped = {.failed = pending->failed};
    if (is_terminal)
        printable_add_lines(&escaped, buffer_text(pending), pending->size);
    const gb_status status =
        escaped.failed ? FAIL_NO_MEMORY() : write_text(buffer_slice(is_terminal ? &escaped : pending));
    buffer_free(&escaped);
    buffer_truncate(pending, 0);
    return status;
}

/* With no events asked for, poll() reports only that the other end is gone. */
gb_status consumer_pause(uint32_t pause_ms) {
    if (poll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, (int)pause_ms) > 0)
        is_closed = true;
    return consumer_status();
}

void consumer_end(void) {
    sigaction(SIGPIPE, &inherited, NULL);
    if (is_closed)
        (void)raise(SIGPIPE);
}

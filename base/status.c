#include "base/status.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local failure latest;

const char *gb_status_name(gb_status status) {
    static const char *const names[] = {
        [GB_OK] = "ok",
        [GB_NOT_FOUND] = "not found",
        [GB_CONFLICT] = "conflict",
        [GB_DUPLICATE] = "duplicate",
        [GB_MISSING_NODE] = "missing node",
        [GB_CONSTRAINT] = "constraint broken",
        [GB_INVALID] = "invalid input",
        [GB_MISUSE] = "misuse",
        [GB_READ_ONLY] = "read-only",
        [GB_BUSY] = "in use",
        [GB_NO_MEMORY] = "out of memory",
        [GB_IO_ERROR] = "I/O error",
        [GB_DAMAGED] = "damaged",
        [GB_UNSUPPORTED] = "unsupported",
        [GB_CANCELLED] = "cancelled",
        [GB_UNAVAILABLE] = "unavailable",
        [GB_UNCERTAIN] = "uncertain",
        [GB_FENCED] = "fenced",
    };
    return (size_t)status < COUNT_OF(names) ? names[status] : "unknown status";
}

const char *gb_status_message(gb_status status) {
    return status != GB_OK && status == latest.status ? latest.message : gb_status_name(status);
}

static void record(gb_status status, const char *cause, const char *format, va_list arguments) {
    char message[MESSAGE_BYTES]; /* apart from `latest`, into which the arguments may point */
    (void)vsnprintf(message, sizeof message, format, arguments);
    if (cause) {
        const size_t length = strlen(message);
        (void)snprintf(message + length, sizeof message - length, ": %s", cause);
    }
    latest.status = status;
    memcpy(latest.message, message, strlen(message) + 1);
}

void status_record(gb_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(status, NULL, format, arguments);
    va_end(arguments);
}

void status_record_errno(const char *format, ...) {
    char words[128];
    const char *const cause = strerror_r(errno, words, sizeof words);
    va_list arguments;
    va_start(arguments, format);
    record(GB_IO_ERROR, cause, format, arguments);
    va_end(arguments);
}

void status_prefix(gb_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(status, gb_status_message(status), format, arguments);
    va_end(arguments);
}

gb_status failure_keep(failure *kept, gb_status status) {
    if (status != GB_OK && kept->status == GB_OK) {
        kept->status = status;
        (void)snprintf(kept->message, sizeof kept->message, "%s", gb_status_message(status));
    }
    return status;
}

gb_status failure_raise(const failure *kept) {
    return kept->status == GB_OK ? GB_OK : FAIL(kept->status, "%s", kept->message);
}

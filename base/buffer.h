/* A growing byte string, always NUL-terminated. Zeroed, it is empty. Running out of memory is remembered, so a
 * writer appends freely and asks buffer_status() once. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/bytes.h"
#include "base/status.h"

typedef struct buffer {
    char *data; /* NULL until something is appended */
    size_t size;
    size_t capacity;
    bool failed;
} buffer;

/* Appends `size` bytes for the caller to fill, and returns them; NULL when memory runs out. */
char *buffer_extend(buffer *out, size_t size);

void buffer_reserve(buffer *out, size_t size); /* so that appending that much allocates nothing */

void buffer_add(buffer *out, const void *data, size_t size);
void buffer_add_char(buffer *out, char character);
void buffer_add_text(buffer *out, const char *text);
void buffer_add_int(buffer *out, int64_t integer);
void buffer_add_double(buffer *out, double real); /* the fewest digits that read back exactly; 38 is "38.0" */
void buffer_printf(buffer *out, const char *format, ...) PRINTF_LIKE(2);

static inline const char *buffer_text(const buffer *out) { return out->data ? out->data : ""; }
static inline slice buffer_slice(const buffer *out) { return slice_of(out->data, out->size); }
static inline gb_status buffer_status(const buffer *out) { return out->failed ? FAIL_NO_MEMORY() : GB_OK; }

void buffer_truncate(buffer *out, size_t size); /* keeps its memory */
void buffer_free(buffer *out);

#endif

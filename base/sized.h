/* Reading a caller's struct that starts with its `size`, and so may be of an earlier or a later release. */
#ifndef BASE_SIZED_H
#define BASE_SIZED_H

#include "base/bytes.h"
#include "base/status.h"

/* Copies what both releases know of `given` over `own`, which holds the defaults. NULL leaves those. `min_size` is
 * that of the struct's first release, and `name` is that of its type. */
static inline gb_status sized_read(const void *given, size_t min_size, const char *name, void *own,
                                   size_t own_size) {
    if (!given)
        return GB_OK;
    const uint32_t size = load_u32(given);
    if (size < min_size)
        return FAIL(GB_MISUSE, "the `size` of the %s is not set", name);
    for (size_t at = own_size; at < size; at++)
        if (((const uint8_t *)given)[at] != 0)
            return FAIL(GB_UNSUPPORTED, "an option is set that only a later release knows");
    memcpy(own, given, min_u64(size, own_size));
    return GB_OK;
}

#endif

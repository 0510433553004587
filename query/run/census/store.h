/* Zeroed memory for the arrays of a census. A fresh array is filled about as fast as the kernel can supply its
 * pages, so large ones are in mappings that ask for huge pages. All of it counts towards the allowance. */
#ifndef QUERY_RUN_CENSUS_STORE_H
#define QUERY_RUN_CENSUS_STORE_H

#include "query/values/pool.h"

/* Start from `(store){.small.allowance = ...}`. */
typedef struct store {
    pool small;
    struct mapping *mappings; /* the newest first */
} store;

/* NULL, with a message recorded for GB_NO_MEMORY, if there is none. */
void *store_alloc(store *from, uint64_t count, size_t item_size);

/* Points `pointer` at `count` new items of its type, or returns GB_NO_MEMORY from the calling function. */
#define STORE_NEW(from, pointer, count)                                       \
    do {                                                                      \
        (pointer) = store_alloc(from, count, sizeof(__typeof__(*(pointer)))); \
        if (!(pointer))                                                       \
            return GB_NO_MEMORY;                                              \
    } while (0)

void store_free(store *from); /* it may be used again */

#endif

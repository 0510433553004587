#include "query/run/census/store.h"

#include "base/machine.h"
#include "base/spill/paged.h"

/* A small allowance cannot spare what rounding up to huge pages wastes. */
enum { HUGE_PAGE_BYTES = 2 << 20, MIN_MAPPED_BYTES = 64 << 10, MIN_ALLOWANCE_TO_MAP = 16 * HUGE_PAGE_BYTES };

/* It is at the start of its own pages. */
typedef struct mapping {
    struct mapping *older;
    uint64_t size;
    uint64_t used;
} mapping;

static mapping *add_mapping(store *to, uint64_t wanted) {
    const uint64_t size = round_up(wanted + CACHE_LINE_BYTES, HUGE_PAGE_BYTES);
    if (allowance_charge(to->small.allowance, size) != GB_OK)
        return NULL;
    mapping *const added = pages_allocate(size);
    if (!added) {
        allowance_refund(to->small.allowance, size);
        (void)FAIL_NO_MEMORY();
        return NULL;
    }
    *added = (mapping){to->mappings, size, CACHE_LINE_BYTES};
    return to->mappings = added;
}

void *store_alloc(store *from, uint64_t count, size_t item_size) {
    const uint64_t size = round_up(max_u64(count, 1) * item_size, CACHE_LINE_BYTES);
    if (size < MIN_MAPPED_BYTES || from->small.allowance->limit_bytes < MIN_ALLOWANCE_TO_MAP) {
        void *const memory = pool_alloc(&from->small, 1, size);
        return memory ? memset(memory, 0, size) : NULL;
    }
    mapping *with_room = from->mappings;
    while (with_room && with_room->size - with_room->used < size)
        with_room = with_room->older;
    if (!with_room && !(with_room = add_mapping(from, size)))
        return NULL;
    with_room->used += size;
    return (uint8_t *)with_room + with_room->used - size;
}

void store_free(store *from) {
    while (from->mappings) {
        const mapping newest = *from->mappings;
        pages_free(from->mappings, newest.size);
        allowance_refund(from->small.allowance, newest.size);
        from->mappings = newest.older;
    }
    pool_free(&from->small);
}

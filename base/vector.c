#include "base/vector.h"

#include "base/bytes.h"

gb_status vector_grow(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    const size_t grown = max_u64(max_u64(wanted, 8), *capacity * 2);
    size_t bytes;
    if (__builtin_mul_overflow(grown, item_size, &bytes))
        return FAIL_NO_MEMORY();
    void *array;
    memcpy(&array, items, sizeof array);
    array = realloc(array, bytes);
    if (!array)
        return FAIL_NO_MEMORY();
    memcpy(items, &array, sizeof array);
    *capacity = grown;
    return GB_OK;
}

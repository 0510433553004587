/* Byte strings, and integers at any alignment within them. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored values are little-endian, and read in place");

#define KIB (UINT64_C(1) << 10)
#define MIB (UINT64_C(1) << 20)
#define GIB (UINT64_C(1) << 30)

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef struct slice {
    const uint8_t *data;
    size_t size;
} slice;

static inline slice slice_of(const void *data, size_t size) { return (slice){data, size}; }

static inline bool slice_equal(slice a, slice b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline int32_t slice_compare(slice a, slice b) {
    const size_t shared = a.size < b.size ? a.size : b.size;
    const int32_t order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

/* memcpy that accepts NULL with a size of 0. */
static inline void copy_bytes(void *to, const void *from, size_t size) {
    if (size)
        memcpy(to, from, size);
}

static inline uint16_t load_u16(const void *at) {
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return value;
}
static inline uint32_t load_u32(const void *at) {
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}
static inline uint64_t load_u64(const void *at) {
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}
static inline void store_u16(void *at, uint16_t value) { memcpy(at, &value, sizeof value); }
static inline void store_u32(void *at, uint32_t value) { memcpy(at, &value, sizeof value); }
static inline void store_u64(void *at, uint64_t value) { memcpy(at, &value, sizeof value); }

/* Big-endian, for keys: their bytes then sort as their numbers do. */
static inline uint16_t load_be16(const void *at) { return __builtin_bswap16(load_u16(at)); }
static inline uint32_t load_be32(const void *at) { return __builtin_bswap32(load_u32(at)); }
static inline uint64_t load_be64(const void *at) { return __builtin_bswap64(load_u64(at)); }
static inline void store_be16(void *at, uint16_t value) { store_u16(at, __builtin_bswap16(value)); }
static inline void store_be32(void *at, uint32_t value) { store_u32(at, __builtin_bswap32(value)); }
static inline void store_be64(void *at, uint64_t value) { store_u64(at, __builtin_bswap64(value)); }

static inline uint64_t min_u64(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline uint64_t max_u64(uint64_t a, uint64_t b) { return a > b ? a : b; }
static inline int64_t min_i64(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t max_i64(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int32_t compare_i64(int64_t a, int64_t b) { return (a > b) - (a < b); }

/* `step` is a power of two. */
static inline size_t round_up(size_t size, size_t step) { return (size + step - 1) & ~(step - 1); }

#endif

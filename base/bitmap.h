/* Sets of small integers, one bit each, in words that the caller owns. */
#ifndef BASE_BITMAP_H
#define BASE_BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t bitmap_words(size_t bits) { return bits / 64 + 1; }
static inline bool bitmap_has(const uint64_t *words, size_t bit) { return words[bit / 64] >> bit % 64 & 1; }
static inline void bitmap_set(uint64_t *words, size_t bit) { words[bit / 64] |= UINT64_C(1) << bit % 64; }
static inline void bitmap_clear(uint64_t *words, size_t bit) { words[bit / 64] &= ~(UINT64_C(1) << bit % 64); }

/* Sets the bit, and tells whether it is new. */
static inline bool bitmap_add(uint64_t *words, size_t bit) {
    const bool is_new = !bitmap_has(words, bit);
    bitmap_set(words, bit);
    return is_new;
}

#endif

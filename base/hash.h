/* Hashes for tables in memory. They are never stored, and do not resist an adversary. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/bytes.h"

/* A bijection in which every input bit reaches every output bit (the SplitMix64 constants). */
static inline uint64_t hash_u64(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static inline uint64_t hash_bytes(const void *data, size_t size) {
    const uint8_t *at = data;
    uint64_t hash = size * UINT64_C(0x9e3779b97f4a7c15);
    for (; size >= 8; at += 8, size -= 8)
        hash = hash_u64(hash ^ load_u64(at));
    uint64_t tail = 0;
    for (size_t i = 0; i < size; i++)
        tail = tail << 8 | at[i];
    return hash_u64(hash ^ tail);
}

#endif

/* A small seeded generator: the same seed gives the same numbers on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include "base/hash.h"

typedef struct rng {
    uint64_t state;
} rng;

/* Different `stream`s of one seed are independent: one for each thread, or each entity. */
static inline rng rng_seeded(uint64_t seed, uint64_t stream) {
    return (rng){hash_u64(hash_u64(seed + 1) ^ stream)};
}

static inline uint64_t rng_next(rng *random) {
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    return hash_u64(random->state);
}

/* From 0 up to, but not including, `bound`; 0 if that is 0. */
static inline uint64_t rng_below(rng *random, uint64_t bound) {
    return (uint64_t)((__uint128_t)rng_next(random) * bound >> 64);
}

/* From 0 up to, but not including, 1. */
static inline double rng_unit(rng *random) { return (double)(rng_next(random) >> 11) * 0x1p-53; }

static inline bool rng_chance(rng *random, double probability) { return rng_unit(random) < probability; }

#endif

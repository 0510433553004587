/* *Dense blocks*: one property, link or kind of short list of a few thousand consecutive nodes, side by side. A
 * read of many nodes then touches an array that fits in the processor's cache, and not a slot and a version for
 * each.
 *
 * Readers make them from what the cache holds (query/run/dense.h), and the cache keeps them as records in tables of
 * their own, one for each *series*: a *source* table, and a *subject* that tells what is taken from it. A commit
 * that writes a key of the source drops the blocks that cover it. A block is made only once it has been missed
 * often with no such commit in between, so the blocks of nodes that keep changing cost nothing. */
#ifndef ENGINE_CACHE_DENSE_H
#define ENGINE_CACHE_DENSE_H

#include "engine/cache/slots.h"

/* Test builds have tiny blocks, so that small graphs have several. */
#ifdef GABBRO_ASSERTIONS
enum { DENSE_NUMBERS = 4, MISSES_FOR_A_BLOCK = 2 };
#else
enum { DENSE_NUMBERS = 2048, MISSES_FOR_A_BLOCK = DENSE_NUMBERS / 16 };
#endif

/* The cache's table for the series. It is FIRST_DENSE_TABLE, which stays empty, if there is none yet. */
static inline uint32_t dense_table_of(const cache *graph, uint32_t source_table, uint32_t subject) {
    uint32_t series = atomic_load_explicit(&graph->tables[source_table].first_series, memory_order_acquire);
    while (series != 0 && graph->series[series].subject != subject)
        series = graph->series[series].next;
    return FIRST_DENSE_TABLE + series;
}

/* Several blocks may share a counter, and threads may lose each other's counts. Neither changes an answer. */
static inline _Atomic uint16_t *dense_misses_of(cache *graph, uint32_t source_table, uint32_t subject,
                                                uint32_t block) {
    return &graph->dense_misses[(hash_u64((uint64_t)source_table << 32 | subject) + block) % DENSE_COUNTERS];
}

/* Notes that readers have missed the block `count` more times. True if it is now worth making. */
static inline bool dense_note_misses(cache *graph, uint32_t source_table, uint32_t subject, uint32_t block,
                                     uint32_t count) {
    _Atomic uint16_t *const misses = dense_misses_of(graph, source_table, subject, block);
    const uint32_t total = atomic_load_explicit(misses, memory_order_relaxed) + count;
    atomic_store_explicit(misses, total < MISSES_FOR_A_BLOCK ? (uint16_t)total : 0, memory_order_relaxed);
    return total >= MISSES_FOR_A_BLOCK;
}

#endif

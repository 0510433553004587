#include "engine/hints.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "base/hash.h"
#include "base/status.h"

enum { WAYS = 8 };

/* One cache line. A way holds a tag, made of a key's hash and never 0, above a node's number; or 0. */
typedef struct bucket {
    _Atomic uint64_t ways[WAYS];
} bucket;

struct hints {
    bucket *buckets;
    uint64_t count;
    _Atomic uint64_t complete_from[GB_MAX_LABELS]; /* a commit; or 0 */
};

gb_status hints_create(uint64_t bytes, hints **created) {
    *created = NULL;
    const uint64_t count = bytes / sizeof(bucket);
    if (count == 0)
        return GB_OK;
    hints *const table = calloc(1, sizeof *table);
    if (!table)
        return FAIL_NO_MEMORY();
    table->count = count;
    table->buckets = mmap(NULL, count * sizeof(bucket), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (table->buckets == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr) */
        free(table);
        return FAIL_NO_MEMORY();
    }
    madvise(table->buckets, count * sizeof(bucket), MADV_HUGEPAGE);
    *created = table;
    return GB_OK;
}

void hints_free(hints *table) {
    if (table)
        munmap(table->buckets, table->count * sizeof(bucket));
    free(table);
}

/* The label does not choose the bucket, so looking for one key in several labels costs one cache miss. */
static bucket *locate(const hints *table, gb_label label, gb_value key, uint32_t *tag) {
    const uint64_t hash =
        key.type == GB_TEXT ? hash_bytes(key.text, key.length) : hash_u64((uint64_t)key.integer + 1);
    *tag = ((uint32_t)hash + label) | UINT32_C(1) << 31;
    return &table->buckets[(__uint128_t)hash * table->count >> 64];
}

uint32_t hints_guess(const hints *table, gb_label label, gb_value key) {
    if (!table)
        return GB_NONE;
    uint32_t tag;
    bucket *const found = locate(table, label, key, &tag);
    for (size_t i = 0; i < WAYS; i++) {
        const uint64_t way = atomic_load_explicit(&found->ways[i], memory_order_relaxed);
        if (way >> 32 == tag)
            return (uint32_t)way;
    }
    return GB_NONE;
}

void hints_learn(hints *table, gb_label label, gb_value key, uint32_t number) {
    if (!table)
        return;
    uint32_t tag;
    bucket *const found = locate(table, label, key, &tag);
    const uint64_t learned = (uint64_t)tag << 32 | number;
    size_t chosen = number % WAYS;
    for (size_t i = 0; i < WAYS; i++) {
        uint64_t way = atomic_load_explicit(&found->ways[i], memory_order_relaxed);
        if (way == 0 && atomic_compare_exchange_strong(&found->ways[i], &way, learned))
            return;
        if (way >> 32 == tag) {
            chosen = i;
            break;
        }
    }
    atomic_store_explicit(&found->ways[chosen], learned, memory_order_relaxed);
}

void hints_declare_complete(hints *table, gb_label label, uint64_t commit) {
    uint64_t never = 0;
    if (table)
        atomic_compare_exchange_strong(&table->complete_from[label], &never, commit);
}

bool hints_rule_out(const hints *table, gb_label label, gb_value key, uint64_t commit) {
    const uint64_t complete_from = table ? atomic_load(&table->complete_from[label]) : 0;
    if (complete_from == 0 || commit < complete_from || hints_guess(table, label, key) != GB_NONE)
        return false;
    uint32_t tag;
    return atomic_load(&locate(table, label, key, &tag)->ways[WAYS - 1]) == 0;
}

/* Reading dense blocks (engine/cache/dense.h), and making those that are missed often. A block is a view that lasts
 * as long as the transaction, which must be plain and run no statement that writes. */
#ifndef QUERY_RUN_DENSE_H
#define QUERY_RUN_DENSE_H

#include "engine/cache/dense.h"
#include "query/run/execution.h"

/* A smaller batch would not repay the search for a series. */
#ifdef GABBRO_ASSERTIONS
enum { MIN_DENSE_ROWS = 2, MISSES_COUNTED_TOGETHER = 1 };
#else
enum { MIN_DENSE_ROWS = 32, MISSES_COUNTED_TOGETHER = 8 };
#endif

/* What follows a block's header, with a cell for each of its numbers. */
typedef enum dense_layout {
    DENSE_UNFIT,   /* nothing: the lists are too long. It only keeps readers from trying again */
    DENSE_WORDS,   /* int64_t: a property's value, which has the block's type; or DENSE_GAP */
    DENSE_HASHES,  /* uint32_t: dense_hash() of a property's value; 0 for null; or ANY_HASH */
    DENSE_SINGLES, /* uint32_t: the one neighbour's number, or GB_NONE */
    DENSE_LISTS    /* uint16_t: where each list starts, and then where the last ends; and then the numbers */
} dense_layout;

#define DENSE_GAP INT64_MIN /* the value must be read from the record */
enum { ANY_HASH = 2, DENSE_PADDING = 4 };

typedef struct dense_block {
    dense_layout layout;
    gb_type type;
    int64_t bounds[2]; /* the least and the greatest word, or those of all integers if a record has a gap */
    int64_t cells[];   /* DENSE_PADDING more numbers may be read after the last of any list */
} dense_block;

static inline const uint32_t *dense_narrow_cells(const dense_block *block) {
    return (const uint32_t *)(const void *)block->cells;
}
static inline const uint16_t *dense_starts(const dense_block *block) {
    return (const uint16_t *)(const void *)block->cells;
}
static inline const uint32_t *dense_list_numbers(const dense_block *block) {
    return dense_narrow_cells(block) + DENSE_NUMBERS / 2 + 1;
}

static inline uint32_t dense_hash(gb_value value) { return (uint32_t)values_hash(value) | 1; }
static inline bool is_dense_word(gb_type type) { return type == GB_INT || type == GB_DATE || type == GB_TIMESTAMP; }

typedef struct dense_reader {
    gb_txn *tx;
    const side_info *side; /* or NULL, for a property */
    gb_property property;
    dense_layout layout; /* of a property's blocks */
    uint32_t source_table;
    uint32_t subject;
    uint32_t table;
    uint32_t misses;
} dense_reader;

static inline bool may_read_dense(const execution *run) { return run->tx->is_plain && !run->may_write; }

/* The side is a list or a link. */
dense_reader dense_neighbors(gb_txn *tx, const side_info *side);

/* `layout` is DENSE_WORDS or DENSE_HASHES. False if the property has no such blocks. Those of an edge's property go
 * by serial. */
bool dense_values(gb_txn *tx, gb_property property, dense_layout layout, dense_reader *reader);

/* A bound above the numbers that the reader's blocks have anything for. */
uint32_t dense_limit(const dense_reader *reader);

/* The block that covers the number, if the cache has it; or NULL. */
static inline const dense_block *dense_peek(const dense_reader *reader, uint32_t number) {
    const cache_word word =
        cache_find_quickly(reader->tx->cache, reader->table, number / DENSE_NUMBERS, reader->tx->kv.commit);
    return LIKELY(word_is_version(word)) ? (const dense_block *)(const void *)cached_record(word).data : NULL;
}

/* Notes that many misses of the block, and makes it if that is now worth it; or else returns NULL. */
const dense_block *dense_miss(dense_reader *reader, uint32_t number, uint32_t count);

/* The block that covers the number, or NULL. It may be DENSE_UNFIT. */
static inline const dense_block *dense_block_of(dense_reader *reader, uint32_t number) {
    const dense_block *const block = dense_peek(reader, number);
    if (LIKELY(block) || ++reader->misses % MISSES_COUNTED_TOGETHER != 0)
        return block;
    return dense_miss(reader, number, MISSES_COUNTED_TOGETHER);
}

#endif

#include "query/run/dense.h"

#include <stdlib.h>

#include "engine/graph/lookups.h"
#include "engine/graph/neighbors.h"
#include "engine/graph/read.h"
#include "query/run/calls.h"

enum {
    MAX_ENTRIES = 16 * DENSE_NUMBERS,  /* of a block's lists together */
    MAX_UNCACHED = DENSE_NUMBERS / 64, /* a block is not worth reads of storage, or many gaps */
    MAX_BLOCK_BYTES = sizeof(dense_block) + sizeof(uint32_t) * (DENSE_NUMBERS / 2 + 1 + MAX_ENTRIES + DENSE_PADDING)
};
_Static_assert(MAX_ENTRIES <= UINT16_MAX, "a list's start has 16 bits");

static uint32_t subject_of(dense_layout layout, uint32_t number) { return (uint32_t)layout << 16 | number; }

dense_reader dense_neighbors(gb_txn *tx, const side_info *side) {
    const uint32_t source_table = side->kind == SIDE_LINK ? side->label : side->table;
    const uint32_t subject = subject_of(DENSE_LISTS, side->type);
    return (dense_reader){
        tx, side, GB_NONE, DENSE_LISTS, source_table, subject, dense_table_of(tx->cache, source_table, subject), 0};
}

bool dense_values(gb_txn *tx, gb_property property, dense_layout layout, dense_reader *reader) {
    const property_info *const wanted = schema_property(tx->schema, property);
    const uint32_t source_table = table_of_values(tx, wanted),
                   subject = subject_of(layout, property_position(property));
    if (source_table == GB_NONE ||
        (layout == DENSE_WORDS &&
         (wanted->flags & GB_LIST_OF || !(is_dense_word(wanted->type) || wanted->type == GB_DATETIME))))
        return false;
    *reader = (dense_reader){
        tx, NULL, property, layout, source_table, subject, dense_table_of(tx->cache, source_table, subject), 0};
    return true;
}

uint32_t dense_limit(const dense_reader *reader) {
    if (reader->side)
        return node_limit(reader->tx, reader->side->label);
    const uint32_t owner = property_owner(reader->property);
    return property_is_of_edge(reader->property) ? reader->tx->db->next_serial[owner]
                                                 : node_limit(reader->tx, owner);
}

/* ---- Making blocks. Each of these returns the bytes of the block, or 0 if too much of it is not cached. ---- */

typedef struct draft {
    const dense_reader *reader;
    dense_block *block;
    uint32_t first;
    uint32_t count; /* of its numbers that are below the limit */
} draft;

static void put_word(dense_block *block, uint32_t at, gb_value value) {
    value = narrow_datetime(value);
    if (block->type == GB_NULL && is_dense_word(value.type))
        block->type = value.type;
    const bool fits = is_dense_word(value.type) && value.type == block->type && value.integer != DENSE_GAP;
    block->cells[at] = fits ? value.integer : DENSE_GAP;
    if (!fits || value.integer < block->bounds[0])
        block->bounds[0] = block->cells[at];
    block->bounds[1] = fits ? max_i64(block->bounds[1], value.integer) : INT64_MAX;
}

static size_t make_values(const draft *made) {
    const dense_reader *const reader = made->reader;
    gb_txn *const tx = reader->tx;
    uint32_t *const hashes = (uint32_t *)(void *)made->block->cells;
    const bool is_hashed = reader->layout == DENSE_HASHES;
    uint32_t uncached = 0;
    for (uint32_t at = 0; at < DENSE_NUMBERS; at++)
        made->block->cells[at] = is_hashed ? 0 : DENSE_GAP;
    for (uint32_t done = 0, count; done < made->count && uncached <= MAX_UNCACHED; done += count) {
        uint32_t numbers[MAX_PEEKED_VALUES];
        gb_value values[MAX_PEEKED_VALUES];
        count = (uint32_t)min_u64(made->count - done, MAX_PEEKED_VALUES);
        for (uint32_t i = 0; i < count; i++)
            numbers[i] = made->first + done + i;
        peek_values(tx, reader->property, numbers, count, values);
        for (uint32_t i = 0; i < count; i++) {
            const bool is_unread = values[i].type == GB_ANY;
            if (is_unread && word_is_absent(cache_find(tx->cache, reader->source_table, numbers[i], tx->kv.commit)))
                continue;
            uncached += is_unread;
            if (is_hashed)
                hashes[done + i] = is_unread ? ANY_HASH : values[i].type == GB_NULL ? 0 : dense_hash(values[i]);
            else
                put_word(made->block, done + i, values[i]);
        }
    }
    const size_t cell_bytes = is_hashed ? sizeof(uint32_t) : sizeof(int64_t);
    return uncached <= MAX_UNCACHED ? sizeof(dense_block) + DENSE_NUMBERS * cell_bytes : 0;
}

static gb_edges read_neighbors(gb_txn *tx, const side_info *side, gb_node node, uint32_t *link) {
    if (side->kind == SIDE_LIST)
        return side->direction == GB_OUT ? gb_out(tx, side->type, node) : gb_in(tx, side->type, node);
    const gb_node other = gb_follow(tx, side->type, node);
    *link = gb_node_number(other);
    return (gb_edges){.numbers = link, .count = other != GB_NO_NODE};
}

/* For a block in which no list has more than one entry. The starts and the numbers are moved out of the way first.
 */
static size_t turn_into_singles(dense_block *block) {
    uint32_t *const cells = (uint32_t *)(void *)block->cells, *const numbers = cells + 2 * (size_t)DENSE_NUMBERS;
    uint16_t starts[DENSE_NUMBERS + 1];
    memcpy(starts, block->cells, sizeof starts);
    memmove(numbers, dense_list_numbers(block), starts[DENSE_NUMBERS] * sizeof *numbers);
    for (uint32_t at = 0; at < DENSE_NUMBERS; at++)
        cells[at] = starts[at] < starts[at + 1] ? numbers[starts[at]] : GB_NONE;
    memset(cells + DENSE_NUMBERS, 0, DENSE_PADDING * sizeof *cells);
    block->layout = DENSE_SINGLES;
    return sizeof *block + (DENSE_NUMBERS + DENSE_PADDING) * sizeof *cells;
}

static size_t make_lists(const draft *made) {
    const side_info *const side = made->reader->side;
    gb_txn *const tx = made->reader->tx;
    uint16_t *const starts = (uint16_t *)(void *)made->block->cells;
    uint32_t *const numbers = (uint32_t *)dense_list_numbers(made->block);
    const uint64_t max_misses = tx->misses + MAX_UNCACHED / 4;
    uint32_t total = 0, longest = 0, link;
    for (uint32_t at = 0; at < DENSE_NUMBERS; at++) {
        const gb_edges list = at < made->count
                                  ? read_neighbors(tx, side, gb_node_at(side->label, made->first + at), &link)
                                  : (gb_edges){0};
        if (tx->misses > max_misses)
            return 0;
        if (list.count > MAX_ENTRIES - total) {
            made->block->layout = DENSE_UNFIT;
            return sizeof(dense_block);
        }
        starts[at] = (uint16_t)total;
        for (uint32_t i = 0; i < list.count; i++)
            numbers[total++] = list.numbers[i];
        longest = (uint32_t)max_u64(longest, list.count);
    }
    starts[DENSE_NUMBERS] = starts[DENSE_NUMBERS + 1] = (uint16_t)total;
    if (longest <= 1)
        return turn_into_singles(made->block);
    memset(numbers + total, 0, DENSE_PADDING * sizeof *numbers);
    return (size_t)((uint8_t *)(numbers + total + DENSE_PADDING) - (uint8_t *)made->block);
}

const dense_block *dense_miss(dense_reader *reader, uint32_t number, uint32_t count) {
    gb_txn *const tx = reader->tx;
    const uint32_t position = number / DENSE_NUMBERS, first = position * DENSE_NUMBERS;
    if (!tx->cache->is_on ||
        !dense_note_misses(tx->cache, reader->source_table, reader->subject, position, count) ||
        !cache_may_keep_block(tx->cache, reader->source_table, reader->subject, position))
        return NULL;
    const uint32_t limit = dense_limit(reader);
    const draft made = {reader, limit > first ? malloc(MAX_BLOCK_BYTES) : NULL, first,
                        (uint32_t)min_u64(limit - first, DENSE_NUMBERS)};
    if (!made.block)
        return NULL;
    *made.block = (dense_block){reader->layout, GB_NULL, {INT64_MAX, INT64_MIN}};
    const gb_mark mark = gb_txn_mark(tx);
    const size_t size = reader->side ? make_lists(&made) : make_values(&made);
    gb_txn_rewind(tx, mark);
    if (size > 0 && tx->is_plain)
        cache_keep_block(tx->cache, reader->source_table, reader->subject, position, tx->kv.commit,
                         slice_of(made.block, size));
    free(made.block);
    reader->table = dense_table_of(tx->cache, reader->source_table, reader->subject);
    return dense_peek(reader, number);
}

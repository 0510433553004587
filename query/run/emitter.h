/* Making new rows, and pushing them to the next step a batch at a time.
 *
 *     *emitted(&out, 0) = value;
 *     TRY(emit(&out, input_row));
 *     ...
 *     return emitter_flush(&out);
 *
 * What a value points to must last until the flush. The step's `lent` pool does, and is rewound afterwards. */
#ifndef QUERY_RUN_EMITTER_H
#define QUERY_RUN_EMITTER_H

#include "query/run/run.h"

enum { MAX_LENT_BYTES = 1 << 20 }; /* a batch whose new values take more is full */

typedef struct emitter {
    execution *run;
    const step *self;
    pool *lent;
    uint64_t lent_start;
    slot_list carried;
    slot_list slots; /* of the new values */
    column *inputs;  /* the carried columns, as the step got them */
    column *saved;
    uint16_t *parents;
    gb_value *values;
    uint32_t count;
    uint32_t limit; /* it flushes at this count. The first batches are small, so that a LIMIT wastes little */
    uint32_t max_limit;
    uint32_t capacity;
} emitter;

/* For a step that is being pushed `input`; or, if that is empty, that makes all the columns that it passes on. */
gb_status emitter_start(emitter *out, execution *run, const step *self, slot_list slots, selection input);

gb_status emitter_flush(emitter *out);

/* The next row's value of slots[position]. Those of later rows follow it, as many as emitter_room() says. */
static inline gb_value *emitted(const emitter *out, uint32_t position) {
    return out->values + (size_t)position * out->capacity + out->count;
}
static inline uint32_t emitter_room(const emitter *out) { return out->limit - out->count; }

static inline gb_status emit_many(emitter *out, uint32_t parent, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        out->parents[out->count + i] = (uint16_t)parent;
    out->count += count;
    const bool is_full = out->count == out->limit || pool_position(out->lent) - out->lent_start > MAX_LENT_BYTES;
    return is_full ? emitter_flush(out) : GB_OK;
}
static inline gb_status emit(emitter *out, uint32_t parent) { return emit_many(out, parent, 1); }

/* Emits a row for each node, as the emitter's one new value. */
gb_status emit_nodes(emitter *out, const gb_node *nodes, const uint16_t *parents, uint32_t count);

/* For a step that makes all its columns, and knows that it has `count` rows. */
gb_status emitter_start_counted(emitter *out, execution *run, const step *self, slot_list slots, uint64_t count);

/* Emits copies of what the columns `from` hold in `row`, one for each of the emitter's slots. */
gb_status emit_copies(emitter *out, slot_list from, uint32_t row, uint32_t parent);

#endif

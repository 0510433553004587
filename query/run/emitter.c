#include "query/run/emitter.h"

enum { FIRST_LIMIT = 16, MAX_COUNTED_LIMIT = 64, MAX_BATCH_VALUES = 16 * BATCH_ROWS };

static gb_status start(emitter *out, execution *run, const step *self, slot_list slots, selection input,
                       uint32_t max_rows) {
    const slot_list carried = input.count > 0 ? self->carried : (slot_list){0};
    const uint32_t width = slots.count + carried.count;
    const uint32_t capacity =
        (uint64_t)width * max_rows <= MAX_BATCH_VALUES ? max_rows : MAX_BATCH_VALUES / width + 1;
    pool *const lent = &state_of(run, self)->lent;
    *out = (emitter){.run = run,
                     .self = self,
                     .lent = lent,
                     .lent_start = pool_position(lent),
                     .carried = carried,
                     .slots = slots,
                     .limit = (uint32_t)min_u64(max_u64(FIRST_LIMIT, input.count), capacity),
                     .max_limit = capacity,
                     .capacity = capacity};
    POOL_NEW(&run->scratch, out->inputs, carried.count + (size_t)width);
    POOL_NEW(&run->scratch, out->parents, capacity);
    POOL_NEW(&run->scratch, out->values, (size_t)capacity * slots.count);
    out->saved = out->inputs + carried.count;
    for (uint32_t i = 0; i < carried.count; i++)
        out->inputs[i] = run->columns[carried.items[i]];
    return GB_OK;
}

gb_status emitter_start(emitter *out, execution *run, const step *self, slot_list slots, selection input) {
    return start(out, run, self, slots, input, BATCH_ROWS);
}

gb_status emitter_start_counted(emitter *out, execution *run, const step *self, slot_list slots, uint64_t count) {
    TRY(start(out, run, self, slots, (selection){0}, (uint32_t)min_u64(count + 1, BATCH_ROWS)));
    out->limit = (uint32_t)min_u64(out->capacity, MAX_COUNTED_LIMIT);
    return GB_OK;
}

/* Parents never descend, so if the first and the last are the same, all are. */
static gb_status gather(const emitter *out, column input, column *gathered) {
    if (input.mask == 0 || out->parents[0] == out->parents[out->count - 1]) {
        *gathered = constant_column(cell(input, out->parents[0]));
        return GB_OK;
    }
    TRY(column_new(out->run, first_rows(out->count), gathered));
    for (uint32_t i = 0; i < out->count; i++)
        gathered->values[i] = input.values[out->parents[i]];
    return GB_OK;
}

static gb_status push_rows(const emitter *out) {
    column *const columns = out->run->columns;
    TRY(run_check(out->run));
    for (uint32_t i = 0; i < out->carried.count; i++)
        TRY(gather(out, out->inputs[i], &columns[out->carried.items[i]]));
    for (uint32_t i = 0; i < out->slots.count; i++)
        columns[out->slots.items[i]] =
            (column){out->values + (size_t)i * out->capacity, out->count > 1 ? UINT32_MAX : 0};
    return push_next(out->run, out->self, first_rows(out->count));
}

/* Batches grow, unless their rows make such large values that a batch would take much of the allowance. What a
 * later emitter's batches take is left to that one. */
static void adapt_limit(emitter *out, uint64_t used_bytes) {
    const uint64_t max_bytes = max_u64(out->run->scratch.allowance->limit_bytes / 8, MAX_LENT_BYTES);
    out->limit = (uint32_t)min_u64(4 * (uint64_t)out->limit, out->max_limit);
    if (UNLIKELY(used_bytes * out->limit > max_bytes * out->count))
        out->limit = (uint32_t)max_u64(max_bytes * out->count / used_bytes, 1);
}

gb_status emitter_flush(emitter *out) {
    if (out->count == 0)
        return GB_OK;
    execution *const run = out->run;
    const checkpoint before = checkpoint_take(run);
    for (uint32_t i = 0; i < out->carried.count; i++)
        out->saved[i] = run->columns[out->carried.items[i]];
    for (uint32_t i = 0; i < out->slots.count; i++)
        out->saved[out->carried.count + i] = run->columns[out->slots.items[i]];
    const uint64_t outer_peak_bytes = run->scratch.peak_bytes;
    run->scratch.peak_bytes = before.scratch;
    const gb_status status = push_rows(out);
    adapt_limit(out, run->scratch.peak_bytes - before.scratch);
    run->scratch.peak_bytes = outer_peak_bytes;
    columns_restore(run, out->carried, out->saved);
    columns_restore(run, out->slots, out->saved + out->carried.count);
    checkpoint_restore(run, before);
    if (pool_position(out->lent) != out->lent_start)
        pool_rewind(out->lent, out->lent_start);
    out->count = 0;
    return status;
}

gb_status emit_nodes(emitter *out, const gb_node *nodes, const uint16_t *parents, uint32_t count) {
    for (uint32_t done = 0, taken; done < count; done += taken) {
        gb_value *const values = emitted(out, 0);
        taken = (uint32_t)min_u64(count - done, emitter_room(out));
        for (uint32_t i = 0; i < taken; i++)
            values[i] = node_value(nodes[done + i]);
        memcpy(out->parents + out->count, parents + done, taken * sizeof *parents);
        out->count += taken;
        if (out->count == out->limit)
            TRY(emitter_flush(out));
    }
    return GB_OK;
}

gb_status emit_copies(emitter *out, slot_list from, uint32_t row, uint32_t parent) {
    for (uint32_t i = 0; i < out->slots.count; i++)
        TRY(keep_value(out->lent, value_at(out->run, from.items[i], row), emitted(out, i)));
    return emit(out, parent);
}

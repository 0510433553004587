#include "query/run/steps/rows.h"

static gb_status push_filter(execution *run, const step *self, selection rows) {
    TRY(select_rows(run, self->values, &rows));
    return rows.count > 0 ? push_next(run, self, rows) : GB_OK;
}
const step_calls filter_step = {.push = push_filter};

/* In a small batch, the records of one variable's nodes are too few to keep the memory busy. So those of all the
 * variables whose properties the step reads are asked for together. */
static void prefetch_read_nodes(const execution *run, const step *self, selection rows) {
    enum { MAX_ROWS = 24 };
    slot last = NO_SLOT;
    for (uint32_t position = 0; position < self->values.count && rows.count <= MAX_ROWS; position++) {
        const expr *const value = self->values.items[position];
        const expr *const owner = value->kind == EXPR_PROPERTY ? operand(value, 0) : NULL;
        if (!owner || owner->kind != EXPR_VARIABLE || owner->slot == last ||
            slot_list_has(self->defines, owner->slot))
            continue;
        const column owners = run->columns[last = owner->slot];
        gb_node nodes[MAX_ROWS];
        uint32_t count = 0;
        for (uint32_t i = 0; i < (owners.mask ? rows.count : 1); i++)
            if (cell(owners, rows.rows[i])->type == GB_NODE)
                nodes[count++] = cell(owners, rows.rows[i])->node;
        gb_prefetch_nodes(run->tx, nodes, count);
    }
}

static gb_status push_project(execution *run, const step *self, selection rows) {
    if (self->values.count > 1)
        prefetch_read_nodes(run, self, rows);
    for (uint32_t i = 0; i < self->values.count; i++)
        TRY(evaluate(run, self->values.items[i], rows, &run->columns[self->defines.items[i]]));
    return push_next(run, self, rows);
}
const step_calls project_step = {.push = push_project};

/* ---- UNWIND ---- */

/* Counts through a range() without building its list. `*is_done` is false if its arguments are not fit for that. */
static gb_status unwind_range(emitter *out, const expr *call, uint32_t row, bool *is_done) {
    gb_value bounds[3] = {[2] = gb_int(1)};
    for (uint32_t i = 0; i < call->operands.count; i++)
        TRY(evaluate_row(out->run, operand(call, i), row, &bounds[i]));
    const int64_t last = bounds[1].integer, stride = bounds[2].integer;
    *is_done = bounds[0].type == GB_INT && bounds[1].type == GB_INT && bounds[2].type == GB_INT && stride != 0;
    for (int64_t next = bounds[0].integer; *is_done && (stride > 0 ? next <= last : next >= last);) {
        *emitted(out, 0) = gb_int(next);
        TRY(emit(out, row));
        if (__builtin_add_overflow(next, stride, &next))
            break;
    }
    return GB_OK;
}

static gb_status unwind_list(emitter *out, const gb_value *value, uint32_t row) {
    const gb_value list = value->type == GB_LIST ? *value : gb_list(value, value->type != GB_NULL);
    for (uint32_t done = 0, count; done < list.length; done += count) {
        count = (uint32_t)min_u64(list.length - done, emitter_room(out));
        memcpy(emitted(out, 0), list.items + done, count * sizeof *list.items);
        TRY(emit_many(out, row, count));
    }
    return GB_OK;
}

static gb_status push_unwind(execution *run, const step *self, selection rows) {
    const expr *const list = self->values.items[0];
    const bool is_range = list->kind == EXPR_CALL && strcmp(list->callee->name, "range") == 0;
    column lists = {0};
    emitter out;
    TRY(emitter_start(&out, run, self, self->defines, rows));
    if (!is_range)
        TRY(evaluate(run, list, rows, &lists));
    for (uint32_t i = 0; i < rows.count; i++) {
        bool is_done = false;
        if (is_range)
            TRY(unwind_range(&out, list, rows.rows[i], &is_done));
        if (is_range && !is_done)
            TRY(evaluate(run, list, only_row(rows.rows[i]), &lists));
        if (!is_done)
            TRY(unwind_list(&out, cell(lists, rows.rows[i]), rows.rows[i]));
    }
    return emitter_flush(&out);
}
const step_calls unwind_step = {.push = push_unwind};

/* ---- SKIP and LIMIT ---- */

static gb_status evaluate_bound(execution *run, const expr *bound, const char *name, uint64_t *count) {
    gb_value value;
    TRY(evaluate_row(run, bound, 0, &value));
    *count = (uint64_t)value.integer;
    if (value.type != GB_INT)
        return SYNTAX_FAIL(bound->place, "InvalidArgumentType", "%s takes INTEGER, not %s", name,
                           values_type_name(value.type));
    return value.integer >= 0 ? GB_OK
                              : SYNTAX_FAIL(bound->place, "NegativeIntegerArgument", "%s cannot be negative", name);
}

gb_status evaluate_bounds(execution *run, const step *self, uint64_t *skip, uint64_t *limit) {
    *skip = 0;
    *limit = UINT64_MAX;
    if (self->values.count > 0)
        TRY(evaluate_bound(run, self->values.items[0], "SKIP", skip));
    return self->values.count > 1 ? evaluate_bound(run, self->values.items[1], "LIMIT", limit) : GB_OK;
}

typedef struct slicing {
    bool has_begun;
    uint64_t skip; /* what is left of each */
    uint64_t limit;
} slicing;

/* This also runs when no row has come, so that a bad bound is always an error. */
static gb_status begin_slice(execution *run, const step *self) {
    slicing *left;
    STEP_STATE(run, self, left);
    if (left->has_begun)
        return GB_OK;
    left->has_begun = true;
    return evaluate_bounds(run, self, &left->skip, &left->limit);
}

static gb_status push_slice(execution *run, const step *self, selection rows) {
    TRY(begin_slice(run, self));
    slicing *const left = state_of(run, self)->state;
    const uint32_t skipped = (uint32_t)min_u64(left->skip, rows.count);
    rows = (selection){rows.rows + skipped, (uint32_t)min_u64(rows.count - skipped, left->limit)};
    left->skip -= skipped;
    left->limit -= rows.count;
    if (rows.count > 0)
        TRY(push_next(run, self, rows));
    return left->limit == 0 ? STOPPED : GB_OK;
}
const step_calls slice_step = {.push = push_slice, .finish = begin_slice};

#include "query/run/steps/sort.h"

#include "query/run/steps/rows.h"

enum { MIN_SPARE_ROWS = 16, MAX_INSERTED_ROWS = 8, MAX_TIES = 256, MAX_GARBAGE_BYTES = 256 << 10 };

typedef gb_value held_row; /* the first of its values, of which it has one for each slot */

/* With a limit, it takes rows until it has about twice as many, and then sorts them and drops the later half. The
 * rows and their array are in the step's `lent` pool. */
typedef struct sorting {
    const step *self;
    slot_list slots; /* the keys, and then the other carried ones */
    uint64_t limit;
    held_row **rows; /* and after `capacity` of them, room for half as many, for merging */
    size_t count;
    size_t sorted_count; /* the leading rows that are known to be in order */
    size_t capacity;
    const held_row *last_kept; /* as of the last time that rows were dropped; or NULL */
    uint64_t live_bytes;
} sorting;

static inline int32_t order_keys(const step *self, uint32_t key, gb_value a, gb_value b) {
    const int32_t order = are_words(a, b) ? (a.integer > b.integer) - (a.integer < b.integer) : values_order(a, b);
    return self->is_descending.items[key] ? (order < 0) - (order > 0) : order;
}

static inline bool sorts_after(const step *self, const held_row *a, const held_row *b) {
    for (uint32_t key = 0; key < self->reads.count; key++) {
        const int32_t order = order_keys(self, key, a[key], b[key]);
        if (order != 0)
            return order > 0;
    }
    return false;
}

static void insert_rows(const step *self, held_row **rows, size_t count) {
    for (size_t done = 1; done < count; done++) {
        held_row *const next = rows[done];
        size_t at = done;
        for (; at > 0 && sorts_after(self, rows[at - 1], next); at--)
            rows[at] = rows[at - 1];
        rows[at] = next;
    }
}

/* Merges two sorted runs that follow one another, backwards. `spare` has room for the second. */
static void merge_rows(const step *self, held_row **rows, size_t first_count, size_t count, held_row **spare) {
    size_t left = first_count, right = count - first_count;
    if (left == 0 || right == 0 || !sorts_after(self, rows[left - 1], rows[left]))
        return;
    memcpy((void *)spare, (const void *)(rows + left), right * sizeof(held_row *));
    while (left > 0 && right > 0) {
        const bool takes_left = sorts_after(self, rows[left - 1], spare[right - 1]);
        rows[left + right - 1] = takes_left ? rows[left - 1] : spare[right - 1];
        left -= takes_left;
        right -= !takes_left;
    }
    memcpy((void *)rows, (const void *)spare, right * sizeof(held_row *));
}

/* A merge sort, so rows with equal keys stay in the order in which they came. Rows often come in order, or from a
 * list that is in the opposite order, and either takes one pass. */
static void sort_run(const step *self, held_row **rows, size_t count, held_row **spare) {
    size_t descending = 1;
    while (descending < count && sorts_after(self, rows[descending - 1], rows[descending]))
        descending++;
    if (descending >= count) {
        for (size_t i = 0; i < count / 2; i++) {
            held_row *const early = rows[i];
            rows[i] = rows[count - 1 - i];
            rows[count - 1 - i] = early;
        }
    } else if (count <= MAX_INSERTED_ROWS) {
        insert_rows(self, rows, count);
    } else {
        sort_run(self, rows, count - count / 2, spare);
        sort_run(self, rows + count - count / 2, count / 2, spare);
        merge_rows(self, rows, count - count / 2, count, spare);
    }
}

/* Sorts the rows, and drops those beyond the limit. */
static void sort_rows(sorting *held) {
    const step *const self = held->self;
    const size_t known = held->count - held->sorted_count <= held->capacity / 2 ? held->sorted_count : 0;
    size_t kept = min_u64(held->count, held->limit);
    if (self->reads.count > 0 && held->count > 1) {
        sort_run(self, held->rows + known, held->count - known, held->rows + held->capacity);
        merge_rows(self, held->rows, known, held->count, held->rows + held->capacity);
    }
    while (self->keeps_ties && kept < held->count && !sorts_after(self, held->rows[kept], held->rows[kept - 1]))
        kept++;
    held->count = held->sorted_count = kept;
}

const gb_value *sort_threshold(const execution *run, const step *sort) {
    const sorting *const held = state_of(run, sort)->state;
    return held ? held->last_kept : NULL;
}

static gb_status open_sorting(execution *run, const step *self, sorting **opened) {
    uint64_t skip, limit;
    STEP_STATE(run, self, *opened);
    sorting *const held = *opened;
    if (held->self)
        return GB_OK;
    TRY(evaluate_bounds(run, self, &skip, &limit));
    *held = (sorting){.self = self, .limit = limit == UINT64_MAX ? limit : skip + limit};
    POOL_NEW(&state_of(run, self)->kept, held->slots.items, (size_t)self->reads.count + self->carried.count);
    FOR_EACH (key, self->reads)
        held->slots.items[held->slots.count++] = *key;
    FOR_EACH (carried, self->carried)
        if (!slot_list_has(self->reads, *carried))
            held->slots.items[held->slots.count++] = *carried;
    return GB_OK;
}

static gb_status new_row(pool *memory, sorting *held, held_row **added) {
    if (held->count == held->capacity) {
        held_row **larger;
        held->capacity = max_u64(4 * (uint64_t)MIN_SPARE_ROWS, 2 * held->capacity);
        POOL_NEW(memory, larger, held->capacity + held->capacity / 2);
        copy_bytes((void *)larger, (const void *)held->rows, held->count * sizeof(held_row *));
        held->rows = larger;
    }
    *added = pool_alloc(memory, 1, held->slots.count * sizeof(gb_value));
    if (!*added)
        return GB_NO_MEMORY;
    held->rows[held->count++] = *added;
    return GB_OK;
}

static gb_status copy_rows(pool *to, const sorting *from, sorting *copy) {
    for (size_t i = 0; i < from->count; i++) {
        held_row *added;
        TRY(new_row(to, copy, &added));
        for (uint32_t position = 0; position < from->slots.count; position++)
            TRY(keep_value(to, from->rows[i][position], &added[position]));
    }
    return GB_OK;
}

static gb_status drop_surplus(pool *memory, sorting *held) {
    gb_status status = GB_OK;
    sort_rows(held);
    if (pool_position(memory) > 2 * held->live_bytes + MAX_GARBAGE_BYTES) {
        const sorting old = *held;
        pool old_memory = *memory;
        *memory = (pool){.allowance = old_memory.allowance};
        held->count = held->capacity = 0;
        status = copy_rows(memory, &old, held);
        held->live_bytes = pool_position(memory);
        pool_free(&old_memory);
    }
    held->last_kept = status == GB_OK ? held->rows[held->count - 1] : NULL;
    return status;
}

static bool is_beyond_limit(const execution *run, const sorting *held, uint32_t row) {
    for (uint32_t key = 0; key < held->self->reads.count; key++) {
        const int32_t order =
            order_keys(held->self, key, value_at(run, held->slots.items[key], row), held->last_kept[key]);
        if (order != 0)
            return order > 0;
    }
    return !held->self->keeps_ties;
}

static gb_status pass_rows_on(execution *run, sorting *held) {
    emitter out;
    TRY(emitter_start_counted(&out, run, held->self, held->slots, held->count));
    for (size_t i = 0; i < held->count; i++) {
        for (uint32_t position = 0; position < held->slots.count; position++)
            *emitted(&out, position) = held->rows[i][position];
        TRY(emit(&out, 0));
    }
    held->count = held->sorted_count = 0;
    return emitter_flush(&out);
}

/* Too many ties go on at once. The threshold still holds, since the later sort then has the rows that set it. */
static gb_status tighten(execution *run, pool *memory, sorting *held) {
    const checkpoint before = checkpoint_take(run);
    TRY(drop_surplus(memory, held));
    if (held->count - held->limit > MAX_TIES)
        TRY(pass_rows_on(run, held));
    checkpoint_restore(run, before);
    return GB_OK;
}

static gb_status push_sort(execution *run, const step *self, selection rows) {
    pool *const memory = &state_of(run, self)->lent;
    sorting *held;
    TRY(open_sorting(run, self, &held));
    for (uint32_t i = 0; i < rows.count && held->limit > 0; i++) {
        held_row *added;
        if (held->last_kept && is_beyond_limit(run, held, rows.rows[i]))
            continue;
        TRY(new_row(memory, held, &added));
        for (uint32_t position = 0; position < held->slots.count; position++)
            TRY(keep_value(memory, value_at(run, held->slots.items[position], rows.rows[i]), &added[position]));
        if (held->count >= held->limit &&
            (!held->last_kept || held->count - held->sorted_count >= max_u64(held->limit / 2, MIN_SPARE_ROWS)))
            TRY(tighten(run, memory, held));
    }
    return GB_OK;
}

/* The other thread's rows are pushed one by one, as constant columns. */
static gb_status merge_sort(execution *run, const step *self, void *state) {
    const sorting *const other = state;
    const checkpoint before = checkpoint_take(run);
    gb_status status = GB_OK;
    column *saved;
    POOL_NEW(&run->scratch, saved, other->slots.count);
    for (uint32_t position = 0; position < other->slots.count; position++)
        saved[position] = run->columns[other->slots.items[position]];
    for (size_t i = 0; i < other->count && status == GB_OK; i++) {
        for (uint32_t position = 0; position < other->slots.count; position++)
            run->columns[other->slots.items[position]] = constant_column(&other->rows[i][position]);
        status = push_sort(run, self, first_rows(1));
    }
    columns_restore(run, other->slots, saved);
    checkpoint_restore(run, before);
    return status;
}

static gb_status finish_sort(execution *run, const step *self) {
    sorting *const held = state_of(run, self)->state;
    if (!held)
        return GB_OK;
    if (!self->keeps_ties || held->count > held->limit)
        sort_rows(held);
    return pass_rows_on(run, held);
}
const step_calls sort_step = {push_sort, finish_sort, merge_sort};

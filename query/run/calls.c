#include "query/run/calls.h"

#include "query/values/dates.h"

/* ---- Comparisons ---- */

gb_value narrow_datetime(gb_value value) {
    const gb_temporal *const time = value.temporal;
    if (value.type != GB_DATETIME || time->offset_seconds != 0 || time->zone ||
        time->nanoseconds % NANOSECONDS_PER_MS != 0 || time->seconds < INT64_MIN / 2000 ||
        time->seconds > INT64_MAX / 2000)
        return value;
    return gb_timestamp(time->seconds * 1000 + time->nanoseconds / NANOSECONDS_PER_MS);
}

static gb_value compare_slowly(compare_kind kind, uint32_t accepted, gb_value a, gb_value b) {
    if (kind == EQUAL || kind == NOT_EQUAL) {
        if (a.type == GB_TEXT && b.type == GB_TEXT && a.length != b.length)
            return gb_bool(kind == NOT_EQUAL);
        const truth equal = values_equal(a, b);
        return equal == IS_UNKNOWN ? gb_null() : gb_bool((equal == IS_TRUE) == (kind == EQUAL));
    }
    const comparison found = values_compare(a, b);
    return found == IS_INCOMPARABLE ? gb_null() : gb_bool(accepted >> found & 1);
}

/* A comparison of two columns. A constant one has its value here, narrowed. */
typedef struct comparing {
    compare_kind kind;
    uint32_t accepted; /* a bit for each comparison that makes it true */
    type_set words;    /* the types that it compares by their integers */
    gb_value narrowed[2];
} comparing;

static inline void start_comparing(comparing *both, compare_kind kind, column *left, column *right) {
    enum { BELOW = 1 << IS_LESS, SAME = 1 << IS_EQUAL, ABOVE = 1 << IS_GREATER };
    static const uint8_t accepted_by[] = {
        [EQUAL] = SAME,    [NOT_EQUAL] = BELOW | ABOVE,      [LESS] = BELOW, [LESS_OR_EQUAL] = BELOW | SAME,
        [GREATER] = ABOVE, [GREATER_OR_EQUAL] = ABOVE | SAME};
    *both = (comparing){kind,
                        accepted_by[kind],
                        TYPE(GB_INT) | TYPE(GB_TIMESTAMP) | TYPE(GB_DATE) | TYPE(GB_BOOL) |
                            (kind <= NOT_EQUAL ? TYPE(GB_NODE) : 0),
                        {narrow_datetime(left->mask ? gb_null() : *left->values),
                         narrow_datetime(right->mask ? gb_null() : *right->values)}};
    *left = left->mask ? *left : constant_column(&both->narrowed[0]);
    *right = right->mask ? *right : constant_column(&both->narrowed[1]);
}

static inline bool accepts_words(uint32_t accepted, int64_t a, int64_t b) {
    return accepted >> (IS_EQUAL + (a > b) - (a < b)) & 1;
}

gb_status compare_columns(compare_kind kind, column left, column right, selection rows, column out) {
    comparing both;
    start_comparing(&both, kind, &left, &right);
    for (uint32_t i = 0; i < rows.count; i++) {
        const uint32_t row = rows.rows[i];
        const gb_value a = *cell(left, row), b = *cell(right, row);
        *cell(out, row) = LIKELY(a.type == b.type && TYPE(a.type) & both.words)
                              ? gb_bool(accepts_words(both.accepted, a.integer, b.integer))
                              : compare_slowly(kind, both.accepted, a, b);
    }
    return GB_OK;
}

uint32_t select_compared(compare_kind kind, column left, column right, selection rows, uint16_t *kept) {
    comparing both;
    uint32_t count = 0;
    start_comparing(&both, kind, &left, &right);
    const uint32_t accepted = both.accepted;
    const type_set words = both.words;
    for (uint32_t i = 0; i < rows.count; i++) {
        const uint16_t row = kept[count] = rows.rows[i];
        const gb_value *const a = cell(left, row), *const b = cell(right, row);
        count += LIKELY(a->type == b->type && TYPE(a->type) & words)
                     ? accepts_words(accepted, a->integer, b->integer)
                     : is_true(compare_slowly(kind, accepted, *a, *b));
    }
    return count;
}

/* ---- Calls ---- */

/* For these, `=` and DISTINCT agree on which values are the same. */
static bool is_hashable(gb_value value) {
    return value.type == GB_INT || value.type == GB_TEXT || value.type == GB_NODE;
}

/* Leaves the table empty if the list does not suit one. */
static gb_status hash_items(gb_value list, group_table *items) {
    group *entry;
    bool is_new;
    for (uint32_t i = 0; i < list.length; i++)
        if (!is_hashable(list.items[i]))
            return GB_OK;
    for (uint32_t i = 0; i < list.length; i++)
        TRY(groups_add(items, &list.items[i], &entry, &is_new));
    return GB_OK;
}

/* The table of a list that is a literal or a parameter is kept for the whole run. */
static gb_status hash_fixed_list(execution *run, gb_value list, group_table *items) {
    const gb_value address = gb_int((int64_t)(intptr_t)list.items);
    group *entry;
    bool is_new;
    TRY(groups_add(&run->hashed_lists, &address, &entry, &is_new));
    group_table *const kept = group_extra(&run->hashed_lists, entry);
    if (is_new) {
        *kept = (group_table){&run->lasting, .key_count = 1};
        TRY(hash_items(list, kept));
    }
    *items = *kept;
    return GB_OK;
}

/* `x IN list`, for one long list. Returns with `*is_done` false if a hash table would not pay. */
static gb_status look_up_in_list(execution *run, const expr *call, const column *arguments, selection rows,
                                 column out, bool *is_done) {
    enum { MIN_ROWS = 8, MIN_ITEMS = 8 };
    const gb_value list = arguments[1].values[0];
    const bool is_fixed = operand(call, 1)->kind == EXPR_CONSTANT || operand(call, 1)->kind == EXPR_PARAMETER;
    group_table items = {&run->scratch, .key_count = 1};
    if (list.type == GB_LIST && list.length >= MIN_ITEMS && (is_fixed || rows.count >= MIN_ROWS))
        TRY(is_fixed ? hash_fixed_list(run, list, &items) : hash_items(list, &items));
    *is_done = items.count > 0;
    for (uint32_t i = 0; *is_done && i < rows.count; i++) {
        const gb_value *const sought = cell(arguments[0], rows.rows[i]);
        *cell(out, rows.rows[i]) = sought->type == GB_NULL ? *sought : gb_bool(groups_find(&items, sought) != NULL);
    }
    return GB_OK;
}

/* Sums, differences and products of integers that do not overflow. */
static inline bool calculate_quickly(const function *callee, const gb_value *arguments, gb_value *result) {
    if (arguments[0].type != GB_INT || arguments[1].type != GB_INT)
        return false;
    const int64_t a = arguments[0].integer, b = arguments[1].integer;
    *result = gb_int(0);
    return callee == &operator_add ? !__builtin_add_overflow(a, b, &result->integer)
           : callee == &operator_subtract
               ? !__builtin_sub_overflow(a, b, &result->integer)
               : callee == &operator_multiply && !__builtin_mul_overflow(a, b, &result->integer);
}

gb_status call_columns(execution *run, const expr *call, const column *arguments, selection rows, column out) {
    const uint32_t count = call->operands.count;
    gb_value *values;
    if (call->callee == &operator_in && arguments[1].mask == 0) {
        const uint64_t before = pool_position(&run->scratch);
        bool is_done;
        TRY(look_up_in_list(run, call, arguments, rows, out, &is_done));
        pool_rewind(&run->scratch, before);
        if (is_done)
            return GB_OK;
    }
    POOL_NEW(&run->scratch, values, count);
    for (uint32_t i = 0; i < rows.count; i++) {
        gb_value *const result = cell(out, rows.rows[i]);
        for (uint32_t position = 0; position < count; position++)
            values[position] = *cell(arguments[position], rows.rows[i]);
        if (count == 2 && calculate_quickly(call->callee, values, result))
            continue;
        TRY(run_tick(run));
        TRY(error_at(function_call(&run->calls, call->callee, values, count, result), call->place));
    }
    return GB_OK;
}

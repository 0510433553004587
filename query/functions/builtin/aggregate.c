#include "query/functions/aggregate.h"

#include <math.h>
#include <stdlib.h>

#include "base/value.h"
#include "query/functions/family.h"
#include "query/functions/temporal/durations.h"

/* These start the definitions of an aggregate's `add`, `merge` and `finish`. */
#define ADD(name)                                                                   \
    static inline gb_status name(void *state, __attribute__((unused)) pool *memory, \
                                 __attribute__((unused)) const gb_value *arguments)
#define MERGE(name) static gb_status name(void *state, __attribute__((unused)) pool *memory, const void *other)
#define FINISH(name) static gb_status name(void *state, __attribute__((unused)) pool *memory, gb_value *result)

static gb_status fail_value(const char *names, const char *wanted, gb_value value) {
    return QUERY_FAIL(TYPE_ERROR, "InvalidArgumentValue", "%s take %s, not %s", names, wanted,
                      values_type_name(value.type));
}

ADD(count_add) {
    ++*(int64_t *)state;
    return GB_OK;
}

MERGE(count_merge) {
    *(int64_t *)state += *(const int64_t *)other;
    return GB_OK;
}

FINISH(count_finish) { return give(result, gb_int(*(const int64_t *)state)); }

/* ---- sum() and avg() ---- */

/* The integers are summed exactly, so whether they overflow does not depend on the order of the rows. */
typedef struct total {
    int64_t integers;
    int64_t carries; /* of 2^64 each, out of `integers` */
    double floats;
    int64_t count;
    gb_temporal *durations; /* NULL until one is added */
    bool has_floats;
} total;

static gb_status total_add_other(total *sum, pool *memory, gb_value value) {
    if (value.type != GB_DURATION || (sum->count > 0 && !sum->durations))
        return fail_value("sum() and avg()", "either numbers or durations", value);
    if (!sum->durations) {
        POOL_NEW(memory, sum->durations, 1);
        *sum->durations = (gb_temporal){0};
    }
    return duration_sum(sum->durations, value.temporal, 1, sum->durations);
}

ADD(total_add) {
    total *const sum = state;
    const gb_value value = arguments[0];
    if (UNLIKELY(sum->durations || !(TYPE(value.type) & NUMBER_TYPES)))
        TRY(total_add_other(sum, memory, value));
    else if (value.type == GB_DOUBLE) {
        sum->floats += value.real;
        sum->has_floats = true;
    } else if (UNLIKELY(__builtin_add_overflow(sum->integers, value.integer, &sum->integers)))
        sum->carries += value.integer < 0 ? -1 : 1;
    sum->count++;
    return GB_OK;
}

MERGE(total_merge) {
    total *const sum = state;
    const total *const part = other;
    const gb_value added = part->durations ? gb_temporal_as(GB_DURATION, part->durations) : gb_int(part->integers);
    if (part->count == 0)
        return GB_OK;
    TRY(total_add(sum, memory, &added));
    sum->carries += part->carries;
    sum->floats += part->floats;
    sum->has_floats |= part->has_floats;
    sum->count += part->count - 1;
    return GB_OK;
}

static double total_as_double(const total *sum) {
    return (double)sum->carries * 0x1p64 + (double)sum->integers + sum->floats;
}

FINISH(sum_finish) {
    const total *const sum = state;
    if (sum->durations)
        return give(result, gb_temporal_as(GB_DURATION, sum->durations));
    if (sum->has_floats)
        return give(result, gb_double(total_as_double(sum)));
    return sum->carries ? FAIL_OVERFLOW("the sum does not fit in a 64-bit integer")
                        : give(result, gb_int(sum->integers));
}

FINISH(avg_finish) {
    const total *const sum = state;
    if (sum->durations)
        return duration_scale(memory, sum->durations, gb_int(sum->count), true, result);
    return give(result, sum->count ? gb_double(total_as_double(sum) / (double)sum->count) : gb_null());
}

/* ---- min() and max() ---- */

/* A pool frees nothing, so a new best string or time takes the place of the last. */
typedef struct extreme {
    gb_value best;
    void *space;
    uint64_t space_bytes;
} extreme;

static gb_status extreme_keep(extreme *kept, pool *memory, gb_value value) {
    const bool is_string = type_is_string(value.type);
    if (!is_string && (!type_is_temporal(value.type) || value.temporal->zone))
        return keep_value(memory, value, &kept->best);
    const size_t size = is_string ? value.length : sizeof(gb_temporal);
    if (size >= kept->space_bytes) {
        const size_t grown = max_u64(size + 1, 2 * kept->space_bytes);
        char *space;
        POOL_NEW(memory, space, grown);
        *kept = (extreme){.space = space, .space_bytes = grown};
    }
    copy_bytes(kept->space, value.bytes, size);
    ((char *)kept->space)[size] = '\0';
    kept->best = value;
    kept->best.bytes = kept->space;
    return GB_OK;
}

ADD(min_add) {
    extreme *const kept = state;
    if (are_words(arguments[0], kept->best)) {
        kept->best.integer = arguments[0].integer < kept->best.integer ? arguments[0].integer : kept->best.integer;
        return GB_OK;
    }
    const bool is_better = kept->best.type == GB_NULL || values_order(arguments[0], kept->best) < 0;
    return is_better ? extreme_keep(kept, memory, arguments[0]) : GB_OK;
}

ADD(max_add) {
    extreme *const kept = state;
    if (are_words(arguments[0], kept->best)) {
        kept->best.integer = arguments[0].integer > kept->best.integer ? arguments[0].integer : kept->best.integer;
        return GB_OK;
    }
    const bool is_better = kept->best.type == GB_NULL || values_order(arguments[0], kept->best) > 0;
    return is_better ? extreme_keep(kept, memory, arguments[0]) : GB_OK;
}

MERGE(min_merge) {
    const gb_value *const best = &((const extreme *)other)->best;
    return best->type == GB_NULL ? GB_OK : min_add(state, memory, best);
}

MERGE(max_merge) {
    const gb_value *const best = &((const extreme *)other)->best;
    return best->type == GB_NULL ? GB_OK : max_add(state, memory, best);
}

FINISH(extreme_finish) { return give(result, ((const extreme *)state)->best); }

/* ---- collect() and the percentiles ---- */

/* Lists of middling length grow faster, since copying costs them more than unused room does. */
enum { MIN_QUICK_GROWTH = 64, MAX_QUICK_GROWTH = 4096 };

typedef struct collection {
    gb_value *items;
    uint32_t count;
    uint32_t capacity;
} collection;

ADD(collect_add) {
    collection *const list = state;
    if (list->count == list->capacity) {
        gb_value *items, grown;
        const uint64_t growth = list->capacity >= MIN_QUICK_GROWTH && list->capacity < MAX_QUICK_GROWTH ? 4 : 2;
        TRY(list_new(memory, max_u64(2, growth * list->capacity), &items, &grown));
        copy_bytes(items, list->items, list->count * sizeof *items);
        list->items = items;
        list->capacity = grown.length;
    }
    TRY(keep_value(memory, arguments[0], &list->items[list->count]));
    list->count++;
    return GB_OK;
}

FINISH(collect_finish) {
    const collection *const list = state;
    return give(result, gb_list(list->items, list->count));
}

typedef struct sample {
    collection numbers;
    double percentile; /* as the first row gave it */
} sample;

ADD(percentile_add) {
    sample *const taken = state;
    for (size_t i = 0; i < 2; i++)
        if (!(TYPE(arguments[i].type) & NUMBER_TYPES))
            return fail_value("percentileCont() and percentileDisc()", "numbers", arguments[i]);
    const double percentile = number_as_double(arguments[1]);
    if (!(percentile >= 0 && percentile <= 1))
        return FAIL_RANGE("a percentile must be from 0.0 to 1.0, not %g", percentile);
    if (taken->numbers.count == 0)
        taken->percentile = percentile;
    return collect_add(&taken->numbers, memory, arguments);
}

static int32_t order_items(const void *a, const void *b) {
    return values_order(*(const gb_value *)a, *(const gb_value *)b);
}

static const gb_value *sorted_numbers(sample *taken) {
    qsort(taken->numbers.items, taken->numbers.count, sizeof(gb_value), order_items);
    return taken->numbers.items;
}

FINISH(discrete_finish) {
    sample *const taken = state;
    if (taken->numbers.count == 0)
        return give(result, gb_null());
    const double rank = ceil(taken->percentile * taken->numbers.count);
    return give(result, sorted_numbers(taken)[rank > 0 ? (size_t)rank - 1 : 0]);
}

FINISH(continuous_finish) {
    sample *const taken = state;
    if (taken->numbers.count == 0)
        return give(result, gb_null());
    const double position = taken->percentile * (taken->numbers.count - 1), share = position - floor(position);
    const gb_value *const below = &sorted_numbers(taken)[(size_t)position];
    const double low = number_as_double(below[0]);
    return give(result, gb_double(share == 0 ? low : low * (1 - share) + number_as_double(below[1]) * share));
}

/* ---- stDev() and stDevP(), by Welford's method, which loses no precision to a large mean ---- */

typedef struct spread {
    double count;
    double mean;
    double squares; /* the sum of the squared distances from the mean */
} spread;

ADD(spread_add) {
    spread *const seen = state;
    if (!(TYPE(arguments[0].type) & NUMBER_TYPES))
        return fail_value("stDev() and stDevP()", "numbers", arguments[0]);
    const double x = number_as_double(arguments[0]), distance = x - seen->mean;
    seen->count++;
    seen->mean += distance / seen->count;
    seen->squares += distance * (x - seen->mean);
    return GB_OK;
}

static gb_value deviation(const spread *seen, double lost_degrees) {
    return gb_double(seen->count < 2 ? 0 : sqrt(seen->squares / (seen->count - lost_degrees)));
}

FINISH(sample_deviation_finish) { return give(result, deviation(state, 1)); }
FINISH(population_deviation_finish) { return give(result, deviation(state, 0)); }

/* ---- The table ---- */

__attribute__((always_inline)) static inline gb_status
add_each(aggregate_batch batch, pool *memory, gb_status (*add)(void *, pool *, const gb_value *)) {
    for (uint32_t i = 0; i < batch.count; i++) {
        const gb_value *const value = &batch.values[batch.rows[i] & batch.mask];
        if (LIKELY(value->type != GB_NULL))
            TRY(add(batch.states[i] + batch.offset, memory, value));
    }
    return GB_OK;
}

static gb_status count_add_all(aggregate_batch batch, pool *memory) { return add_each(batch, memory, count_add); }
static gb_status total_add_all(aggregate_batch batch, pool *memory) { return add_each(batch, memory, total_add); }
static gb_status min_add_all(aggregate_batch batch, pool *memory) { return add_each(batch, memory, min_add); }
static gb_status max_add_all(aggregate_batch batch, pool *memory) { return add_each(batch, memory, max_add); }
static gb_status collect_add_all(aggregate_batch batch, pool *memory) {
    return add_each(batch, memory, collect_add);
}

const aggregate aggregate_count = {"count",
                                   1,
                                   ANY_TYPE,
                                   INTEGERS,
                                   false,
                                   sizeof(int64_t),
                                   count_add,
                                   count_finish,
                                   "The number of values, or with * of rows.",
                                   count_merge,
                                   count_add_all};
const aggregate aggregate_sum = {"sum",
                                 1,
                                 NUMBER_TYPES | DURATIONS,
                                 NUMBER_TYPES | DURATIONS,
                                 false,
                                 sizeof(total),
                                 total_add,
                                 sum_finish,
                                 "The sum of numbers or durations.",
                                 total_merge,
                                 total_add_all};

static const aggregate others[] = {
    {"avg", 1, NUMBER_TYPES | DURATIONS, FLOATS | DURATIONS, false, sizeof(total), total_add, avg_finish,
     "The mean of numbers or durations.", total_merge, total_add_all},
    {"min", 1, ANY_TYPE, ANY_TYPE, true, sizeof(extreme), min_add, extreme_finish, "The value that sorts first.",
     min_merge, min_add_all},
    {"max", 1, ANY_TYPE, ANY_TYPE, true, sizeof(extreme), max_add, extreme_finish, "The value that sorts last.",
     max_merge, max_add_all},
    {"collect", 1, ANY_TYPE, LISTS, false, sizeof(collection), collect_add, collect_finish, "The values as a list.",
     NULL, collect_add_all},
    {"stDev", 1, NUMBER_TYPES, FLOATS, false, sizeof(spread), spread_add, sample_deviation_finish,
     "The standard deviation of a sample.", NULL, NULL},
    {"stDevP", 1, NUMBER_TYPES, FLOATS, false, sizeof(spread), spread_add, population_deviation_finish,
     "The standard deviation of a whole population.", NULL, NULL},
    {"percentileCont", 2, NUMBER_TYPES, FLOATS, false, sizeof(sample), percentile_add, continuous_finish,
     "A percentile, interpolated between the two nearest values.", NULL, NULL},
    {"percentileDisc", 2, NUMBER_TYPES, NUMBER_TYPES, false, sizeof(sample), percentile_add, discrete_finish,
     "The first value at or above a percentile.", NULL, NULL},
};

const aggregate *aggregate_at(size_t position) {
    if (position < 2)
        return position == 0 ? &aggregate_count : &aggregate_sum;
    return position - 2 < COUNT_OF(others) ? &others[position - 2] : NULL;
}

const aggregate *aggregate_named(const char *name) {
    const aggregate *each;
    for (size_t i = 0; (each = aggregate_at(i)); i++)
        if (strcasecmp(each->name, name) == 0)
            break;
    return each;
}

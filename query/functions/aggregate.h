/* Cypher's aggregating functions. The executor keeps a state for each group, leaves out nulls, and applies
 * DISTINCT. */
#ifndef QUERY_FUNCTIONS_AGGREGATE_H
#define QUERY_FUNCTIONS_AGGREGATE_H

#include "query/values/values.h"

/* The values for many states: the `i`th is `values[rows[i] & mask]`, and its state is at `states[i] + offset`. */
typedef struct aggregate_batch {
    uint8_t *const *states;
    uint32_t offset;
    const gb_value *values;
    uint32_t mask;
    const uint16_t *rows;
    uint32_t count;
} aggregate_batch;

typedef struct aggregate {
    const char *name;
    uint8_t argument_count; /* 1, or 2 for a percentile */
    type_set takes;         /* of the first argument */
    type_set gives;
    bool ignores_repeats; /* giving it a value twice changes nothing, as with min() */
    uint32_t state_bytes; /* a multiple of 8. A state starts zeroed */

    /* The arguments do not outlive the call: what the state keeps, it copies to `memory`. */
    gb_status (*add)(void *state, pool *memory, const gb_value *arguments);
    gb_status (*finish)(void *state, pool *memory, gb_value *result);
    const char *description;

    /* Adds to `state` all that `other` was given. NULL if the order of the values matters. */
    gb_status (*merge)(void *state, pool *memory, const void *other);

    /* As `add` for each value that is not null, without a call for each. It may be NULL. */
    gb_status (*add_all)(aggregate_batch batch, pool *memory);
} aggregate;

const aggregate *aggregate_named(const char *name); /* in any case; or NULL */
const aggregate *aggregate_at(size_t position);     /* each in turn, and then NULL */

/* The state of count() is one int64_t. */
extern const aggregate aggregate_count, aggregate_sum;

#endif

/* What every layer does with a gb_value. */
#ifndef BASE_VALUE_H
#define BASE_VALUE_H

#include <gabbro/value.h>

#include "base/arena.h"
#include "base/buffer.h"

/* An integer that sorts as the double does, with -0 equal to 0 and every NaN last. */
int64_t value_rank_of_double(double real);

/* Copies the value with its text and items. False when memory runs out. */
bool value_copy(arena *memory, gb_value value, gb_value *copy);

/* For people: text as it is, dates in ISO 8601, lists as [a, b], and null as nothing. */
void value_add(buffer *out, gb_value value);

#endif

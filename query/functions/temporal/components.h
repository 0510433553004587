/* Reading the components of temporal values, as in `born.year` and `stay.minutesOfHour`. */
#ifndef QUERY_FUNCTIONS_TEMPORAL_COMPONENTS_H
#define QUERY_FUNCTIONS_TEMPORAL_COMPONENTS_H

#include "query/values/dates.h"
#include "query/values/values.h"

/* `name` may be in any case. */
gb_status temporal_component(pool *memory, gb_value owner, const char *name, gb_value *value);

/* The commonest components can be looked up once for many values. */
typedef enum plain_component { YEAR_COMPONENT, MONTH_COMPONENT, DAY_COMPONENT, OTHER_COMPONENT } plain_component;
plain_component plain_component_named(const char *name);

/* False unless the owner is a date or a timestamp, and the component is one of those. */
static inline bool read_plain_component(plain_component wanted, gb_value owner, gb_value *value) {
    if (wanted == OTHER_COMPONENT || (owner.type != GB_DATE && owner.type != GB_TIMESTAMP))
        return false;
    const civil_date date = calendar_date_of_day(
        owner.type == GB_DATE ? day_of_date(owner) : floor_divide(owner.integer, GB_MS_PER_DAY));
    *value = gb_int(wanted == YEAR_COMPONENT ? date.year : wanted == MONTH_COMPONENT ? date.month : date.day);
    return true;
}

#endif

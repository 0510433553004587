#include "query/functions/temporal/components.h"

#include "query/functions/family.h"
#include "query/functions/temporal/durations.h"
#include "query/functions/temporal/moment.h"

/* The first letter settles most comparisons. */
static bool is(const char *name, const char *component) {
    return (name[0] | 0x20) == component[0] && strcasecmp(name, component) == 0;
}

plain_component plain_component_named(const char *name) {
    return is(name, "year")    ? YEAR_COMPONENT
           : is(name, "month") ? MONTH_COMPONENT
           : is(name, "day")   ? DAY_COMPONENT
                               : OTHER_COMPONENT;
}

static gb_status fail_component(gb_type type, const char *name) {
    return FAIL_ARGUMENT("a %s has no component '%s'", values_type_name(type), name);
}

static gb_status give_wide(gb_value *value, __int128_t number, const char *name) {
    *value = gb_int((int64_t)number);
    return number == value->integer ? GB_OK : FAIL_OVERFLOW("the value's %s do not fit in a 64-bit integer", name);
}

static gb_status duration_component(const gb_temporal *duration, const char *name, gb_value *value) {
    const int64_t months = duration->months, days = duration->days, seconds = duration->seconds;
    const int32_t ns = duration->nanoseconds;
    const struct {
        const char *name;
        __int128_t number;
    } components[] = {
        {"years", months / 12},
        {"quarters", months / 3},
        {"months", months},
        {"weeks", days / 7},
        {"days", days},
        {"hours", seconds / 3600},
        {"minutes", seconds / 60},
        {"seconds", seconds},
        {"milliseconds", (__int128_t)seconds * 1000 + ns / NANOSECONDS_PER_MS},
        {"microseconds", (__int128_t)seconds * 1000000 + ns / 1000},
        {"nanoseconds", duration_nanoseconds(duration)},
        {"quartersOfYear", months / 3 % 4},
        {"monthsOfYear", months % 12},
        {"monthsOfQuarter", months % 3},
        {"daysOfWeek", days % 7},
        {"minutesOfHour", seconds / 60 % 60},
        {"secondsOfMinute", seconds % 60},
        {"millisecondsOfSecond", ns / NANOSECONDS_PER_MS},
        {"microsecondsOfSecond", ns / 1000},
        {"nanosecondsOfSecond", ns},
    };
    for (size_t i = 0; i < COUNT_OF(components); i++)
        if (is(name, components[i].name))
            return give_wide(value, components[i].number, name);
    return fail_component(GB_DURATION, name);
}

/* These two give null for a name that is not theirs. */

static gb_value date_component(int64_t day, const char *name) {
    const civil_date date = calendar_date_of_day(day);
    if (is(name, "year"))
        return gb_int(date.year);
    if (is(name, "month"))
        return gb_int(date.month);
    if (is(name, "day"))
        return gb_int(date.day);
    if (is(name, "quarter"))
        return gb_int(quarter_of(date));
    if (is(name, "week"))
        return gb_int(week_of(day));
    if (is(name, "weekYear"))
        return gb_int(week_year_of(day));
    if (is(name, "dayOfWeek") || is(name, "weekDay"))
        return gb_int(weekday_of(day));
    if (is(name, "dayOfQuarter") || is(name, "quarterDay"))
        return gb_int(day - quarter_start(date.year, quarter_of(date)) + 1);
    return is(name, "ordinalDay") || is(name, "dayOfYear") ? gb_int(day - year_start(date.year) + 1) : gb_null();
}

static gb_value time_component(int64_t time_ns, const char *name) {
    const int64_t seconds = time_ns / NANOSECONDS_PER_SECOND, ns = time_ns % NANOSECONDS_PER_SECOND;
    if (is(name, "hour"))
        return gb_int(seconds / 3600);
    if (is(name, "minute"))
        return gb_int(seconds / 60 % 60);
    if (is(name, "second"))
        return gb_int(seconds % 60);
    if (is(name, "millisecond"))
        return gb_int(ns / NANOSECONDS_PER_MS);
    if (is(name, "microsecond"))
        return gb_int(ns / 1000);
    return is(name, "nanosecond") ? gb_int(ns) : gb_null();
}

/* An offset is written as it is in a time, after the clock. */
static gb_status offset_text(pool *memory, int32_t offset_seconds, gb_value *text) {
    const gb_temporal midnight = {.offset_seconds = offset_seconds};
    TRY(text_from_value(memory, gb_temporal_as(GB_TIME, &midnight), text));
    return give(text, gb_text(text->text + strlen("00:00")));
}

static gb_status zone_component(pool *memory, gb_value owner, const char *name, gb_value *value) {
    const gb_temporal time = temporal_of(owner);
    if (is_datetime(owner.type) && is(name, "epochMillis"))
        return give_wide(value, (__int128_t)time.seconds * 1000 + time.nanoseconds / NANOSECONDS_PER_MS, name);
    if (is_datetime(owner.type) && is(name, "epochSeconds"))
        return give(value, gb_int(time.seconds));
    if (is(name, "timezone") && time.zone)
        return give(value, gb_text(time.zone));
    if (is(name, "timezone") || is(name, "offset"))
        return offset_text(memory, time.offset_seconds, value);
    if (is(name, "offsetMinutes"))
        return give(value, gb_int(time.offset_seconds / 60));
    return is(name, "offsetSeconds") ? give(value, gb_int(time.offset_seconds)) : fail_component(owner.type, name);
}

gb_status temporal_component(pool *memory, gb_value owner, const char *name, gb_value *value) {
    if (owner.type == GB_DURATION)
        return duration_component(owner.temporal, name, value);
    if (owner.type == GB_TIMESTAMP && is(name, "epochMillis"))
        return give(value, gb_int(owner.integer));
    const moment taken = moment_of(owner);
    *value = taken.parts & HAS_DATE ? date_component(taken.day, name) : gb_null();
    if (value->type == GB_NULL && taken.parts & HAS_TIME)
        *value = time_component(taken.time_ns, name);
    if (value->type != GB_NULL)
        return GB_OK;
    return taken.parts & HAS_ZONE ? zone_component(memory, owner, name, value) : fail_component(owner.type, name);
}

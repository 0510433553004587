/* Years are counted from March here, which puts the leap day last, and in eras of 400 years, which repeat. */
#include "base/calendar.h"

#include <gabbro/value.h>

enum { DAYS_PER_ERA = 146097, DAYS_PER_FOUR_YEARS = 1461, DAYS_FROM_YEAR_0_TO_1970 = 719468 };

static int64_t days_before_year(int64_t year_of_era) {
    return 365 * year_of_era + year_of_era / 4 - year_of_era / 100 + year_of_era / 400;
}

/* From March, month lengths repeat 31 30 31 30 31: 153 days in five months. */
static int64_t days_before_month(int64_t months_after_march) { return (153 * months_after_march + 2) / 5; }

static int64_t time_of_day_ms(int64_t time_ms) { return (time_ms % GB_MS_PER_DAY + GB_MS_PER_DAY) % GB_MS_PER_DAY; }

int64_t calendar_midnight(int64_t time_ms) {
    return (int64_t)((uint64_t)time_ms - (uint64_t)time_of_day_ms(time_ms));
}

civil_date calendar_date(int64_t time_ms) { return calendar_date_of_day(floor_divide(time_ms, GB_MS_PER_DAY)); }

/* Within an era every number is small and not negative, and dividing those is quicker. */
civil_date calendar_date_of_day(int64_t day) {
    const int64_t days = day + DAYS_FROM_YEAR_0_TO_1970;
    const int64_t era = floor_divide(days, DAYS_PER_ERA);
    const uint32_t day_of_era = (uint32_t)(days - era * DAYS_PER_ERA);
    const uint32_t century = (4 * day_of_era + 3) / DAYS_PER_ERA;
    const uint32_t quarter_days = (4 * day_of_era + 3) % DAYS_PER_ERA | 3; /* of the century */
    const uint32_t year = 100 * century + quarter_days / DAYS_PER_FOUR_YEARS;
    const uint32_t day_of_year = quarter_days % DAYS_PER_FOUR_YEARS / 4;
    const uint32_t month = (5 * day_of_year + 2) / 153;
    return (civil_date){.year = (int32_t)(era * 400 + year + (month >= 10)),
                        .month = (int32_t)(month < 10 ? month + 3 : month - 9),
                        .day = (int32_t)((5 * day_of_year + 2) % 153 / 5 + 1)};
}

int64_t calendar_time(civil_date date) { return calendar_day(date) * GB_MS_PER_DAY; }

int64_t calendar_day(civil_date date) {
    const int64_t year = (int64_t)date.year - (date.month <= 2);
    const int64_t era = floor_divide(year, 400);
    const int64_t day_of_era =
        days_before_year(year - era * 400) + days_before_month((date.month + 9) % 12) + date.day - 1;
    return era * DAYS_PER_ERA + day_of_era - DAYS_FROM_YEAR_0_TO_1970;
}

bool calendar_is_date(civil_date date) {
    static const int32_t lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    return date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= lengths[date.month - 1] + (leap && date.month == 2);
}

static void write_digits(char *at, size_t width, int64_t number) {
    for (; width > 0; number /= 10)
        at[--width] = (char)('0' + number % 10);
}

void calendar_add_date(buffer *out, int64_t time_ms) { calendar_add_civil_date(out, calendar_date(time_ms)); }

void calendar_add_civil_date(buffer *out, civil_date date) {
    if (date.year < 0 || date.year > 9999) {
        buffer_printf(out, "%+07d-%02d-%02d", date.year, date.month, date.day);
        return;
    }
    char text[] = "yyyy-mm-dd";
    write_digits(text, 4, date.year);
    write_digits(text + 5, 2, date.month);
    write_digits(text + 8, 2, date.day);
    buffer_add(out, text, sizeof text - 1);
}

void calendar_add_timestamp(buffer *out, int64_t time_ms) {
    const int64_t ms = time_of_day_ms(time_ms);
    char text[] = "Thh:mm:ss.sss+00:00";
    write_digits(text + 1, 2, ms / MS_PER_HOUR);
    write_digits(text + 4, 2, ms / MS_PER_MINUTE % 60);
    write_digits(text + 7, 2, ms / 1000 % 60);
    write_digits(text + 10, 3, ms % 1000);
    calendar_add_date(out, time_ms);
    buffer_add(out, text, sizeof text - 1);
}

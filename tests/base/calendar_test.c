#include "base/calendar.h"

#include <gabbro/value.h>
#include <time.h>

#include "tests/support/support.h"

Test(calendar, agrees_with_the_c_library_over_two_thousand_years) {
    for (int64_t day = -400000; day < 400000; day++) {
        const time_t seconds = day * 86400 + 86399;
        struct tm expected;
        gmtime_r(&seconds, &expected);
        const civil_date date = calendar_date(seconds * 1000);
        if (date.year != expected.tm_year + 1900 || date.month != expected.tm_mon + 1 ||
            date.day != expected.tm_mday || !calendar_is_date(date) || calendar_time(date) != day * GB_MS_PER_DAY)
            cr_assert_fail("day %ld", day);
    }
}

Test(calendar, knows_which_years_leap) {
    cr_assert(calendar_is_date((civil_date){2000, 2, 29}));
    cr_assert_not(calendar_is_date((civil_date){1900, 2, 29}));
    cr_assert_not(calendar_is_date((civil_date){2012, 13, 1}));
}

Test(calendar, writes_a_time_before_1970) {
    buffer text = {0};
    calendar_add_timestamp(&text, -1);
    cr_assert_str_eq(text.data, "1969-12-31T23:59:59.999+00:00");
    buffer_free(&text);
}

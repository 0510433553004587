#include "base/crc32c.h"

#include "tests/support/support.h"

Test(crc32c, gives_the_standard_check_values) {
    const uint8_t zeros[32] = {0};
    cr_assert_eq(crc32c(slice_of("123456789", 9)), 0xe3069283);
    cr_assert_eq(crc32c(slice_of(zeros, sizeof zeros)), 0x8a9136aa);
    cr_assert_eq(crc32c(slice_of(NULL, 0)), 0);
}

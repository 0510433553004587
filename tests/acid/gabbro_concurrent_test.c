#include "tests/acid/matrix.h"

Test(acid_gabbro, its_matrix_is_clean) {
    const acid_options options = brief_options(NULL);
    acid_results results;
    assert_ok(acid_run(&acid_target_gabbro, "gabbro", &options, &results));
    assert_passed(&results);
    cr_expect_str_eq(tests_with(&results, ACID_READ_COMMITTED, ACID_ALLOWED),
                     "imp pmp fr lu ws g-single g2 read-only half-cascade history");
    cr_expect_str_eq(tests_with(&results, ACID_SNAPSHOT, ACID_ALLOWED), WRITE_SKEW_FAMILY);
    cr_expect_str_eq(tests_with(&results, ACID_SERIALIZABLE, ACID_ALLOWED), "");
    acid_results_free(&results);
}

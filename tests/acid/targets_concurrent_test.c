#include "tests/acid/matrix.h"

Test(acid_targets, gabbros_matrix_is_clean) {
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

Test(acid_targets, on_raw_every_forced_order_provokes_its_anomaly_under_twenty_seeds) {
    for (uint64_t seed = 1; seed <= 20; seed++) {
        acid_options options = brief_options(NULL);
        options.seed = seed;
        options.forms = 1 << ACID_FORCED;
        options.levels = 1 << ACID_SERIALIZABLE;
        acid_results results;
        assert_ok(acid_run(&acid_target_raw, "raw", &options, &results));
        cr_assert(!results.passed && results.rows.count == 20);
        for (const acid_result *row = results.rows.items; row < results.rows.items + results.rows.count; row++)
            if (row->verdict != ACID_VIOLATED || !row->witness.size)
                cr_assert_fail("%s is %s with seed %lu", row->test, acid_verdict_names[row->verdict], seed);
        acid_results_free(&results);
    }
}

/* Chance decides when, so each test is given new seeds until it does. */
Test(acid_targets, on_raw_the_concurrent_clients_alone_find_every_anomaly) {
    acid_options options = brief_options(NULL);
    options.forms = 1 << ACID_CONCURRENT;
    options.levels = 1 << ACID_SERIALIZABLE;
    for (uint32_t test = 0; test < 20; test++) {
        options.tests = UINT64_C(1) << test;
        for (acid_verdict verdict = ACID_PREVENTED; verdict != ACID_VIOLATED; options.seed++) {
            acid_results results;
            assert_ok(acid_run(&acid_target_raw, "raw", &options, &results));
            verdict = results.rows.items[0].verdict;
            cr_assert_lt(options.seed, 500, "%s was never seen", results.rows.items[0].test);
            acid_results_free(&results);
        }
    }
}

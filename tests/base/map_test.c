#include "base/map.h"

#include "base/random.h"
#include "tests/support/support.h"

Test(map, agrees_with_an_array_under_random_puts_and_removals) {
    uint64_t values[200] = {0}; /* by key, 0 among them; 0 for absent */
    map table = {0};
    rng random = rng_seeded(1, 0);
    for (uint64_t round = 1; round < 20000; round++) {
        const uint64_t key = rng_below(&random, COUNT_OF(values));
        const uint64_t *const found = map_find(&table, key);
        bool is_new = !found;
        if ((found ? *found : 0) != values[key])
            cr_assert_fail("round %lu", round);
        if ((values[key] = rng_chance(&random, 0.6) ? round : 0))
            *map_put(&table, key, &is_new) = round;
        else
            map_remove(&table, key);
        if (is_new != !found)
            cr_assert_fail("round %lu", round);
    }
    size_t position = 0, count = 0;
    for (const map_slot *slot; (slot = map_next(&table, &position)); count++) {
        cr_assert_eq(slot->value, values[slot->key]);
        values[slot->key] = 0;
    }
    cr_assert_eq(count, table.count);
    cr_assert_arr_eq(values, (uint64_t[COUNT_OF(values)]){0}, sizeof values);
    map_free(&table);
}

Test(map, clearing_forgets_every_key_and_a_failed_put_adds_none) {
    map table = {0};
    fail_allocation(1);
    cr_assert_null(map_put(&table, 5, NULL));
    *map_put(&table, 0, NULL) = 1;
    *map_put(&table, 7, NULL) = 2;
    cr_assert_eq(table.count, 2);
    map_clear(&table);
    cr_assert(table.count == 0 && !map_find(&table, 0) && !map_find(&table, 7));
    cr_assert_eq(*map_put(&table, 0, NULL), 0);
    map_free(&table);
}

#include "base/arena.h"

#include "tests/support/support.h"

Test(arena, allocations_are_aligned_and_apart) {
    arena memory = {0};
    uint8_t *pieces[500];
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        pieces[i] = arena_alloc(&memory, i * 7);
        cr_assert(pieces[i] && (uintptr_t)pieces[i] % 8 == 0);
        memset(pieces[i], (int)i, i * 7);
    }
    for (size_t i = 1; i < COUNT_OF(pieces); i++)
        cr_assert(pieces[i][0] == (uint8_t)i && pieces[i][i * 7 - 1] == (uint8_t)i);
    arena_free(&memory);
}

Test(arena, rewinding_keeps_what_came_before_and_reuses_the_rest) {
    arena memory = {0};
    const char *const kept = arena_text(&memory, "kept, and no more", 4);
    const uint64_t mark = memory.position;
    uint8_t *const first = memset(arena_alloc(&memory, 8), 0xff, 8);
    cr_assert(arena_alloc(&memory, 3 * MIB));
    arena_rewind(&memory, mark);
    cr_assert_eq(memory.position, mark);
    cr_assert_eq(arena_zeroed(&memory, 2, 4), first);
    cr_assert_eq(load_u64(first), 0);
    cr_assert_str_eq(kept, "kept");
    arena_free(&memory);
}

Test(arena, what_cannot_be_had_is_null_and_harms_nothing) {
    arena memory = {0};
    cr_assert_null(arena_alloc(&memory, SIZE_MAX));
    cr_assert_null(arena_zeroed(&memory, SIZE_MAX / 2 + 2, 2));
    fail_allocation(1);
    cr_assert_null(arena_copy(&memory, "x", 2));
    cr_assert_str_eq(arena_copy(&memory, "x", 2), "x");
    arena_free(&memory);
}

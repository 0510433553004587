/* The pieces that keep a bulk load within its budget, given so little memory that they all use their file. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"
#include "base/spill/paged_map.h"
#include "base/spill/sorter.h"
#include "tests/support/support.h"

static scratch file;

static void open_file(void) { assert_ok(scratch_open(&file, scratch_path(""))); }
static void close_file(void) { scratch_close(&file); }

TestSuite(sorter, .init = open_file, .fini = close_file);
TestSuite(paged, .init = open_file, .fini = close_file);

static int compare_slices(const void *a, const void *b) {
    return slice_compare(*(const slice *)a, *(const slice *)b);
}

static void check_sorting(uint64_t memory_bytes, size_t count) {
    static uint8_t noise[20000];
    rng random = rng_seeded(memory_bytes, count);
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = rng_chance(&random, 0.8) ? 0 : (uint8_t)rng_next(&random); /* so that many share a prefix */
    slice *const strings = calloc(count + 1, sizeof *strings);
    sorter *sorting;
    assert_ok(sorter_create(&file, memory_bytes, &sorting));
    for (size_t i = 0; i < count; i++) {
        strings[i] = slice_of(noise + rng_below(&random, 10000), i % 1000 == 7 ? 9000 : rng_below(&random, 20));
        const size_t head = strings[i].size / 2;
        assert_ok(sorter_add(sorting, slice_of(strings[i].data, head),
                             slice_of(strings[i].data + head, strings[i].size - head)));
    }
    qsort(strings, count, sizeof *strings, compare_slices);
    slice next;
    size_t right = 0;
    while (sorter_next(sorting, &next) == GB_OK && next.data && slice_equal(next, strings[right]))
        right++;
    cr_assert_eq(right, count);
    cr_assert_null(next.data);
    sorter_free(sorting);
    free(strings);
}

Test(sorter, agrees_with_qsort_in_memory) {
    for (size_t count = 0; count < 6000; count = 3 * count + 1)
        check_sorting(MIB, count);
    cr_assert_eq(file.size, 0);
}

Test(sorter, agrees_with_qsort_through_runs_and_strings_larger_than_its_memory) {
    check_sorting(8 * KIB, 6000);
    cr_assert_gt(file.size, 0);
}

Test(paged, arrays_beyond_the_pool_start_as_zeros_and_keep_what_is_written) {
    enum { COUNT = 100000, STEP = 7919 };
    page_pool *pool;
    paged small, large[2];
    assert_ok(pool_create(&file, 64 * KIB, &pool));
    assert_ok(paged_create(pool, KIB, &small));
    for (size_t k = 0; k < 2; k++)
        assert_ok(paged_create(pool, COUNT * sizeof(int64_t), &large[k]));
    cr_assert(small.memory && !large[0].memory);
    for (int64_t i = 0; i < COUNT; i += 5)
        paged_set_i64(&large[i % 2], i * STEP % COUNT, -i);
    size_t wrong = 0;
    for (int64_t i = 0; i < COUNT; i += 3)
        wrong += paged_i64(&large[i % 2], i * STEP % COUNT) != (i % 5 ? 0 : -i);
    cr_assert_eq(wrong, 0);
    assert_ok(pool_status(pool));
    paged_free(&small);
    page_pool_free(pool);
}

Test(paged, a_failed_transfer_is_kept_in_the_pool) {
    page_pool *pool;
    paged array;
    assert_ok(pool_create(&file, 0, &pool));
    assert_ok(paged_create(pool, MIB, &array));
    scratch_close(&file);
    cr_assert_eq(paged_u32(&array, 9), 0);
    assert_fails(pool_status(pool), GB_IO_ERROR, "cannot read a scratch file");
    page_pool_free(pool);
}

Test(paged, a_full_map_tells_keys_apart_by_all_their_bits) {
    enum { COUNT = 3000 };
    page_pool *pool;
    paged_map table;
    assert_ok(pool_create(&file, 0, &pool));
    assert_ok(paged_map_create(pool, COUNT, &table));
    for (uint32_t i = 0; i < COUNT; i++) {
        paged_entry entry = {i / 2, i % 2, 0};
        const uint64_t place = paged_map_find(&table, &entry);
        paged_map_put(&table, place, (paged_entry){i / 2, i % 2, i + 1});
    }
    size_t wrong = 0;
    for (uint32_t i = 0; i < 2 * COUNT; i++) {
        paged_entry entry = {i / 2, i % 2, 0};
        paged_map_find(&table, &entry);
        wrong += entry.value != (i < COUNT ? i + 1 : 0);
    }
    cr_assert_eq(wrong, 0);
    page_pool_free(pool);
}

static uint64_t disk_bytes(void) {
    struct stat facts;
    cr_assert_eq(fstat(file.descriptor, &facts), 0);
    return (uint64_t)facts.st_blocks * 512;
}

static gb_status count_ones(void *context, slice block) {
    for (size_t i = 0; i < block.size; i++)
        *(size_t *)context += block.data[i] == 1;
    return GB_OK;
}

Test(sorter, a_discarded_spool_gives_back_its_own_disk_space_and_no_other) {
    enum { ENTRY_BYTES = 100003, ENTRIES = 50 }; /* so that the two spools share some pages */
    const int punch = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;
    if (fallocate(file.descriptor, punch, 0, 1) != 0)
        cr_skip_test("this file system cannot make holes");
    scratch_reserve(&file, MIN_DISCARDING_BYTES);
    spool spools[2] = {{.file = &file}, {.file = &file}};
    for (size_t i = 0; i < 2 * ENTRIES; i++) {
        uint8_t *entry;
        assert_ok(spool_extend(&spools[i % 2], ENTRY_BYTES, &entry));
        memset(entry, 1, ENTRY_BYTES);
    }
    assert_ok(spool_finish(&spools[0]));
    assert_ok(spool_finish(&spools[1]));
    cr_assert_eq(fsync(file.descriptor), 0); /* some file systems count the blocks only then */
    const uint64_t before = disk_bytes();
    spool_discard(&spools[0]);
    cr_assert_eq(fsync(file.descriptor), 0);
    cr_assert_lt(disk_bytes(), before);
    size_t ones = 0;
    assert_ok(spool_visit(&spools[1], count_ones, &ones));
    cr_assert_eq(ones, (size_t)ENTRIES * ENTRY_BYTES);
    spool_free(&spools[1]);
}

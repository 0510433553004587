/* An external merge sort. In memory and in runs alike, a string is its 4-byte length and then its bytes. */
#include "base/spill/sorter.h"

#include "base/assert.h"
#include "base/machine.h"
#include "base/spill/paged.h"

enum { LENGTH_BYTES = sizeof(uint32_t), RUN_BLOCK_BYTES = 32 * 1024, DIGITS = 256, MAX_QSORT_STRINGS = 48 };

/* `prefix` is the string's first eight bytes, big-endian. Most comparisons need only that,
 * and so do not touch the string. */
typedef struct handle {
    uint64_t prefix;
    const uint8_t *string;
} handle;

typedef struct run {
    spool strings;
    spool_reader reader;
    slice rest; /* of the current block */
    slice current;
} run;

struct sorter {
    scratch *file;
    uint8_t *memory; /* handles grow up from its start, and strings down from its end */
    size_t memory_bytes;
    size_t string_bytes;
    size_t count;
    size_t next; /* to hand out, if there are no runs */
    VECTOR(run) runs;
    VECTOR(size_t) heap; /* the runs that have strings left, the least first */
    bool is_reading;
};

static slice string_at(const uint8_t *at) { return slice_of(at + LENGTH_BYTES, load_u32(at)); }
static handle *handles_of(const sorter *strings) { return (handle *)(void *)strings->memory; }

gb_status sorter_create(scratch *file, uint64_t memory_bytes, sorter **created) {
    sorter *const strings = calloc(1, sizeof *strings);
    if (!strings)
        return FAIL_NO_MEMORY();
    *strings = (sorter){.file = file, .memory = pages_allocate(memory_bytes), .memory_bytes = memory_bytes};
    if (!strings->memory) {
        free(strings);
        return FAIL_NO_MEMORY();
    }
    *created = strings;
    return GB_OK;
}

void sorter_free(sorter *strings) {
    if (!strings)
        return;
    for (size_t i = 0; i < strings->runs.count; i++) {
        spool_discard(&strings->runs.items[i].strings);
        spool_reader_free(&strings->runs.items[i].reader);
    }
    VECTOR_FREE(&strings->runs);
    VECTOR_FREE(&strings->heap);
    pages_free(strings->memory, strings->memory_bytes);
    free(strings);
}

/* ---- Sorting in memory ---- */

static int compare_handles(const void *left, const void *right) {
    const handle *const a = left;
    const handle *const b = right;
    if (a->prefix != b->prefix)
        return a->prefix < b->prefix ? -1 : 1;
    return slice_compare(string_at(a->string), string_at(b->string));
}

/* One stable pass for each byte in which some prefixes differ. `spare` is as long as `items`. */
static void sort_by_prefix(handle *items, handle *spare, size_t count) {
    uint64_t varying = 0;
    for (size_t i = 0; i < count; i++)
        varying |= items[i].prefix ^ items[0].prefix;
    handle *from = items;
    for (uint32_t shift = 0; shift < 64; shift += 8) {
        if ((uint8_t)(varying >> shift) == 0)
            continue;
        handle *const to = from == items ? spare : items;
        size_t starts[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(uint8_t)(from[i].prefix >> shift) + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            to[starts[(uint8_t)(from[i].prefix >> shift)]++] = from[i];
        from = to;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
}

static void sort_memory(sorter *strings) {
    handle *const items = handles_of(strings);
    if (strings->count <= MAX_QSORT_STRINGS) {
        qsort(items, strings->count, sizeof *items, compare_handles);
        return;
    }
    sort_by_prefix(items, items + strings->count, strings->count);
    for (size_t start = 0, end = 1; start < strings->count; start = end++) {
        while (end < strings->count && items[end].prefix == items[start].prefix)
            end++;
        if (end - start > 1)
            qsort(items + start, end - start, sizeof *items, compare_handles);
    }
}

/* ---- Writing runs ---- */

static void store_string(uint8_t *at, slice head, slice tail) {
    store_u32(at, (uint32_t)(head.size + tail.size));
    copy_bytes(at + LENGTH_BYTES, head.data, head.size);
    copy_bytes(at + LENGTH_BYTES + head.size, tail.data, tail.size);
}

static gb_status start_run(sorter *strings, spool **out) {
    TRY(VECTOR_PUSH(&strings->runs, (run){.strings = {.file = strings->file, .block_bytes = RUN_BLOCK_BYTES}}));
    *out = &strings->runs.items[strings->runs.count - 1].strings;
    return GB_OK;
}

static gb_status add_to_run(spool *out, slice head, slice tail) {
    uint8_t *at = NULL;
    TRY(spool_extend(out, LENGTH_BYTES + head.size + tail.size, &at));
    store_string(at, head, tail);
    return GB_OK;
}

static gb_status spill(sorter *strings) {
    spool *out = NULL;
    TRY(start_run(strings, &out));
    sort_memory(strings);
    for (size_t i = 0; i < strings->count; i++)
        TRY(add_to_run(out, string_at(handles_of(strings)[i].string), (slice){0}));
    strings->count = strings->string_bytes = 0;
    return spool_finish(out);
}

gb_status sorter_add(sorter *strings, slice head, slice tail) {
    ASSERT(!strings->is_reading);
    const size_t size = LENGTH_BYTES + head.size + tail.size;
    if (UNLIKELY(size + 2 * sizeof(handle) > strings->memory_bytes)) { /* it is a run of its own */
        spool *out = NULL;
        TRY(start_run(strings, &out));
        TRY(add_to_run(out, head, tail));
        return spool_finish(out);
    }
    if (strings->string_bytes + size + (strings->count + 1) * 2 * sizeof(handle) > strings->memory_bytes)
        TRY(spill(strings));
    strings->string_bytes += size;
    uint8_t *const at = strings->memory + strings->memory_bytes - strings->string_bytes;
    store_string(at, head, tail);
    uint8_t prefix[sizeof(uint64_t)] = {0};
    memcpy(prefix, at + LENGTH_BYTES, size - LENGTH_BYTES < sizeof prefix ? size - LENGTH_BYTES : sizeof prefix);
    handles_of(strings)[strings->count++] = (handle){__builtin_bswap64(load_u64(prefix)), at};
    return GB_OK;
}

/* ---- Merging ---- */

static gb_status advance(run *source) {
    if (source->rest.size == 0)
        TRY(spool_read(&source->reader, &source->rest));
    source->current = source->rest.size ? string_at(source->rest.data) : (slice){0};
    if (source->current.data)
        source->rest = slice_of(source->current.data + source->current.size,
                                source->rest.size - LENGTH_BYTES - source->current.size);
    return GB_OK;
}

static void sift_down(sorter *strings, size_t at) {
    size_t *const heap = strings->heap.items;
    const run *const runs = strings->runs.items;
    for (size_t child = 2 * at + 1; child < strings->heap.count; at = child, child = 2 * at + 1) {
        if (child + 1 < strings->heap.count &&
            slice_compare(runs[heap[child + 1]].current, runs[heap[child]].current) < 0)
            child++;
        if (slice_compare(runs[heap[at]].current, runs[heap[child]].current) <= 0)
            return;
        const size_t moved = heap[at];
        heap[at] = heap[child];
        heap[child] = moved;
    }
}

static gb_status start_merge(sorter *strings) {
    TRY(spill(strings));
    pages_free(strings->memory, strings->memory_bytes); /* the runs' blocks take its place */
    strings->memory = NULL;
    for (size_t i = 0; i < strings->runs.count; i++) {
        run *const source = &strings->runs.items[i];
        source->reader.source = &source->strings;
        TRY(advance(source));
        if (source->current.data)
            TRY(VECTOR_PUSH(&strings->heap, i));
    }
    for (size_t i = strings->heap.count; i-- > 0;)
        sift_down(strings, i);
    return GB_OK;
}

static gb_status drop_least(sorter *strings) {
    if (strings->heap.count == 0)
        return GB_OK;
    run *const least = &strings->runs.items[strings->heap.items[0]];
    TRY(advance(least));
    if (!least->current.data)
        strings->heap.items[0] = strings->heap.items[--strings->heap.count];
    sift_down(strings, 0);
    return GB_OK;
}

gb_status sorter_next(sorter *strings, slice *string) {
    enum { PREFETCH_DISTANCE = 8 };
    const bool is_first = !strings->is_reading;
    strings->is_reading = true;
    *string = (slice){0};
    if (strings->runs.count > 0) {
        TRY(is_first ? start_merge(strings) : drop_least(strings));
        if (strings->heap.count > 0)
            *string = strings->runs.items[strings->heap.items[0]].current;
        return GB_OK;
    }
    if (is_first)
        sort_memory(strings);
    if (strings->next + PREFETCH_DISTANCE < strings->count)
        machine_prefetch(handles_of(strings)[strings->next + PREFETCH_DISTANCE].string);
    if (strings->next < strings->count)
        *string = string_at(handles_of(strings)[strings->next++].string);
    return GB_OK;
}

/* The cleaner. Each time a segment fills, one other may be *cleaned*: its live objects are moved to the new segment
 * or evicted, and it is retired.
 *
 * If some segment is half garbage, the emptiest is cleaned and all that is live moves, which costs less than fresh
 * memory. Otherwise, near the budget, the oldest is cleaned, and only what was read since it was last moved moves
 * again. That is the clock algorithm, but for *reprieves*: a miss costs about the same at any size, so a small
 * version that has been read may go unread for a few rounds. */
#include "engine/cache/space.h"

#include "base/assert.h"

typedef struct cleaning {
    const segment *full;
    bool evicts;
    size_t left_free; /* in the open segment, or evicting might gain no room */
} cleaning;

enum { MAX_REPRIEVES = 15 };

/* What is kept free, so that retired segments can wait for their readers while new ones fill. */
static uint64_t reserve_bytes(const segments *pool) { return max_u64(2 * pool->segment_bytes, pool->budget / 32); }

bool space_is_tight(const cache *graph, uint64_t wanted_bytes) {
    return segments_in_use(&graph->pool) + wanted_bytes + reserve_bytes(&graph->pool) > graph->pool.budget;
}

static void retire(cache *graph, segment *full) {
    segments_retire(&graph->pool, full, store_retire(graph->kv, graph->newest_commit));
}

static void release(cache *graph, cache_object *object) {
    ASSERT(object->kind != OBJECT_GARBAGE);
    segment *const home = segments_release(&graph->pool, object, object->bytes);
    object->kind = OBJECT_GARBAGE;
    if (segments_is_large(&graph->pool, object->bytes))
        retire(graph, home);
}

void space_set_slot(cache *graph, _Atomic cache_word *slot, cache_word word) {
    const cache_word before = atomic_load_explicit(slot, memory_order_relaxed);
    atomic_store_explicit(slot, word, memory_order_release);
    if (word_is_version(before))
        release(graph, &word_version(before)->object);
}

cache_word space_publish(cache *graph, cache_version *version, uint64_t commit) {
    _Atomic cache_word *const slot = space_slot(graph, version->object.table, version->object.number);
    version->commit = commit;
    version->older = atomic_load_explicit(slot, memory_order_relaxed);
    ASSERT(!word_is_version(version->older) || word_version(version->older)->commit <= commit);
    space_set_slot(graph, slot, (cache_word)version);
    return (cache_word)version;
}

void space_discard(cache *graph, cache_version *version) { release(graph, &version->object); }

_Atomic cache_word *space_slot(const cache *graph, uint32_t table, uint32_t number) {
    cache_page *const page = cache_page_of(graph, table, number);
    return page ? &page->slots[number % PAGE_SLOTS] : NULL;
}

static void set_page(cache *graph, const cache_object *named, cache_page *page) {
    page_pointer *const pages = atomic_load_explicit(&graph->tables[named->table].pages, memory_order_relaxed);
    atomic_store_explicit(&pages[named->number / PAGE_SLOTS], page, memory_order_release);
}

static void *copy_object(cache *graph, const cache_object *object, bool was_read, uint32_t reprieves) {
    cache_object *const copy = segments_take(&graph->pool, object->bytes);
    *copy = (cache_object){object->bytes, object->number, object->table, object->kind, reprieves & MAX_REPRIEVES,
                           was_read,      object->size};
    memcpy(copy + 1, object + 1, object->bytes - sizeof *object);
    return copy;
}

static bool is_in_use(const cache_object *object) {
    return object->reprieves > 0 || atomic_load_explicit(&object->was_read, memory_order_relaxed);
}

/* A page comes before the versions for which it was made, so it must foresee their eviction. */
static bool leads_to_kept_version(cache_page *page, const segment *full) {
    for (size_t i = 0; i < PAGE_SLOTS; i++) {
        const cache_word word = atomic_load_explicit(&page->slots[i], memory_order_relaxed);
        if (word_is_version(word) &&
            (word - (uintptr_t)full >= full->bytes || is_in_use(&word_version(word)->object)))
            return true;
    }
    return false;
}

static void clean_page(cache *graph, cache_page *page, cleaning how) {
    if (segments_room(&graph->pool) >= sizeof *page && (!how.evicts || leads_to_kept_version(page, how.full))) {
        set_page(graph, &page->object, copy_object(graph, &page->object, false, 0));
    } else {
        for (size_t i = 0; i < PAGE_SLOTS; i++)
            space_set_slot(graph, &page->slots[i], CACHE_UNKNOWN);
        set_page(graph, &page->object, NULL);
    }
    release(graph, &page->object);
}

static uint32_t reprieves_earned(uint32_t bytes) {
    return bytes <= 512 ? 6 : bytes <= 2 * KIB ? 4 : bytes <= 8 * KIB ? 2 : 0;
}

static void clean_version(cache *graph, const cache_object *object, cleaning how) {
    ASSERT(cache_newest(graph, object->table, object->number) == (cache_word)object);
    const bool was_read = atomic_load_explicit(&object->was_read, memory_order_relaxed);
    const bool has_room = segments_room(&graph->pool) >= object->bytes + how.left_free;
    void *copy = NULL;
    if (has_room && !how.evicts)
        copy = copy_object(graph, object, was_read, object->reprieves);
    else if (has_room && was_read)
        copy = copy_object(graph, object, false, reprieves_earned(object->bytes));
    else if (has_room && object->reprieves > 0)
        copy = copy_object(graph, object, false, object->reprieves - 1U);
    space_set_slot(graph, space_slot(graph, object->table, object->number), (cache_word)copy);
}

static void clean(cache *graph, segment *full, cleaning how) {
    cache_object *const first = (cache_object *)(full + 1);
    if (full->live > 0 && segments_is_large(&graph->pool, first->bytes)) {
        if (atomic_exchange_explicit(&first->was_read, false, memory_order_relaxed))
            segments_renew(&graph->pool, full);
        else
            space_set_slot(graph, space_slot(graph, first->table, first->number), CACHE_UNKNOWN);
        return;
    }
    for (cache_object *object = first; full->live > 0;
         object = (cache_object *)((uint8_t *)object + object->bytes)) {
        if (object->kind == OBJECT_PAGE)
            clean_page(graph, (cache_page *)object, how);
        else if (object->kind == OBJECT_VERSION)
            clean_version(graph, object, how);
    }
    retire(graph, full);
}

/* `wanted_bytes` are for a large object, and `open_bytes` for one in the open segment. */
static void clean_one(cache *graph, uint64_t wanted_bytes, size_t open_bytes) {
    segments *const pool = &graph->pool;
    const bool is_tight = space_is_tight(graph, wanted_bytes);
    const uint64_t garbage = segments_in_use(pool) - pool->live;
    if (garbage > 4 * pool->segment_bytes) {
        segment *const emptiest = segments_emptiest(pool);
        if (emptiest && emptiest->live <= segments_room(pool)) {
            clean(graph, emptiest, (cleaning){.full = emptiest});
            return;
        }
    }
    const size_t left_free = max_u64(pool->segment_bytes / 16, min_u64(open_bytes, pool->segment_bytes / 4));
    /* While a long transaction holds what is retired, evicting more would only empty the cache. */
    if (is_tight && pool->full.oldest && pool->retired.bytes < reserve_bytes(pool) + wanted_bytes)
        clean(graph, pool->full.oldest, (cleaning){pool->full.oldest, true, left_free});
}

void space_reclaim(cache *graph) {
    if (graph->pool.retired.oldest)
        segments_reclaim(&graph->pool, store_horizon(graph->kv));
}

void space_clear_for_pass(cache *graph) {
    const segments *const pool = &graph->pool;
    while (pool->full.oldest && space_is_tight(graph, pool->budget / 16))
        clean(graph, pool->full.oldest, (cleaning){pool->full.oldest, true, pool->segment_bytes});
    space_reclaim(graph);
}

static bool make_room(cache *graph, size_t bytes) {
    for (uint32_t attempt = 0; segments_room(&graph->pool) < bytes; attempt++) {
        if (attempt == 2)
            return false;
        space_reclaim(graph);
        segments_open_next(&graph->pool);
        clean_one(graph, 0, bytes);
    }
    return true;
}

static void make_large_room(cache *graph, size_t bytes) {
    const size_t max_rounds = 2 + 2 * bytes / graph->pool.segment_bytes;
    for (size_t round = 0; round < max_rounds && space_is_tight(graph, bytes); round++)
        clean_one(graph, bytes, 0);
    space_reclaim(graph);
}

static bool grow_directory(cache *graph, cache_directory *directory, uint32_t page) {
    const uint32_t count = atomic_load_explicit(&directory->page_count, memory_order_relaxed);
    if (page < count)
        return true;
    const uint32_t larger = page + page / 2 + 16;
    const size_t bytes = larger * sizeof(page_pointer);
    if (bytes > graph->pool.budget / 4 || VECTOR_RESERVE(&graph->directories, 1) != GB_OK)
        return false;
    page_pointer *const pages = calloc(larger, sizeof(page_pointer));
    if (!pages)
        return false;
    copy_bytes(pages, atomic_load_explicit(&directory->pages, memory_order_relaxed), count * sizeof(page_pointer));
    graph->directories.items[graph->directories.count++] = pages;
    graph->pool.budget -= bytes;
    atomic_store_explicit(&directory->pages, pages, memory_order_release);
    atomic_store_explicit(&directory->page_count, larger, memory_order_release);
    return true;
}

/* The open segment has room for a page. */
static _Atomic cache_word *ensure_slot(cache *graph, uint32_t table, uint32_t number) {
    if (!cache_page_of(graph, table, number) && grow_directory(graph, &graph->tables[table], number / PAGE_SLOTS)) {
        cache_page *const page = segments_take(&graph->pool, sizeof *page);
        memset(page, 0, sizeof *page);
        page->object =
            (cache_object){sizeof *page, number - number % PAGE_SLOTS, (uint16_t)table, OBJECT_PAGE, 0, false, 0};
        set_page(graph, &page->object, page);
    }
    return space_slot(graph, table, number);
}

_Atomic cache_word *space_make_slot(cache *graph, uint32_t table, uint32_t number) {
    _Atomic cache_word *const slot = space_slot(graph, table, number);
    return slot || !make_room(graph, sizeof(cache_page)) ? slot : ensure_slot(graph, table, number);
}

cache_version *space_make_version(cache *graph, uint32_t table, uint32_t number, size_t bytes) {
    bytes = round_up(bytes, 8);
    const bool is_large = segments_is_large(&graph->pool, bytes);
    if (is_large && bytes > min_u64(graph->pool.budget / 8, GIB))
        return NULL;
    if (is_large)
        make_large_room(graph, bytes);
    if (!make_room(graph, sizeof(cache_page) + (is_large ? 0 : bytes)) || !ensure_slot(graph, table, number))
        return NULL;
    cache_version *const version =
        is_large ? segments_take_large(&graph->pool, bytes) : segments_take(&graph->pool, bytes);
    if (version)
        version->object = (cache_object){(uint32_t)bytes, number, (uint16_t)table, OBJECT_VERSION, 0, false, 0};
    return version;
}

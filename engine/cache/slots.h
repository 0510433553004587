/* How the cache is laid out, and finding a version in it without a lock. cache.h states the invariants. */
#ifndef ENGINE_CACHE_SLOTS_H
#define ENGINE_CACHE_SLOTS_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/hash.h"
#include "base/vector.h"
#include "engine/cache/list_stats.h"
#include "engine/cache/segments.h"
#include "engine/format/keys.h"
#include "engine/schema/schema.h"

/* What a slot holds, and a version's `older`: a pointer to a version; "no value since commit n", as 2n + 1; or
 * "unknown", which sends the reader to storage. */
typedef uintptr_t cache_word;

#define CACHE_UNKNOWN ((cache_word)0)

enum { PAGE_SLOTS = 64, WRITTEN_STRIPES = 1 << 16, MAX_VERSIONS_PASSED = 128 };

/* Beyond storage's tables the cache has some of its own. One holds index entries by value (graph/postings.h). */
enum { POSTINGS_TABLE = TABLE_COUNT, POSTINGS_SLOTS = 1 << 18 };
static inline uint32_t postings_slot(slice prefix) { return hash_bytes(prefix.data, prefix.size) % POSTINGS_SLOTS; }

/* Another holds counts (format/counts.h). The slot of a counter below CACHED_COUNTERS has its value, as an 8-byte
 * record, which commits keep up to date once cache_keep_record() has put it there. */
enum { COUNTS_TABLE = POSTINGS_TABLE + 1, CACHED_COUNTERS = 1 << 15 };

/* Each edge type has one for the records of its edges, by serial. It is used only if the type has serials. */
enum { FIRST_EDGE_RECORD_TABLE = COUNTS_TABLE + 1 };
static inline uint32_t edge_record_table(gb_edge_type type) { return FIRST_EDGE_RECORD_TABLE + type; }

/* The next hold summaries (summary.h), one table for each table of nodes; and the rest dense blocks (dense.h). */
enum { DENSE_SERIES = 256, DENSE_COUNTERS = 1 << 16 };
enum {
    FIRST_SUMMARY_TABLE = FIRST_EDGE_RECORD_TABLE + GB_MAX_OPEN_EDGE_TYPES,
    FIRST_DENSE_TABLE = FIRST_SUMMARY_TABLE + GB_MAX_LABELS,
    CACHE_TABLE_COUNT = FIRST_DENSE_TABLE + DENSE_SERIES
};
_Static_assert(CACHE_TABLE_COUNT <= UINT16_MAX + 1, "a cached object names its table in 16 bits");

typedef enum object_kind { OBJECT_GARBAGE, OBJECT_PAGE, OBJECT_VERSION } object_kind;

/* The header of everything in a segment. From it, the cleaner (space.c) finds the pointer to the object. */
typedef struct cache_object {
    uint32_t bytes;
    uint32_t number; /* of the node; for a page, of its first */
    uint16_t table;
    uint32_t kind : 4;
    uint32_t reprieves : 4; /* how many more times the cleaner may find it unread, and keep it */
    _Atomic bool was_read;  /* since the cleaner last passed */
    uint32_t size;          /* a record's bytes; or how many entries a list had when the version was made */
} cache_object;
_Static_assert(sizeof(cache_object) == 16, "the header of a cached object has no padding");

typedef struct cache_page {
    cache_object object;
    _Atomic cache_word slots[PAGE_SLOTS];
} cache_page;

/* A record's bytes follow it, or the rest of a `cached_list`. */
typedef struct cache_version {
    cache_object object;
    uint64_t commit; /* the first whose snapshot it is right for */
    cache_word older;
} cache_version;

typedef _Atomic(cache_page *) page_pointer;

typedef struct cache_directory {
    _Atomic(page_pointer *) pages;
    _Atomic uint32_t page_count;
    _Atomic uint32_t first_series; /* of the dense blocks that are made from this table; or 0 */
} cache_directory;

typedef struct dense_series {
    uint32_t subject;
    uint32_t next;  /* with the same source; or 0 */
    uint64_t since; /* the commits after this one have dropped its blocks as they should */
} dense_series;

typedef struct cache {
    cache_directory tables[CACHE_TABLE_COUNT];
    bool is_on;
    store *kv;
    list_stats stats;                              /* kept even when the cache is off */
    _Atomic uint64_t leading_sides[GB_MAX_LABELS]; /* for count_leading_sides() in graph/late_lists.c */

    dense_series series[DENSE_SERIES]; /* the first is not used, and none changes once it is */
    _Atomic uint32_t last_series;
    _Atomic uint16_t dense_misses[DENSE_COUNTERS];

    uint64_t written[WRITTEN_STRIPES]; /* for each stripe of keys, the last commit to write one of them */
    pthread_mutex_t lock;              /* held by whoever changes anything */
    _Atomic bool is_committing;        /* a commit holds the lock, or is waiting for it */
    uint64_t newest_commit;
    segments pool;
    VECTOR(void *) directories; /* their arrays of pages, with outgrown ones, which a reader may still hold */
} cache;

static inline bool word_is_absent(cache_word word) { return word & 1; }
static inline bool word_is_version(cache_word word) { return word && !word_is_absent(word); }
static inline cache_word word_absent_since(uint64_t commit) { return commit << 1 | 1; }

static inline cache_version *word_version(cache_word word) {
    return (cache_version *)word; /* NOLINT(performance-no-int-to-ptr) */
}

static inline cache_page *cache_page_of(const cache *graph, uint32_t table, uint32_t number) {
    const cache_directory *const directory = &graph->tables[table];
    if (UNLIKELY(number / PAGE_SLOTS >= atomic_load_explicit(&directory->page_count, memory_order_acquire)))
        return NULL;
    page_pointer *const pages = atomic_load_explicit(&directory->pages, memory_order_acquire);
    return atomic_load_explicit(&pages[number / PAGE_SLOTS], memory_order_acquire);
}

static inline cache_word cache_newest(const cache *graph, uint32_t table, uint32_t number) {
    cache_page *const page = cache_page_of(graph, table, number);
    return LIKELY(page) ? atomic_load_explicit(&page->slots[number % PAGE_SLOTS], memory_order_acquire)
                        : CACHE_UNKNOWN;
}

static inline cache_word note_read(cache_word word) {
    _Atomic bool *const was_read = &word_version(word)->object.was_read;
    if (UNLIKELY(!atomic_load_explicit(was_read, memory_order_relaxed)))
        atomic_store_explicit(was_read, true, memory_order_relaxed);
    return word;
}

static inline cache_word absence_as_of(cache_word word, uint64_t commit) {
    return word <= word_absent_since(commit) ? word : CACHE_UNKNOWN;
}

/* The part of cache_find() that follows a slot's newest version, `word`, if that is too new. */
__attribute__((cold)) cache_word cache_find_older(cache_word word, uint64_t commit);

/* The word for the snapshot of `commit`. Behind many newer versions it is unknown, since storage is quicker then.
 */
static inline cache_word cache_find(const cache *graph, uint32_t table, uint32_t number, uint64_t commit) {
    const cache_word word = cache_newest(graph, table, number);
    if (!word_is_version(word))
        return absence_as_of(word, commit);
    return LIKELY(word_version(word)->commit <= commit) ? note_read(word) : cache_find_older(word, commit);
}

/* The same, but unknown if only an older version has the answer. It makes no call, for the sake of the quick reads.
 */
static inline cache_word cache_find_quickly(const cache *graph, uint32_t table, uint32_t number, uint64_t commit) {
    const cache_word word = cache_newest(graph, table, number);
    if (!word_is_version(word))
        return absence_as_of(word, commit);
    return LIKELY(word_version(word)->commit <= commit) ? note_read(word) : CACHE_UNKNOWN;
}

static inline slice cached_record(cache_word word) {
    return slice_of(word_version(word) + 1, word_version(word)->object.size);
}

#endif

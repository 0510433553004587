/* Putting versions into the cache: those that readers found in storage, and those that commits make. */
#include "engine/cache/cache.h"

#include <sched.h>

#include "base/assert.h"
#include "base/machine.h"
#include "engine/cache/dense.h"
#include "engine/cache/space.h"
#include "engine/format/counts.h"
#include "txn/txn.h"

gb_status cache_create(store *kv, uint64_t budget_bytes, cache **created) {
    cache *const graph = calloc(1, sizeof *graph);
    *created = graph;
    if (!graph)
        return FAIL_NO_MEMORY();
    graph->kv = kv;
    graph->is_on = budget_bytes > 0;
    segments_init(&graph->pool, budget_bytes);
    pthread_mutexattr_t spinning;
    pthread_mutexattr_init(&spinning);
    pthread_mutexattr_settype(&spinning, PTHREAD_MUTEX_ADAPTIVE_NP);
    pthread_mutex_init(&graph->lock, &spinning);
    pthread_mutexattr_destroy(&spinning);
    return GB_OK;
}

void cache_free(cache *graph) {
    if (!graph)
        return;
    segments_free(&graph->pool);
    for (size_t i = 0; i < graph->directories.count; i++)
        free(graph->directories.items[i]);
    VECTOR_FREE(&graph->directories);
    pthread_mutex_destroy(&graph->lock);
    free(graph);
}

static uint64_t *last_written(cache *graph, uint32_t table, uint32_t number) {
    return &graph->written[(number + table * UINT32_C(40503)) % WRITTEN_STRIPES];
}

static cache_word put_record(cache *graph, uint32_t table, uint32_t number, uint64_t commit, slice record) {
    cache_version *const version = space_make_version(graph, table, number, sizeof *version + record.size);
    if (!version)
        return CACHE_UNKNOWN;
    version->object.size = (uint32_t)record.size;
    memcpy(version + 1, record.data, record.size);
    return space_publish(graph, version, commit);
}

/* A version that holds the plan's result, still to be published; or NULL. Making room may move or evict the plan's
 * base, but the caller's transaction keeps that readable (invariant 5). */
static cached_list *make_list(cache *graph, uint32_t table, uint32_t number, const list_plan *plan,
                              list_room room) {
    cached_list *const list =
        (cached_list *)space_make_version(graph, table, number, cached_list_bytes(plan->shape, room));
    if (list) {
        const list_columns columns = cached_list_start(list, plan->shape, room);
        list_plan_write(plan, &columns);
    }
    return list;
}

/* ---- From readers ---- */

/* Takes the lock, unless the cache would have to be waited for while a commit has it (invariant 6). Most commits
 * are done within the first few spins. A reader does wait for other readers, or warming would leave holes. */
static bool lock_for_reader(cache *graph) {
    enum { SPINS = 64 };
    for (uint32_t spin = 0; pthread_mutex_trylock(&graph->lock) != 0; spin++) {
        if (spin < SPINS)
            machine_pause();
        else if (atomic_load(&graph->is_committing))
            return false;
        else
            sched_yield();
    }
    return true;
}

/* Invariant 2. */
static bool may_keep(cache *graph, uint32_t table, uint32_t number, uint64_t commit) {
    return *last_written(graph, table, number) <= commit && cache_newest(graph, table, number) == CACHE_UNKNOWN;
}

/* The first commit for which a reader's value is known to be right. A summary leaves out the lists that are early
 * in the reader's schema, and an older snapshot may have another schema. */
static uint64_t right_since(cache *graph, uint32_t table, uint32_t number, uint64_t commit) {
    return table >= FIRST_SUMMARY_TABLE ? commit : *last_written(graph, table, number);
}

cache_word cache_keep_record(cache *graph, uint32_t table, uint32_t number, uint64_t commit, slice record) {
    if (!graph->is_on || !lock_for_reader(graph))
        return CACHE_UNKNOWN;
    const cache_word word =
        may_keep(graph, table, number, commit)
            ? put_record(graph, table, number, right_since(graph, table, number, commit), record)
            : CACHE_UNKNOWN;
    pthread_mutex_unlock(&graph->lock);
    return word;
}

bool cache_may_keep_block(cache *graph, uint32_t source, uint32_t subject, uint32_t block) {
    const uint32_t table = dense_table_of(graph, source, subject);
    return table == FIRST_DENSE_TABLE ? graph->last_series + 1 < DENSE_SERIES
                                      : cache_newest(graph, table, block) == CACHE_UNKNOWN;
}

void cache_keep_block(cache *graph, uint32_t source, uint32_t subject, uint32_t block, uint64_t commit,
                      slice content) {
    if (!graph->is_on || !lock_for_reader(graph))
        return;
    cache_directory *const directory = &graph->tables[source];
    if (dense_table_of(graph, source, subject) == FIRST_DENSE_TABLE && graph->last_series + 1 < DENSE_SERIES) {
        graph->series[++graph->last_series] =
            (dense_series){subject, directory->first_series, graph->newest_commit};
        directory->first_series = graph->last_series;
    }
    const uint32_t table = dense_table_of(graph, source, subject);
    if (table != FIRST_DENSE_TABLE && graph->series[table - FIRST_DENSE_TABLE].since <= commit &&
        may_keep(graph, table, block, commit))
        put_record(graph, table, block, commit, content);
    pthread_mutex_unlock(&graph->lock);
}

/* Without this room, the first append would copy the list. */
static uint32_t usual_appends(list_shape shape, uint32_t count) {
    return list_is_ordered(shape) || count >= MIN_LONG_LIST ? count / 16 : 0;
}

cache_word cache_keep_list(cache *graph, const side_info *side, uint32_t number, uint64_t commit,
                           const list_columns *list) {
    if (!graph->is_on || !lock_for_reader(graph))
        return CACHE_UNKNOWN;
    const list_room room = list_room_for(list->count, usual_appends(side->shape, list->count));
    cache_version *const version =
        may_keep(graph, side->table, number, commit)
            ? space_make_version(graph, side->table, number, cached_list_bytes(side->shape, room))
            : NULL;
    if (version) {
        const list_columns columns = cached_list_start((cached_list *)version, side->shape, room);
        list_copy(side->shape, &columns, 0, list, 0, list->count);
        space_publish(graph, version, *last_written(graph, side->table, number));
    }
    pthread_mutex_unlock(&graph->lock);
    return (cache_word)version;
}

void cache_keep_absent(cache *graph, uint32_t table, uint32_t first, uint32_t end, uint64_t commit) {
    if (!graph->is_on || !lock_for_reader(graph))
        return;
    for (uint32_t number = first; number < end; number++) {
        if (!may_keep(graph, table, number, commit))
            continue;
        _Atomic cache_word *const slot = space_make_slot(graph, table, number);
        if (!slot)
            break;
        space_set_slot(graph, slot, word_absent_since(right_since(graph, table, number, commit)));
    }
    pthread_mutex_unlock(&graph->lock);
}

void cache_keep_length(cache *graph, uint32_t table, uint32_t number, uint64_t commit, uint32_t length) {
    known_length known;
    const bool is_known = list_stats_length(&graph->stats, table, number, &known);
    if ((is_known ? known.since != LENGTH_IS_ROUGH : length < MIN_LONG_LIST) || !lock_for_reader(graph))
        return;
    const uint64_t written = *last_written(graph, table, number);
    list_stats_set_length(&graph->stats, table, number,
                          (known_length){length, written <= commit ? written : LENGTH_IS_ROUGH});
    pthread_mutex_unlock(&graph->lock);
}

/* The new version takes the old one's place, so it must also take the edits that the reader's snapshot does not
 * see.
 */
static cache_word replace_by_rebuilt(cache *graph, const side_info *side, cache_word word, uint64_t commit,
                                     const list_plan *plan) {
    const uint32_t later = cached_count_later_edits(word, side->shape, commit);
    list_room room = list_room_for(plan->count, usual_appends(side->shape, plan->count) + later);
    room.edits += later;
    cached_list *const list = make_list(graph, side->table, word_version(word)->object.number, plan, room);
    if (!list)
        return CACHE_UNKNOWN;
    if (cached_replay_later_edits(word, side->shape, commit, list))
        return space_publish(graph, &list->version, cached_unchanged_since(word, side->shape, commit));
    space_discard(graph, &list->version);
    return CACHE_UNKNOWN;
}

cache_word cache_keep_rebuilt(cache *graph, const side_info *side, cache_word word, uint64_t commit,
                              const list_plan *plan) {
    if (!lock_for_reader(graph))
        return CACHE_UNKNOWN;
    const bool is_newest = cache_newest(graph, side->table, word_version(word)->object.number) == word;
    const cache_word rebuilt = is_newest ? replace_by_rebuilt(graph, side, word, commit, plan) : CACHE_UNKNOWN;
    pthread_mutex_unlock(&graph->lock);
    return rebuilt;
}

static bool is_full(const cache *graph) { return space_is_tight(graph, 2 * graph->pool.segment_bytes); }

void cache_make_slots(cache *graph, uint32_t table, uint32_t first, uint32_t end) {
    if (!lock_for_reader(graph))
        return;
    for (uint64_t number = first; number < end && !is_full(graph); number += PAGE_SLOTS)
        space_make_slot(graph, table, (uint32_t)number);
    pthread_mutex_unlock(&graph->lock);
}

/* ---- From commits ---- */

/* Notes that a commit has written the key, and replaces all that its slot knows by a word that is no version. */
static void reset_slot(cache *graph, uint32_t table, uint32_t number, uint64_t commit, cache_word word) {
    _Atomic cache_word *const slot = space_slot(graph, table, number);
    *last_written(graph, table, number) = commit;
    if (slot)
        space_set_slot(graph, slot, word);
}

/* Makes a new version of what `word` becomes. Any word but a version counts as an empty list. False if there is no
 * room. */
static bool rewrite_list(cache *graph, const side_info *side, uint32_t number, cache_word word, slice edits,
                         uint64_t commit) {
    const bool has_base = word_is_version(word);
    const list_columns base = has_base ? cached_array(word, side->shape, commit) : (list_columns){0};
    const slice runs[] = {has_base ? cached_log(word, side->shape, commit) : slice_of(NULL, 0), edits};
    cached_list *list = NULL;
    list_plan plan;
    if (list_plan_make(&plan, side->shape, &base, runs, COUNT_OF(runs)) == GB_OK) {
        const bool is_growing = base.count > 0 && plan.count > base.count && list_plan_only_appends(&plan);
        const uint32_t appends = is_growing ? plan.count / 4 + 1 : plan.count / 32;
        list = make_list(graph, side->table, number, &plan, list_room_for(plan.count, appends));
    }
    list_plan_free(&plan);
    if (list)
        space_publish(graph, &list->version, commit);
    return list != NULL;
}

/* Notes that a commit writes a late list. True if the summary shows that the list has had no key until now. */
static bool add_to_summary(cache *graph, const side_info *side, uint32_t number, uint64_t commit) {
    const uint32_t table = summary_table(side->label);
    const cache_word word = cache_newest(graph, table, number);
    *last_written(graph, table, number) = commit;
    if (word == CACHE_UNKNOWN || summary_has(summary_of(word), side->table))
        return false;
    const slice before = summary_of(word);
    const size_t offset = summary_count_below(before, side->table) * sizeof(uint16_t);
    const size_t size = before.size + sizeof(uint16_t);
    cache_version *const version = space_make_version(graph, table, number, sizeof *version + size);
    if (!version) {
        reset_slot(graph, table, number, commit, CACHE_UNKNOWN);
        return true;
    }
    uint8_t *const after = (uint8_t *)(version + 1);
    version->object.size = (uint32_t)size;
    memcpy(after, before.data, offset);
    store_u16(after + offset, (uint16_t)side->table);
    memcpy(after + offset + sizeof(uint16_t), before.data + offset, before.size - offset);
    space_publish(graph, version, commit);
    return true;
}

/* Returns whether the slot is right again. */
static bool edit_list(cache *graph, const side_info *side, uint32_t number, slice edits, bool is_new,
                      uint64_t commit) {
    known_length known;
    if (list_stats_length(&graph->stats, side->table, number, &known)) {
        known.length = (uint32_t)max_i64(0, known.length + list_edits_tally(side->shape, edits).growth);
        known.since = max_u64(known.since, commit);
        list_stats_set_length(&graph->stats, side->table, number, known);
    }
    const cache_word word = cache_newest(graph, side->table, number);
    return (word == CACHE_UNKNOWN && !is_new) ||
           (word_is_version(word) && cached_list_edit(word_list(word), side->shape, edits, commit)) ||
           rewrite_list(graph, side, number, word, edits, commit);
}

/* Returns whether the slot is right again. */
static bool apply_to_list(cache *graph, const gb_schema *schema, const txn_entry *entry, uint64_t commit) {
    const uint32_t table = key_table(entry->key), number = key_number(entry->key);
    const side_info *const side = schema_side(schema, table_edge_type(table), table_direction(table));
    const bool is_new = side && side_is_late(schema, side) && add_to_summary(graph, side, number, commit);
    ASSERT(side || entry->action != TXN_MERGE);
    if (entry->action == TXN_MERGE)
        return edit_list(graph, side, number, list_operand_edits(slice_of(entry->value, entry->size)), is_new,
                         commit);
    list_stats_forget_length(&graph->stats, table, number);
    return false;
}

static void drop_dense_blocks(cache *graph, uint32_t source, uint32_t number, uint64_t commit) {
    const uint32_t block = number / DENSE_NUMBERS;
    for (uint32_t series = graph->tables[source].first_series; series != 0; series = graph->series[series].next) {
        reset_slot(graph, FIRST_DENSE_TABLE + series, block, commit, CACHE_UNKNOWN);
        atomic_store_explicit(dense_misses_of(graph, source, graph->series[series].subject, block), 0,
                              memory_order_relaxed);
    }
}

static void apply_to_table(cache *graph, const gb_schema *schema, const txn_entry *entry, uint32_t table,
                           uint32_t number, uint64_t commit) {
    const slice value = slice_of(entry->value, entry->size);
    *last_written(graph, table, number) = commit;
    drop_dense_blocks(graph, table, number, commit);
    bool is_right = false;
    if (table < TABLE_COUNT && table_holds_lists(table))
        is_right = apply_to_list(graph, schema, entry, commit);
    else if (entry->action == TXN_PUT && graph->is_on)
        is_right = put_record(graph, table, number, commit, value) != CACHE_UNKNOWN;
    if (!is_right)
        reset_slot(graph, table, number, commit,
                   entry->action == TXN_DELETE ? word_absent_since(commit) : CACHE_UNKNOWN);
}

static void add_to_counter(cache *graph, uint32_t counter, uint64_t amount, uint64_t commit) {
    const cache_word word = cache_newest(graph, COUNTS_TABLE, counter);
    *last_written(graph, COUNTS_TABLE, counter) = commit;
    if (word_is_version(word)) {
        const uint64_t sum = load_u64(cached_record(word).data) + amount;
        if (put_record(graph, COUNTS_TABLE, counter, commit, slice_of(&sum, sizeof sum)) != CACHE_UNKNOWN)
            return;
    }
    reset_slot(graph, COUNTS_TABLE, counter, commit, CACHE_UNKNOWN);
}

static void apply_to_counts(cache *graph, const txn_entry *entry, uint64_t commit) {
    if (entry->action != TXN_MERGE) {
        for (uint32_t counter = 0; counter < CACHED_COUNTERS; counter++)
            reset_slot(graph, COUNTS_TABLE, counter, commit, CACHE_UNKNOWN);
        return;
    }
    for (size_t at = 0; at + COUNT_TERM_BYTES <= entry->size; at += COUNT_TERM_BYTES)
        if (load_u16(entry->value + at) < CACHED_COUNTERS)
            add_to_counter(graph, load_u16(entry->value + at), load_u64(entry->value + at + 2), commit);
}

static void apply_entry(cache *graph, const gb_schema *schema, const txn_entry *entry, uint64_t commit) {
    const slice key = entry->key;
    if (is_table_key(key))
        apply_to_table(graph, schema, entry, key_table(key), key_number(key), commit);
    else if (key.data[0] == KEY_EDGE && key.size == EDGE_KEY_BYTES + sizeof(uint32_t) &&
             key_table(key) < GB_MAX_OPEN_EDGE_TYPES)
        apply_to_table(graph, schema, entry, edge_record_table(key_table(key)),
                       load_be32(key.data + EDGE_KEY_BYTES), commit);
    else if (key.data[0] == KEY_INDEX)
        reset_slot(graph, POSTINGS_TABLE, postings_slot(slice_of(key.data, key.size - sizeof(uint32_t))), commit,
                   CACHE_UNKNOWN);
    else if (key.size == 1 && key.data[0] == KEY_COUNTS)
        apply_to_counts(graph, entry, commit);
}

/* No number is used twice while a database is open, so a new node's lists have always been empty. */
static void note_never_written(cache *graph, uint32_t table, uint32_t number) {
    _Atomic cache_word *const slot = space_make_slot(graph, table, number);
    if (slot)
        space_set_slot(graph, slot, word_absent_since(0));
}

/* Noting that a new node's lists are empty spares a read of storage for each. Its summary speaks for the late ones,
 * which an open database may learn at any time. */
static void note_new_node(cache *graph, const gb_schema *schema, gb_label table, uint32_t number) {
    const label_info *const label = &SHARED_AT(&schema->labels, table);
    const size_t side_count = label->sides.count;
    for (size_t i = 0; i < min_u64(side_count, EARLY_SIDES); i++) {
        const side_info *const side = side_named(schema, SHARED_AT(&label->sides, i));
        if (side->kind == SIDE_LIST)
            note_never_written(graph, side->table, number);
    }
    if (side_count > EARLY_SIDES || schema->is_open)
        note_never_written(graph, summary_table(table), number);
}

void cache_apply_commit(cache *graph, const gb_schema *schema, const txn_entry *first, uint64_t commit) {
    atomic_store_explicit(&graph->is_committing, true, memory_order_relaxed);
    pthread_mutex_lock(&graph->lock);
    ASSERT(commit > graph->newest_commit);
    graph->newest_commit = commit;
    /* New nodes come first, since the transaction may have mentioned a list before its node. */
    for (const txn_entry *entry = first; graph->is_on && entry; entry = entry->next)
        if (entry->is_fresh && entry->action == TXN_PUT && is_table_key(entry->key) &&
            !table_holds_lists(key_table(entry->key)))
            note_new_node(graph, schema, key_table(entry->key), key_number(entry->key));
    /* A write that is not announced stores the value that the key has already (txn/footprint.h). */
    for (const txn_entry *entry = first; entry; entry = entry->next)
        if (entry->action != TXN_NOTHING && entry->is_announced)
            apply_entry(graph, schema, entry, commit);
    pthread_mutex_unlock(&graph->lock);
    atomic_store_explicit(&graph->is_committing, false, memory_order_relaxed);
}

void cache_begin_forgetting(cache *graph, uint64_t commit) {
    pthread_mutex_lock(&graph->lock);
    for (size_t stripe = 0; stripe < WRITTEN_STRIPES; stripe++)
        graph->written[stripe] = commit;
    list_stats_forget_lengths(&graph->stats);
    pthread_mutex_unlock(&graph->lock);
}

static void forget_slots(cache *graph, uint32_t table, uint32_t first, uint32_t end) {
    const uint64_t limit = min_u64(end, (uint64_t)atomic_load(&graph->tables[table].page_count) * PAGE_SLOTS);
    for (uint64_t number = first; number < limit; number++) {
        _Atomic cache_word *const slot = space_slot(graph, table, (uint32_t)number);
        if (slot)
            space_set_slot(graph, slot, CACHE_UNKNOWN);
        else
            number |= PAGE_SLOTS - 1;
    }
}

void cache_forget(cache *graph, uint32_t table, uint32_t first, uint32_t end) {
    atomic_store_explicit(&graph->is_committing, true, memory_order_relaxed);
    pthread_mutex_lock(&graph->lock);
    forget_slots(graph, table, first, end);
    for (uint32_t series = graph->tables[table].first_series; series != 0; series = graph->series[series].next)
        forget_slots(graph, FIRST_DENSE_TABLE + series, first / DENSE_NUMBERS, end / DENSE_NUMBERS + 1);
    pthread_mutex_unlock(&graph->lock);
    atomic_store_explicit(&graph->is_committing, false, memory_order_relaxed);
}

/* ---- Upkeep ---- */

void cache_prepare(cache *graph) {
    pthread_mutex_lock(&graph->lock);
    space_reclaim(graph);
    const bool is_wanted = segments_want_spare(&graph->pool);
    pthread_mutex_unlock(&graph->lock);
    segment *const spare = is_wanted ? segments_make_spare(&graph->pool) : NULL;
    if (!spare)
        return;
    pthread_mutex_lock(&graph->lock);
    segments_add_spare(&graph->pool, spare);
    pthread_mutex_unlock(&graph->lock);
}

uint32_t cache_count_known(cache *graph, uint32_t table, uint32_t number) {
    uint32_t count = 0;
    pthread_mutex_lock(&graph->lock);
    cache_page *const page = cache_page_of(graph, table, number);
    for (size_t i = 0; page && i < PAGE_SLOTS; i++)
        count += atomic_load_explicit(&page->slots[i], memory_order_relaxed) != CACHE_UNKNOWN;
    pthread_mutex_unlock(&graph->lock);
    return count;
}

uint64_t cache_bytes_in_use(cache *graph) {
    pthread_mutex_lock(&graph->lock);
    const uint64_t bytes = segments_in_use(&graph->pool) + graph->pool.retired.bytes;
    pthread_mutex_unlock(&graph->lock);
    return bytes;
}

bool cache_is_full(cache *graph) {
    pthread_mutex_lock(&graph->lock);
    const bool answer = is_full(graph);
    pthread_mutex_unlock(&graph->lock);
    return answer;
}

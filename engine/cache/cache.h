/* The graph cache: records and lists in memory, in versions by commit, read without a lock.
 *
 *     table -> directory -> page of 64 slots -> newest version -> older version -> ...
 *
 * slots.h has that layout and finds a version, cached_list.h reads the version of a list, and summary.h tells
 * which lists a node has.
 *
 * Invariants:
 * 1. What a slot holds is right for every snapshot from the commit that it names on. Each commit updates the slots
 *    of its keys, or makes them unknown, before its snapshot is published.
 * 2. What a reader found in storage is kept only if no commit after its snapshot has written the key. `written`
 *    tells that, for a stripe of many keys at a time.
 * 3. What a snapshot sees of a version never changes. A list's version may gain entries at its end, and edits in
 *    its log, but each is stamped with its commit, and earlier snapshots skip it.
 * 4. Any slot may become unknown at any time. That is all that eviction does.
 * 5. Memory is freed only past the store's horizon. So `older` may dangle, but then no snapshot is old enough to
 *    follow it.
 * 6. A reader never waits for a commit. While one holds the lock, what readers offer is not kept. */
#ifndef ENGINE_CACHE_CACHE_H
#define ENGINE_CACHE_CACHE_H

#include "engine/cache/cached_list.h"
#include "engine/cache/summary.h"

/* A budget of 0 turns it off. */
gb_status cache_create(store *kv, uint64_t budget_bytes, cache **created);
void cache_free(cache *graph);

/* ---- Filling. Nothing here fails: what finds no room is not kept. ---- */

/* These offer what storage holds in the snapshot of `commit`. The first two return its word, which is unknown if it
 * was not kept. The third offers that the numbers from `first` up to `end` have no value. */
cache_word cache_keep_record(cache *graph, uint32_t table, uint32_t number, uint64_t commit, slice record);
cache_word cache_keep_list(cache *graph, const side_info *side, uint32_t number, uint64_t commit,
                           const list_columns *list);
void cache_keep_absent(cache *graph, uint32_t table, uint32_t first, uint32_t end, uint64_t commit);

/* Offers only the length of a list, for `stats`. */
void cache_keep_length(cache *graph, uint32_t table, uint32_t number, uint64_t commit, uint32_t length);

/* Offers a list's array with its log applied. `plan` is made of cached_array() and cached_log(), of `word` in the
 * snapshot of `commit`. Returns a version in which that snapshot sees no log; or unknown. */
cache_word cache_keep_rebuilt(cache *graph, const side_info *side, cache_word word, uint64_t commit,
                              const list_plan *plan);

/* Offers a dense block (dense.h). The first tells whether there is a place for it, and so any point in making it.
 */
bool cache_may_keep_block(cache *graph, uint32_t source, uint32_t subject, uint32_t block);
void cache_keep_block(cache *graph, uint32_t source, uint32_t subject, uint32_t block, uint64_t commit,
                      slice content);

/* Makes the pages for those numbers side by side, unless the cache is full. */
void cache_make_slots(cache *graph, uint32_t table, uint32_t first, uint32_t end);

/* Brings the cache up to date with a commit's entries. Commits call it one at a time, in order. */
void cache_apply_commit(cache *graph, const gb_schema *schema, const txn_entry *first, uint64_t commit);

/* For a commit that lists no entries, in place of the above and before its snapshot is published. The first stops
 * readers of older snapshots from filling any slot. The second then makes the slots from `first` up to `end`
 * unknown, and is called for all that the commit may write. */
void cache_begin_forgetting(cache *graph, uint64_t commit);
void cache_forget(cache *graph, uint32_t table, uint32_t first, uint32_t end);

/* ---- Upkeep. Unlike a reader, these may wait for a commit. ---- */

/* Gets the next segment ready ahead of need and outside the lock, since new memory is slow to touch. */
void cache_prepare(cache *graph);

/* How many slots are not unknown, in the page that has the number. */
uint32_t cache_count_known(cache *graph, uint32_t table, uint32_t number);

uint64_t cache_bytes_in_use(cache *graph);
bool cache_is_full(cache *graph); /* keeping more would evict */

#endif

/* Finding room in the cache, by cleaning and evicting if need be. Everything here needs the cache's lock. */
#ifndef ENGINE_CACHE_SPACE_H
#define ENGINE_CACHE_SPACE_H

#include "engine/cache/slots.h"

/* The node's slot, or NULL if it has no page. The second makes the page if it can. Making a page or a version may
 * move or evict any other. */
_Atomic cache_word *space_slot(const cache *graph, uint32_t table, uint32_t number);
_Atomic cache_word *space_make_slot(cache *graph, uint32_t table, uint32_t number);

/* A version of `bytes`, whose slot exists, with its `object` filled in but for `size`; or NULL. It must be
 * published or discarded before anything else is made. */
cache_version *space_make_version(cache *graph, uint32_t table, uint32_t number, size_t bytes);
cache_word space_publish(cache *graph, cache_version *version, uint64_t commit);
void space_discard(cache *graph, cache_version *version);

/* Stores the word, and makes garbage of the version that the slot held. */
void space_set_slot(cache *graph, _Atomic cache_word *slot, cache_word word);

/* Frees the retired segments that no transaction can be reading. */
void space_reclaim(cache *graph);

/* Evicts the oldest segments whole, until a sixteenth of the budget is free. It is for a pass over more than the
 * cache holds: all that a pass loads gets read once, so the cleaner would move all of it and gain little room. */
void space_clear_for_pass(cache *graph);

/* Whether taking that much more would leave less than the reserve of the budget free. */
bool space_is_tight(const cache *graph, uint64_t wanted_bytes);

#endif

/* How far a store has come in its journal. Each snapshot has a place, and each batch stores that of its last commit
 * under a key of its own, so a folder's data and its place always agree:
 *
 *     FF "place" -> id:16  commit:8  offset:8  checksum:4
 *
 * The key sorts after all of the caller's. A store with no journal does not have it. */
#ifndef TXN_JOURNAL_PLACE_H
#define TXN_JOURNAL_PLACE_H

#include "base/bytes.h"

enum { JOURNAL_ID_BYTES = 16, PLACE_BYTES = JOURNAL_ID_BYTES + 20 };

typedef struct journal_place {
    uint8_t id[JOURNAL_ID_BYTES]; /* random, and the same in every copy of the database */
    uint64_t commit; /* the journal's number for the last commit, from 1; or 0 if there is no journal */

    /* A message of the journal that comes no later than the next commit, from which to resume reading. */
    uint64_t offset;
    uint32_t checksum;
} journal_place;

static inline slice place_key(void) { return slice_of("\xffplace", 6); }

static inline bool place_is_same(const journal_place *a, const journal_place *b) {
    return a->commit == b->commit && a->offset == b->offset;
}

static inline slice place_encode(const journal_place *place, uint8_t bytes[PLACE_BYTES]) {
    memcpy(bytes, place->id, JOURNAL_ID_BYTES);
    store_u64(bytes + JOURNAL_ID_BYTES, place->commit);
    store_u64(bytes + JOURNAL_ID_BYTES + 8, place->offset);
    store_u32(bytes + JOURNAL_ID_BYTES + 16, place->checksum);
    return slice_of(bytes, PLACE_BYTES);
}

/* False if the bytes are malformed. */
static inline bool place_decode(slice bytes, journal_place *place) {
    if (bytes.size != PLACE_BYTES)
        return false;
    memcpy(place->id, bytes.data, JOURNAL_ID_BYTES);
    place->commit = load_u64(bytes.data + JOURNAL_ID_BYTES);
    place->offset = load_u64(bytes.data + JOURNAL_ID_BYTES + 8);
    place->checksum = load_u32(bytes.data + JOURNAL_ID_BYTES + 16);
    return place->commit > 0;
}

#endif

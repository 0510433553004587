/* A post's tags, from the digest that lists carry; its edges are read only if the digest overflowed. */
#ifndef WORKLOAD_PLAN_TAGS_H
#define WORKLOAD_PLAN_TAGS_H

#include "workload/plan/sets.h"
#include "workload/schema/schema.h"

typedef struct post_tags {
    const uint32_t *numbers;
    uint32_t count;
    uint32_t unpacked[TAG_DIGEST_SLOTS];
} post_tags;

static inline void post_tags_read(gb_txn *txn, uint32_t post, int64_t digest, post_tags *tags) {
    if (digest == TAG_DIGEST_OVERFLOW) {
        const gb_edges edges = gb_out(txn, POST_HAS_TAG, gb_node_at(SNB_POST, post));
        tags->numbers = edges.numbers;
        tags->count = edges.count;
        return;
    }
    tags->numbers = tags->unpacked;
    tags->count = 0;
    for (uint64_t slots = (uint64_t)digest; slots != 0; slots >>= TAG_DIGEST_BITS)
        tags->unpacked[tags->count++] = (uint32_t)(slots & TAG_DIGEST_MASK) - 1;
}

/* A set of tags that digests can be tested against without a branch. */
typedef struct tag_filter {
    gb_txn *txn;
    node_set tags;
    uint8_t *by_slot; /* 1 at each value that a digest's slot has for one of the tags */
} tag_filter;

gb_status tag_filter_start(gb_txn *txn, tag_filter *filter);
void tag_filter_add(tag_filter *filter, const gb_edges *tags);

/* Adds the tags of a class, and of every class below it. */
gb_status tag_filter_add_descendants(tag_filter *filter, gb_node tag_class);

/* How many digests in a person's list of messages have one of the tags. `posts` are those that they describe. */
uint32_t tag_filter_count(const tag_filter *filter, const gb_edges *created, const uint32_t *posts);

#endif

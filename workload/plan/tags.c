#include "workload/plan/tags.h"

#include <gabbro/traverse.h>

#include "base/status.h"
#include "workload/plan/fan.h"

gb_status tag_filter_start(gb_txn *txn, tag_filter *filter) {
    *filter = (tag_filter){txn, node_set_start(txn, SNB_TAG), gb_txn_alloc(txn, TAG_DIGEST_MASK + 1, 1)};
    return filter->by_slot ? GB_OK : FAIL_NO_MEMORY();
}

void tag_filter_add(tag_filter *filter, const gb_edges *tags) {
    node_set_add_neighbors(&filter->tags, tags);
    for (uint32_t i = 0; i < tags->count; i++)
        if (tags->numbers[i] < TAG_DIGEST_MASK)
            filter->by_slot[tags->numbers[i] + 1] = 1;
}

gb_status tag_filter_add_descendants(tag_filter *filter, gb_node tag_class) {
    const gb_walk downwards = gb_walk_along(TAG_CLASS_IS_SUBCLASS_OF, GB_IN);
    gb_reach below;
    TRY(gb_bfs(filter->txn, &downwards, tag_class, &below));
    const gb_edges classes = {.numbers = below.numbers, .count = below.count, .label = SNB_TAG_CLASS};
    for (fan tags = fan_out_from(filter->txn, &classes, TAG_HAS_TYPE, GB_IN); fan_next(&tags);)
        tag_filter_add(filter, &tags.edges);
    return GB_OK;
}

static bool has_any_tag(const tag_filter *filter, uint32_t post) {
    const gb_edges tags = gb_out(filter->txn, POST_HAS_TAG, gb_node_at(SNB_POST, post));
    for (uint32_t i = 0; i < tags.count; i++)
        if (node_set_has(&filter->tags, tags.numbers[i]))
            return true;
    return false;
}

uint32_t tag_filter_count(const tag_filter *filter, const gb_edges *created, const uint32_t *posts) {
    const uint32_t count = created->count;
    const int64_t *const digests = count ? gb_edges_values(created, CREATED_DIGEST_COLUMN) : NULL;
    const uint8_t *const wanted = filter->by_slot;
    uint32_t matches = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t slots = (uint64_t)digests[i];
        if (digests[i] == TAG_DIGEST_OVERFLOW)
            matches += has_any_tag(filter, posts[i]);
        else
            matches += wanted[(uint16_t)slots] | wanted[(uint16_t)(slots >> TAG_DIGEST_BITS)] |
                       wanted[(uint16_t)(slots >> 2 * TAG_DIGEST_BITS)] | wanted[slots >> 3 * TAG_DIGEST_BITS];
    }
    return matches;
}

/* Packs a post's tags into the digest that schema.h describes. */
#include "workload/schema/schema.h"

int64_t snb_tag_digest_add(int64_t digest, uint32_t tag_number) {
    const uint64_t slots = (uint64_t)digest;
    if (slots >> (TAG_DIGEST_SLOTS - 1) * TAG_DIGEST_BITS != 0 || tag_number >= TAG_DIGEST_MASK)
        return TAG_DIGEST_OVERFLOW;
    uint32_t shift = 0;
    while (slots >> shift != 0 && (slots >> shift & TAG_DIGEST_MASK) <= tag_number)
        shift += TAG_DIGEST_BITS;
    const uint64_t lower = slots & ((UINT64_C(1) << shift) - 1);
    return (int64_t)((slots - lower) << TAG_DIGEST_BITS | ((uint64_t)tag_number + 1) << shift | lower);
}

int64_t snb_tag_digest(const uint32_t *tag_numbers, size_t count) {
    int64_t digest = 0;
    for (size_t i = 0; i < count && digest != TAG_DIGEST_OVERFLOW; i++)
        digest = snb_tag_digest_add(digest, tag_numbers[i]);
    return digest;
}

#include "workload/plan/sets.h"

node_set node_set_start(gb_txn *txn, gb_label label) {
    const uint32_t limit = gb_node_limit(txn, label);
    uint64_t *const bits = gb_txn_alloc(txn, bitmap_words(limit), sizeof *bits);
    return (node_set){bits, bits ? limit : 0};
}

void node_set_add_neighbors(node_set *set, const gb_edges *edges) {
    for (uint32_t i = 0; i < edges->count; i++)
        node_set_add(set, edges->numbers[i]);
}

uint32_t node_set_next(const node_set *set, uint32_t number) {
    if (number >= set->limit)
        return GB_NONE;
    size_t word = number / 64;
    uint64_t bits = set->bits[word] & UINT64_MAX << number % 64;
    while (bits == 0) {
        if (++word == bitmap_words(set->limit))
            return GB_NONE;
        bits = set->bits[word];
    }
    return (uint32_t)(word * 64 + (size_t)__builtin_ctzll(bits));
}

tally tally_start(gb_txn *txn, gb_label label) {
    tally totals = {.counted = node_set_start(txn, label), .label = label};
    totals.counts = gb_txn_alloc(txn, (size_t)totals.counted.limit + 1, sizeof *totals.counts);
    if (!totals.counts)
        totals.counted.limit = 0;
    return totals;
}

void tally_rank(const tally *totals, const node_set *left_out, ranking *best) {
    candidate_list candidates = {0};
    FOR_EACH_MEMBER(number, &totals->counted) {
        const ranked candidate = {.score = totals->counts[number], .node = gb_node_at(totals->label, number)};
        if ((!left_out || !node_set_has(left_out, number)) && VECTOR_PUSH(&candidates, candidate) != GB_OK)
            ranking_offer(best, candidate);
    }
    ranking_offer_all(best, &candidates);
    VECTOR_FREE(&candidates);
}

/* An edge is in the lists of both its ends, so a search takes the one that costs less. Costs are in units of one
 * entry scanned. */
#include "engine/graph/edge_search.h"

enum {
    BINARY_SEARCH_COST = 64,
    CHEAP_ENOUGH = 64, /* less than it costs to weigh the other end */
    COPY_COST = 16,    /* of an entry that is loaded, or copied into a new array */
    MISS_COST = 20000  /* of a short list from storage */
};

typedef enum search_kind {
    SEARCH_COMMITTED, /* for one id, which the transaction has not edited */
    SEARCH_ARRAY      /* in the whole array, with the transaction's own edits */
} search_kind;

typedef struct end_cost {
    uint64_t cost;
    bool lacks_length; /* the list is not cached, and the cost is that of a short one */
} end_cost;

static end_cost search_cost(const gb_txn *tx, const edge_ends *edge, size_t end, search_kind kind) {
    const side_info *const side = &edge->info->sides[end];
    if (side->kind != SIDE_LIST)
        return (end_cost){UINT64_MAX, false};
    const txn_entry *const own = kind == SEARCH_ARRAY ? staged(tx, side_key(side, edge->numbers[end])) : NULL;
    const uint64_t edit_bytes = own ? own->size : 0;
    const cache_word word = find_cached_list(tx, side, edge->numbers[end]);
    if (!word_is_version(word))
        return (end_cost){edit_bytes + (word == CACHE_UNKNOWN ? MISS_COST : 0), word == CACHE_UNKNOWN};
    list_columns list;
    const bool is_whole = cached_whole(word, side->shape, tx->kv.commit, &list);
    const uint64_t count = list.count;
    if (kind == SEARCH_ARRAY && (edit_bytes > 0 || !is_whole))
        return (end_cost){edit_bytes + count * COPY_COST, false};
    return (end_cost){list_is_ordered(side->shape) ? count : min_u64(count, BINARY_SEARCH_COST), false};
}

static uint64_t with_length(const gb_txn *tx, const edge_ends *edge, size_t end, end_cost known) {
    if (!known.lacks_length)
        return known.cost;
    return known.cost + COPY_COST * estimate_committed_length(tx, &edge->info->sides[end], edge->numbers[end]);
}

/* Between two lists of which nothing is known, the better guess is the one in the table with more nodes, since the
 * same edges are spread over more lists there. Within one table, it is that of the newer node. */
static size_t likely_cheaper_end(const gb_txn *tx, const edge_ends *edge, const end_cost *costs) {
    if (costs[GB_OUT].cost != costs[GB_IN].cost || !costs[GB_OUT].lacks_length)
        return costs[GB_OUT].cost <= costs[GB_IN].cost ? GB_OUT : GB_IN;
    const uint32_t starts = node_limit(tx, edge->info->sides[GB_OUT].label),
                   ends = node_limit(tx, edge->info->sides[GB_IN].label);
    if (starts != ends)
        return starts > ends ? GB_OUT : GB_IN;
    return edge->numbers[GB_OUT] >= edge->numbers[GB_IN] ? GB_OUT : GB_IN;
}

/* Estimating a length may ask storage, so it is done only for an end that would otherwise be chosen. */
static size_t cheaper_end(const gb_txn *tx, const edge_ends *edge, search_kind kind) {
    end_cost costs[2] = {[GB_OUT] = search_cost(tx, edge, GB_OUT, kind)};
    if (costs[GB_OUT].cost <= CHEAP_ENOUGH)
        return GB_OUT;
    costs[GB_IN] = search_cost(tx, edge, GB_IN, kind);
    const size_t likely = likely_cheaper_end(tx, edge, costs), other = !likely;
    if (costs[other].cost == UINT64_MAX)
        return likely;
    const uint64_t cost = with_length(tx, edge, likely, costs[likely]);
    const uint64_t weighing_cost = costs[other].lacks_length ? MISS_COST : 0;
    if (cost <= costs[other].cost + weighing_cost)
        return likely;
    return cost <= with_length(tx, edge, other, costs[other]) ? likely : other;
}

/* False unless the cache has the list at that end as a plain array, or knows that there is none. */
static inline bool find_array(const gb_txn *tx, const edge_ends *edge, size_t end, list_columns *list) {
    const side_info *const side = &edge->info->sides[end];
    const cache_word word =
        side->kind == SIDE_LIST ? find_cached_list(tx, side, edge->numbers[end]) : CACHE_UNKNOWN;
    if (!word_is_version(word)) {
        *list = (list_columns){0};
        return word != CACHE_UNKNOWN;
    }
    *list = cached_array(word, side->shape, tx->kv.commit);
    return !cached_has_log(word);
}

/* The usual case of SEARCH_COMMITTED, which needs no estimates. False if it does not apply. */
static bool search_cached_arrays(gb_txn *tx, const edge_ends *edge, bool *exists, list_entry *entry) {
    const side_info *const sides = edge->info->sides;
    list_columns lists[2];
    size_t end = GB_OUT;
    if (!find_array(tx, edge, GB_OUT, &lists[GB_OUT]))
        return false;
    if (list_is_ordered(sides[GB_OUT].shape) && lists[GB_OUT].count > CHEAP_ENOUGH) {
        if (!find_array(tx, edge, GB_IN, &lists[GB_IN]))
            return false;
        if (!list_is_ordered(sides[GB_IN].shape) || lists[GB_IN].count < lists[GB_OUT].count)
            end = GB_IN;
    }
    tx->hits++;
    *exists = list_look_up(sides[end].shape, &lists[end], list_id(edge->numbers[!end], edge->serial), entry);
    return true;
}

bool edge_peek(gb_txn *tx, const edge_ends *edge, list_entry *entry) {
    bool exists;
    return search_cached_arrays(tx, edge, &exists, entry) && exists;
}

static gb_status search_lists(gb_txn *tx, const edge_ends *edge, search_kind kind, bool *exists,
                              list_entry *entry) {
    const size_t end = cheaper_end(tx, edge, kind);
    const side_info *const side = &edge->info->sides[end];
    const uint64_t id = list_id(edge->numbers[!end], edge->serial);
    const list_columns *columns = list_at_hand(tx, side, edge->numbers[end]);
    list_view list;
    if (!columns && kind == SEARCH_COMMITTED)
        return find_committed_entry(tx, side, edge->numbers[end], id, exists, entry);
    if (!columns) {
        TRY(read_list(tx, side, edge->numbers[end], &list));
        columns = &list.columns;
    }
    *exists = list_look_up(side->shape, columns, id, entry);
    return GB_OK;
}

gb_status edge_search(gb_txn *tx, const edge_ends *edge, bool *exists, list_entry *entry) {
    const edge_info *const info = edge->info;
    if (info->link_slot != GB_NONE) {
        slice owner;
        TRY(read_record(tx, edge_end(edge, info->link_side), &owner));
        *exists = owner.data && record_link(owner.data, info->link_slot) == edge->numbers[!info->link_side];
        return GB_OK;
    }
    const txn_entry *const own = staged(tx, edge_key_of(edge));
    const uint8_t state = own ? own->state : EDGE_UNTOUCHED;
    *exists = state == EDGE_PRESENT;
    if (state != EDGE_UNTOUCHED)
        return *exists && entry ? search_lists(tx, edge, SEARCH_ARRAY, exists, entry) : GB_OK;
    if (is_new_node(tx, edge_end(edge, GB_OUT)) || is_new_node(tx, edge_end(edge, GB_IN)))
        return GB_OK;
    if (LIKELY(search_cached_arrays(tx, edge, exists, entry)))
        return GB_OK;
    return search_lists(tx, edge, SEARCH_COMMITTED, exists, entry);
}

gb_status edge_search_any(gb_txn *tx, const edge_ends *edge, uint32_t *count, uint32_t *serial) {
    *count = *serial = 0;
    if (!list_has_serials(edge->info->sides[GB_OUT].shape)) {
        bool exists;
        TRY(edge_search(tx, edge, &exists, NULL));
        *count = exists;
        return GB_OK;
    }
    const size_t end = cheaper_end(tx, edge, SEARCH_ARRAY);
    const side_info *const side = &edge->info->sides[end];
    list_view list;
    TRY(read_list(tx, side, edge->numbers[end], &list));
    *count = list_find_any(side->shape, &list.columns, edge->numbers[!end], serial);
    return GB_OK;
}

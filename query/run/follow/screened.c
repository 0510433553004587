/* The step that follows one edge, where a quicker way than expand.c's applies: short lists (short_lists.h), or a
 * *screen* (query/plan/steps.h).
 *
 * A screen looks up each entry's property in a dense block, and makes no row of one that is out of bounds. Besides,
 * nodes that were added one after another tend to have like values, such as times. So the blocks at either end of a
 * table are often out of bounds as a whole, and a list in the order of its numbers is cut down by bisection. */
#include "base/machine.h"
#include "engine/graph/neighbors.h"
#include "query/run/calls.h"
#include "query/run/dense.h"
#include "query/run/follow/routes.h"
#include "query/run/follow/short_lists.h"
#include "query/run/steps/sort.h"

enum { GROUP_ROWS = MAX_PEEKED_LISTS, MAX_ROUTES = 4, ROWS_BETWEEN_THRESHOLDS = 64, ENTRIES_FOR_A_BLOCK = 4 };

/* The words that may pass, with both bounds included. With the type GB_NULL, all may. */
typedef struct word_range {
    gb_type type;
    int64_t bounds[2];
} word_range;

/* The blocks of one table that may have a word of `range`. It lasts from batch to batch. */
typedef struct zone {
    gb_property property;
    word_range range;
    uint32_t blocks[2]; /* the first, and the one after the last */
    uint64_t credit;    /* the entries met so far, less what looking at blocks has cost */
} zone;

typedef struct screening {
    emitter out;
    execution *run;
    const traversal *follow;
    column bounds[2]; /* `values` is NULL where there is none */
    zone *zones;      /* one for each of the first routes */
    bool goes_down;

    /* These are not on the stack, which holds the frames of all the earlier steps. */
    uint32_t *picked;
    const int64_t **words;
    gb_edges *peeked;
} screening;

static void tighten(word_range *range, gb_value bound, uint32_t side) {
    bound = narrow_datetime(bound);
    if (!is_dense_word(bound.type) || (range->type != GB_NULL && range->type != bound.type))
        return;
    range->type = bound.type;
    if (side == 0 ? bound.integer > range->bounds[0] : bound.integer < range->bounds[1])
        range->bounds[side] = bound.integer;
}

/* With `row` GB_NONE, it has only the bounds that hold for all the batch's rows. */
static word_range range_for(const screening *all, uint32_t row) {
    const step *const sort = all->follow->screen.sort;
    const gb_value *const threshold = sort ? sort_threshold(all->run, sort) : NULL;
    word_range range = {GB_NULL, {INT64_MIN, INT64_MAX}};
    for (uint32_t side = 0; side < 2; side++)
        if (all->bounds[side].values && (row != GB_NONE || all->bounds[side].mask == 0))
            tighten(&range, *cell(all->bounds[side], row), side);
    if (threshold)
        tighten(&range, *threshold, !all->goes_down);
    return range;
}

/* ---- Cutting lists down ---- */

static bool is_out_of_range(const dense_block *block, word_range range) {
    return block && block->type == range.type &&
           (block->bounds[1] < range.bounds[0] || block->bounds[0] > range.bounds[1]);
}

/* A range that lies within the zone's last one goes on from where that one stopped. */
static void update_zone(zone *known, const dense_reader *reader, word_range range) {
    if (known->property != reader->property || known->range.type != range.type ||
        range.bounds[0] < known->range.bounds[0] || range.bounds[1] > known->range.bounds[1])
        *known = (zone){reader->property, .blocks = {0, dense_limit(reader) / DENSE_NUMBERS + 1},
                        .credit = known->credit};
    known->range = range;
    for (uint32_t side = 0; side < 2; side++) {
        while (known->blocks[0] < known->blocks[1] && known->credit >= ENTRIES_FOR_A_BLOCK) {
            const uint64_t first = (uint64_t)(known->blocks[side] - side) * DENSE_NUMBERS;
            if (first < dense_limit(reader) && !is_out_of_range(dense_peek(reader, (uint32_t)first), range))
                break;
            known->blocks[side] += side == 0 ? 1 : UINT32_MAX;
            known->credit -= ENTRIES_FOR_A_BLOCK;
        }
    }
}

/* Moves one end of each list to its first entry whose number is at least `number`. The lists take turns, so that
 * their waits overlap. */
static void bisect_by_number(span *lists, uint32_t count, uint64_t number, uint32_t side) {
    uint32_t firsts[GROUP_ROWS], lengths[GROUP_ROWS], longest = 0;
    for (uint32_t i = 0; i < count; i++) {
        firsts[i] = lists[i].first;
        lengths[i] = lists[i].end - lists[i].first;
        longest |= lengths[i];
    }
    for (; longest > 0; longest /= 2) {
        for (uint32_t i = 0; i < count; i++)
            if (lengths[i] > 0)
                machine_prefetch(&lists[i].edges.numbers[firsts[i] + lengths[i] / 2]);
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t half = lengths[i] / 2;
            const uint32_t is_below = lengths[i] > 0 && lists[i].edges.numbers[firsts[i] + half] < number;
            firsts[i] += (half + 1) & -is_below;
            lengths[i] = half - (is_below & ~lengths[i]);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        *(side == 0 ? &lists[i].first : &lists[i].end) = firsts[i];
}

static void cut_down(screening *all, zone *known, const dense_reader *reader, span *lists, uint32_t count) {
    const word_range range = range_for(all, GB_NONE);
    if (all->follow->screen.is_of_edge || !span_is_by_number(lists) || range.type == GB_NULL)
        return;
    for (uint32_t i = 0; i < count; i++)
        known->credit += lists[i].end;
    update_zone(known, reader, range);
    if (known->blocks[0] > 0)
        bisect_by_number(lists, count, (uint64_t)known->blocks[0] * DENSE_NUMBERS, 0);
    if ((uint64_t)known->blocks[1] * DENSE_NUMBERS < dense_limit(reader))
        bisect_by_number(lists, count, (uint64_t)known->blocks[1] * DENSE_NUMBERS, 1);
}

/* ---- Making rows ---- */

/* What the entries' blocks go by. Only a list with serials has blocks for its edges. */
static const uint32_t *keys_of(const screening *all, const span *list) {
    return all->follow->screen.is_of_edge && list_has_serials(list->side->shape)
               ? gb_edges_links(&list->edges, list->side->shape.links - 1U)
               : list->edges.numbers;
}

/* A short list has too few entries for their waits to overlap much, so the whole group's are started together. */
static void prefetch_words(const screening *all, const dense_reader *reader, const span *lists, uint32_t count) {
    enum { MAX_ENTRIES = 48 };
    for (const span *list = lists; list < lists + count; list++)
        if (list->first < list->end)
            machine_prefetch(keys_of(all, list) + list->first);
    for (const span *list = lists; list < lists + count; list++) {
        for (uint32_t at = list->first; at < list->end && list->end - list->first <= MAX_ENTRIES; at++) {
            const uint32_t key = keys_of(all, list)[at];
            const dense_block *const block = dense_peek(reader, key);
            if (block)
                machine_prefetch(&block->cells[key % DENSE_NUMBERS]);
        }
    }
}

/* Takes `count` entries off the list, and returns how many of them may be in range. */
static uint32_t pick(const screening *all, dense_reader *reader, span *list, word_range range, uint32_t count,
                     uint32_t *picked) {
    const uint32_t start = all->goes_down ? list->end - 1 : list->first, stride = all->goes_down ? UINT32_MAX : 1;
    uint32_t kept = 0;
    *(all->goes_down ? &list->end : &list->first) += count * stride;
    if (!reader->tx || range.type == GB_NULL) {
        for (; kept < count; kept++)
            picked[kept] = start + kept * stride;
        return kept;
    }
    const uint32_t *const keys = keys_of(all, list);
    static const int64_t gap = DENSE_GAP;
    const int64_t **const words = all->words;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t key = keys[start + i * stride];
        const dense_block *const block = dense_block_of(reader, key);
        words[i] = LIKELY(block && block->type == range.type) ? &block->cells[key % DENSE_NUMBERS] : &gap;
        machine_prefetch(words[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
        picked[kept] = start + i * stride;
        kept += (*words[i] == DENSE_GAP) | ((*words[i] >= range.bounds[0]) & (*words[i] <= range.bounds[1]));
    }
    return kept;
}

static gb_status emit_screened(screening *all, dense_reader *reader, span *list, uint32_t row) {
    emitter *const out = &all->out;
    while (list->first < list->end) {
        uint32_t *const picked = all->picked;
        const uint32_t taken = (uint32_t)min_u64(list->end - list->first, BATCH_ROWS);
        const word_range range = range_for(all, row);
        const uint32_t count =
            pick(all, reader, list, range,
                 all->follow->screen.sort ? (uint32_t)min_u64(taken, ROWS_BETWEEN_THRESHOLDS) : taken, picked);
        all->run->work += 2 + taken / 4;
        for (uint32_t i = 0; i < count; i++) {
            *emitted(out, 0) = node_value(span_neighbor(list, picked[i]));
            if (all->follow->edge != NO_SLOT) {
                gb_edge *edge;
                POOL_NEW(out->lent, edge, 1);
                *edge = span_edge(list, picked[i]);
                *emitted(out, 1) = edge_value(edge);
            }
            TRY(emit(out, row));
        }
        TRY(run_tick(all->run));
    }
    return GB_OK;
}

/* A reader with no transaction stands for a property that has no dense blocks. */
static dense_reader reader_for(const screening *all, const side_info *side) {
    gb_txn *const tx = all->run->tx;
    const screen *const wanted = &all->follow->screen;
    const gb_property owner =
        wanted->is_of_edge ? GB_EDGE_PROPERTY(side->type, 0) : GB_NODE_PROPERTY(side->neighbors, 0);
    dense_reader reader;
    return dense_values(tx, schema_property_named(tx->schema, owner, wanted->name), DENSE_WORDS, &reader)
               ? reader
               : (dense_reader){0};
}

static gb_status screen_group(screening *all, route_list routes, selection rows, const gb_node *nodes) {
    dense_reader readers[MAX_ROUTES];
    gb_edges *const peeked = all->peeked;
    span *lists;
    POOL_NEW(&all->run->scratch, lists, (size_t)routes.count * rows.count);
    for (size_t position = 0; position < routes.count; position++) {
        const route *const way = &routes.items[position];
        span *const own = lists + position * rows.count;
        peek_lists(all->run->tx, way->side, nodes, rows.count, peeked);
        for (uint32_t i = 0; i < rows.count; i++)
            own[i] = span_of(way, nodes[i], peeked[i]);
        readers[position] = reader_for(all, way->side);
        if (readers[position].tx)
            cut_down(all, &all->zones[position], &readers[position], own, rows.count);
        if (readers[position].tx && rows.count > 1)
            prefetch_words(all, &readers[position], own, rows.count);
    }
    const checkpoint before = checkpoint_take(all->run);
    for (uint32_t i = 0; i < rows.count; i++) {
        for (size_t position = 0; position < routes.count; position++) {
            span *const list = &lists[position * rows.count + i];
            if (!list->edges.numbers)
                *list =
                    span_of(list->way, nodes[i], route_read(all->run->tx, list->side, nodes[i], &(uint32_t){0}));
            TRY(emit_screened(all, &readers[position], list, rows.rows[i]));
            checkpoint_restore(all->run, before);
        }
    }
    return GB_OK;
}

/* Takes up to `max_count` rows whose nodes are in one table. It takes none if they do not suit a screen. */
static gb_status take_group(screening *all, selection *rows, uint32_t max_count, bool *is_taken) {
    const column from = all->run->columns[all->follow->from];
    const checkpoint before = checkpoint_take(all->run);
    gb_node nodes[GROUP_ROWS];
    route_list routes = {0};
    uint32_t count = 0;
    for (; count < min_u64(rows->count, max_count); count++) {
        const gb_value value = *cell(from, rows->rows[count]);
        if (value.type != GB_NODE || (count > 0 && gb_node_label(value.node) != gb_node_label(nodes[0])))
            break;
        nodes[count] = value.node;
    }
    if (count > 0)
        TRY(routes_from(all->run, all->out.self, false, nodes[0], &routes));
    *is_taken = count > 0 && routes.count <= MAX_ROUTES;
    FOR_EACH (way, routes)
        *is_taken &= way->takes == TAKES_ALL && way->verdict == ALL_PASS && way->side->kind == SIDE_LIST;
    if (!*is_taken)
        return GB_OK;
    TRY(screen_group(all, routes, (selection){rows->rows, count}, nodes));
    *rows = (selection){rows->rows + count, rows->count - count};
    checkpoint_restore(all->run, before);
    return GB_OK;
}

static gb_status start_screening(screening *all, const step *self, selection rows, slot *made) {
    const screen *const wanted = &all->follow->screen;
    step_state *const own = state_of(all->run, self);
    if (!own->quick_state) {
        POOL_NEW(&own->kept, all->zones, MAX_ROUTES);
        own->quick_state = memset(all->zones, 0, MAX_ROUTES * sizeof *all->zones);
    }
    all->zones = own->quick_state;
    POOL_NEW(&all->run->scratch, all->peeked, GROUP_ROWS);
    POOL_NEW(&all->run->scratch, all->picked, BATCH_ROWS);
    POOL_NEW(&all->run->scratch, all->words, BATCH_ROWS);
    all->goes_down = wanted->sort && wanted->sort->is_descending.items[0];
    for (uint32_t side = 0; side < 2; side++)
        if (wanted->bounds[side])
            TRY(evaluate(all->run, wanted->bounds[side], rows, &all->bounds[side]));
    TRY(emitter_start(&all->out, all->run, self, (slot_list){made, 1U + (made[1] != NO_SLOT)}, rows));
    if (wanted->sort) {
        all->out.max_limit = (uint32_t)min_u64(all->out.max_limit, ROWS_BETWEEN_THRESHOLDS);
        all->out.limit = (uint32_t)min_u64(all->out.limit, all->out.max_limit);
    }
    return GB_OK;
}

/* Groups start small until a sort has its threshold. Rows that do not suit are left in `*rows`. */
static gb_status expand_screened(execution *run, const step *self, selection *rows) {
    const step *const sort = self->follow.screen.sort;
    screening all = {.run = run, .follow = &self->follow};
    slot made[] = {self->follow.to, self->follow.edge};
    bool is_taken = true;
    TRY(start_screening(&all, self, *rows, made));
    for (uint32_t size = sort && !sort_threshold(run, sort) ? 1 : GROUP_ROWS; is_taken && rows->count > 0;
         size = (uint32_t)min_u64(2 * (uint64_t)size, GROUP_ROWS))
        TRY(take_group(&all, rows, size, &is_taken));
    return emitter_flush(&all.out);
}

static gb_status push_quickly(execution *run, const step *self, selection rows) {
    const traversal *const follow = &self->follow;
    bool is_done = false;
    if (!follow->is_simple || !may_read_dense(run))
        return expand_step.push(run, self, rows);
    if (follow->screen.name && self->count == NO_SLOT)
        TRY(expand_screened(run, self, &rows));
    else if (follow->edge == NO_SLOT)
        TRY(expand_short_lists(run, self, rows, &is_done));
    return is_done || rows.count == 0 ? GB_OK : expand_step.push(run, self, rows);
}
const step_calls quick_expand_step = {.push = push_quickly};

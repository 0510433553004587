/* The first pass finds each row's *pieces*: its neighbours' numbers along each route. The second lays them end to
 * end, and the third drops those that do not count. No branch of any depends on a list's length or its entries, so
 * the processor overlaps the waits of many rows. If each row is left with at most one neighbour, the batch goes on
 * as it is, with one more column. */
#include "query/run/follow/short_lists.h"

#include "base/machine.h"
#include "engine/graph/neighbors.h"
#include "query/run/dense.h"
#include "query/run/follow/members.h"
#include "query/run/follow/routes.h"
#include "query/run/steps/steps.h"

enum { MAX_TABLES = 4, MAX_ROUTES = 4, MAX_LOOSE_ENTRIES = 8, ROWS_FOR_A_LOOSE_LIST = 16, PREFETCHED_NODES = 32 };
enum { MAX_FLAT_ENTRIES = 2 * BATCH_ROWS };

typedef struct piece {
    const uint32_t *numbers; /* DENSE_PADDING of them may be read, whatever the count */
    uint32_t count;
    uint16_t row;
    uint16_t table;
} piece;

typedef struct gathering {
    execution *run;
    const step *self;
    selection rows;
    gb_node *nodes;             /* of those rows */
    const dense_block **blocks; /* that cover them, for one route */
    piece *pieces;
    uint32_t piece_count;
    uint32_t *links;      /* for the pieces that are links, by their position */
    uint32_t prefetched;  /* the rows before this one have had their records prefetched */
    uint32_t loose_lists; /* how many more lists may be in no dense block */
    bool is_refused;

    column among;
    member_set *members;

    /* The entries that have been laid end to end. */
    gb_node *neighbors;
    uint16_t *parents;
    uint32_t count;
} gathering;

/* ---- Finding the pieces ---- */

/* One route, for the rows whose nodes are in its table. Each row has `stride` pieces, of which it fills one. */
typedef struct piece_run {
    const side_info *side;
    const uint16_t *positions; /* of those rows, among the batch's */
    uint32_t count;
    uint32_t first_piece;
    uint32_t stride;
} piece_run;

static inline void prefetch_cell(const dense_block *block, uint32_t number) {
    const uint32_t at = number % DENSE_NUMBERS;
    machine_prefetch((const uint8_t *)block->cells + (size_t)at * (block->layout == DENSE_LISTS ? 2 : 4));
}

static inline piece piece_of_block(const dense_block *block, uint32_t number, uint16_t row, gb_label table) {
    const uint32_t at = number % DENSE_NUMBERS;
    if (block->layout == DENSE_SINGLES)
        return (piece){dense_narrow_cells(block) + at, dense_narrow_cells(block)[at] != GB_NONE, row,
                       (uint16_t)table};
    const uint16_t *const starts = dense_starts(block) + at;
    machine_prefetch(dense_list_numbers(block) + starts[0]);
    return (piece){dense_list_numbers(block) + starts[0], (uint32_t)(starts[1] - starts[0]), row, (uint16_t)table};
}

static uint32_t read_link(gathering *all, const side_info *side, uint32_t i) {
    if (i >= all->prefetched && all->rows.count > 1) {
        all->prefetched = (uint32_t)min_u64(all->rows.count, i + PREFETCHED_NODES);
        gb_prefetch_nodes(all->run->tx, all->nodes + i, all->prefetched - i);
    }
    const gb_node other = gb_follow(all->run->tx, side->type, all->nodes[i]);
    return other == GB_NO_NODE ? GB_NONE : gb_node_number(other);
}

static void find_links(gathering *all, piece_run part) {
    static const gb_value null = {.type = GB_NULL};
    const side_info *const side = part.side;
    const slot fetched_slot = all->self->follow.fetched_link;
    const column fetched = fetched_slot == NO_SLOT ? constant_column(&null) : all->run->columns[fetched_slot];
    const bool is_large = all->rows.count >= MIN_DENSE_ROWS;
    dense_reader reader = is_large ? dense_neighbors(all->run->tx, side) : (dense_reader){0};
    all->prefetched = all->prefetched <= PREFETCHED_NODES ? all->prefetched : 0;
    for (uint32_t done = 0; done < part.count; done++) {
        const uint32_t i = part.positions[done], at = part.first_piece + i * part.stride;
        const uint16_t row = all->rows.rows[i];
        const gb_value *const known = cell(fetched, row);
        uint32_t *const link = &all->links[at];
        const dense_block *block;
        if (known->type == GB_INT && known->integer >> 32 == side->type)
            *link = (uint32_t)known->integer;
        else if (is_large && (block = dense_block_of(&reader, gb_node_number(all->nodes[i]))))
            *link = dense_narrow_cells(block)[gb_node_number(all->nodes[i]) % DENSE_NUMBERS];
        else
            *link = read_link(all, side, i);
        all->pieces[at] = (piece){link, *link != GB_NONE, row, (uint16_t)side->neighbors};
    }
}

/* A list that is in no dense block is copied, for the sake of the padding. */
static gb_status find_loose_list(gathering *all, const side_info *side, uint32_t i, piece *found) {
    gb_edges list = {0};
    uint32_t *numbers;
    if (all->loose_lists > 0)
        peek_lists(all->run->tx, side, &all->nodes[i], 1, &list);
    all->is_refused = all->is_refused || !list.numbers || list.count > MAX_LOOSE_ENTRIES;
    all->loose_lists = all->is_refused ? 0 : all->loose_lists - 1;
    if (all->is_refused)
        return GB_OK;
    POOL_NEW(&all->run->scratch, numbers, MAX_LOOSE_ENTRIES);
    for (uint32_t at = 0; at < MAX_LOOSE_ENTRIES; at++)
        numbers[at] = at < list.count ? list.numbers[at] : 0;
    *found = (piece){numbers, list.count, all->rows.rows[i], (uint16_t)side->neighbors};
    return GB_OK;
}

static gb_status find_lists(gathering *all, piece_run part) {
    const bool is_large = all->rows.count >= MIN_DENSE_ROWS;
    dense_reader reader = is_large ? dense_neighbors(all->run->tx, part.side) : (dense_reader){0};
    all->is_refused = !is_large && all->rows.count > 1;
    for (uint32_t done = 0; done < part.count && !all->is_refused; done++) {
        const uint32_t number = gb_node_number(all->nodes[part.positions[done]]);
        const dense_block *const block = all->blocks[done] = is_large ? dense_block_of(&reader, number) : NULL;
        all->is_refused = block && block->layout == DENSE_UNFIT && done == 0;
        if (block)
            prefetch_cell(block, number);
    }
    for (uint32_t done = 0; done < part.count && !all->is_refused; done++) {
        const uint32_t i = part.positions[done];
        const dense_block *const block = all->blocks[done];
        piece *const found = &all->pieces[part.first_piece + i * part.stride];
        if (LIKELY(block && block->layout != DENSE_UNFIT))
            *found = piece_of_block(block, gb_node_number(all->nodes[i]), all->rows.rows[i], part.side->neighbors);
        else
            TRY(find_loose_list(all, part.side, i, found));
    }
    return GB_OK;
}

typedef struct table_routes {
    gb_label table;
    route_list routes;
} table_routes;

/* Lists the tables of the rows' nodes, and finds the most routes that any has. */
static gb_status list_tables(gathering *all, table_routes *tables, uint32_t *count, uint32_t *stride) {
    for (uint32_t i = 0; i < all->rows.count && !all->is_refused; i++) {
        uint32_t known = 0;
        for (uint32_t position = 0; position < *count; position++)
            known |= tables[position].table == gb_node_label(all->nodes[i]);
        if (known || (all->is_refused = *count == MAX_TABLES))
            continue;
        table_routes *const added = &tables[(*count)++];
        added->table = gb_node_label(all->nodes[i]);
        TRY(routes_from(all->run, all->self, false, all->nodes[i], &added->routes));
        *stride = (uint32_t)max_u64(*stride, added->routes.count);
        all->is_refused = *stride > MAX_ROUTES;
        FOR_EACH (way, added->routes)
            all->is_refused |=
                way->takes != TAKES_ALL || way->verdict != ALL_PASS || way->side->kind == SIDE_UNSTORED;
    }
    return GB_OK;
}

/* It goes on to the other routes after a refusal, so that their misses too count towards their blocks. */
static gb_status find_table_pieces(gathering *all, const table_routes *of, uint16_t *positions, uint32_t stride) {
    static const uint32_t none[DENSE_PADDING];
    piece_run part = {.positions = positions, .stride = stride};
    bool is_refused = all->is_refused;
    for (uint32_t i = 0; i < all->rows.count; i++) {
        positions[part.count] = (uint16_t)i;
        part.count += gb_node_label(all->nodes[i]) == of->table;
    }
    for (; part.first_piece < stride; part.first_piece++) {
        part.side = part.first_piece < of->routes.count ? of->routes.items[part.first_piece].side : NULL;
        for (uint32_t done = 0; !part.side && done < part.count; done++)
            all->pieces[part.first_piece + positions[done] * stride] = (piece){.numbers = none};
        if (part.side && part.side->kind == SIDE_LINK && !is_refused)
            find_links(all, part);
        else if (part.side && part.side->kind == SIDE_LIST)
            TRY(find_lists(all, part));
        is_refused = is_refused || all->is_refused;
    }
    all->is_refused = is_refused;
    return GB_OK;
}

static gb_status find_pieces(gathering *all) {
    pool *const scratch = &all->run->scratch;
    table_routes tables[MAX_TABLES];
    uint32_t table_count = 0, stride = 0;
    uint16_t *positions;
    TRY(list_tables(all, tables, &table_count, &stride));
    if (all->is_refused)
        return GB_OK;
    all->piece_count = all->rows.count * stride;
    POOL_NEW(scratch, positions, all->rows.count + 1);
    POOL_NEW(scratch, all->blocks, all->rows.count);
    POOL_NEW(scratch, all->links, all->piece_count + DENSE_PADDING);
    POOL_NEW(scratch, all->pieces, all->piece_count);
    for (uint32_t i = 0; i < table_count; i++)
        TRY(find_table_pieces(all, &tables[i], positions, stride));
    return GB_OK;
}

/* ---- Their entries ---- */

/* Takes entries from the pieces, starting with `*next`, until there is no more room. */
static void lay_out(gathering *all, uint32_t *next) {
    gb_node *restrict const neighbors = all->neighbors;
    uint16_t *restrict const parents = all->parents;
    uint32_t count = 0, position = *next;
    for (; position < all->piece_count && count < MAX_FLAT_ENTRIES; position++) {
        piece *const each = &all->pieces[position];
        const piece whole = *each;
        const gb_node first = gb_node_at(whole.table, 0);
#pragma GCC unroll 4
        for (uint32_t i = 0; i < DENSE_PADDING; i++) {
            neighbors[count + i] = first + whole.numbers[i];
            parents[count + i] = whole.row;
        }
        if (LIKELY(whole.count <= DENSE_PADDING)) {
            count += whole.count;
            continue;
        }
        const uint32_t taken = (uint32_t)min_u64(whole.count, MAX_FLAT_ENTRIES - count);
        for (uint32_t i = 0; i < taken; i++, count++) {
            neighbors[count] = first + whole.numbers[i];
            parents[count] = whole.row;
        }
        *each = (piece){whole.numbers + taken, whole.count - taken, whole.row, whole.table};
        if (each->count > 0)
            break;
    }
    all->count = count;
    *next = position;
}

/* Moves those of the entries from `first` up to `end` that are in the set to `kept`, and returns where they end. */
static uint32_t sift(const gathering *all, uint32_t first, uint32_t end, uint32_t kept) {
    const node_window window = all->members->nodes.windows[gb_node_label(all->neighbors[first]) % NODE_WINDOWS];
    gb_node *const neighbors = all->neighbors;
    uint16_t *const parents = all->parents;
    for (uint32_t i = first; i < end; i++) {
        const gb_node neighbor = neighbors[kept] = neighbors[i];
        parents[kept] = parents[i];
        kept += LIKELY(neighbor - window.first < window.size) ? window.cells[neighbor - window.first] != 0
                                                              : node_index_has(&all->members->nodes, neighbor);
    }
    return kept;
}

static gb_status keep_members(gathering *all) {
    const traversal *const follow = &all->self->follow;
    const bool is_fixed = all->among.mask == 0 || follow->among_varies == NEVER_VARIES;
    uint32_t kept = 0;
    if (all->count > 0)
        TRY(node_index_expect(&all->members->nodes, gb_node_label(all->neighbors[0]), all->count));
    for (uint32_t first = 0, end; first < all->count; first = end) {
        for (end = is_fixed ? all->count : first + 1; end < all->count && all->parents[end] == all->parents[first];)
            end++;
        if (!is_fixed)
            TRY(members_fill(all->members, *cell(all->among, all->parents[first]), follow->among->place));
        kept = sift(all, first, end, kept);
    }
    all->count = kept;
    return GB_OK;
}

static void keep_unlike(gathering *all) {
    const column others = all->run->columns[all->self->follow.unlike->slot];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        const gb_value *const other = cell(others, all->parents[i]);
        const gb_node neighbor = all->neighbors[kept] = all->neighbors[i];
        all->parents[kept] = all->parents[i];
        kept += (other->type != GB_NULL) & ((other->type != GB_NODE) | (other->node != neighbor));
    }
    all->count = kept;
}

static gb_status take_entries(gathering *all, uint32_t *next) {
    lay_out(all, next);
    all->run->work += all->count / 2;
    if (all->self->follow.among)
        TRY(keep_members(all));
    if (all->self->follow.unlike)
        keep_unlike(all);
    return run_tick(all->run);
}

/* ---- Passing rows on ---- */

static gb_status pass_counts_on(gathering *all) {
    column *const counts = &all->run->columns[all->self->count];
    uint16_t *kept;
    uint32_t count = 0;
    TRY(column_new(all->run, all->rows, counts));
    POOL_NEW(&all->run->scratch, kept, all->rows.count);
    for (uint32_t i = 0; i < all->rows.count; i++)
        *cell(*counts, all->rows.rows[i]) = gb_int(0);
    for (uint32_t next = 0; next < all->piece_count;) {
        TRY(take_entries(all, &next));
        for (uint32_t i = 0; i < all->count; i++)
            cell(*counts, all->parents[i])->integer++;
    }
    for (uint32_t i = 0; i < all->rows.count; i++) {
        kept[count] = all->rows.rows[i];
        count += cell(*counts, kept[count])->integer > 0;
    }
    return count > 0 ? push_next(all->run, all->self, (selection){kept, count}) : GB_OK;
}

static bool has_one_for_each(const gathering *all) {
    uint32_t repeats = 0;
    for (uint32_t i = 1; i < all->count; i++)
        repeats += all->parents[i] == all->parents[i - 1];
    return repeats == 0;
}

static gb_status pass_on_in_place(gathering *all) {
    const selection rows = {all->parents, all->count};
    column *const reached = &all->run->columns[all->self->follow.to];
    if (rows.count == 0)
        return GB_OK;
    TRY(column_new(all->run, rows, reached));
    for (uint32_t i = 0; i < rows.count; i++)
        *cell(*reached, rows.rows[i]) = node_value(all->neighbors[i]);
    return push_next(all->run, all->self, rows);
}

static gb_status pass_neighbors_on(gathering *all) {
    slot made = all->self->follow.to;
    uint32_t next = 0;
    emitter out;
    TRY(take_entries(all, &next));
    if (next == all->piece_count && has_one_for_each(all))
        return pass_on_in_place(all);
    TRY(emitter_start(&out, all->run, all->self, (slot_list){&made, 1}, all->rows));
    for (;;) {
        TRY(emit_nodes(&out, all->neighbors, all->parents, all->count));
        if (next == all->piece_count)
            return emitter_flush(&out);
        TRY(take_entries(all, &next));
    }
}

/* ---- Batches ---- */

static gb_status open_members(gathering *all) {
    const traversal *const follow = &all->self->follow;
    step_state *const own = state_of(all->run, all->self);
    if (!own->quick_state) {
        POOL_NEW(&own->kept, all->members, 1);
        *all->members = (member_set){.is_filled = false};
        node_index_start(&all->members->nodes, &own->kept, all->run->tx, 0);
        own->quick_state = all->members;
    }
    all->members = own->quick_state;
    TRY(evaluate(all->run, follow->among, all->rows, &all->among));
    if (follow->among_varies == VARIES_FREELY)
        all->members->is_filled = false;
    if (follow->among_varies == NEVER_VARIES && all->members->is_filled)
        return GB_OK;
    return members_fill(all->members, *cell(all->among, all->rows.rows[0]), follow->among->place);
}

static gb_status gather_pieces(gathering *all) {
    execution *const run = all->run;
    const column from = run->columns[all->self->follow.from];
    POOL_NEW(&run->scratch, all->nodes, all->rows.count);
    for (uint32_t i = 0; i < all->rows.count; i++) {
        all->is_refused |= cell(from, all->rows.rows[i])->type != GB_NODE;
        all->nodes[i] = cell(from, all->rows.rows[i])->node;
    }
    all->loose_lists = MAX_ROUTES + all->rows.count / ROWS_FOR_A_LOOSE_LIST;
    return find_pieces(all);
}

gb_status expand_short_lists(execution *run, const step *self, selection rows, bool *is_done) {
    const checkpoint before = checkpoint_take(run);
    gathering all = {.run = run, .self = self, .rows = rows};
    TRY(gather_pieces(&all));
    *is_done = !all.is_refused;
    if (all.is_refused) {
        checkpoint_restore(run, before);
        return GB_OK;
    }
    const size_t room = (rows.count == 1 ? MAX_ROUTES * MAX_LOOSE_ENTRIES : MAX_FLAT_ENTRIES) + DENSE_PADDING;
    POOL_NEW(&run->scratch, all.parents, room);
    POOL_NEW(&run->scratch, all.neighbors, room);
    run->work += rows.count;
    if (self->follow.among)
        TRY(open_members(&all));
    TRY(run_check(run));
    return self->count != NO_SLOT ? pass_counts_on(&all) : pass_neighbors_on(&all);
}

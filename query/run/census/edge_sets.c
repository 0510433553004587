#include "query/run/census/edge_sets.h"

#include "engine/graph/neighbors.h"
#include "query/run/follow/routes.h"

typedef struct known_set {
    edge_set edges;
    relation *pairs;
    bool knows_loops;
    ways *loops;
    struct known_set *next;
} known_set;

/* The lists that hold a set's edges, as seen from one of its ends. */
typedef struct set_lists {
    route ways[2 * MAX_CENSUS_TYPES];
    uint32_t count;
    uint64_t entry_count; /* at most */
    bool are_stored;
} set_lists;

gb_status edge_reader_start(edge_reader *reader, execution *run, store *memory) {
    *reader = (edge_reader){run, memory, .table_count = (uint32_t)run->tx->schema->labels.count};
    STORE_NEW(memory, reader->table_sizes, (size_t)reader->table_count + 1);
    for (gb_label table = 0; table < reader->table_count; table++)
        reader->table_sizes[table] = gb_node_limit(run->tx, table);
    return GB_OK;
}

gb_status edge_set_choose_types(edge_reader *reader, const label_test *test, edge_set *edges) {
    const gb_schema *const schema = reader->run->tx->schema;
    const label_info *const table = &SHARED_AT(&schema->labels, edges->tables[0]);
    edges->types = 0;
    for (size_t i = 0; i < table->sides.count; i++) {
        const side_info *const side = side_named(schema, SHARED_AT(&table->sides, i));
        const edge_info *const edge = &SHARED_AT(&schema->edges, side->type);
        uint32_t bit = 0;
        if (side->neighbors != edges->tables[1] || (test && !label_test_passes(test, edge->name)) ||
            !entries_along(edges->points_either_way ? POINTS_EITHER_WAY : POINTS_RIGHT, edge, side))
            continue;
        while (bit < reader->type_count && reader->types[bit] != side->type)
            bit++;
        if (bit == MAX_CENSUS_TYPES)
            return DECLINED;
        reader->types[bit] = side->type;
        reader->type_count += bit == reader->type_count;
        edges->types |= UINT64_C(1) << bit;
    }
    return GB_OK;
}

/* ---- Reading ---- */

static gb_status find_lists(const edge_reader *reader, edge_set edges, uint32_t end, set_lists *lists) {
    gb_txn *const tx = reader->run->tx;
    const arrow way = edges.points_either_way ? POINTS_EITHER_WAY : end == 0 ? POINTS_RIGHT : POINTS_LEFT;
    lists->count = 0;
    lists->entry_count = 0;
    lists->are_stored = true;
    for (uint64_t left = edges.types; left; left &= left - 1) {
        const edge_info *const edge = &SHARED_AT(&tx->schema->edges, reader->types[__builtin_ctzll(left)]);
        const bool is_undirected = edge->flags & GB_UNDIRECTED;
        for (const side_info *side = edge->sides; side < edge->sides + (is_undirected ? 1 : 2); side++) {
            const uint32_t takes = entries_along(way, edge, side);
            uint64_t count;
            if (takes == 0 || side->label != edges.tables[end] || side->neighbors != edges.tables[!end])
                continue;
            TRY(gb_edge_count(tx, side->type, &count));
            lists->ways[lists->count++] = (route){.side = side, .takes = takes};
            lists->entry_count += is_undirected ? 2 * count : count;
            lists->are_stored &= side->kind != SIDE_UNSTORED;
        }
    }
    return GB_OK;
}

/* Only damage could break the two bounds that this tests. */
static gb_status append_list(relation *pairs, uint32_t end, uint64_t room, const route *way, gb_node node,
                             const gb_edges *list) {
    uint32_t *const others = pairs->by[end].others;
    uint32_t count = pairs->count, highest = 0;
    bool has_loop = false;
    if ((uint64_t)count + list->count > room)
        return DECLINED;
    const gb_edges from = *list;
    const uint32_t takes = way->takes, own = gb_node_number(node);
    for (uint32_t i = 0; i < from.count; i++) {
        const uint32_t other = others[count] = from.numbers[i];
        highest = other > highest ? other : highest;
        has_loop |= other == own;
        count += takes == TAKES_ALL || route_takes(way, node, other);
    }
    pairs->count = count;
    pairs->lacks_loops &= !has_loop;
    return highest < pairs->sizes[!end] ? GB_OK : DECLINED;
}

/* `peeked` has room for MAX_PEEKED_LISTS lists of each route. */
static gb_status append_nodes(gb_txn *tx, const set_lists *lists, uint32_t first, uint32_t end, gb_edges *peeked,
                              relation *pairs) {
    const uint32_t count = (uint32_t)min_u64(pairs->sizes[end] - first, MAX_PEEKED_LISTS);
    gb_node nodes[MAX_PEEKED_LISTS];
    for (uint32_t i = 0; lists->count > 0 && i < count; i++)
        nodes[i] = gb_node_at(lists->ways[0].side->label, first + i);
    for (size_t way = 0; way < lists->count; way++)
        peek_lists(tx, lists->ways[way].side, nodes, count, peeked + way * MAX_PEEKED_LISTS);
    for (uint32_t i = 0; i < count; i++) {
        for (size_t way = 0; way < lists->count; way++) {
            const side_info *const side = lists->ways[way].side;
            gb_edges *const list = &peeked[way * MAX_PEEKED_LISTS + i];
            if (UNLIKELY(!list->numbers))
                *list = (side->direction == GB_OUT ? gb_out : gb_in)(tx, side->type, nodes[i]);
            if (list->count > 0)
                TRY(append_list(pairs, end, lists->entry_count, &lists->ways[way], nodes[i], list));
        }
        pairs->by[end].starts[first + i + 1] = pairs->count;
    }
    return GB_OK;
}

/* Arrays by node number would be mostly waste for a table whose nodes have nearly all been deleted. */
static gb_status require_dense(const edge_reader *reader, gb_label table) {
    enum { MAX_NUMBERS_FOR_A_NODE = 16, SLACK = 4096 };
    uint64_t count;
    TRY(gb_table_count(reader->run->tx, table, &count));
    return reader->table_sizes[table] <= MAX_NUMBERS_FOR_A_NODE * count + SLACK ? GB_OK : DECLINED;
}

/* It reads from the end that has fewer nodes, and so longer lists. */
static gb_status read_lists(const edge_reader *reader, edge_set edges, relation **pairs) {
    execution *const run = reader->run;
    const uint32_t sizes[2] = {reader->table_sizes[edges.tables[0]], reader->table_sizes[edges.tables[1]]};
    uint32_t end = sizes[1] < sizes[0];
    set_lists *lists;
    gb_edges *peeked;
    TRY(require_dense(reader, edges.tables[0]));
    TRY(require_dense(reader, edges.tables[1]));
    POOL_NEW(&run->scratch, lists, 1);
    TRY(find_lists(reader, edges, end, lists));
    if (!lists->are_stored)
        TRY(find_lists(reader, edges, end = !end, lists));
    if (!lists->are_stored)
        return DECLINED;
    TRY(relation_new(reader->memory, sizes, end, lists->entry_count, pairs));
    (*pairs)->lacks_loops = true;
    POOL_NEW(&run->scratch, peeked, (size_t)lists->count * MAX_PEEKED_LISTS + 1);
    const checkpoint before = checkpoint_take(run);
    for (uint64_t first = 0; first < sizes[end]; first += MAX_PEEKED_LISTS) {
        TRY(append_nodes(run->tx, lists, (uint32_t)first, end, peeked, *pairs));
        checkpoint_restore(run, before);
        TRY(run_tick(run));
    }
    if (edges.points_either_way && edges.tables[0] == edges.tables[1])
        (*pairs)->by[!end] = (*pairs)->by[end];
    return gb_txn_status(run->tx);
}

static bool same_set(edge_set a, edge_set b) {
    return a.types == b.types && a.tables[0] == b.tables[0] && a.tables[1] == b.tables[1] &&
           a.points_either_way == b.points_either_way && a.is_distinct == b.is_distinct;
}

static gb_status find_set(edge_reader *reader, edge_set edges, known_set **found) {
    edge_set with_parallels = edges;
    relation *pairs;
    for (*found = reader->known; *found; *found = (*found)->next)
        if (same_set((*found)->edges, edges))
            return GB_OK;
    with_parallels.is_distinct = false;
    TRY(edges.is_distinct ? edge_set_read(reader, with_parallels, &pairs) : read_lists(reader, edges, &pairs));
    if (edges.is_distinct) {
        relation *const all = pairs;
        TRY(relation_distinct(all, &pairs));
        pairs = pairs->count < all->count ? pairs : all;
    }
    STORE_NEW(reader->memory, *found, 1);
    **found = (known_set){edges, pairs, .next = reader->known};
    reader->known = *found;
    return GB_OK;
}

gb_status edge_set_read(edge_reader *reader, edge_set edges, relation **pairs) {
    known_set *found;
    TRY(find_set(reader, edges, &found));
    *pairs = found->pairs;
    return GB_OK;
}

gb_status edge_set_read_loops(edge_reader *reader, edge_set edges, const ways **loops) {
    known_set *found;
    TRY(find_set(reader, edges, &found));
    if (!found->knows_loops)
        TRY(relation_loops(found->pairs, &found->loops));
    found->knows_loops = true;
    *loops = found->loops;
    return GB_OK;
}

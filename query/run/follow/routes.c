#include "query/run/follow/routes.h"

#include "engine/graph/phantoms.h"
#include "query/plan/columns.h"

/* Each table's routes, worked out when a node of it is first met, and again when the table has gained a side. */
typedef struct route_cache {
    size_t table_count;
    route_list by_table[]; /* two for each: along the arrow, and against it */
} route_cache;

static verdict judge_labels(const execution *run, const traversal *follow, gb_label table) {
    verdict whole = ALL_PASS;
    FOR_EACH (test, follow->labels) {
        const verdict one = table_verdict(run, *test, table);
        whole = one == NONE_PASS || whole == NONE_PASS ? NONE_PASS : one == EACH_DIFFERS ? one : whole;
    }
    return whole;
}

uint32_t entries_along(arrow way, const edge_info *edge, const side_info *side) {
    if (edge->flags & GB_UNDIRECTED)
        return way == POINTS_EITHER_WAY ? TAKES_ALL
                                        : TAKES_ITSELF | (way == POINTS_RIGHT ? TAKES_HIGHER : TAKES_LOWER);
    if (way != POINTS_EITHER_WAY)
        return (way == POINTS_RIGHT) == (side->direction == GB_OUT) ? TAKES_ALL : 0;
    return side->direction == GB_IN && side->label == side->neighbors ? TAKES_LOWER | TAKES_HIGHER : TAKES_ALL;
}

/* 0 if the hop does not read that list. */
static uint32_t entries_taken(const traversal *follow, arrow way, const edge_info *edge, const side_info *side) {
    if (follow->hop->edge.labels && !label_test_passes(follow->hop->edge.labels, edge->name))
        return 0;
    return edge->flags & GB_UNDIRECTED && follow->is_for_merge ? TAKES_ALL : entries_along(way, edge, side);
}

static gb_status find_columns(execution *run, const traversal *follow, route *way) {
    const side_info *const side = way->side;
    POOL_NEW(&run->routes, way->links, follow->links.count);
    for (uint32_t i = 0; i < follow->links.count; i++)
        way->links[i] = link_column_for(run->tx->schema, side, follow->links.items[i].reader);
    POOL_NEW(&run->routes, way->columns, follow->fetches.count);
    POOL_NEW(&run->routes, way->types, follow->fetches.count);
    for (uint32_t i = 0; i < follow->fetches.count; i++) {
        const fetch *const wanted = &follow->fetches.items[i];
        const gb_property owner =
            wanted->is_of_edge ? GB_EDGE_PROPERTY(side->type, 0) : GB_NODE_PROPERTY(side->neighbors, 0);
        const gb_property property = schema_property_named(run->tx->schema, owner, wanted->name);
        way->columns[i] = property != GB_NONE && side->kind == SIDE_LIST ? side_column(side, property) : GB_NONE;
        way->types[i] = gb_property_type(run->tx->schema, property);
        if (way->columns[i] != GB_NONE && !follow->joins && list_is_ordered(side->shape) &&
            !(side->shape.order & LIST_ORDER_BY_DOUBLE) && way->columns[i] == list_order_column(side->shape))
            way->ordering = i;
    }
    return GB_OK;
}

static int compare_sides(const void *left, const void *right) {
    const side_name *const a = left, *const b = right;
    return compare_i64(list_table(a->type, a->direction), list_table(b->type, b->direction));
}

/* The sides at the table that may pass the test, in their order there. A name given twice gives its sides twice. */
static gb_status find_sides(execution *run, const label_test *types, gb_label table, const side_name **sides,
                            size_t *count) {
    const uint32_t choices = label_test_choices(types);
    *sides = schema_sides_named(run->tx->schema, table, choices ? label_test_choice(types, 0) : NULL, count);
    if (choices <= 1)
        return GB_OK;
    side_name *all = NULL;
    size_t room = 0;
    for (uint32_t i = 1; i < choices; i++) {
        size_t added_count;
        const side_name *const added =
            schema_sides_named(run->tx->schema, table, label_test_choice(types, i), &added_count);
        if (*count + added_count >= room) {
            room = 2 * (*count + added_count) + 1;
            POOL_NEW(&run->routes, all, room);
            copy_bytes(all, *sides, *count * sizeof *all);
            *sides = all;
        }
        copy_bytes(all + *count, added, added_count * sizeof *all);
        *count += added_count;
    }
    qsort(all, *count, sizeof *all, compare_sides);
    return GB_OK;
}

static gb_status list_routes(execution *run, const traversal *follow, bool is_reversed, gb_label table,
                             route_list *routes) {
    const gb_schema *const schema = run->tx->schema;
    const side_name *sides;
    size_t side_count;
    TRY(find_sides(run, follow->hop->edge.labels, table, &sides, &side_count));
    const arrow way = is_reversed ? reverse_arrow(follow->arrow) : follow->arrow;
    POOL_NEW(&run->routes, routes->items, side_count + 1);
    for (size_t i = 0; i < side_count; i++) {
        if (i > 0 && compare_sides(&sides[i - 1], &sides[i]) == 0)
            continue;
        const edge_info *const edge = &SHARED_AT(&schema->edges, sides[i].type);
        const side_info *const side = side_named(schema, sides[i]);
        route added = {side, edge->flags & GB_UNDIRECTED, entries_taken(follow, way, edge, side), NONE_PASS,
                       .ordering = GB_NONE};
        if (added.takes == 0 || (added.verdict = judge_labels(run, follow, side->neighbors)) == NONE_PASS)
            continue;
        TRY(find_columns(run, follow, &added));
        routes->items[routes->count++] = added;
    }
    return GB_OK;
}

static gb_status depend_on_new_types(gb_txn *tx, const traversal *follow, bool is_reversed, gb_node node) {
    const label_test *const types = follow->hop->edge.labels;
    const uint32_t direction = follow->arrow == POINTS_EITHER_WAY               ? BOTH_DIRECTIONS
                               : (follow->arrow == POINTS_RIGHT) != is_reversed ? GB_OUT
                                                                                : GB_IN;
    for (uint32_t i = 0; i < label_test_choices(types); i++)
        TRY(depend_on_future_edges(tx, node, label_test_choice(types, i), direction));
    return label_test_choices(types) > 0 ? GB_OK : depend_on_future_edges(tx, node, NULL, direction);
}

gb_status routes_from(execution *run, const step *self, bool is_reversed, gb_node node, route_list *routes) {
    gb_txn *const tx = run->tx;
    step_state *const own = state_of(run, self);
    route_cache *known = own->routes;
    const gb_label table = gb_node_label(node);
    *routes = (route_list){0};
    if (UNLIKELY(table >= tx->schema->labels.count))
        return GB_OK;
    if (UNLIKELY(tx->is_watching))
        TRY(call_end(tx, depend_on_new_types(tx, &self->follow, is_reversed, node)));
    if (UNLIKELY(!known || table >= known->table_count)) {
        const route_cache header = {tx->schema->labels.count};
        const size_t size = sizeof *known + 2 * header.table_count * sizeof(route_list);
        if (!(known = pool_alloc(&run->routes, 1, size)))
            return GB_NO_MEMORY;
        own->routes = memset(known, 0, size);
        *known = header;
    }
    route_list *const found = &known->by_table[2 * table + is_reversed];
    const uint32_t side_count = (uint32_t)SHARED_AT(&tx->schema->labels, table).sides.count;
    if (UNLIKELY(found->side_count != side_count)) {
        route_list listed = {.side_count = side_count};
        TRY(list_routes(run, &self->follow, is_reversed, table, &listed));
        *found = listed;
    }
    *routes = *found;
    return GB_OK;
}

gb_edges route_read(gb_txn *tx, const side_info *side, gb_node node, uint32_t *link) {
    if (side->kind != SIDE_LINK)
        return side->direction == GB_OUT ? gb_out(tx, side->type, node) : gb_in(tx, side->type, node);
    const gb_node other = gb_follow(tx, side->type, node);
    *link = gb_node_number(other);
    return (gb_edges){.numbers = link, .count = other != GB_NO_NODE, .label = side->neighbors};
}

span span_around(const span *list, uint32_t number) {
    span found = *list;
    for (uint32_t count = list->end - list->first; count > 0;) {
        const uint32_t half = count / 2;
        const bool is_below = list->edges.numbers[found.first + half] < number;
        found.first += is_below ? half + 1 : 0;
        count = is_below ? count - half - 1 : half;
    }
    for (found.end = found.first; found.end < list->end && list->edges.numbers[found.end] == number;)
        found.end++;
    return found;
}

gb_status span_fetch(execution *run, const span *list, const traversal *follow, uint32_t fetched,
                     const uint32_t *picked, uint32_t count, pool *memory, gb_value *values) {
    const fetch *const wanted = &follow->fetches.items[fetched];
    if (list->way->columns[fetched] != GB_NONE && list->side->kind == SIDE_LIST) {
        const int64_t *const stored = gb_edges_values(&list->edges, list->way->columns[fetched]);
        const gb_type type = list->way->types[fetched];
        for (uint32_t i = 0; i < count; i++)
            values[i] = gb_integer_as(type, stored[picked[i]]);
        return GB_OK;
    }
    for (uint32_t i = 0; i < count; i++) {
        const gb_edge edge = span_edge(list, picked[i]);
        const gb_value owner = wanted->is_of_edge ? edge_value(&edge) : node_value(span_neighbor(list, picked[i]));
        TRY(value_property(&run->calls, owner, wanted->name, &values[i]));
        TRY(keep_value(memory, values[i], &values[i]));
    }
    return GB_OK;
}

gb_status edge_list_new(pool *memory, size_t count, gb_edge **edges, gb_value *list) {
    gb_value *items;
    POOL_NEW(memory, items, count);
    POOL_NEW(memory, *edges, count);
    for (size_t i = 0; i < count; i++)
        items[i] = edge_value(&(*edges)[i]);
    *list = gb_list(items, count);
    return GB_OK;
}

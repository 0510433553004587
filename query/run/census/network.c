#include "query/run/census/network.h"

#include <math.h>

/* Costs, in units of one lookup by a probing path. */
enum { COST_OF_GROUPING = 6, COST_OF_JOINING = 6, COST_OF_MARKING = 2, COST_OF_A_LIST = 8 };

/* For each entry of a triangle's first probing tie. Test builds split all but the cheapest, to cover that. */
#ifdef GABBRO_ASSERTIONS
enum { MIN_COST_TO_SPLIT = 14 };
#else
enum { MIN_COST_TO_SPLIT = 40 };
#endif

/* A joined relation is kept only if it is at most this many times as large as its two parts, or there is no choice.
 */
enum { MAX_GROWTH = 4 };

/* Up to two ties in a row, by their positions, from the vertex `start`. */
typedef struct chain {
    uint32_t start;
    uint32_t length;
    uint32_t ties[2];
} chain;

/* One chain is to be joined into a tie; or two that have the same ends are to be closed as a cycle. */
typedef struct reduction {
    double cost;
    chain marked;
    chain probing; /* of length 0 for a join */
} reduction;

/* The last join, since a symmetric pattern asks for the same one twice. */
typedef struct last_join {
    leg legs[2];
    relation *joined;
} last_join;

static bool touches(const tie *any, uint32_t vertex) { return any->ends[0] == vertex || any->ends[1] == vertex; }
static uint32_t far_end(const tie *any, uint32_t vertex) { return any->ends[any->ends[0] == vertex]; }

static uint32_t tie_count_at(const network *net, uint32_t vertex) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < net->tie_count; i++)
        count += touches(&net->ties[i], vertex);
    return count;
}

static bool can_go(const network *net, uint32_t vertex, uint32_t tie_count) {
    return vertex != net->root && tie_count_at(net, vertex) == tie_count;
}

/* The vertex after that many of the chain's ties. */
static uint32_t vertex_along(const network *net, const chain *path, uint32_t length) {
    uint32_t vertex = path->start;
    for (uint32_t i = 0; i < length; i++)
        vertex = far_end(&net->ties[path->ties[i]], vertex);
    return vertex;
}
static uint32_t end_of(const network *net, const chain *path) { return vertex_along(net, path, path->length); }

static leg leg_of(const network *net, const chain *path, uint32_t position) {
    if (position >= path->length)
        return (leg){0};
    const tie *const each = &net->ties[path->ties[position]];
    const uint32_t from = vertex_along(net, path, position);
    return (leg){each->pairs, each->ends[1] == from, net->weights[far_end(each, from)]};
}

/* Removes the ties whose bits are set, and their vertices apart from those whose bits are in `kept`. */
static void remove_ties(network *net, uint32_t removed, uint32_t kept) {
    uint32_t count = 0, loose = 0;
    for (uint32_t i = 0; i < net->tie_count; i++) {
        if (removed >> i & 1)
            loose |= 1U << net->ties[i].ends[0] | 1U << net->ties[i].ends[1];
        else
            net->ties[count++] = net->ties[i];
    }
    net->tie_count = count;
    net->vertices &= ~(loose & ~kept);
}

static uint32_t tie_bits(const chain *path) { return 1U << path->ties[0] | 1U << path->ties[path->length - 1]; }

/* ---- Weights ---- */

/* As network_weigh(), but `factors` is not NULL and becomes the vertex's. */
static void weigh_in_place(network *net, uint32_t vertex, ways *factors) {
    const ways *const old = net->weights[vertex];
    for (uint32_t node = 0; old && node < net->sizes[vertex]; node++)
        factors[node] *= old[node];
    net->weights[vertex] = factors;
}

gb_status network_weigh(network *net, uint32_t vertex, const ways *factors) {
    ways *copy;
    if (!factors || !net->weights[vertex]) {
        net->weights[vertex] = factors ? factors : net->weights[vertex];
        return GB_OK;
    }
    STORE_NEW(net->in.memory, copy, (size_t)net->sizes[vertex] + 1);
    weigh_in_place(net, vertex, memcpy(copy, factors, net->sizes[vertex] * sizeof *copy));
    return GB_OK;
}

/* ---- Leaves ---- */

/* The tie to a vertex that has no other. Small tables go first, since a large one may then become a leaf itself. */
static bool find_leaf(const network *net, chain *found) {
    found->length = 0;
    for (uint32_t i = 0; i < 2 * net->tie_count; i++) {
        const uint32_t *const ends = net->ties[i / 2].ends, start = ends[i % 2];
        if (can_go(net, ends[!(i % 2)], 1) && (found->length == 0 || net->sizes[start] < net->sizes[found->start]))
            *found = (chain){start, 1, {i / 2}};
    }
    return found->length > 0;
}

static gb_status fold_leaf(network *net, const chain *path) {
    ways *sums;
    TRY(follow_leg(net->in.memory, leg_of(net, path, 0), &sums));
    weigh_in_place(net, path->start, sums);
    remove_ties(net, tie_bits(path), 1U << path->start);
    return GB_OK;
}

/* ---- Choosing what to reduce. The degrees are exact, so a hub's cost is known. ---- */

static double grouping_cost(leg any) {
    return !any.pairs || any.pairs->by[any.from].others
               ? 0
               : COST_OF_GROUPING * (double)any.pairs->count + any.pairs->sizes[any.from];
}

/* A chain, with what it costs to reach all its ends once. */
typedef struct priced_chain {
    chain path;
    uint32_t end;
    double setup_cost;
    double paths;
    double entries; /* of its ties */
} priced_chain;

static gb_status price_chain(const network *net, chain path, priced_chain *priced) {
    const leg first = leg_of(net, &path, 0), second = leg_of(net, &path, 1);
    uint64_t paths = first.pairs->count;
    *priced = (priced_chain){path, end_of(net, &path), grouping_cost(first) + grouping_cost(second),
                             .entries = first.pairs->count};
    if (second.pairs) {
        TRY(count_wedges(first, second, &paths));
        priced->setup_cost += COST_OF_A_LIST * (double)first.pairs->count;
        priced->entries += second.pairs->count;
    }
    priced->paths = (double)paths;
    return GB_OK;
}

enum { MAX_CHAINS = MAX_CENSUS_ARCS + MAX_CENSUS_ARCS * MAX_CENSUS_ARCS / 4 };

/* Each tie at the vertex: alone, and with each tie that leads on from it, if either brings a vertex that can go. */
static gb_status list_chains(const network *net, uint32_t start, priced_chain chains[MAX_CHAINS], uint32_t *count) {
    *count = 0;
    for (uint32_t first = 0; first < net->tie_count; first++) {
        if (!touches(&net->ties[first], start))
            continue;
        const uint32_t middle = far_end(&net->ties[first], start);
        TRY(price_chain(net, (chain){start, 1, {first}}, &chains[(*count)++]));
        for (uint32_t second = 0; second < net->tie_count; second++) {
            const tie *const onward = &net->ties[second];
            if (touches(onward, middle) && !touches(onward, start) &&
                (can_go(net, middle, 2) || can_go(net, far_end(onward, middle), 2)))
                TRY(price_chain(net, (chain){start, 2, {first, second}}, &chains[(*count)++]));
        }
    }
    return GB_OK;
}

static void consider(reduction *best, reduction other) {
    if (other.cost < best->cost)
        *best = other;
}

/* Whether the chain has two ties, and no other tie needs the vertex between them. */
static bool can_join(const network *net, const chain *path) {
    return path->length == 2 && can_go(net, vertex_along(net, path, 1), 2);
}

/* Closing takes out every vertex of the cycle but the two of the first probing tie. */
static void consider_closing(const network *net, const priced_chain *marked, const priced_chain *probing,
                             reduction *best) {
    if (marked == probing || marked->end != probing->end || (probing->path.length == 1 && marked->path.length == 2))
        return;
    if ((probing->path.length == 2 && !can_go(net, marked->end, 2)) ||
        (marked->path.length == 2 && !can_join(net, &marked->path)))
        return;
    consider(best, (reduction){marked->setup_cost + probing->setup_cost + COST_OF_MARKING * marked->paths +
                                   probing->paths,
                               marked->path, probing->path});
}

static gb_status choose_reduction(const network *net, reduction *best) {
    reduction small_join = {.cost = INFINITY}, large_join = small_join, of_four = small_join;
    *best = small_join;
    for (uint32_t start = 0; start < MAX_CENSUS_VERTICES; start++) {
        priced_chain chains[MAX_CHAINS];
        uint32_t count;
        TRY(list_chains(net, start, chains, &count));
        for (const priced_chain *each = chains; each < chains + count; each++) {
            for (const priced_chain *other = chains; other < chains + count; other++)
                consider_closing(net, each, other, each->path.length == 2 ? &of_four : best);
            if (can_join(net, &each->path))
                consider(each->paths <= MAX_GROWTH * each->entries ? &small_join : &large_join,
                         (reduction){each->setup_cost + COST_OF_JOINING * each->paths, each->path, {0}});
        }
    }
    const reduction *const fallbacks[] = {&small_join, &of_four, &large_join};
    for (size_t i = 0; i < COUNT_OF(fallbacks) && isinf(best->cost); i++)
        *best = *fallbacks[i];
    return isinf(best->cost) ? DECLINED : GB_OK;
}

/* ---- Reducing ---- */

static bool same_leg(leg a, leg b) { return a.pairs == b.pairs && a.from == b.from && a.weights == b.weights; }

static gb_status join_chain(network *net, const chain *path, last_join *last) {
    leg legs[2] = {leg_of(net, path, 0), leg_of(net, path, 1)};
    const uint32_t end = end_of(net, path);
    legs[1].weights = NULL;
    if (!last->joined || !same_leg(legs[0], last->legs[0]) || !same_leg(legs[1], last->legs[1]))
        TRY(join_legs(net->in, legs[0], legs[1], &last->joined));
    memcpy(last->legs, legs, sizeof legs);
    remove_ties(net, tie_bits(path), 1U << path->start | 1U << end);
    net->ties[net->tie_count++] = (tie){last->joined, {path->start, end}};
    return GB_OK;
}

static cycle cycle_of(const network *net, const chain *marked, const chain *probing) {
    return (cycle){{leg_of(net, marked, 0), leg_of(net, marked, 1)},
                   {leg_of(net, probing, 0), leg_of(net, probing, 1)},
                   EVERY_MIDDLE};
}

static ways total_of(const network *net, uint32_t vertex, const ways *counts, const ways *weights) {
    ways total = 0;
    for (uint32_t node = 0; node < net->sizes[vertex]; node++)
        total += counts[node] * ways_at(weights, node);
    return total;
}

/* Whether the cycle is a triangle that touches nothing else, and whose lookups are most of its cost. */
static bool is_worth_splitting(const network *net, const reduction *next) {
    const chain *const probing = &next->probing;
    return next->marked.length == 1 && probing->length == 2 && can_go(net, probing->start, 2) &&
           can_join(net, probing) &&
           next->cost > MIN_COST_TO_SPLIT * (double)net->ties[probing->ties[0]].pairs->count;
}

/* Each entry of one tie is counted from the end that has more entries towards the third vertex, so only the shorter
 * list is read. A hub's list is then marked once, and not read again for each of its neighbours. */
static gb_status close_from_both_ends(network *net, const chain *marked, const chain *probing) {
    const uint32_t middle = vertex_along(net, probing, 1);
    const chain others[2] = {{middle, 1, {probing->ties[1]}}, {middle, 2, {probing->ties[0], marked->ties[0]}}};
    cycle rounds[2] = {cycle_of(net, marked, probing), cycle_of(net, &others[0], &others[1])};
    ways total = 0;
    for (uint32_t i = 0; i < 2; i++) {
        const uint32_t start = i == 0 ? marked->start : middle;
        ways *sums;
        rounds[i].takes = i == 0 ? NO_LONGER_MIDDLES : SHORTER_MIDDLES;
        TRY(close_by_node(net->in, &rounds[i], &sums));
        total += total_of(net, start, sums, net->weights[start]);
    }
    net->factor *= total;
    remove_ties(net, tie_bits(marked) | tie_bits(probing), 0);
    return GB_OK;
}

static gb_status close_chains(network *net, const chain *marked, const chain *probing) {
    const uint32_t start = marked->start, end = end_of(net, marked), both = tie_bits(marked) | tie_bits(probing);
    cycle round = cycle_of(net, marked, probing);
    if (can_go(net, end, 2) && can_go(net, vertex_along(net, probing, 1), 2)) {
        ways *sums;
        TRY(close_by_node(net->in, &round, &sums));
        weigh_in_place(net, start, sums);
        remove_ties(net, both, 1U << start);
        return GB_OK;
    }
    tie closed = {.ends = {start, vertex_along(net, probing, 1)}};
    if (probing->length == 1)
        round.marked[0].weights = NULL;
    TRY(close_by_entry(net->in, &round, &closed.pairs));
    remove_ties(net, both, 1U << start | 1U << closed.ends[1]);
    net->ties[net->tie_count++] = closed;
    return GB_OK;
}

gb_status network_reduce(network *net) {
    last_join last = {0};
    while (net->tie_count > 0) {
        reduction next;
        TRY(run_check(net->in.run));
        if (find_leaf(net, &next.marked)) {
            TRY(fold_leaf(net, &next.marked));
            continue;
        }
        TRY(choose_reduction(net, &next));
        TRY(next.probing.length == 0         ? join_chain(net, &next.marked, &last)
            : is_worth_splitting(net, &next) ? close_from_both_ends(net, &next.marked, &next.probing)
                                             : close_chains(net, &next.marked, &next.probing));
    }
    for (uint32_t vertex = 0; vertex < MAX_CENSUS_VERTICES; vertex++)
        if (net->vertices >> vertex & 1 && vertex != net->root)
            net->factor *= total_of(net, vertex, net->weights[vertex], NULL);
    return GB_OK;
}

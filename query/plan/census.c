#include "query/plan/census.h"

#include <math.h>

#include "query/plan/estimates.h"
#include "query/plan/projections.h"

/* Reading clauses into a census. It goes on after `suits` has become false, but what it makes is then dropped. */
typedef struct reading {
    arena *memory;
    bool suits;
} reading;

static gb_status read_match(reading *in, census *shape, const clause *match);

static uint32_t vertex_of(const census *shape, slot node) {
    for (uint32_t i = 0; i < shape->vertices.count; i++)
        if (shape->vertices.items[i].slot == node)
            return i;
    return GB_NONE;
}

static uint32_t vertex_named(const census *shape, const expr *value) {
    return value->kind == EXPR_VARIABLE ? vertex_of(shape, value->slot) : GB_NONE;
}

/* ---- Patterns ---- */

static gb_status add_vertex(reading *in, census *shape, const element *node) {
    if (node->is_new)
        APPEND(in->memory, &shape->vertices, (census_vertex){.slot = node->slot});
    in->suits &= vertex_of(shape, node->slot) != GB_NONE && shape->vertices.count <= MAX_CENSUS_VERTICES;
    return GB_OK;
}

static gb_status add_arcs(reading *in, census *shape, const clause *match, const pattern *whole, census_role role) {
    const element *left = &whole->first;
    in->suits &= !whole->path && whole->selector == EVERY_PATH && whole->hops.count > 0;
    TRY(add_vertex(in, shape, left));
    for (uint32_t i = 0; in->suits && i < whole->hops.count; i++) {
        const hop *const each = &whole->hops.items[i];
        census_arc added = {{0}, each->arrow == POINTS_EITHER_WAY, each->edge.labels, role, match};
        TRY(add_vertex(in, shape, &each->node));
        added.ends[each->arrow == POINTS_LEFT] = vertex_of(shape, left->slot);
        added.ends[each->arrow != POINTS_LEFT] = vertex_of(shape, each->node.slot);
        APPEND(in->memory, &shape->arcs, added);
        in->suits &= !each->is_repeated && shape->arcs.count <= MAX_CENSUS_ARCS;
        left = &each->node;
    }
    return GB_OK;
}

static uint32_t first_shared_vertex(const census *shape, const clause *match) {
    uint32_t found = GB_NONE;
    FOR_EACH (whole, match->patterns)
        for (uint32_t i = 0; found == GB_NONE && i <= whole->hops.count; i++)
            found = vertex_of(shape, i == 0 ? whole->first.slot : whole->hops.items[i - 1].node.slot);
    return found;
}

static gb_status add_branch(reading *in, census *shape, const clause *match, census_role role) {
    const uint32_t shared = first_shared_vertex(shape, match);
    census *branch;
    in->suits &= shared != GB_NONE;
    if (!in->suits)
        return GB_OK;
    NEW(in->memory, branch);
    APPEND(in->memory, &branch->vertices, (census_vertex){.slot = shape->vertices.items[shared].slot});
    APPEND(in->memory, &shape->vertices.items[shared].branches, (census_branch){role, branch});
    return read_match(in, branch, match);
}

/* ---- Conditions ---- */

/* The subquery's MATCH, if that is all that it has; otherwise NULL. */
static const clause *sole_match(const expr *subquery) {
    const clause_list clauses = subquery->query->branches.items[0];
    const bool is_sole = subquery->subquery == SUBQUERY_EXISTS && subquery->query->branches.count == 1 &&
                         clauses.count == 1 && clauses.items[0]->kind == CLAUSE_MATCH;
    return is_sole && !clauses.items[0]->is_optional ? clauses.items[0] : NULL;
}

static gb_status read_existence(reading *in, census *shape, const clause *match, census_role role) {
    const pattern *const whole = &match->patterns.items[0];
    const bool is_one_arc = match->patterns.count == 1 && whole->hops.count == 1 && match->conditions.count == 0 &&
                            !whole->first.is_new && !whole->hops.items[0].node.is_new;
    return is_one_arc ? add_arcs(in, shape, match, whole, role) : add_branch(in, shape, match, role);
}

static gb_status read_condition(reading *in, census *shape, const expr *condition) {
    const bool is_negated = condition->kind == EXPR_NOT;
    const expr *const test = is_negated ? operand(condition, 0) : condition;
    if (test->kind == EXPR_SUBQUERY && sole_match(test))
        return read_existence(in, shape, sole_match(test), is_negated ? MUST_NOT_EXIST : MUST_EXIST);
    if (test->kind == EXPR_HAS_LABELS && !is_negated && vertex_named(shape, operand(test, 0)) != GB_NONE) {
        APPEND(in->memory, &shape->vertices.items[vertex_named(shape, operand(test, 0))].labels, test->labels);
    } else if (test->kind == EXPR_COMPARE && test->compare == (is_negated ? EQUAL : NOT_EQUAL)) {
        const vertex_pair pair = {{vertex_named(shape, operand(test, 0)), vertex_named(shape, operand(test, 1))}};
        APPEND(in->memory, &shape->unlike, pair);
        in->suits &= pair.ends[0] != GB_NONE && pair.ends[1] != GB_NONE && shape->unlike.count <= MAX_CENSUS_ARCS;
    } else {
        in->suits = false;
    }
    return GB_OK;
}

static gb_status read_match(reading *in, census *shape, const clause *match) {
    for (uint32_t i = 0; in->suits && i < match->patterns.count; i++)
        TRY(add_arcs(in, shape, match, &match->patterns.items[i], IS_MATCHED));
    for (uint32_t i = 0; in->suits && i < match->conditions.count; i++)
        TRY(read_condition(in, shape, match->conditions.items[i]));
    return GB_OK;
}

/* ---- The clause that counts ---- */

static bool only_counts_rows(const census *shape, const projection *body) {
    FOR_EACH (each, body->aggregates)
        if (each->value->aggregator != &aggregate_count || each->value->is_distinct ||
            (!each->value->has_star && vertex_named(shape, operand(each->value, 0)) == GB_NONE))
            return false;
    return true;
}

static gb_status find_root(reading *in, census *shape, const projection *body) {
    slot_list used = {0};
    FOR_EACH (key, body->keys) {
        in->suits &= !expr_is_volatile(key->value);
        TRY(expr_list_slots(in->memory, key->value, &used));
    }
    shape->root = used.count > 0 ? vertex_of(shape, used.items[0]) : GB_NONE;
    FOR_EACH (each, used)
        in->suits &= shape->root != GB_NONE && *each == used.items[0];
    return GB_OK;
}

/* ---- Whether it pays ---- */

/* The arcs of a census and its branches: how many, and the edges of the one that has most. */
typedef struct extent {
    uint32_t arc_count;
    double most_edges;
    double fewest_edges; /* of the arcs that every match has */
} extent;

static const label_test *listed_labels(const census *shape, uint32_t vertex) {
    FOR_EACH (test, shape->vertices.items[vertex].labels)
        if (label_test_choices(*test) > 0)
            return *test;
    return NULL;
}

/* Of the `count` nodes in the tables at one end of an arc, few may have the vertex's labels. */
static gb_status share_labelled(planner *all, const census_vertex *vertex, double count, double *share) {
    *share = 1;
    FOR_EACH (test, vertex->labels) {
        double labelled = count;
        if (label_test_choices(*test) > 0)
            TRY(estimate_nodes(all, *test, &labelled));
        *share = fmin(*share, labelled / count);
    }
    return GB_OK;
}

static gb_status measure(planner *all, const census *shape, bool is_branch, extent *found) {
    FOR_EACH (each, shape->arcs) {
        const hop followed = {.edge.labels = each->types,
                              .arrow = each->points_either_way ? POINTS_EITHER_WAY : POINTS_RIGHT};
        edge_estimate edges;
        TRY(estimate_edges(all, &followed, listed_labels(shape, each->ends[0]), listed_labels(shape, each->ends[1]),
                           &edges));
        found->arc_count++;
        found->most_edges = fmax(found->most_edges, edges.count);
        for (uint32_t end = 0; end < 2 && !is_branch && each->role == IS_MATCHED; end++) {
            double share;
            TRY(share_labelled(all, &shape->vertices.items[each->ends[end]], edges.ends[end], &share));
            found->fewest_edges = fmin(found->fewest_edges, edges.count * share);
        }
    }
    FOR_EACH (vertex, shape->vertices)
        FOR_EACH (branch, vertex->branches)
            TRY(measure(all, branch->shape, true, found));
    return GB_OK;
}

gb_status find_census(const builder *out, clause_list clauses, census **found, uint32_t *match_count) {
    /* A census reads every edge of each arc. Ordinary steps can start from a rare arc, and see few of the rest. */
    static const double MAX_EDGES_FOR_A_RARE_ONE = 100;
    reading in = {out->memory, true};
    extent size = {.fewest_edges = INFINITY};
    census *shape;
    *found = NULL;
    for (*match_count = 0; *match_count < clauses.count && clauses.items[*match_count]->kind == CLAUSE_MATCH;)
        ++*match_count;
    if (!may_use(out->all, GB_OPTIMISE_CENSUS) || out->plan->last || out->is_repeated || *match_count == 0 ||
        *match_count == clauses.count || clauses.items[*match_count]->projection.aggregates.count == 0)
        return GB_OK;
    NEW(out->memory, shape);
    shape->may_share = may_use(out->all, GB_OPTIMISE_THREADS);
    for (clause **each = clauses.items; each < clauses.items + *match_count; each++)
        TRY((*each)->is_optional ? add_branch(&in, shape, *each, IS_OPTIONAL) : read_match(&in, shape, *each));
    const projection *const body = &clauses.items[*match_count]->projection;
    TRY(find_root(&in, shape, body));
    if (!in.suits || !only_counts_rows(shape, body))
        return GB_OK;
    TRY(measure(out->all, shape, false, &size));
    if (size.arc_count > 1 && size.most_edges <= MAX_EDGES_FOR_A_RARE_ONE * size.fewest_edges)
        *found = shape;
    return GB_OK;
}

/* ---- The step ---- */

gb_status add_census(builder *out, const census *shape, builder *listing, clause *counting) {
    const double matches = listing->rows;
    double nodes = 1;
    step *added, *output;
    slot count;
    TRY(add_step(out, STEP_CENSUS, &added));
    added->census = shape;
    APPEND(out->memory, &added->subplans, listing->plan);
    TRY(add_row_count(listing, &count));
    APPEND(out->memory, &added->defines, count);
    if (shape->root != GB_NONE) {
        APPEND(out->memory, &added->defines, shape->vertices.items[shape->root].slot);
        APPEND(out->memory, &listing->plan->last->reads, shape->vertices.items[shape->root].slot);
        TRY(estimate_nodes(out->all, listed_labels(shape, shape->root), &nodes));
        out->has_one_row = listing->has_one_row = false;
    }
    estimate_rows(listing, fmin(matches, nodes));
    estimate_rows(out, listing->rows);
    out->has_read = true;
    TRY(add_step(listing, STEP_OUTPUT, &output));
    FOR_EACH (each, counting->projection.aggregates) {
        expr *weight;
        TRY(expr_variable(out->memory, NULL, count, each->value->place, &weight));
        TRY(expr_of(out->memory, EXPR_AGGREGATE, weight->place, weight, NULL, &each->value));
        each->value->aggregator = &aggregate_sum;
    }
    return add_slots(out->memory, &output->reads, added->defines);
}

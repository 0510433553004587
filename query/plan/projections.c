#include "query/plan/projections.h"

#include <math.h>

#include "query/plan/estimates.h"

/* A value is computed only when a step needs it, so that what a LIMIT drops is never read. `waiting` has those that
 * have not been computed; a computed one has a NULL value. */
static gb_status compute_slot(builder *out, assignment_list waiting, slot needed);

static gb_status compute_inputs(builder *out, assignment_list waiting, const expr *value) {
    slot_list used = {0};
    TRY(expr_list_slots(out->memory, value, &used));
    FOR_EACH (each, used)
        TRY(compute_slot(out, waiting, *each));
    return GB_OK;
}

static gb_status compute(builder *out, assignment_list waiting, assignment *one) {
    expr *const value = one->value;
    if (!value)
        return GB_OK;
    one->value = NULL;
    TRY(compute_inputs(out, waiting, value));
    return add_projection(out, one->slot, value);
}

static gb_status compute_slot(builder *out, assignment_list waiting, slot needed) {
    FOR_EACH (each, waiting)
        if (each->slot == needed)
            return compute(out, waiting, each);
    return GB_OK;
}

static gb_status compute_all(builder *out, assignment_list waiting) {
    FOR_EACH (each, waiting)
        TRY(compute(out, waiting, each));
    return GB_OK;
}

/* ---- Grouping ---- */

/* Whether the value is a property of a node or an edge that is a key too, and so cannot split a group. */
static bool follows_from_key(const expr *value, assignment_list keys) {
    if (value->kind != EXPR_PROPERTY || operand(value, 0)->kind != EXPR_VARIABLE ||
        operand(value, 0)->types & ~ENTITY_TYPES)
        return false;
    FOR_EACH (key, keys)
        if (expr_is_slot(key->value, operand(value, 0)->slot))
            return true;
    return false;
}

/* Computes the keys that tell rows apart, and leaves the others waiting. */
static gb_status compute_keys(builder *out, assignment_list keys, assignment_list *waiting, slot_list *computed) {
    FOR_EACH (key, keys) {
        if (may_use(out->all, GB_OPTIMISE_TOP) && follows_from_key(key->value, keys)) {
            APPEND(out->memory, waiting, *key);
            continue;
        }
        if (!expr_is_slot(key->value, key->slot)) {
            TRY(compute_inputs(out, *waiting, key->value));
            TRY(add_projection(out, key->slot, key->value));
        }
        TRY(compute_slot(out, *waiting, key->slot));
        APPEND(out->memory, computed, key->slot);
    }
    return GB_OK;
}

static gb_status add_aggregation(builder *out, slot_list keys, assignment_list aggregates) {
    const double groups = keys.count == 0 ? 1 : pow(out->rows, 0.75);
    step *added;
    TRY(add_step(out, STEP_AGGREGATE, &added));
    added->reads = keys;
    FOR_EACH (each, aggregates) {
        APPEND(out->memory, &added->defines, each->slot);
        TRY(add_value(out, added, each->value));
        record_length(out->all, each->slot, out->rows / fmax(groups, 1)); /* in case it is a collect() */
    }
    out->has_one_row = out->has_one_row || keys.count == 0;
    estimate_rows(out, groups);
    return GB_OK;
}

gb_status add_row_count(builder *out, slot *count) {
    assignment counted = {.slot = *count = planner_new_slot(out->all)};
    TRY(expr_new(out->memory, EXPR_AGGREGATE, 0, &counted.value));
    counted.value->aggregator = &aggregate_count;
    counted.value->has_star = true;
    return add_aggregation(out, (slot_list){0}, (assignment_list){&counted, 1});
}

gb_status add_distinct(builder *out, slot_list keys) {
    step *added;
    TRY(add_step(out, STEP_DISTINCT, &added));
    added->reads = keys;
    estimate_rows(out, pow(out->rows, 0.9));
    return GB_OK;
}

/* ---- Order and limit ---- */

static gb_status add_bounds(builder *out, step *to, const projection *body) {
    expr *skip = body->skip;
    if (!skip)
        TRY(expr_constant(out->memory, gb_int(0), 0, &skip));
    TRY(add_value(out, to, skip));
    return body->limit ? add_value(out, to, body->limit) : GB_OK;
}

static gb_status compute_sort_key(builder *out, const projection *body, assignment_list waiting, expr *key,
                                  slot *computed) {
    *computed = key->kind == EXPR_VARIABLE ? key->slot : NO_SLOT;
    FOR_EACH (each, body->items)
        if (*computed == NO_SLOT && expr_same(each->value, key))
            *computed = each->slot;
    if (*computed != NO_SLOT)
        return compute_slot(out, waiting, *computed);
    *computed = planner_new_slot(out->all);
    TRY(compute_inputs(out, waiting, key));
    return add_projection(out, *computed, key);
}

static gb_status add_sort_step(builder *out, const projection *body, assignment_list waiting, uint32_t key_count,
                               slot_list *keys, step **sort) {
    while (keys->count < key_count) {
        slot computed;
        TRY(compute_sort_key(out, body, waiting, body->order.items[keys->count].value, &computed));
        APPEND(out->memory, keys, computed);
    }
    TRY(add_step(out, STEP_SORT, sort));
    TRY(add_slots(out->memory, &(*sort)->reads, *keys));
    for (uint32_t i = 0; i < key_count; i++)
        APPEND(out->memory, &(*sort)->is_descending, body->order.items[i].is_descending);
    return GB_OK;
}

/* Whether it pays to drop rows by the first key before the others are read. Other threads may come to compute
 * those, so none may be volatile. Test builds do it for any number of rows. */
static bool may_defer_keys(const builder *out, const projection *body) {
#ifdef GABBRO_ASSERTIONS
    const double min_rows = 0;
#else
    const double min_rows = 100;
#endif
    bool reads_properties = false;
    FOR_EACH (each, body->items)
        if (expr_is_volatile(each->value) || expr_contains(each->value, EXPR_SUBQUERY))
            return false;
    for (uint32_t i = 1; i < body->order.count; i++) {
        const expr *key = body->order.items[i].value;
        FOR_EACH (each, body->items)
            if (expr_is_slot(key, each->slot))
                key = each->value;
        if (key->kind != EXPR_VARIABLE && (key->kind != EXPR_PROPERTY || operand(key, 0)->kind != EXPR_VARIABLE))
            return false;
        reads_properties = reads_properties || key->kind == EXPR_PROPERTY;
    }
    return reads_properties && out->rows >= min_rows;
}

static gb_status add_sort(builder *out, const projection *body, assignment_list waiting) {
    const bool is_bounded = body->limit && !expr_is_volatile(body->limit) &&
                            !(body->skip && expr_is_volatile(body->skip)) && may_use(out->all, GB_OPTIMISE_TOP);
    slot_list keys = {0};
    step *sort;
    if (is_bounded && may_defer_keys(out, body)) {
        TRY(add_sort_step(out, body, waiting, 1, &keys, &sort));
        sort->keeps_ties = true;
        TRY(add_bounds(out, sort, body));
    }
    TRY(add_sort_step(out, body, waiting, body->order.count, &keys, &sort));
    return is_bounded ? add_bounds(out, sort, body) : GB_OK;
}

static gb_status add_slice(builder *out, const projection *body) {
    enum { TYPICAL_LIMIT = 20 };
    step *added;
    TRY(add_step(out, STEP_SLICE, &added));
    if (body->limit)
        estimate_rows(out,
                      fmin(out->rows, body->limit->kind == EXPR_CONSTANT ? (double)body->limit->constant.integer
                                                                         : TYPICAL_LIMIT));
    return add_bounds(out, added, body);
}

gb_status plan_projection(builder *out, const clause *projecting) {
    enum { MAX_FEW_ROWS = 64 };
    const projection *const body = &projecting->projection;
    assignment_list items = {0}, waiting = {0};
    slot_list keys = {0}, distinct = {0};
    if (body->aggregates.count > 0) {
        TRY(compute_keys(out, body->keys, &waiting, &keys));
        TRY(add_aggregation(out, keys, body->aggregates));
    }
    FOR_EACH (each, body->items) {
        assignment_list *const list = body->is_distinct ? &items : &waiting;
        if (body->is_distinct || !expr_is_slot(each->value, each->slot))
            APPEND(out->memory, list, (assignment){each->slot, each->value});
    }
    if (body->is_distinct) {
        TRY(compute_keys(out, items, &waiting, &distinct));
        TRY(add_distinct(out, distinct));
    }
    /* A few rows are sorted before their values are read, so that those are not copied. */
    const bool is_few = body->order.count > 0 && out->rows <= MAX_FEW_ROWS && !out->all->statement->query->writes;
    if (!(body->limit || is_few) || !may_use(out->all, GB_OPTIMISE_TOP))
        TRY(compute_all(out, waiting));
    if (body->order.count > 0)
        TRY(add_sort(out, body, waiting));
    if (body->skip || body->limit)
        TRY(add_slice(out, body));
    TRY(compute_all(out, waiting));
    if (!projecting->where)
        return GB_OK;
    TRY(add_filter(out, projecting->where));
    estimate_rows(out, out->rows * selectivity(projecting->where));
    return GB_OK;
}

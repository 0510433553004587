#include "query/plan/columns.h"

#include "query/plan/sources.h"

static bool side_has_column(const gb_schema *schema, const side_info *side, const char *name, bool is_of_edge) {
    const uint32_t end = is_of_edge ? side->inline_count : side->shape.values;
    for (uint32_t column = is_of_edge ? 0 : side->inline_count; side->kind == SIDE_LIST && column < end; column++)
        if (strcmp(gb_property_name(schema, side->values[column]), name) == 0)
            return true;
    return false;
}

/* That side of the type, if the step may read it; or NULL. */
static const side_info *side_read_by(const gb_schema *schema, const traversal *follow, gb_edge_type type,
                                     uint32_t direction) {
    const edge_info *const edge = schema_edge(schema, type);
    if (!edge || (follow->hop->edge.labels && !label_test_passes(follow->hop->edge.labels, edge->name)))
        return NULL;
    return follow->arrow != (direction == GB_OUT ? POINTS_LEFT : POINTS_RIGHT) ? &edge->sides[direction] : NULL;
}

/* Whether any list that the step may read has it. For the others, the step reads the property as usual. */
static bool is_in_a_column(const gb_schema *schema, const traversal *follow, const char *name, bool is_of_edge) {
    for (gb_edge_type type = 0; type < schema->edges.count; type++)
        for (uint32_t direction = GB_OUT; direction <= GB_IN; direction++) {
            const side_info *const side = side_read_by(schema, follow, type, direction);
            if (side && side_has_column(schema, side, name, is_of_edge))
                return true;
        }
    return false;
}

static fetch *find_fetch(const traversal *follow, const char *name, bool is_of_edge) {
    FOR_EACH (each, follow->fetches)
        if (each->is_of_edge == is_of_edge && strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

/* Turns each such property in `value` into a variable that the step defines. */
static gb_status fetch_properties(planner *all, step *expand, expr *value) {
    traversal *const follow = &expand->follow;
    FOR_EACH (part, value->operands)
        TRY(fetch_properties(all, expand, *part));
    if (value->kind != EXPR_PROPERTY)
        return GB_OK;
    const bool is_search = expand->kind != STEP_EXPAND;
    const bool is_of_edge = expr_is_slot(operand(value, 0), is_search ? follow->hop->each_edge : follow->edge);
    if (!is_of_edge && (is_search || follow->joins || !expr_is_slot(operand(value, 0), follow->to)))
        return GB_OK;
    if (!find_fetch(follow, value->name, is_of_edge)) {
        if (!is_in_a_column(all->tx->schema, follow, value->name, is_of_edge))
            return GB_OK;
        const slot fetched = planner_new_slot(all);
        APPEND(all->memory, &follow->fetches,
               (fetch){.name = value->name, .is_of_edge = is_of_edge, .slot = fetched});
        APPEND(all->memory, &expand->defines, fetched);
    }
    value->slot = find_fetch(follow, value->name, is_of_edge)->slot;
    value->kind = EXPR_VARIABLE;
    value->is_local = false;
    value->operands = (expr_list){0};
    return GB_OK;
}

/* A variable that is imported, or defined for a single row, gets one value for each row that the plan runs for. */
static variation variation_of(const step *user, slot variable) {
    const bool is_batched = user->plan->origin != NO_SLOT;
    for (const step *each = user->previous; each; each = each->previous) {
        const bool defines_once = each->kind == STEP_AGGREGATE ? each->reads.count == 0
                                                               : each->kind == STEP_PROJECT && each->has_one_input;
        if (slot_list_has(each->defines, variable))
            return defines_once && !is_batched ? NEVER_VARIES : VARIES_FREELY;
    }
    return is_batched ? VARIES_BY_ADDRESS : NEVER_VARIES;
}

/* Each of these three returns whether the step has taken the condition over. */
static bool take_bound(const step *expand, const expr *condition, fetch *bounded, expr **value) {
    restriction found;
    if (condition->kind != EXPR_COMPARE || !as_restriction(condition, bounded->slot, &found) ||
        found.subject != ON_NODE || !is_known_before(expand, found.value))
        return false;
    const bool is_lower = found.relation != IS_AT_MOST, is_upper = found.relation != IS_AT_LEAST;
    const bool is_strict = condition->compare == LESS || condition->compare == GREATER;
    const bool is_equality = is_lower && is_upper;
    if ((is_lower && bounded->bounds[0].value) || (is_upper && bounded->bounds[1].value))
        return false;
    if (is_lower)
        bounded->bounds[0] = (fetch_bound){is_equality ? EQUAL
                                           : is_strict ? GREATER
                                                       : GREATER_OR_EQUAL,
                                           found.value};
    if (is_upper)
        bounded->bounds[1] = (fetch_bound){is_equality ? EQUAL : is_strict ? LESS : LESS_OR_EQUAL, found.value};
    *value = found.value;
    return true;
}

static bool take_membership(step *expand, const expr *condition, expr **value) {
    traversal *const follow = &expand->follow;
    restriction found;
    if (follow->joins || follow->among || !as_restriction(condition, follow->to, &found) ||
        found.subject != ON_NODE || found.relation != IS_IN_LIST || found.value->kind != EXPR_VARIABLE ||
        !is_known_before(expand, found.value))
        return false;
    *value = follow->among = found.value;
    follow->among_varies = variation_of(expand, found.value->slot);
    return true;
}

static bool take_inequality(step *expand, const expr *condition, expr **value) {
    traversal *const follow = &expand->follow;
    if (follow->joins || follow->unlike || condition->kind != EXPR_COMPARE || condition->compare != NOT_EQUAL)
        return false;
    const bool is_on_left = expr_is_slot(operand(condition, 0), follow->to);
    expr *const other = operand(condition, is_on_left);
    if (!expr_is_slot(operand(condition, !is_on_left), follow->to) || other->kind != EXPR_VARIABLE ||
        !is_known_before(expand, other))
        return false;
    *value = follow->unlike = other;
    return true;
}

/* Moves those conditions out of the filter that follows the step, and drops the filter if none is left. */
static gb_status take_conditions(planner *all, step *expand) {
    step *const filter = expand->next;
    uint32_t kept = 0;
    if (!filter || filter->kind != STEP_FILTER)
        return GB_OK;
    FOR_EACH (condition, filter->values) {
        expr *value = NULL;
        bool is_taken = take_membership(expand, *condition, &value) || take_inequality(expand, *condition, &value);
        FOR_EACH (each, expand->follow.fetches)
            is_taken = is_taken || take_bound(expand, *condition, each, &value);
        if (is_taken)
            APPEND(all->memory, &expand->values, value);
        else
            filter->values.items[kept++] = *condition;
    }
    filter->values.count = kept;
    if (kept == 0) {
        expand->estimate = filter->estimate;
        expand->next = filter->next;
        filter->next->previous = expand;
    }
    return GB_OK;
}

/* ---- Links that a list carries ---- */

uint32_t link_column_for(const gb_schema *schema, const side_info *side, const traversal *reader) {
    const uint32_t count =
        side->kind == SIDE_LIST ? side->shape.links - (uint32_t)list_has_serials(side->shape) : 0;
    for (uint32_t column = 0; column < count; column++) {
        const edge_info *const link =
            side->dropped_links >> column & 1 ? NULL : schema_edge(schema, side->links[column]);
        if (link && reader->arrow != (link->link_side == GB_OUT ? POINTS_LEFT : POINTS_RIGHT) &&
            (!reader->hop->edge.labels || label_test_passes(reader->hop->edge.labels, link->name)))
            return column;
    }
    return GB_NONE;
}

static gb_status fetch_link(planner *all, step *expand, step *reader) {
    const gb_schema *const schema = all->tx->schema;
    traversal *const follow = &expand->follow;
    bool is_carried = false;
    if (follow->joins || reader->follow.from != follow->to)
        return GB_OK;
    for (gb_edge_type type = 0; type < schema->edges.count; type++)
        for (uint32_t direction = GB_OUT; direction <= GB_IN; direction++) {
            const side_info *const side = side_read_by(schema, follow, type, direction);
            is_carried = is_carried || (side && link_column_for(schema, side, &reader->follow) != GB_NONE);
        }
    if (!is_carried)
        return GB_OK;
    const slot fetched = reader->follow.fetched_link = planner_new_slot(all);
    APPEND(all->memory, &follow->links, (link_fetch){&reader->follow, fetched});
    APPEND(all->memory, &expand->defines, fetched);
    APPEND(all->memory, &reader->reads, fetched);
    return GB_OK;
}

/* ---- The pass ---- */

/* The sort with a limit that `key` reaches as its first key, through the steps after `maker`, which treat each row
 * on its own. */
static const step *find_limited_sort(const step *maker, slot key) {
    for (const step *each = maker->next; each; each = each->next) {
        for (uint32_t i = 0; each->kind == STEP_PROJECT && i < each->values.count; i++)
            if (expr_is_slot(each->values.items[i], key))
                key = each->defines.items[i];
        if (each->kind == STEP_SORT)
            return each->values.count > 0 && each->reads.items[0] == key ? each : NULL;
        if (each->kind > STEP_UNWIND && each->kind != STEP_APPLY)
            break;
    }
    return NULL;
}

/* A screen is for one property: the first that a condition bounds. */
static void add_screen_bound(step *expand, const expr *condition, bool is_of_edge) {
    screen *const made = &expand->follow.screen;
    restriction found;
    if (condition->kind != EXPR_COMPARE ||
        !as_restriction(condition, is_of_edge ? expand->follow.edge : expand->follow.to, &found) ||
        found.subject != ON_PROPERTY || !is_known_before(expand, found.value) ||
        (made->name && (made->is_of_edge != is_of_edge || strcmp(made->name, found.property) != 0)))
        return;
    made->name = found.property;
    made->is_of_edge = is_of_edge;
    if (found.relation != IS_AT_MOST)
        made->bounds[0] = found.value;
    if (found.relation != IS_AT_LEAST)
        made->bounds[1] = found.value;
}

static void add_screen_sort(step *expand) {
    screen *const made = &expand->follow.screen;
    const step *project = expand->next;
    while (project->kind == STEP_FILTER)
        project = project->next;
    for (uint32_t i = 0; project->kind == STEP_PROJECT && i < project->values.count && !made->sort; i++) {
        const expr *const value = project->values.items[i];
        if (value->kind == EXPR_PROPERTY && expr_is_slot(operand(value, 0), expand->follow.to) &&
            (!made->name || (!made->is_of_edge && strcmp(made->name, value->name) == 0)) &&
            (made->sort = find_limited_sort(project, project->defines.items[i])))
            made->name = value->name;
    }
}

/* A screen pays only on lists that are not short. Test builds use one wherever they can. */
static void plan_screen(step *expand) {
#ifdef GABBRO_ASSERTIONS
    const double min_fanout = 0;
#else
    const double min_fanout = 8;
#endif
    if (!expand->follow.is_simple || expand->follow.among || expand->follow.unlike ||
        expand->estimate < min_fanout * (expand->previous ? expand->previous->estimate : 1))
        return;
    for (uint32_t i = 0; expand->next->kind == STEP_FILTER && i < 2 * expand->next->values.count; i++)
        add_screen_bound(expand, expand->next->values.items[i / 2], i % 2);
    add_screen_sort(expand);
}

gb_status use_columns(planner *all, step *expand) {
    for (step *each = expand->next; each->kind != STEP_SORT && each->kind != STEP_OUTPUT; each = each->next) {
        FOR_EACH (value, each->values)
            TRY(fetch_properties(all, expand, *value));
        if (each->kind == STEP_EXPAND)
            TRY(fetch_link(all, expand, each));
        if (each->kind == STEP_AGGREGATE)
            break;
    }
    TRY(take_conditions(all, expand));
    FOR_EACH (each, expand->follow.fetches)
        each->sort = find_limited_sort(expand, each->slot);
    traversal *const follow = &expand->follow;
    follow->is_simple = !follow->joins && follow->other_edges.count + follow->closers.count == 0 &&
                        follow->fetches.count + follow->links.count == 0;
    plan_screen(expand);
    return GB_OK;
}

gb_status use_columns_in_search(planner *all, step *search) {
    traversal *const follow = &search->follow;
    FOR_EACH (value, search->values)
        TRY(fetch_properties(all, search, *value));
    follow->is_pure = follow->fetches.count > 0 && follow->fetches.count <= MAX_PURE_FETCHES;
    FOR_EACH (value, search->values)
        follow->is_pure = follow->is_pure && !expr_uses(*value, follow->hop->each_edge) &&
                          !expr_uses(*value, follow->hop->each_node) && !expr_is_volatile(*value);
    return GB_OK;
}

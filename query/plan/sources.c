#include "query/plan/sources.h"

#include <math.h>

#include "query/plan/estimates.h"

/* Costs are in units of one row passing through one step. */
static const double KEY_COST = 3, CURSOR_COST = 50, INDEX_ENTRY_COST = 8, RANGE_SHARE = 0.2;

static bool as_subject(const expr *value, slot node, restriction *found) {
    const bool is_of_node = value->operands.count == 1 && expr_is_slot(operand(value, 0), node);
    found->property = value->name;
    if (expr_is_slot(value, node))
        found->subject = ON_NODE;
    else if (is_of_node && value->kind == EXPR_PROPERTY)
        found->subject = ON_PROPERTY;
    else if (is_of_node && value->kind == EXPR_CALL && value->callee == function_named("id"))
        found->subject = ON_ID;
    else
        return false;
    return true;
}

bool as_restriction(const expr *condition, slot node, restriction *found) {
    const bool is_comparison = condition->kind == EXPR_COMPARE && condition->compare != NOT_EQUAL;
    if (!is_comparison && (condition->kind != EXPR_CALL ||
                           (condition->callee != &operator_in && condition->callee != &operator_starts_with)))
        return false;
    const bool is_on_left = as_subject(operand(condition, 0), node, found);
    if (!is_on_left && !(is_comparison && as_subject(operand(condition, 1), node, found)))
        return false;
    found->condition = condition;
    found->value = operand(condition, is_on_left);
    if (!is_comparison)
        found->relation = condition->callee == &operator_in ? IS_IN_LIST : HAS_PREFIX;
    else if (condition->compare == EQUAL)
        found->relation = IS_VALUE;
    else
        found->relation = (condition->compare >= GREATER) == is_on_left ? IS_AT_LEAST : IS_AT_MOST;
    return !expr_uses(found->value, node) && !expr_is_volatile(found->value);
}

/* ---- The ways to find the nodes of one label ---- */

typedef struct option {
    source source;
    expr *equals[GB_MAX_INDEX_PROPERTIES];
    double rows;
    double cost;
    double setup_cost;
    bool gives_one;
} option;

static double total_cost(double rows, double cost, double setup_cost, double lookups) {
    return setup_cost + lookups * (cost + rows);
}

static void offer(option *best, const option *other, double lookups) {
    if (total_cost(other->rows, other->cost, other->setup_cost, lookups) <=
        total_cost(best->rows, best->cost, best->setup_cost, lookups))
        *best = *other;
}

static expr *restricted_to(restriction_list usable, const char *property, uint32_t relation) {
    FOR_EACH (each, usable)
        if (each->subject == ON_PROPERTY && each->relation == relation && strcmp(each->property, property) == 0)
            return each->value;
    return NULL;
}

/* A named index leaves out the nodes that lack any of its properties, so all of them must be restricted. */
static bool match_index(const index_info *index, restriction_list usable, option *found) {
    source *const seek = &found->source;
    for (uint32_t i = 0; i < index->count; i++) {
        const char *const property = index->properties[i];
        const bool is_next = seek->equals.count == i && !seek->last_is_list;
        expr *const value = restricted_to(usable, property, IS_VALUE), *const list = restricted_to(usable, property,
                                                                                                   IS_IN_LIST);
        expr *const low = restricted_to(usable, property, IS_AT_LEAST), *const high = restricted_to(
                                                                            usable, property, IS_AT_MOST);
        expr *const prefix = restricted_to(usable, property, HAS_PREFIX);
        if (!value && !list && !low && !high && !prefix)
            return false;
        if (is_next && (value || list)) {
            found->equals[seek->equals.count++] = value ? value : list;
            seek->last_is_list = !value;
        } else if (is_next) {
            seek->is_prefix = prefix != NULL;
            seek->low = prefix ? prefix : low;
            seek->high = prefix ? NULL : high;
        }
    }
    return true;
}

static bool describe_seek(const planner *all, gb_label label, const index_info *index, double count,
                          option *found) {
    const gb_schema *const schema = all->tx->schema;
    source *const seek = &found->source;
    const property_info *const declared = index_is_named(index) ? NULL : schema_property(schema, index->id);
    const bool is_exact = seek->equals.count == index->count;
    const double lookups = seek->last_is_list ? estimate_length(all, found->equals[seek->equals.count - 1]) : 1;
    seek->name = index->name;
    seek->handle = index->id & ~NAMED_INDEX;
    seek->kind = !declared                                                   ? SEEK_INDEX
                 : is_exact && schema_label(schema, label)->key == index->id ? SEEK_KEY
                                                                             : SEEK_PROPERTY;
    found->gives_one = is_exact && index->flags & GB_UNIQUE && !seek->last_is_list;
    found->rows = lookups * (is_exact && index->flags & GB_UNIQUE ? 1 : pow(count, pow(0.4, seek->equals.count)));
    found->rows *= (seek->low ? RANGE_SHARE : 1) * (seek->high ? RANGE_SHARE : 1);
    found->cost = lookups * (seek->kind == SEEK_KEY ? KEY_COST : CURSOR_COST);
    return !declared || (declared->type <= GB_TEXT && !(declared->flags & (GB_LIST_OF | GB_LEARNED)));
}

static void offer_indexes(const planner *all, restriction_list usable, double lookups, option *best) {
    const gb_schema *const schema = all->tx->schema;
    const char *const name = best->source.label;
    const double count = best->rows;
    const gb_label label = schema_label_named(schema, name);
    const label_info *const info = schema_label(schema, label);
    for (size_t i = 0; info && i < info->indexes.count; i++) {
        const index_info *const index = &SHARED_AT(&info->indexes, i);
        option seek = {.source.label = name};
        if (!(index->flags & INDEX_FLAGS) || !match_index(index, usable, &seek) ||
            !describe_seek(all, label, index, count, &seek))
            continue;
        /* An exact seek is taken whatever the counts say: under serializable it depends on less than a scan. */
        if (best->source.kind == SCAN_NODES && seek.source.equals.count > 0)
            *best = seek;
        else
            offer(best, &seek, lookups);
    }
}

/* The value must be one that cannot fail to be evaluated, since the scan may find no node to test. */
static void note_sought(restriction_list usable, source *scan) {
    FOR_EACH (each, usable) {
        if (each->subject == ON_PROPERTY && each->relation == IS_VALUE && each->value->kind <= EXPR_VARIABLE) {
            scan->name = each->property;
            scan->sought = each->value;
            return;
        }
    }
}

static gb_status choose_for_label(const builder *out, const char *label, restriction_list usable, double lookups,
                                  option *best) {
    double count;
    TRY(estimate_label(out->all, label, &count));
    *best = (option){.source = {.kind = SCAN_NODES, .label = label}, .rows = count, .cost = CURSOR_COST};
    if (label && may_use(out->all, GB_OPTIMISE_INDEXES))
        offer_indexes(out->all, usable, lookups, best);
    /* An index's entries cost more than a list's. This comes after the choice between an index and a scan, where
     * a range of unknown width is better served by the index. */
    if (best->source.kind == SEEK_PROPERTY || best->source.kind == SEEK_INDEX)
        best->cost += best->rows * INDEX_ENTRY_COST;
    const bool is_repeated = !out->has_one_row || out->is_repeated || lookups > 1;
    if (best->source.kind == SCAN_NODES && label && may_use(out->all, GB_OPTIMISE_COLUMNS))
        note_sought(usable, &best->source);
    if (best->source.kind != SCAN_NODES || !is_repeated || !may_use(out->all, GB_OPTIMISE_HASH_JOINS))
        return GB_OK;
    FOR_EACH (each, usable) {
        if (each->subject != ON_PROPERTY || each->relation != IS_VALUE)
            continue;
        const bool is_constant = !expr_contains(each->value, EXPR_VARIABLE);
        if (best->source.kind == SCAN_NODES || !is_constant)
            *best = (option){.source = {SEEK_BY_HASH, label, each->property, .equals.count = 1},
                             .equals = {each->value},
                             .rows = pow(count, 0.3),
                             .cost = KEY_COST,
                             .setup_cost = 3 * count};
    }
    return GB_OK;
}

/* ---- Putting them together ---- */

static gb_status add_option(arena *memory, const option *chosen, access_path *path) {
    source added = chosen->source;
    added.equals = (expr_list){0};
    for (uint32_t i = 0; i < chosen->source.equals.count; i++)
        APPEND(memory, &added.equals, chosen->equals[i]);
    path->gives_one = chosen->gives_one && path->sources.count == 0;
    APPEND(memory, &path->sources, added);
    path->rows += chosen->rows;
    path->cost += chosen->cost;
    path->setup_cost += chosen->setup_cost;
    return GB_OK;
}

static const restriction *find_identity(restriction_list usable) {
    const restriction *found = NULL;
    FOR_EACH (each, usable)
        if (each->subject != ON_PROPERTY && each->relation <= IS_IN_LIST && (!found || each->relation == IS_VALUE))
            found = each;
    return found;
}

gb_status choose_access(const builder *out, label_test_list labels, restriction_list usable, double lookups,
                        access_path *best) {
    const restriction *const identity = may_use(out->all, GB_OPTIMISE_INDEXES) ? find_identity(usable) : NULL;
    option chosen;
    *best = (access_path){0};
    if (identity) {
        const bool is_list = identity->relation == IS_IN_LIST;
        chosen = (option){.source = {identity->subject == ON_ID ? SEEK_ID : SEEK_NODE, .equals.count = 1,
                                     .last_is_list = is_list},
                          .equals = {identity->value},
                          .rows = is_list ? estimate_length(out->all, identity->value) : 1,
                          .cost = 1,
                          .gives_one = !is_list};
        TRY(add_option(out->memory, &chosen, best));
    } else if (labels.count == 0) {
        TRY(choose_for_label(out, NULL, usable, lookups, &chosen));
        TRY(add_option(out->memory, &chosen, best));
    }
    FOR_EACH (test, labels) {
        access_path other = {.implied = *test};
        for (uint32_t i = 0; i < label_test_choices(*test); i++) {
            TRY(choose_for_label(out, label_test_choice(*test, i), usable, lookups, &chosen));
            TRY(add_option(out->memory, &chosen, &other));
        }
        if (best->sources.count == 0 || total_cost(other.rows, other.cost, other.setup_cost, lookups) <
                                            total_cost(best->rows, best->cost, best->setup_cost, lookups))
            *best = other;
    }
    return GB_OK;
}

bool access_settles(const access_path *chosen, const expr *condition) {
    if (condition->kind != EXPR_COMPARE || condition->compare != EQUAL)
        return false;
    FOR_EACH (each, chosen->sources) {
        if (each->kind != SEEK_KEY || each->last_is_list)
            return false;
        const bool is_on_left = each->equals.items[0] == operand(condition, 1);
        const expr *const tested = operand(condition, !is_on_left);
        if (each->equals.items[0] != operand(condition, is_on_left) || tested->kind != EXPR_PROPERTY ||
            strcmp(tested->name, each->name) != 0)
            return false;
    }
    return true;
}

bool access_uses(const access_path *chosen, const expr *condition) {
    const source *const first = &chosen->sources.items[0];
    if (condition->kind == EXPR_HAS_LABELS)
        return condition->labels == chosen->implied;
    FOR_EACH (part, condition->operands) {
        FOR_EACH (value, first->equals)
            if (*value == *part)
                return true;
        if (*part == first->low || *part == first->high)
            return true;
    }
    return false;
}

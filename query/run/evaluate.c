#include "query/run/evaluate.h"

#include "query/run/builders.h"
#include "query/run/calls.h"
#include "query/run/entities.h"
#include "query/run/loops.h"
#include "query/run/subqueries.h"

gb_status evaluate_each(execution *run, expr_list values, selection rows, column **out) {
    POOL_NEW(&run->scratch, *out, values.count);
    for (uint32_t i = 0; i < values.count; i++)
        TRY(evaluate(run, values.items[i], rows, &(*out)[i]));
    return GB_OK;
}

/* ---- Conditions. Each of these narrows `*rows`, and may list them in `kept`, where they may be already. ---- */

static gb_status select_by(execution *run, const expr *condition, selection *rows, uint16_t *kept);

static gb_status select_by_all(execution *run, expr_list conditions, selection *rows, uint16_t *kept) {
    const checkpoint before = checkpoint_take(run);
    for (uint32_t position = 0; position < conditions.count && rows->count > 0; position++) {
        TRY(select_by(run, conditions.items[position], rows, kept));
        checkpoint_restore(run, before);
    }
    return GB_OK;
}

static gb_status select_by_any(execution *run, expr_list conditions, selection *rows, uint16_t *kept) {
    selection undecided = *rows;
    uint16_t *left, *passing;
    bool *passes;
    POOL_NEW(&run->scratch, left, rows->count);
    POOL_NEW(&run->scratch, passing, rows->count);
    POOL_NEW(&run->scratch, passes, rows->rows[rows->count - 1] + 1U);
    memset(passes, 0, rows->rows[rows->count - 1] + 1U);
    for (uint32_t position = 0; position < conditions.count && undecided.count > 0; position++) {
        selection passed = undecided;
        uint32_t count = 0;
        TRY(select_by_all(run, (expr_list){&conditions.items[position], 1}, &passed, passing));
        for (uint32_t i = 0; i < passed.count; i++)
            passes[passed.rows[i]] = true;
        for (uint32_t i = 0; i < undecided.count; i++)
            count += !passes[left[count] = undecided.rows[i]];
        undecided = (selection){left, count};
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < rows->count; i++)
        count += passes[kept[count] = rows->rows[i]];
    *rows = (selection){kept, count};
    return GB_OK;
}

static gb_status select_by(execution *run, const expr *condition, selection *rows, uint16_t *kept) {
    column left, right;
    uint32_t count = 0;
    if (condition->kind == EXPR_AND || condition->kind == EXPR_OR)
        return (condition->kind == EXPR_AND ? select_by_all : select_by_any)(run, condition->operands, rows, kept);
    if (condition->kind == EXPR_COMPARE) {
        TRY(evaluate(run, operand(condition, 0), *rows, &left));
        TRY(evaluate(run, operand(condition, 1), *rows, &right));
        if (left.mask | right.mask)
            *rows = (selection){kept, select_compared(condition->compare, left, right, *rows, kept)};
        else if (select_compared(condition->compare, left, right, first_rows(1), &(uint16_t){0}) == 0)
            rows->count = 0;
        return GB_OK;
    }
    if (condition->kind == EXPR_HAS_LABELS && operand(condition, 0)->kind == EXPR_VARIABLE &&
        select_by_table(run, condition->labels, run->columns[operand(condition, 0)->slot], rows))
        return GB_OK;
    TRY(evaluate(run, condition, *rows, &left));
    for (uint32_t i = 0; i < rows->count; i++) {
        const gb_value found = *cell(left, rows->rows[i]);
        if (UNLIKELY(found.type > GB_BOOL))
            return fail_type(condition->place, "a BOOLEAN", found);
        kept[count] = rows->rows[i];
        count += is_true(found);
    }
    *rows = (selection){kept, count};
    return GB_OK;
}

gb_status select_rows(execution *run, expr_list conditions, selection *rows) {
    uint16_t *kept;
    POOL_NEW(&run->scratch, kept, rows->count);
    return select_by_all(run, conditions, rows, kept);
}

/* ---- Expressions that evaluate each operand only for the rows that are still undecided ---- */

static gb_status evaluate_junction(execution *run, const expr *junction, selection rows, column out) {
    const bool deciding = junction->kind == EXPR_OR;
    uint16_t *undecided;
    POOL_NEW(&run->scratch, undecided, rows.count);
    const checkpoint before = checkpoint_take(run);
    for (uint32_t i = 0; i < rows.count; i++)
        *cell(out, rows.rows[i]) = gb_bool(!deciding);
    for (uint32_t position = 0; position < junction->operands.count && rows.count > 0; position++) {
        uint32_t count = 0;
        column truths;
        TRY(evaluate(run, operand(junction, position), rows, &truths));
        for (uint32_t i = 0; i < rows.count; i++) {
            const uint16_t row = rows.rows[i];
            const gb_value found = *cell(truths, row);
            if (UNLIKELY(found.type > GB_BOOL))
                return fail_type(operand(junction, position)->place, "a BOOLEAN", found);
            const bool decides = found.type == GB_BOOL && is_true(found) == deciding;
            if (decides || found.type == GB_NULL)
                *cell(out, row) = found;
            undecided[count] = row;
            count += !decides;
        }
        rows = (selection){undecided, count};
        checkpoint_restore(run, before);
    }
    return GB_OK;
}

static gb_status evaluate_into(execution *run, const expr *value, selection rows, column out) {
    column found;
    if (rows.count == 0)
        return GB_OK;
    TRY(evaluate(run, value, rows, &found));
    for (uint32_t i = 0; i < rows.count; i++)
        *cell(out, rows.rows[i]) = *cell(found, rows.rows[i]);
    return GB_OK;
}

static gb_status evaluate_case(execution *run, const expr *choice, selection rows, column out) {
    uint16_t *undecided, *chosen;
    column subject = {0};
    POOL_NEW(&run->scratch, undecided, rows.count);
    POOL_NEW(&run->scratch, chosen, rows.count);
    if (choice->has_subject)
        TRY(evaluate(run, operand(choice, 0), rows, &subject));
    for (uint32_t when = choice->has_subject; when < choice->operands.count - 1 && rows.count > 0; when += 2) {
        selection left = {undecided, 0}, taken = {chosen, 0};
        column tests;
        TRY(evaluate(run, operand(choice, when), rows, &tests));
        truth holds = IS_FALSE;
        for (uint32_t i = 0; i < rows.count; i++) {
            const uint16_t row = rows.rows[i];
            const bool is_new = i == 0 || tests.mask | subject.mask;
            if (is_new && choice->has_subject)
                holds = values_equal(*cell(subject, row), *cell(tests, row));
            else if (is_new)
                TRY(truth_of(*cell(tests, row), operand(choice, when)->place, &holds));
            *(holds == IS_TRUE ? &chosen[taken.count++] : &undecided[left.count++]) = row;
        }
        TRY(evaluate_into(run, operand(choice, when + 1), taken, out));
        rows = left;
    }
    return evaluate_into(run, operand(choice, choice->operands.count - 1), rows, out);
}

/* ---- Expressions of all their operands ---- */

static gb_status combine_row(execution *run, const expr *value, const column *parts, uint32_t row,
                             gb_value *result) {
    truth holds;
    switch (value->kind) {
    case EXPR_LIST:
        return build_list(run, value, parts, row, result);
    case EXPR_MAP:
        return build_map(run, value, parts, row, result);
    case EXPR_PROJECTION:
        return build_projection(run, value, parts, row, result);
    case EXPR_PATH:
        return build_path(run, value, parts, row, result);
    case EXPR_IS_NULL:
        *result = gb_bool(cell(parts[0], row)->type == GB_NULL);
        return GB_OK;
    default:
        TRY(truth_of(*cell(parts[0], row), operand(value, 0)->place, &holds));
        *result = holds == IS_UNKNOWN ? gb_null() : gb_bool(holds == IS_FALSE);
        return GB_OK;
    }
}

/* If every operand is the same for all rows, so is the result, and it is computed once. */
static gb_status combine(execution *run, const expr *value, selection rows, column *out) {
    column *parts;
    uint32_t masks = value->kind == EXPR_CALL && value->callee->flags & IS_VOLATILE;
    TRY(evaluate_each(run, value->operands, rows, &parts));
    for (uint32_t i = 0; i < value->operands.count; i++)
        masks |= parts[i].mask;
    rows.count = masks ? rows.count : 1;
    TRY(column_new(run, rows, out));
    switch (value->kind) {
    case EXPR_HAS_LABELS:
        return test_labels(run, value, parts[0], rows, *out);
    case EXPR_COMPARE:
        return compare_columns(value->compare, parts[0], parts[1], rows, *out);
    case EXPR_CALL:
        return call_columns(run, value, parts, rows, *out);
    default:
        for (uint32_t i = 0; i < rows.count; i++)
            TRY(error_at(combine_row(run, value, parts, rows.rows[i], cell(*out, rows.rows[i])), value->place));
        return GB_OK;
    }
}

static gb_status evaluate_property(execution *run, const expr *property, selection rows, column *out) {
    column owners;
    TRY(evaluate(run, operand(property, 0), rows, &owners));
    rows.count = owners.mask ? rows.count : 1;
    TRY(column_new(run, rows, out));
    return read_property(run, property, owners, rows, *out);
}

static gb_status evaluate_each_row(execution *run, const expr *value, selection rows, column *out) {
    TRY(column_new(run, rows, out));
    for (uint32_t i = 0; i < rows.count; i++)
        TRY(evaluate_loop(run, evaluate, value, rows.rows[i], cell(*out, rows.rows[i])));
    return GB_OK;
}

gb_status evaluate(execution *run, const expr *value, selection rows, column *out) {
    switch (value->kind) {
    case EXPR_CONSTANT:
        *out = constant_column(&value->constant);
        return GB_OK;
    case EXPR_PARAMETER:
        *out = constant_column(&run->parameters[value->slot]);
        return GB_OK;
    case EXPR_VARIABLE:
        *out = run->columns[value->slot];
        return GB_OK;
    case EXPR_PROPERTY:
        return evaluate_property(run, value, rows, out);
    case EXPR_AND:
    case EXPR_OR:
        TRY(column_new(run, rows, out));
        return evaluate_junction(run, value, rows, *out);
    case EXPR_CASE:
        TRY(column_new(run, rows, out));
        return evaluate_case(run, value, rows, *out);
    case EXPR_COMPREHENSION:
    case EXPR_QUANTIFIER:
    case EXPR_REDUCE:
        return evaluate_each_row(run, value, rows, out);
    case EXPR_SUBQUERY:
        TRY(column_new(run, rows, out));
        return evaluate_subquery(run, value, rows, *out);
    default:
        return combine(run, value, rows, out);
    }
}

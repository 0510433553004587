/* Planning clauses, and the queries and subqueries that they make up. */
#include "query/plan/plan.h"

#include "query/plan/census.h"
#include "query/plan/finish.h"
#include "query/plan/match.h"
#include "query/plan/projections.h"
#include "query/plan/writes.h"

static const double TYPICAL_PROCEDURE_ROWS = 10;

/* `columns` receives the slots of what it returns. */
static gb_status plan_query(builder *out, const query *whole, slot_list *columns);

static gb_status add_output(builder *out, slot_list columns) {
    step *output;
    TRY(add_step(out, STEP_OUTPUT, &output));
    return add_slots(out->memory, &output->reads, columns);
}

static gb_status list_slots(arena *memory, item_list items, slot_list *slots) {
    FOR_EACH (each, items)
        APPEND(memory, slots, each->slot);
    return GB_OK;
}

static gb_status plan_subquery(builder *out, expr *value) {
    builder inner;
    slot_list columns = {0};
    slot count;
    TRY(builder_start(out->all, out, &inner));
    inner.is_repeated = true;
    TRY(plan_query(&inner, value->query, &columns));
    if (value->subquery == SUBQUERY_COUNT)
        TRY(add_row_count(&inner, &count));
    value->plan = inner.plan;
    return add_output(&inner, value->subquery == SUBQUERY_COLLECT
                                  ? columns
                                  : (slot_list){&count, value->subquery == SUBQUERY_COUNT});
}

/* Adds a step that runs the finished `inner` for each row. */
static gb_status add_apply(builder *out, const clause *from, const builder *inner, slot_list defined) {
    step *apply;
    TRY(add_step(out, STEP_APPLY, &apply));
    apply->clause = from;
    apply->is_optional = from->is_optional;
    apply->is_unit = from->kind == CLAUSE_SUBQUERY && defined.count == 0;
    APPEND(out->memory, &apply->subplans, inner->plan);
    out->has_read = true;
    out->has_one_row = out->has_one_row && (inner->has_one_row || apply->is_unit);
    estimate_rows(out, out->rows * (apply->is_unit || (from->is_optional && inner->rows < 1) ? 1 : inner->rows));
    return add_slots(out->memory, &apply->defines, defined);
}

static gb_status plan_procedure(builder *out, const clause *call, slot_list *defined) {
    step *added;
    TRY(add_step(out, STEP_PROCEDURE, &added));
    added->clause = call;
    FOR_EACH (output, call->outputs)
        if (*output != NO_SLOT)
            APPEND(out->memory, &added->defines, *output);
    *defined = added->defines;
    out->has_read = true;
    out->has_one_row = false;
    estimate_rows(out, out->rows * TYPICAL_PROCEDURE_ROWS);
    TRY(add_values(out, added, call->operands));
    return call->where ? add_filter(out, call->where) : GB_OK;
}

static gb_status plan_optional(builder *out, const clause *each,
                               gb_status (*plan_it)(builder *, const clause *, slot_list *)) {
    builder inner;
    slot_list defined;
    if (!each->is_optional)
        return plan_it(out, each, &defined);
    TRY(builder_start(out->all, out, &inner));
    TRY(plan_it(&inner, each, &defined));
    TRY(add_output(&inner, defined));
    return add_apply(out, each, &inner, defined);
}

static gb_status plan_subquery_call(builder *out, const clause *call) {
    builder inner;
    slot_list columns = {0}, defined = {0};
    TRY(builder_start(out->all, out, &inner));
    TRY(plan_query(&inner, call->body, &columns));
    TRY(add_output(&inner, columns));
    TRY(list_slots(out->memory, call->body->columns, &defined));
    return add_apply(out, call, &inner, defined);
}

static gb_status plan_unwind(builder *out, const clause *unwind) {
    const expr *const list = unwind->operands.items[0];
    step *added;
    TRY(add_step(out, STEP_UNWIND, &added));
    APPEND(out->memory, &added->defines, unwind->slot);
    out->has_one_row = false;
    estimate_rows(out, out->rows * estimate_length(out->all, list));
    return add_values(out, added, unwind->operands);
}

static gb_status plan_foreach(builder *out, const clause *loop) {
    builder inner;
    slot_list columns = {0};
    step *added;
    TRY(builder_start(out->all, out, &inner));
    TRY(plan_query(&inner, loop->body, &columns));
    TRY(add_output(&inner, columns));
    TRY(add_step(out, STEP_FOREACH, &added));
    APPEND(out->memory, &added->defines, loop->slot);
    APPEND(out->memory, &added->subplans, inner.plan);
    return add_values(out, added, loop->operands);
}

static gb_status plan_clause(builder *out, clause *each) {
    switch (each->kind) {
    case CLAUSE_MATCH:
        return plan_optional(out, each, plan_patterns);
    case CLAUSE_UNWIND:
        return plan_unwind(out, each);
    case CLAUSE_WITH:
    case CLAUSE_RETURN:
        return plan_projection(out, each);
    case CLAUSE_PROCEDURE:
        return plan_optional(out, each, plan_procedure);
    case CLAUSE_SUBQUERY:
        return plan_subquery_call(out, each);
    case CLAUSE_CREATE:
        return plan_create(out, each);
    case CLAUSE_MERGE:
        return plan_merge(out, each);
    case CLAUSE_SET:
        return plan_set(out, each);
    case CLAUSE_DELETE:
        return plan_delete(out, each);
    default:
        return plan_foreach(out, each);
    }
}

/* A clause sees all the writes of the clauses before it, and none of those after it. So rows wait in a buffer
 * wherever a write meets another use of the graph, unless there is only one. A DELETE ends its work only when its
 * input does, so a buffer always follows it. */
static gb_status keep_apart(builder *out, const clause *next, uint32_t start_depth) {
    const step *const last = out->plan->last;
    const bool meets = out->has_written || (next->writes && out->has_read);
    step *added;
    if (!last || !meets || (last->kind == STEP_CREATE && next->kind == CLAUSE_CREATE))
        return GB_OK;
    if (out->has_one_row && last->kind != STEP_DELETE && out->depth - start_depth < GB_MAX_QUERY_STEPS / 8)
        return GB_OK;
    TRY(add_step(out, STEP_BUFFER, &added));
    out->has_read = out->has_written = false;
    out->depth = start_depth + 1;
    return GB_OK;
}

/* Plans the first clauses as a census if they suit one, and takes them off the list. */
static gb_status plan_census(builder *out, clause_list *clauses) {
    builder listing;
    census *shape;
    uint32_t match_count;
    TRY(find_census(out, *clauses, &shape, &match_count));
    if (!shape)
        return GB_OK;
    TRY(builder_start(out->all, out, &listing));
    for (uint32_t i = 0; i < match_count; i++)
        TRY(plan_clause(&listing, clauses->items[i]));
    *clauses = (clause_list){clauses->items + match_count, clauses->count - match_count};
    return add_census(out, shape, &listing, clauses->items[0]);
}

static gb_status plan_branch(builder *out, clause_list branch, slot_list *columns) {
    const uint32_t start_depth = out->depth;
    const clause *const last = branch.items[branch.count - 1];
    bool sees_graph = start_depth > 0; /* its variables may hold nodes, whose properties any clause may read */
    TRY(plan_census(out, &branch));
    FOR_EACH (each, branch) {
        sees_graph = sees_graph || out->has_read || out->has_written;
        if ((*each)->kind == CLAUSE_SET && out->plan->last && out->plan->last->kind == STEP_CREATE)
            TRY(fold_updates(out, out->plan->last, &(*each)->updates));
        if ((*each)->kind == CLAUSE_SET && (*each)->updates.count == 0)
            continue;
        TRY(keep_apart(out, *each, start_depth));
        TRY(plan_clause(out, *each));
        out->has_written = out->has_written || (*each)->writes;
        out->has_read = out->has_read || sees_graph;
    }
    return last->kind == CLAUSE_RETURN ? list_slots(out->memory, last->projection.items, columns) : GB_OK;
}

static gb_status plan_query(builder *out, const query *whole, slot_list *columns) {
    if (whole->branches.count == 1)
        return plan_branch(out, whole->branches.items[0], columns);
    clause *branching;
    step *apply;
    double rows = 0;
    NEW(out->memory, branching);
    branching->writes = whole->writes;
    TRY(add_step(out, STEP_APPLY, &apply));
    apply->clause = branching;
    FOR_EACH (branch, whole->branches) {
        builder inner;
        slot_list returned = {0};
        TRY(builder_start(out->all, out, &inner));
        TRY(plan_branch(&inner, *branch, &returned));
        TRY(add_output(&inner, returned));
        APPEND(out->memory, &apply->subplans, inner.plan);
        rows += inner.rows;
    }
    out->has_one_row = false;
    estimate_rows(out, rows);
    TRY(list_slots(out->memory, whole->columns, columns));
    TRY(add_slots(out->memory, &apply->defines, *columns));
    return whole->is_distinct ? add_distinct(out, *columns) : GB_OK;
}

gb_status plan_statement(arena *memory, gb_txn *tx, uint32_t disabled, statement *bound, program *planned) {
    planner all = {
        .memory = memory, .tx = tx, .statement = bound, .disabled = disabled, .plan_subquery = plan_subquery};
    builder out;
    slot_list columns = {0};
    all.bound_slot_count = bound->slot_count;
    NEW_ARRAY(memory, all.known_labels, bound->slot_count);
    NEW_ARRAY(memory, all.list_lengths, bound->slot_count);
    TRY(builder_start(&all, NULL, &out));
    TRY(plan_query(&out, bound->query, &columns));
    TRY(add_output(&out, columns));
    TRY(finish_plan(&all, out.plan));
    *planned = (program){out.plan, all.step_count, bound->slot_count, all.premises};
    return GB_OK;
}

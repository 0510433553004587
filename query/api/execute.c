#include "query/api/execute.h"

#include "query/run/crew.h"
#include "query/run/steps/delete.h"

static const step_calls *const kinds[STEP_KIND_COUNT] = {
    [STEP_FIND] = &find_step,         [STEP_EXPAND] = &quick_expand_step,
    [STEP_TRAILS] = &trails_step,     [STEP_REACH] = &reach_step,
    [STEP_CHEAPEST] = &cheapest_step, [STEP_SHORTEST] = &shortest_step,
    [STEP_FILTER] = &filter_step,     [STEP_PROJECT] = &project_step,
    [STEP_UNWIND] = &unwind_step,     [STEP_AGGREGATE] = &aggregate_step,
    [STEP_DISTINCT] = &distinct_step, [STEP_SORT] = &sort_step,
    [STEP_BUFFER] = &sort_step,       [STEP_SLICE] = &slice_step,
    [STEP_APPLY] = &apply_step,       [STEP_PROCEDURE] = &procedure_step,
    [STEP_CREATE] = &create_step,     [STEP_MERGE] = &merge_step,
    [STEP_SET] = &set_step,           [STEP_DELETE] = &delete_step,
    [STEP_FOREACH] = &foreach_step,   [STEP_OUTPUT] = &output_step,
    [STEP_CENSUS] = &census_step,
};

gb_status prepare_to_execute(execution *run, arena *memory, const program *planned, allowance *shared) {
    return execution_prepare(run, memory, kinds, planned->step_count, planned->slot_count, shared);
}

gb_status execute(execution *run, const program *planned, receiver receive, void *context) {
    execution_begin(run);
    run->may_share = !run->tx->kv.is_writer && !(run->tx->flags & GB_TXN_READ_COMMITTED) && !run->is_profiling;
    gb_status status = run_plan(run, planned->plan, 0, receive, context);
    crew_dismiss(run);
    if (status == GB_OK)
        status = delete_doomed(run, true);
    execution_end(run);
    return status == GB_OK ? gb_txn_status(run->tx) : status;
}

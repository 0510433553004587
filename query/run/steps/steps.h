/* What each kind of step does. query/plan/steps.h describes them. */
#ifndef QUERY_RUN_STEPS_STEPS_H
#define QUERY_RUN_STEPS_STEPS_H

#include "query/run/emitter.h"
#include "query/run/evaluate.h"

extern const step_calls find_step, expand_step, quick_expand_step, trails_step, reach_step, cheapest_step,
    shortest_step, filter_step, project_step, unwind_step, slice_step, aggregate_step, distinct_step, sort_step,
    apply_step, foreach_step, census_step, procedure_step, create_step, merge_step, set_step, delete_step;

#endif

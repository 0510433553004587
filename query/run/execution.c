#include "query/run/execution.h"

gb_status execution_prepare(execution *run, arena *memory, const step_calls *const *kinds, uint32_t step_count,
                            uint32_t slot_count, allowance *shared) {
    enum { MAX_RESTING_STEPS = 100 };
    *run = (execution){.kinds = kinds,
                       .step_count = step_count,
                       .slot_count = slot_count,
                       .frees_early = step_count > MAX_RESTING_STEPS,
                       .scratch.allowance = shared,
                       .lasting.allowance = shared};
    NEW_ARRAY(memory, run->states, step_count);
    NEW_ARRAY(memory, run->columns, slot_count);
    for (uint32_t i = 0; i < step_count; i++)
        run->states[i].kept.allowance = run->states[i].lent.allowance = shared;
    return GB_OK;
}

void execution_begin(execution *run) {
    run->calls = (call_context){.tx = run->tx, .memory = &run->scratch, .patterns = run->calls.patterns};
    run->has_deleted = run->logs_writes = false;
    run->timed_step = NULL;
    run->work = 0;
    run->hashed_lists = (group_table){&run->lasting, 1, sizeof(group_table), .count = 0};
    run->first_write_bytes = run->tx->kv.memory.position;
    memset(run->changes, 0, sizeof run->changes);
    for (uint32_t i = 0; i < run->step_count; i++) {
        run->states[i].cache = NULL;
        run->states[i].rows = run->states[i].time_ns = run->states[i].work_for_a_row = 0;
    }
}

static void for_each_pool(execution *run, void (*act)(pool *)) {
    for (uint32_t i = 0; i < run->step_count; i++) {
        act(&run->states[i].kept);
        act(&run->states[i].lent);
    }
    act(&run->scratch);
    act(&run->lasting);
}

void execution_end(execution *run) {
    VECTOR_FREE(&run->doomed);
    VECTOR_FREE(&run->written);
    for_each_pool(run, run->frees_early ? pool_free : pool_rest);
}

void execution_release(execution *run) {
    for_each_pool(run, pool_free);
    call_context_free(&run->calls);
    run->calls.patterns = NULL;
}

static void empty_pool(const execution *run, pool *used) {
    if (pool_position(used) > 0 && !run->frees_early)
        pool_rewind(used, 0);
    else if (used->charged_bytes > 0 && run->frees_early)
        pool_free(used);
}

void step_forget(execution *run, const step *finished) {
    step_state *const own = state_of(run, finished);
    own->state = own->quick_state = NULL;
    empty_pool(run, &own->kept);
    empty_pool(run, &own->lent);
}

#include "query/run/execution.h"

#include <malloc.h>
#include <pthread.h>

/* ---- Each thread's idle blocks of memory. Its statements take turns with them, so what a statement writes to is
 * likely to be in the processor's cache already. ---- */

#ifdef __SANITIZE_ADDRESS__
enum { MAX_IDLE_BYTES = 0 }; /* a block that is reused would hide a use after its statement's end */
#else
enum { MAX_IDLE_BYTES = 6 * MIB };
#endif
enum { MAX_IDLE_BLOCKS = 32 };

typedef struct idle_blocks {
    uint32_t count;
    size_t bytes;
    struct {
        arena_block *block;
        size_t bytes;
    } items[MAX_IDLE_BLOCKS];
} idle_blocks;

static pthread_key_t idle_key;
static bool has_idle_key;

static void free_idle_blocks(void *context) {
    idle_blocks *const idle = context;
    while (idle && idle->count > 0)
        free(idle->items[--idle->count].block);
    free(idle);
}

__attribute__((constructor)) static void create_idle_key(void) {
    has_idle_key = pthread_key_create(&idle_key, free_idle_blocks) == 0;
}

/* A thread that ends after the library is unloaded must not call it. */
__attribute__((destructor)) static void delete_idle_key(void) {
    if (!has_idle_key)
        return;
    free_idle_blocks(pthread_getspecific(idle_key));
    pthread_key_delete(idle_key);
}

/* NULL if the thread cannot have any. */
static idle_blocks *own_idle_blocks(void) {
    idle_blocks *idle = has_idle_key ? pthread_getspecific(idle_key) : NULL;
    if (idle || !has_idle_key || !(idle = calloc(1, sizeof *idle)) || pthread_setspecific(idle_key, idle) == 0)
        return idle;
    free(idle);
    return NULL;
}

static void lend_block(idle_blocks *idle, pool *to) {
    if (!idle || idle->count == 0 || to->memory.spare || to->memory.newest)
        return;
    to->memory.spare = idle->items[--idle->count].block;
    idle->bytes -= idle->items[idle->count].bytes;
}

/* It leaves room for `spared` more blocks of the usual size or less. */
static void take_block_back(idle_blocks *idle, pool *from, uint32_t spared) {
    pool_rest(from);
    if (!from->memory.spare)
        return;
    const size_t bytes = malloc_usable_size(from->memory.spare);
    if (idle && idle->count + spared < MAX_IDLE_BLOCKS && idle->bytes + bytes + spared * MIB <= MAX_IDLE_BYTES) {
        idle->items[idle->count].block = from->memory.spare;
        idle->items[idle->count++].bytes = bytes;
        idle->bytes += bytes;
        from->memory.spare = NULL;
    }
}

/* ---- Runs ---- */

gb_status execution_prepare(execution *run, arena *memory, const step_calls *const *kinds, uint32_t step_count,
                            uint32_t slot_count, allowance *shared) {
    enum { MAX_RESTING_STEPS = 100 };
    *run = (execution){.kinds = kinds,
                       .step_count = step_count,
                       .slot_count = slot_count,
                       .frees_early = step_count > MAX_RESTING_STEPS,
                       .scratch.allowance = shared,
                       .lasting.allowance = shared,
                       .routes.allowance = shared};
    NEW_ARRAY(memory, run->states, step_count);
    NEW_ARRAY(memory, run->columns, slot_count);
    for (uint32_t i = 0; i < step_count; i++)
        run->states[i].kept.allowance = run->states[i].lent.allowance = shared;
    return GB_OK;
}

static void forget_routes(execution *run) {
    for (uint32_t i = 0; i < run->step_count; i++)
        run->states[i].routes = NULL;
    pool_free(&run->routes);
}

/* While a plan's schema lasts, its counts and the labels' flags only rise, so their sum tells whether any has. */
static uint64_t stamp_for_routes(const execution *run) {
    const gb_txn *const tx = run->tx;
    const size_t label_count = tx->schema->labels.count;
    uint64_t sum = label_count + tx->schema->edges.count;
    for (size_t label = 0; label < label_count; label++)
        sum += atomic_load_explicit(&tx->db->label_flags[label], memory_order_relaxed);
    return 2 * sum + tx->is_watching;
}

void execution_begin(execution *run) {
    const uint64_t stamp = stamp_for_routes(run);
    if (stamp != run->routes_stamp)
        forget_routes(run);
    run->routes_stamp = stamp;
    run->calls = (call_context){.tx = run->tx, .memory = &run->scratch, .patterns = run->calls.patterns};
    run->has_deleted = run->logs_writes = false;
    run->timed_step = NULL;
    run->work = 0;
    run->hashed_lists = (group_table){&run->lasting, 1, sizeof(group_table), .count = 0};
    run->first_write_bytes = run->tx->kv.memory.position;
    memset(run->changes, 0, sizeof run->changes);
    idle_blocks *const idle = own_idle_blocks();
    lend_block(idle, &run->scratch);
    lend_block(idle, &run->lasting);
    for (uint32_t i = 0; i < run->step_count; i++) {
        if (run->states[i].kept.peak_bytes > 0) /* an earlier run has used it */
            lend_block(idle, &run->states[i].kept);
        if (run->states[i].lent.peak_bytes > 0)
            lend_block(idle, &run->states[i].lent);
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

/* The blocks go back in the opposite order, so that every statement's scratch pool gets the same one. */
void execution_end(execution *run) {
    enum { MAX_KEPT_ROUTE_BYTES = 12 * KIB };
    idle_blocks *const idle = own_idle_blocks();
    VECTOR_FREE(&run->doomed);
    VECTOR_FREE(&run->written);
    for (uint32_t i = run->step_count; i-- > 0;) {
        take_block_back(idle, &run->states[i].lent, 2);
        take_block_back(idle, &run->states[i].kept, 2);
    }
    take_block_back(idle, &run->lasting, 1);
    take_block_back(idle, &run->scratch, 0);
    if (run->frees_early)
        for_each_pool(run, pool_free);
    if (pool_position(&run->routes) > MAX_KEPT_ROUTE_BYTES)
        forget_routes(run);
    if (run->routes.charged_bytes > 0) /* an idle statement takes nothing of the allowance */
        allowance_refund(run->routes.allowance, run->routes.charged_bytes);
    run->routes.charged_bytes = 0;
}

void execution_rest(execution *run) {
    for_each_pool(run, pool_free);
    call_context_free(&run->calls);
    run->calls.patterns = NULL;
}

void execution_release(execution *run) {
    execution_rest(run);
    forget_routes(run);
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

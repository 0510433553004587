/* What one thread holds while it runs a statement: batches, the steps' states, and memory. */
#ifndef QUERY_RUN_EXECUTION_H
#define QUERY_RUN_EXECUTION_H

#include <gabbro/query.h>

#include "engine/graph/txn.h"
#include "query/plan/steps.h"
#include "query/run/groups.h"

enum { BATCH_ROWS = 512, CHANGE_KINDS = GB_INDEXES_REMOVED + 1 };

#define STOPPED ((gb_status)100)

typedef struct column {
    gb_value *values;
    uint32_t mask; /* 0 if all rows have values[0] */
} column;

static inline gb_value *cell(column of, uint32_t row) { return &of.values[row & of.mask]; }
static inline column constant_column(const gb_value *value) { return (column){(gb_value *)value, 0}; }

typedef struct selection {
    const uint16_t *rows;
    uint32_t count; /* never 0 in a batch that is pushed */
} selection;

typedef struct execution execution;

typedef struct step_calls {
    gb_status (*push)(execution *run, const step *self, selection rows);
    gb_status (*finish)(execution *run, const step *self); /* may be NULL */

    /* Takes in another thread's state of the step. NULL unless a shared batch can end here. */
    gb_status (*merge)(execution *run, const step *self, void *state);
} step_calls;

/* Takes the batches that reach a plan's STEP_OUTPUT, whose `reads` are the columns. */
typedef gb_status (*receiver)(void *context, const step *output, selection rows);

typedef struct step_state {
    void *state;       /* these four last for one run of the step's plan */
    void *quick_state; /* for the quicker ways to follow an edge, which may take turns with the usual one */
    pool kept;
    pool lent;               /* for the values of rows that are being emitted */
    void *cache;             /* lasts for the whole statement, in the run's `lasting` pool */
    void *routes;            /* in the run's pool of them */
    uint64_t rows;           /* that it has passed on; only when profiling, like the time */
    uint64_t time_ns;        /* without that of the steps after it */
    uint64_t work_for_a_row; /* of its last batch, with that of the steps after it; only if it is shareable */
} step_state;

struct execution {
    call_context calls; /* first, so that a registered function can find the rest */
    gb_txn *tx;
    const step_calls *const *kinds; /* by step_kind */
    step_state *states;             /* by the step's number */
    column *columns;                /* by slot */
    uint32_t step_count;
    uint32_t slot_count;
    const gb_value *parameters;
    pool scratch;
    pool lasting;

    /* The routes of the steps that follow edges. They last from run to run, while they are few and `routes_stamp`,
     * which sums up all that they depend on, stays the same. */
    pool routes;
    uint64_t routes_stamp;

    group_table hashed_lists; /* for IN: by the address of a list's items, a group_table of them */

    bool frees_early; /* it has too many steps to let each keep a block of memory for its next use */
    bool may_write;
    bool has_deleted;
    bool logs_writes;        /* a hash table of nodes needs `written` */
    VECTOR(gb_node) written; /* the nodes that were created or changed since then */
    uint64_t opaque_writes;  /* calls of procedures, which may have written anything */
    uint64_t changes[CHANGE_KINDS];
    uint64_t first_write_bytes; /* what the transaction had staged before the statement */
    VECTOR(gb_node) doomed;     /* deleted without DETACH while they still had edges */

    const _Atomic bool *is_cancelled;
    uint64_t timeout_ms; /* or 0 */
    uint64_t deadline_ns;
    uint32_t ticks;

    uint64_t work;     /* done so far, in units of about one row through one cheap step */
    struct crew *crew; /* or NULL */
    bool may_share;
    bool is_sharing; /* it is pushing its slice of a shared batch */

    bool is_profiling;
    const step *timed_step;
    uint64_t timed_since_ns;
};

static inline step_state *state_of(const execution *run, const step *self) { return &run->states[self->number]; }
static inline gb_value value_at(const execution *run, slot of, uint32_t row) {
    return *cell(run->columns[of], row);
}

/* An unfilled column for those rows, in the scratch pool. */
static inline gb_status column_new(execution *run, selection rows, column *made) {
    made->mask = rows.count > 1 ? UINT32_MAX : 0;
    POOL_NEW(&run->scratch, made->values, (rows.rows[rows.count - 1] & made->mask) + 1);
    return GB_OK;
}

/* What the scratch pool and the views held at some point, to go back to. */
typedef struct checkpoint {
    uint64_t scratch;
    gb_mark views;
} checkpoint;

static inline checkpoint checkpoint_take(const execution *run) {
    return (checkpoint){pool_position(&run->scratch), run->tx->kv.views.position};
}
static inline void checkpoint_restore(execution *run, checkpoint taken) {
    if (pool_position(&run->scratch) != taken.scratch)
        pool_rewind(&run->scratch, taken.scratch);
    if (run->tx->kv.views.position != taken.views)
        gb_txn_rewind(run->tx, taken.views);
}

/* The arrays are in `memory`. After this, set `tx` and what else the statement needs, and begin and end each run.
 */
gb_status execution_prepare(execution *run, arena *memory, const step_calls *const *kinds, uint32_t step_count,
                            uint32_t slot_count, allowance *shared);
void execution_begin(execution *run);
void execution_end(execution *run);     /* keeps a little memory for the next run */
void execution_rest(execution *run);    /* frees that too, but for the routes; it may begin again */
void execution_release(execution *run); /* frees everything */

/* Once a step is finished it gets no more rows, so its state and its memory can go. */
void step_forget(execution *run, const step *finished);

#endif

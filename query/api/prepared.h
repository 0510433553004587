/* A gb_query from the inside: a statement that is parsed and bound when it is prepared, and planned when it runs.
 */
#ifndef QUERY_API_PREPARED_H
#define QUERY_API_PREPARED_H

#include "query/api/execute.h"
#include "query/api/lines.h"
#include "query/api/shared.h"
#include "query/bind/scope.h"

typedef struct compiled {
    arena memory;
    statement tree;
    mention_list mentions;

    /* Set by planning. */
    const gb_schema *schema; /* NULL until then */
    bool is_spent;           /* planning has begun, so the tree cannot be planned again */
    uint32_t disabled;
    program program;
    execution run;
    line_list lines;
    uint64_t checked_commit; /* when its premises last held */
    uint64_t checked_ns;
} compiled;

typedef struct bound_parameter {
    char *name;
    pool memory;
    bool has_value;
} bound_parameter;

struct gb_query {
    cached_statement cached;
    shared_state *shared;
    compiled compiled;
    bool writes;
    uint32_t parameter_count;
    bound_parameter *parameters;
    gb_value *values; /* of the parameters */
    uint32_t disabled;
    uint64_t timeout_ms;
    bool is_running;
    _Atomic bool is_cancelled;
};

/* Makes sure that the statement has a plan that suits the transaction's schema and counts. */
gb_status query_plan(gb_query *prepared, gb_txn *tx);

#endif

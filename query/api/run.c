/* Running a prepared statement: in the caller's transaction, or in one of its own. */
#include "base/clock.h"
#include "engine/graph/savepoint.h"
#include "query/api/commands.h"
#include "query/api/explain.h"
#include "query/api/messages.h"
#include "query/api/prepared.h"

typedef struct attempt {
    gb_query *prepared;
    gb_result *result;
    bool wants_rows;
    bool has_begun; /* it got past planning */
    uint64_t deadline_ns;
} attempt;

static gb_status receive_rows(void *context, const step *output, selection rows) {
    const attempt *const current = context;
    return result_add_rows(current->result, &current->prepared->compiled.run, output->reads, rows);
}

static gb_status execute_in(attempt *current, gb_txn *tx) {
    gb_query *const prepared = current->prepared;
    compiled *const ready = &prepared->compiled;
    execution *const run = &ready->run;
    run->tx = tx;
    run->parameters = prepared->values;
    run->may_write = prepared->writes;
    run->is_cancelled = &prepared->is_cancelled;
    run->timeout_ms = prepared->timeout_ms;
    run->deadline_ns = current->deadline_ns;
    run->is_profiling = ready->tree.mode == PROFILE_IT;
    current->has_begun = true;
    const bool gives_rows = current->wants_rows && ready->tree.query->columns.count > 0;
    TRY(execute(run, &ready->program, gives_rows ? receive_rows : NULL, current));
    for (uint32_t change = 0; change < CHANGE_KINDS; change++)
        result_set_change(current->result, (gb_change)change, run->changes[change]);
    return result_describe_entities(current->result, run);
}

static gb_status add_drawing(gb_result *result, const compiled *ready) {
    buffer text = {0};
    draw_plan(&text, &ready->tree, ready->program.plan, ready->tree.mode == PROFILE_IT ? ready->run.states : NULL);
    const gb_status status = result_set_plan(result, &text);
    buffer_free(&text);
    return status;
}

static gb_status run_in(gb_txn *tx, void *context) {
    attempt *const current = context;
    gb_query *const prepared = current->prepared;
    compiled *const ready = &prepared->compiled;
    error_clear();
    gb_result_free(current->result);
    current->result = NULL;
    TRY(query_plan(prepared, tx));
    TRY(result_create(prepared->shared, ready->tree.query->columns, &current->result));
    if (ready->tree.mode != EXPLAIN_IT)
        TRY(execute_in(current, tx));
    if (ready->tree.mode != RUN_IT)
        TRY(add_drawing(current->result, ready));
    drop_known_mentions(tx->schema, &ready->mentions);
    return warn_of_mentions(current->result, tx->schema, prepared->cached.text, ready->mentions);
}

static gb_status run_or_undo(gb_txn *tx, void *context) { return run_atomically(tx, run_in, context); }

static gb_status change_schema(attempt *current, gb_db *db, const gb_txn *tx) {
    const schema_command *const command = current->prepared->compiled.tree.command;
    bool has_changed;
    if (tx)
        return QUERY_FAIL(SEMANTIC_ERROR, "SchemaChangeInTransaction",
                          "a change to the schema is a transaction of its own, and cannot run inside another");
    TRY(result_create(current->prepared->shared, (item_list){0}, &current->result));
    current->has_begun = true;
    TRY(run_schema_command(db, command, &has_changed));
    result_set_change(current->result, command->drops ? GB_INDEXES_REMOVED : GB_INDEXES_ADDED, has_changed);
    return GB_OK;
}

static gb_status require_parameters(const gb_query *prepared) {
    for (uint32_t i = 0; prepared->compiled.tree.mode != EXPLAIN_IT && i < prepared->parameter_count; i++)
        if (!prepared->parameters[i].has_value)
            return QUERY_FAIL(PARAMETER_MISSING, "MissingParameter", "the parameter $%s has no value",
                              prepared->parameters[i].name);
    return GB_OK;
}

static gb_status run_statement(attempt *current, gb_txn *tx) {
    enum { MAX_TIMEOUT_MS = INT32_MAX };
    gb_query *const prepared = current->prepared;
    gb_db *const db = prepared->shared->db;
    if (!db)
        return FAIL(GB_MISUSE, "the statement's database has been closed");
    prefetch_lines(prepared->compiled.lines);
    TRY(tx ? gb_txn_status(tx) : db_require_usable(db));
    if (tx && tx->db != db)
        return FAIL(GB_MISUSE, "the transaction is of another database than the statement");
    TRY(require_parameters(prepared));
    if (prepared->timeout_ms)
        current->deadline_ns = clock_now_ns() + min_u64(prepared->timeout_ms, MAX_TIMEOUT_MS) * NS_PER_MS;
    if (prepared->compiled.tree.command)
        return change_schema(current, db, tx);
    if (!tx)
        return gb_txn_run(db, prepared->writes ? GB_TXN_SNAPSHOT : GB_TXN_READ_ONLY, run_in, current);
    return call_as_one(tx, prepared->writes ? run_or_undo : run_in, current);
}

gb_status gb_query_run(gb_query *prepared, gb_txn *tx, gb_result **result) {
    attempt current = {prepared, .wants_rows = result != NULL};
    error_clear();
    if (result)
        *result = NULL;
    if (!prepared || prepared->is_running)
        return report(
            FAIL(GB_MISUSE, prepared ? "the statement is running already" : "the argument `prepared` is NULL"),
            NULL, true);
    prepared->is_cancelled = false;
    prepared->is_running = true;
    const gb_status status = run_statement(&current, tx);
    prepared->is_running = false;
    if (status == GB_OK && result)
        *result = current.result;
    else
        gb_result_free(current.result);
    return report(status, prepared->cached.text, !current.has_begun);
}

gb_status gb_cypher(gb_db *db, const char *text, gb_result **result) {
    gb_query *prepared;
    if (result)
        *result = NULL;
    TRY(gb_query_prepare(db, text, &prepared));
    const gb_status status = gb_query_run(prepared, NULL, result);
    gb_query_free(prepared);
    return status;
}

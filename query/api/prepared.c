#include "query/api/prepared.h"

#include "base/clock.h"
#include "base/hash.h"
#include "query/api/messages.h"
#include "query/bind/bind.h"
#include "query/plan/estimates.h"
#include "query/run/foreign.h"

/* A larger statement has its values written out, and will hardly come again. */
enum { MAX_CACHED_BYTES = 256 << 10 };

static void compiled_free(compiled *old) {
    if (old->schema)
        execution_release(&old->run);
    arena_free(&old->memory);
    *old = (compiled){0};
}

static gb_status compile(const gb_query *prepared, compiled *made) {
    *made = (compiled){0};
    gb_status status = parse_statement(&made->memory, prepared->cached.text, &made->tree);
    if (status == GB_OK)
        status = bind_statement(&made->memory, &prepared->shared->routines, &made->tree, &made->mentions);
    if (status != GB_OK)
        compiled_free(made);
    return status;
}

/* ---- Planning ---- */

/* Counting takes as long as a small query, so it is done at most once a millisecond. */
static gb_status is_plan_good(gb_query *prepared, gb_txn *tx, bool *is_good) {
    compiled *const current = &prepared->compiled;
    *is_good = current->schema == tx->schema && current->disabled == prepared->disabled;
    if (!*is_good || (current->checked_commit == tx->kv.commit && !tx->kv.has_writes))
        return GB_OK;
    const uint64_t now_ns = clock_now_ns();
    if (now_ns - current->checked_ns < NS_PER_MS)
        return GB_OK;
    current->checked_commit = tx->kv.commit;
    current->checked_ns = now_ns;
    return premises_hold(tx, current->program.premises, is_good);
}

static gb_status plan_if_needed(gb_query *prepared, gb_txn *tx) {
    compiled *const current = &prepared->compiled;
    bool is_good;
    TRY(is_plan_good(prepared, tx, &is_good));
    if (is_good)
        return GB_OK;
    if (current->is_spent) {
        compiled fresh;
        TRY(compile(prepared, &fresh));
        compiled_free(current);
        *current = fresh;
    }
    current->is_spent = true;
    TRY(plan_statement(&current->memory, tx, prepared->disabled, &current->tree, &current->program));
    TRY(prepare_to_execute(&current->run, &current->memory, &current->program, &prepared->shared->allowance));
    TRY(list_plan_lines(&current->memory, &current->program, &current->run, &current->lines));
    current->schema = tx->schema;
    current->disabled = prepared->disabled;
    current->checked_commit = tx->kv.commit;
    return GB_OK;
}

/* The counts decide no answer, so no commit depends on them. */
gb_status query_plan(gb_query *prepared, gb_txn *tx) {
    const bool was_watching = tx->is_watching;
    tx->is_watching = false;
    const gb_status status = plan_if_needed(prepared, tx);
    tx->is_watching = was_watching;
    return status;
}

/* ---- Preparing and freeing ---- */

static void destroy(cached_statement *idle) {
    gb_query *const prepared = (gb_query *)idle;
    compiled_free(&prepared->compiled);
    for (uint32_t i = 0; i < prepared->parameter_count; i++)
        free(prepared->parameters[i].name);
    free(prepared->parameters);
    free(prepared->values);
    free(prepared->cached.text);
    free(prepared);
}

static gb_status fill(gb_query *made, const char *text, size_t length) {
    if (!(made->cached.text = strndup(text, length)))
        return FAIL_NO_MEMORY();
    TRY(compile(made, &made->compiled));
    const statement *const tree = &made->compiled.tree;
    made->writes = tree->command || (tree->query->writes && tree->mode != EXPLAIN_IT);
    made->parameters = calloc(tree->parameters.count + 1, sizeof *made->parameters);
    made->values = calloc(tree->parameters.count + 1, sizeof *made->values);
    if (!made->parameters || !made->values)
        return FAIL_NO_MEMORY();
    FOR_EACH (name, tree->parameters) {
        bound_parameter *const added = &made->parameters[made->parameter_count++];
        *added = (bound_parameter){strdup(*name), .memory.allowance = &made->shared->allowance};
        if (!added->name)
            return FAIL_NO_MEMORY();
    }
    return GB_OK;
}

static gb_status prepare(gb_db *db, const char *text, gb_query **prepared) {
    shared_state *shared;
    REQUIRE(prepared);
    *prepared = NULL;
    TRY(shared_state_of(db, &shared));
    REQUIRE(text);
    const size_t length = strnlen(text, GB_MAX_QUERY_BYTES + 1);
    const uint64_t hash = hash_bytes(text, length);
    gb_query *made = (gb_query *)statement_cache_take(shared, text, hash);
    if (!made) {
        if (!(made = calloc(1, sizeof *made)))
            return FAIL_NO_MEMORY();
        made->cached = (cached_statement){.hash = hash, .destroy = destroy};
        made->shared = shared;
        const gb_status status = fill(made, text, length);
        if (status != GB_OK) {
            destroy(&made->cached);
            return status;
        }
    }
    shared_state_hold(shared);
    *prepared = made;
    return GB_OK;
}

gb_status gb_query_prepare(gb_db *db, const char *text, gb_query **prepared) {
    error_clear();
    return report(prepare(db, text, prepared), text, true);
}

void gb_query_free(gb_query *prepared) {
    if (!prepared)
        return;
    shared_state *const shared = prepared->shared;
    for (uint32_t i = 0; i < prepared->parameter_count; i++) {
        pool_free(&prepared->parameters[i].memory);
        prepared->parameters[i].has_value = false;
    }
    if (prepared->compiled.schema)
        execution_rest(&prepared->compiled.run);
    prepared->disabled = 0;
    prepared->timeout_ms = 0;
    if (prepared->compiled.memory.position <= MAX_CACHED_BYTES)
        statement_cache_give(shared, &prepared->cached);
    else
        destroy(&prepared->cached);
    shared_state_release(shared);
}

/* ---- Settings ---- */

const char *gb_query_parameter(const gb_query *prepared, uint32_t position) {
    return prepared && position < prepared->parameter_count ? prepared->parameters[position].name : NULL;
}

static gb_status bind(gb_query *prepared, const char *name, gb_value value) {
    REQUIRE(prepared);
    REQUIRE(name);
    if (prepared->is_running)
        return FAIL(GB_MISUSE, "the statement is running");
    for (uint32_t i = 0; i < prepared->parameter_count; i++) {
        bound_parameter *const each = &prepared->parameters[i];
        if (strcmp(each->name, name) != 0)
            continue;
        pool_rewind(&each->memory, 0);
        const gb_status status =
            import_value(&each->memory, gb_db_schema(prepared->shared->db), value, &prepared->values[i]);
        each->has_value = status == GB_OK;
        return status == GB_OK ? GB_OK : FAIL_WITHIN(status, "$%s", name);
    }
    return GB_OK;
}

gb_status gb_query_bind(gb_query *prepared, const char *name, gb_value value) {
    error_clear();
    return report(bind(prepared, name, value), NULL, true);
}

bool gb_query_writes(const gb_query *prepared) { return prepared && prepared->writes; }

void gb_query_cancel(gb_query *prepared) {
    if (prepared)
        prepared->is_cancelled = true;
}

void gb_query_set_timeout(gb_query *prepared, uint64_t timeout_ms) {
    if (prepared)
        prepared->timeout_ms = timeout_ms;
}

void gb_query_disable(gb_query *prepared, uint32_t optimisations) {
    if (prepared)
        prepared->disabled = optimisations;
}

/* The steps that tell rows apart by their keys: DISTINCT, and aggregation. */
#include "query/run/groups.h"
#include "query/run/node_index.h"
#include "query/run/pair_set.h"
#include "query/run/steps/steps.h"

static void read_keys(const execution *run, const step *self, uint32_t row, gb_value *keys) {
    for (uint32_t i = 0; i < self->reads.count; i++)
        keys[i] = value_at(run, self->reads.items[i], row);
}

/* The column of the step's key; or one of nulls, unless it has exactly one. */
static column lone_key(const execution *run, const step *self) {
    static const gb_value null = {.type = GB_NULL};
    return self->reads.count == 1 ? run->columns[self->reads.items[0]] : constant_column(&null);
}

static gb_status expect_nodes(node_index *nodes, column keys, selection rows) {
    const gb_value first = *cell(keys, rows.rows[0]);
    return first.type == GB_NODE && keys.mask ? node_index_expect(nodes, gb_node_label(first.node), rows.count)
                                              : GB_OK;
}

/* ---- DISTINCT ---- */

/* A lone key that is a node goes in `nodes`, and any other in `others`. */
typedef struct distinction {
    node_index nodes;
    group_table others;
    uint32_t origin;
} distinction;

/* In a plan that runs for a batch, the rows of one origin say nothing about those of the next. */
static void forget_keys(execution *run, const step *self, distinction *seen) {
    pool *const memory = &state_of(run, self)->lent;
    node_index_clear(&seen->nodes);
    if (seen->others.count > 0)
        pool_rewind(memory, 0);
    seen->others = (group_table){memory, .key_count = self->reads.count};
}

static gb_status push_distinct(execution *run, const step *self, selection rows) {
    distinction *seen;
    gb_value *keys;
    uint16_t *kept;
    uint32_t count = 0;
    STEP_STATE(run, self, seen);
    if (!seen->nodes.memory) {
        node_index_start(&seen->nodes, &state_of(run, self)->kept, run->tx, 0);
        forget_keys(run, self, seen);
    }
    POOL_NEW(&run->scratch, keys, self->reads.count);
    POOL_NEW(&run->scratch, kept, rows.count);
    const column lone = lone_key(run, self);
    TRY(expect_nodes(&seen->nodes, lone, rows));
    for (uint32_t i = 0; i < rows.count; i++) {
        const uint32_t row = kept[count] = rows.rows[i], origin = origin_of(run, self->plan, row, 0);
        if (UNLIKELY(origin != seen->origin))
            forget_keys(run, self, seen);
        seen->origin = origin;
        if (cell(lone, row)->type == GB_NODE) {
            const uint32_t known = seen->nodes.count;
            uint32_t position;
            TRY(node_index_add(&seen->nodes, cell(lone, row)->node, &position));
            count += position == known;
        } else {
            group *entry;
            bool is_new;
            read_keys(run, self, row, keys);
            TRY(groups_add(&seen->others, keys, &entry, &is_new));
            count += is_new;
        }
    }
    return count > 0 ? push_next(run, self, (selection){kept, count}) : GB_OK;
}
const step_calls distinct_step = {.push = push_distinct};

/* ---- Aggregation. Each group's entry has the aggregates' states, one after another. ---- */

typedef struct aggregation {
    group_table groups;
    node_index by_node;  /* for a lone key that is a node: its group's states */
    group_table seen;    /* for DISTINCT aggregates: pairs of a state's address and a value that it was given */
    pair_set seen_nodes; /* the same, for the values that are nodes */
} aggregation;

static gb_status open_aggregation(execution *run, const step *self, aggregation **opened) {
    STEP_STATE(run, self, *opened);
    if ((*opened)->groups.memory)
        return GB_OK;
    (*opened)->groups = (group_table){&state_of(run, self)->kept, .key_count = self->reads.count};
    (*opened)->seen = (group_table){&state_of(run, self)->kept, .key_count = 2};
    node_index_start(&(*opened)->by_node, &state_of(run, self)->kept, run->tx, sizeof(uint8_t *));
    FOR_EACH (each, self->values)
        (*opened)->groups.extra_bytes += (*each)->aggregator->state_bytes;
    return GB_OK;
}

/* Rows that came from one row often have its keys, and follow one another. */
static bool repeats_keys(const execution *run, const step *self, uint32_t row, const gb_value *keys) {
    for (uint32_t i = 0; i < self->reads.count; i++) {
        const gb_value key = value_at(run, self->reads.items[i], row);
        if (key.type != keys[i].type || key.length != keys[i].length || key.integer != keys[i].integer)
            return false;
    }
    return true;
}

static inline gb_status find_node_group(aggregation *all, const gb_value *key, uint8_t **states) {
    const uint32_t known = all->by_node.count;
    uint32_t position;
    group *entry;
    TRY(node_index_add(&all->by_node, key->node, &position));
    uint8_t **const found = node_extra(&all->by_node, position);
    if (position == known) {
        TRY(groups_append(&all->groups, key, &entry));
        *found = group_extra(&all->groups, entry);
    }
    *states = *found;
    return GB_OK;
}

static gb_status find_hashed_group(aggregation *all, const gb_value *keys, uint8_t **states) {
    group *entry;
    bool is_new;
    TRY(groups_add(&all->groups, keys, &entry, &is_new));
    *states = group_extra(&all->groups, entry);
    return GB_OK;
}

static gb_status find_groups(execution *run, const step *self, aggregation *all, selection rows, uint8_t **states) {
    const column lone = lone_key(run, self);
    uint32_t masks = 0;
    uint8_t *hashed = NULL; /* the states of `keys` */
    gb_value *keys;
    FOR_EACH (key, self->reads)
        masks |= run->columns[*key].mask;
    POOL_NEW(&run->scratch, keys, self->reads.count);
    TRY(expect_nodes(&all->by_node, lone, rows));
    for (uint32_t i = 0; i < (masks ? rows.count : 1); i++) {
        if (cell(lone, rows.rows[i])->type == GB_NODE) {
            TRY(find_node_group(all, cell(lone, rows.rows[i]), &states[i]));
            continue;
        }
        if (!hashed || !repeats_keys(run, self, rows.rows[i], keys)) {
            read_keys(run, self, rows.rows[i], keys);
            TRY(find_hashed_group(all, keys, &hashed));
        }
        states[i] = hashed;
    }
    for (uint32_t i = 1; !masks && i < rows.count; i++)
        states[i] = states[0];
    return GB_OK;
}

/* Narrows the batch to the values that their states have not had yet. */
static gb_status drop_repeats(execution *run, aggregation *all, aggregate_batch *batch) {
    uint8_t **states;
    uint16_t *rows;
    uint32_t count = 0;
    POOL_NEW(&run->scratch, states, batch->count);
    POOL_NEW(&run->scratch, rows, batch->count);
    TRY(pair_set_reserve(&all->seen_nodes, all->groups.memory, batch->count));
    for (uint32_t i = 0; i < batch->count; i++) {
        const uint8_t *const state = (states[count] = batch->states[i]) + batch->offset;
        const gb_value value = batch->values[(rows[count] = batch->rows[i]) & batch->mask];
        bool is_new = value.type == GB_NODE && pair_set_add(&all->seen_nodes, state, value.node);
        group *entry;
        if (value.type != GB_NODE && value.type != GB_NULL)
            TRY(groups_add(&all->seen, (gb_value[]){gb_int((int64_t)(intptr_t)state), value}, &entry, &is_new));
        count += is_new;
    }
    batch->states = states;
    batch->rows = rows;
    batch->count = count;
    return GB_OK;
}

static gb_status add_values(execution *run, aggregation *all, const expr *call, selection rows,
                            uint8_t *const *states, uint32_t offset) {
    static const gb_value any = {.type = GB_BOOL};
    const aggregate *const callee = call->aggregator;
    column *arguments;
    TRY(evaluate_each(run, call->operands, rows, &arguments));
    const column first = call->has_star ? constant_column(&any) : arguments[0];
    aggregate_batch batch = {states, offset, first.values, first.mask, rows.rows, rows.count};
    if (call->is_distinct)
        TRY(drop_repeats(run, all, &batch));
    if (callee->add_all)
        return error_at(callee->add_all(batch, all->groups.memory), call->place);
    for (uint32_t i = 0; i < batch.count; i++) {
        const gb_value values[] = {*cell(first, batch.rows[i]),
                                   *cell(arguments[call->operands.count - 1], batch.rows[i])};
        if (values[0].type != GB_NULL)
            TRY(error_at(callee->add(batch.states[i] + offset, all->groups.memory, values), call->place));
    }
    return GB_OK;
}

static gb_status push_aggregate(execution *run, const step *self, selection rows) {
    aggregation *all;
    uint8_t **states;
    uint32_t offset = 0;
    TRY(open_aggregation(run, self, &all));
    POOL_NEW(&run->scratch, states, rows.count);
    TRY(find_groups(run, self, all, rows, states));
    FOR_EACH (each, self->values) {
        TRY(add_values(run, all, *each, rows, states, offset));
        offset += (*each)->aggregator->state_bytes;
    }
    return GB_OK;
}

static gb_status merge_aggregate(execution *run, const step *self, void *state) {
    const aggregation *const other = state;
    aggregation *all;
    TRY(open_aggregation(run, self, &all));
    for (group *theirs = other->groups.first; theirs; theirs = theirs->next) {
        const uint8_t *added = group_extra(&other->groups, theirs);
        uint8_t *states = NULL;
        TRY(self->reads.count == 1 && theirs->keys[0].type == GB_NODE
                ? find_node_group(all, theirs->keys, &states)
                : find_hashed_group(all, theirs->keys, &states));
        FOR_EACH (each, self->values) {
            TRY(error_at((*each)->aggregator->merge(states, all->groups.memory, added), (*each)->place));
            states += (*each)->aggregator->state_bytes;
            added += (*each)->aggregator->state_bytes;
        }
        TRY(run_tick(run));
    }
    return GB_OK;
}

static gb_status emit_group(emitter *out, aggregation *all, group *entry) {
    const step *const self = out->self;
    uint8_t *state = group_extra(&all->groups, entry);
    for (uint32_t i = 0; i < self->reads.count; i++)
        *emitted(out, i) = entry->keys[i];
    for (uint32_t i = 0; i < self->values.count; i++) {
        const expr *const call = self->values.items[i];
        TRY(error_at(call->aggregator->finish(state, all->groups.memory, emitted(out, self->reads.count + i)),
                     call->place));
        state += call->aggregator->state_bytes;
    }
    return emit(out, 0);
}

static gb_status finish_aggregate(execution *run, const step *self) {
    slot_list slots = {.count = self->reads.count + self->defines.count};
    aggregation *all;
    emitter out;
    group *entry;
    bool is_new;
    TRY(open_aggregation(run, self, &all));
    if (self->reads.count == 0)
        TRY(groups_add(&all->groups, NULL, &entry, &is_new));
    POOL_NEW(&run->scratch, slots.items, slots.count);
    copy_bytes(slots.items, self->reads.items, self->reads.count * sizeof(slot));
    copy_bytes(slots.items + self->reads.count, self->defines.items, self->defines.count * sizeof(slot));
    TRY(emitter_start_counted(&out, run, self, slots, all->groups.count + all->by_node.count));
    for (entry = all->groups.first; entry; entry = entry->next)
        TRY(emit_group(&out, all, entry));
    return emitter_flush(&out);
}
const step_calls aggregate_step = {push_aggregate, finish_aggregate, merge_aggregate};

/* The step that takes a census. README.md gives the method. */
#include <math.h>

#include "query/run/census/network.h"
#include "query/run/census/terms.h"
#include "query/run/entities.h"
#include "query/run/steps/steps.h"

enum { MAX_PLACEMENTS = 256, MAX_TABLES_TRIED = 1 << 16 };
static const ways MAX_EXACT_WAYS = 0x1p53;

/* What a vertex's labels and branches make of the nodes of one table. */
typedef struct known_weights {
    const census_vertex *vertex;
    gb_label table;
    const ways *weights;
    struct known_weights *next;
} known_weights;

typedef struct taking {
    edge_reader reader;
    bool may_share;
    known_weights *known;
} taking;

/* The sum of the terms of one census so far. */
typedef struct tally {
    placement placed;
    gb_label root_table; /* the only one that is wanted; or GB_NONE */
    ways **by_table;     /* with a root: the count of each node; NULL for a table with no term yet */
    ways total;
    ways magnitude; /* the total, had no term been negative */
    placement *placements;
    uint32_t placement_count;
    uint32_t tables_tried;
} tally;

static gb_status take_census(taking *job, const census *shape, gb_label root_table, tally *sum);

/* ---- Weights of vertices ---- */

static gb_status weigh_by_labels(taking *job, const label_test *test, gb_label table, ways **weights) {
    execution *const run = job->reader.run;
    const checkpoint before = checkpoint_take(run);
    STORE_NEW(job->reader.memory, *weights, job->reader.table_sizes[table]);
    for (uint32_t number = 0; number < job->reader.table_sizes[table]; number++) {
        const gb_node node = gb_node_at(table, number);
        (*weights)[number] = gb_node_exists(run->tx, node) && node_passes(run, test, node);
        checkpoint_restore(run, before);
        TRY(run_tick(run));
    }
    return GB_OK;
}

static gb_status weigh_by_branch(taking *job, const census_branch *branch, gb_label table, ways **weights) {
    const uint32_t size = job->reader.table_sizes[table];
    tally sum;
    TRY(take_census(job, branch->shape, table, &sum));
    if (!sum.by_table[table])
        STORE_NEW(job->reader.memory, sum.by_table[table], size);
    ways *const counts = *weights = sum.by_table[table];
    if (branch->role == IS_OPTIONAL)
        for (uint32_t node = 0; node < size; node++)
            counts[node] = counts[node] > 1 ? counts[node] : 1;
    else
        for (uint32_t node = 0; node < size; node++)
            counts[node] = (counts[node] > 0) == (branch->role == MUST_EXIST);
    return GB_OK;
}

static gb_status weigh_vertex(taking *job, const census_vertex *vertex, gb_label table, const ways **weights) {
    network alone = {.in.memory = job->reader.memory, .sizes = {job->reader.table_sizes[table]}};
    known_weights *known = job->known;
    ways *factors;
    while (known && (known->vertex != vertex || known->table != table))
        known = known->next;
    if (known) {
        *weights = known->weights;
        return GB_OK;
    }
    FOR_EACH (test, vertex->labels) {
        if (table_verdict(job->reader.run, *test, table) == ALL_PASS)
            continue;
        TRY(weigh_by_labels(job, *test, table, &factors));
        TRY(network_weigh(&alone, 0, factors));
    }
    FOR_EACH (branch, vertex->branches) {
        TRY(weigh_by_branch(job, branch, table, &factors));
        TRY(network_weigh(&alone, 0, factors));
    }
    STORE_NEW(job->reader.memory, known, 1);
    *known = (known_weights){vertex, table, *weights = alone.weights[0], job->known};
    job->known = known;
    return GB_OK;
}

/* ---- Terms ---- */

static gb_status build_network(taking *job, const placement *placed, const term *each, store *memory,
                               network *net) {
    const census *const shape = placed->shape;
    const ways *factors;
    *net = (network){{job->reader.run, memory, job->may_share},
                     1,
                     .root = shape->root == GB_NONE ? GB_NONE : each->same_vertex[shape->root]};
    for (uint32_t vertex = 0; vertex < shape->vertices.count; vertex++) {
        net->vertices |= 1U << each->same_vertex[vertex];
        net->sizes[vertex] = job->reader.table_sizes[placed->tables[vertex]];
        TRY(weigh_vertex(job, &shape->vertices.items[vertex], placed->tables[vertex], &factors));
        TRY(network_weigh(net, each->same_vertex[vertex], factors));
    }
    for (uint32_t arc = 0; arc < shape->arcs.count; arc++) {
        const uint8_t *const ends = each->ends[arc];
        if (each->types[arc] != 0 && ends[0] == ends[1]) {
            TRY(edge_set_read_loops(&job->reader, term_edges(placed, each, arc), &factors));
            TRY(network_weigh(net, ends[0], factors));
        } else if (each->types[arc] != 0) {
            tie *const added = &net->ties[net->tie_count++];
            *added = (tie){.ends = {ends[0], ends[1]}};
            TRY(edge_set_read(&job->reader, term_edges(placed, each, arc), &added->pairs));
        }
    }
    return GB_OK;
}

static gb_status add_term_to(taking *job, const placement *placed, const term *each, store *memory, tally *sum) {
    network net;
    ways matches = 1;
    TRY(build_network(job, placed, each, memory, &net));
    TRY(network_reduce(&net));
    const ways factor = net.factor * (ways)each->coefficient;
    if (net.root != GB_NONE) {
        ways **const counts = &sum->by_table[placed->tables[net.root]];
        if (!*counts)
            STORE_NEW(job->reader.memory, *counts, net.sizes[net.root]);
        matches = 0;
        for (uint32_t node = 0; node < net.sizes[net.root]; node++) {
            (*counts)[node] += factor * net.weights[net.root][node];
            matches += net.weights[net.root][node];
        }
    }
    sum->total += factor * matches;
    sum->magnitude += fabs(factor * matches);
    return sum->magnitude < MAX_EXACT_WAYS ? GB_OK : DECLINED;
}

static gb_status add_placement_to(taking *job, const placement *placed, tally *sum) {
    execution *const run = job->reader.run;
    const checkpoint before_terms = checkpoint_take(run);
    term *terms;
    uint32_t count;
    TRY(list_terms(&job->reader, placed, &terms, &count));
    for (const term *each = terms; each < terms + count; each++) {
        store memory = {.small.allowance = run->scratch.allowance};
        const gb_status status = each->coefficient != 0 ? add_term_to(job, placed, each, &memory, sum) : GB_OK;
        store_free(&memory);
        TRY(status);
    }
    checkpoint_restore(run, before_terms);
    return GB_OK;
}

/* ---- Placing vertices in tables ---- */

/* Whether the vertex can be in the table that it has been given, beside the vertices before it. */
static gb_status try_table(taking *job, placement *placed, uint32_t vertex, bool *fits) {
    const census *const shape = placed->shape;
    *fits = job->reader.table_sizes[placed->tables[vertex]] > 0;
    FOR_EACH (test, shape->vertices.items[vertex].labels)
        *fits = *fits && table_verdict(job->reader.run, *test, placed->tables[vertex]) != NONE_PASS;
    for (uint32_t arc = 0; *fits && arc < shape->arcs.count; arc++) {
        const census_arc *const each = &shape->arcs.items[arc];
        if (max_u64(each->ends[0], each->ends[1]) != vertex)
            continue;
        edge_set edges = {
            0, {placed->tables[each->ends[0]], placed->tables[each->ends[1]]}, each->points_either_way, false};
        TRY(edge_set_choose_types(&job->reader, each->types, &edges));
        placed->types[arc] = edges.types;
        *fits = edges.types != 0 || each->role == MUST_NOT_EXIST;
    }
    return GB_OK;
}

static gb_status place_from(taking *job, uint32_t vertex, tally *sum) {
    const census *const shape = sum->placed.shape;
    if (vertex == shape->vertices.count) {
        if (sum->placement_count == MAX_PLACEMENTS)
            return DECLINED;
        sum->placements[sum->placement_count++] = sum->placed;
        return GB_OK;
    }
    for (gb_label table = 0; table < job->reader.table_count; table++) {
        bool fits;
        if (vertex == shape->root && sum->root_table != GB_NONE && table != sum->root_table)
            continue;
        sum->placed.tables[vertex] = table;
        TRY(++sum->tables_tried <= MAX_TABLES_TRIED ? try_table(job, &sum->placed, vertex, &fits) : DECLINED);
        if (fits)
            TRY(place_from(job, vertex + 1, sum));
    }
    return GB_OK;
}

static gb_status take_census(taking *job, const census *shape, gb_label root_table, tally *sum) {
    *sum = (tally){.placed.shape = shape, .root_table = root_table};
    STORE_NEW(job->reader.memory, sum->by_table, (size_t)job->reader.table_count + 1);
    POOL_NEW(&job->reader.run->scratch, sum->placements, MAX_PLACEMENTS);
    TRY(place_from(job, 0, sum));
    for (uint32_t i = 0; i < sum->placement_count; i++)
        TRY(add_placement_to(job, &sum->placements[i], sum));
    return gb_txn_status(job->reader.run->tx);
}

/* ---- The step ---- */

static gb_status emit_counts(emitter *out, const edge_reader *reader, const tally *sum, uint32_t parent) {
    if (sum->placed.shape->root == GB_NONE) {
        *emitted(out, 0) = gb_int((int64_t)sum->total);
        return sum->total > 0 ? emit(out, parent) : GB_OK;
    }
    for (gb_label table = 0; table < reader->table_count; table++) {
        for (uint32_t number = 0; sum->by_table[table] && number < reader->table_sizes[table]; number++) {
            if (sum->by_table[table][number] == 0)
                continue;
            *emitted(out, 0) = gb_int((int64_t)sum->by_table[table][number]);
            *emitted(out, 1) = node_value(gb_node_at(table, number));
            TRY(emit(out, parent));
            TRY(run_tick(reader->run));
        }
    }
    return GB_OK;
}

/* The subplan's columns are the step's own. */
static gb_status pass_on(void *context, const step *output, selection rows) {
    emitter *const out = context;
    for (uint32_t i = 0; i < rows.count; i++)
        TRY(emit_copies(out, output->reads, rows.rows[i], 0));
    return GB_OK;
}

/* A transaction that is not plain has writes of its own, no one snapshot, or a commit that would depend on every
 * list. It returns DECLINED only if it has emitted nothing. */
static gb_status emit_census(emitter *out, store *memory, uint32_t parent) {
    execution *const run = out->run;
    const checkpoint before = checkpoint_take(run);
    taking job = {.may_share = out->self->census->may_share};
    tally sum;
    gb_status status = run->tx->is_plain ? edge_reader_start(&job.reader, run, memory) : DECLINED;
    if (status == GB_OK)
        status = take_census(&job, out->self->census, GB_NONE, &sum);
    checkpoint_restore(run, before);
    if (status != GB_OK)
        return status == GB_NO_MEMORY && run->tx->is_plain ? DECLINED : status;
    return emit_counts(out, &job.reader, &sum, parent);
}

static gb_status push_census(execution *run, const step *self, selection rows) {
    store memory = {.small.allowance = run->scratch.allowance};
    emitter out;
    TRY(emitter_start(&out, run, self, self->defines, rows));
    const gb_status status = emit_census(&out, &memory, rows.rows[0]);
    store_free(&memory);
    TRY(status == DECLINED ? run_plan(run, self->subplans.items[0], rows.rows[0], pass_on, &out) : status);
    return emitter_flush(&out);
}
const step_calls census_step = {.push = push_census};

/* Writes a bulk load's table files.
 *
 * A *task* writes one range of keys: some of a label's records, an index, one side of an edge type, a type's
 * edge records, or the keys of guests. A *run* is a sequence of tasks that are adjacent in key order, which one
 * thread writes to the same table files. Small tasks share a run, so the number of files depends on the size of the
 * data, and not on the number of labels and edge types. The longest runs start first.
 *
 * After a fault, only the tasks that can find more faults are run, and nothing is written. */
#include "base/assert.h"
#include "base/parallel.h"
#include "engine/bulk/batch.h"
#include "engine/bulk/commit.h"
#include "engine/bulk/guests.h"
#include "engine/bulk/indexes.h"
#include "engine/bulk/lists.h"
#include "engine/bulk/records.h"
#include "engine/format/counts.h"
#include "engine/format/index_keys.h"

#define RECORD_TASK_BYTES (48 * MIB)

/* Tasks share a run up to 1/n of the whole load's weight, which gives at most about 2n runs. n is the larger of
 * MIN_SHARES and SHARES_PER_THREAD for each thread, so that the threads finish together. */
enum { MIN_SHARES = 32, SHARES_PER_THREAD = 2 };
enum { MIN_SHARE_WEIGHT = 1 << 16 }; /* less work is not worth a file of its own */

typedef enum task_kind {
    TASK_RECORDS,
    TASK_INDEX,
    TASK_LISTS,
    TASK_EDGE_RECORDS,
    TASK_GUESTS,
    TASK_SCHEMA,
    TASK_COUNTS
} task_kind;

typedef struct write_task {
    task_kind kind;
    short_key start;       /* no key of the task is lower, and every key of an earlier task is */
    uint64_t weight;       /* an estimate of its time, in list entries */
    uint64_t record_bytes; /* of the nodes that it writes */
    uint32_t subject;      /* a label or edge type */
    const index_info *index;
    const side_info *side;
    size_t first_batch, end_batch;
} write_task;

typedef struct task_run {
    size_t first_task, end_task;
    uint64_t weight, record_bytes; /* summed over its tasks */
} task_run;

typedef struct write_plan {
    bulk *graph;
    bool only_checks;
    VECTOR(write_task) tasks;
    VECTOR(task_run) runs;
} write_plan;

/* ---- Planning tasks ---- */

/* A label with list items is one task, since its items are sorted together. */
static gb_status plan_records(write_plan *plan, gb_label label) {
    const bulk_label *const nodes = &plan->graph->labels[label];
    write_task task = {.kind = TASK_RECORDS, .subject = label};
    while (task.end_batch < nodes->batches.count) {
        const bulk_batch *const batch = nodes->batches.items[task.end_batch++];
        task.record_bytes += batch->extra_bytes;
        task.weight += batch->count * RECORD_WEIGHT;
        if (task.end_batch == nodes->batches.count ||
            (task.record_bytes >= RECORD_TASK_BYTES && nodes->items.count == 0)) {
            task.start = table_key(label, nodes->batches.items[task.first_batch]->first);
            TRY(VECTOR_PUSH(&plan->tasks, task));
            task.first_batch = task.end_batch;
            task.record_bytes = task.weight = 0;
        }
    }
    return GB_OK;
}

static gb_status plan_label(write_plan *plan, gb_label label) {
    bulk_label *const nodes = &plan->graph->labels[label];
    if (!plan->only_checks)
        TRY(plan_records(plan, label));
    for (size_t i = 0; nodes->has_new && i < nodes->info->indexes.count; i++) {
        const index_info *const index = &SHARED_AT(&nodes->info->indexes, i);
        const write_task task = {.kind = TASK_INDEX,
                                 .start = index_prefix(index->id, (index->flags & GB_UNIQUE) != 0),
                                 .weight = (nodes->count - nodes->stored_count + nodes->guests) * INDEX_WEIGHT,
                                 .index = index};
        if (!plan->only_checks || (index->flags & (GB_UNIQUE | GB_KEY)) == GB_UNIQUE)
            TRY(VECTOR_PUSH(&plan->tasks, task));
        nodes->unwritten_indexes++;
    }
    return GB_OK;
}

static gb_status plan_type(write_plan *plan, gb_edge_type type) {
    const bulk_type *const edges = &plan->graph->types[type];
    const size_t sides = edges->info->flags & GB_UNDIRECTED ? 1 : 2;
    for (const side_info *side = edges->info->sides; side < edges->info->sides + sides; side++) {
        const write_task task = {.kind = TASK_LISTS,
                                 .start = table_key(side->table, 0),
                                 .weight = lists_max_entries(plan->graph, side),
                                 .side = side};
        if (side->kind == SIDE_LIST && task.weight > 0 && lists_are_changed(plan->graph, side) &&
            (!plan->only_checks || lists_find_faults(plan->graph, side)))
            TRY(VECTOR_PUSH(&plan->tasks, task));
    }
    const write_task records = {.kind = TASK_EDGE_RECORDS,
                                .start = edge_key(type, 0, 0),
                                .weight = batches_count(&edges->batches) * RECORD_WEIGHT,
                                .subject = type};
    if (edges->info->has_records && edges->has_new && !plan->only_checks)
        TRY(VECTOR_PUSH(&plan->tasks, records));
    return GB_OK;
}

static gb_status plan_tasks(write_plan *plan) {
    const gb_schema *const schema = plan->graph->schema;
    for (gb_label label = 0; label < schema->labels.count; label++)
        TRY(plan_label(plan, label));
    for (gb_edge_type type = 0; type < schema->edges.count; type++)
        if (schema_edge(schema, type))
            TRY(plan_type(plan, type));
    if (plan->only_checks)
        return GB_OK;
    write_task guests = {.kind = TASK_GUESTS, .start = tag_key(KEY_GUEST)};
    for (gb_label label = 0; label < schema->labels.count; label++)
        guests.weight += plan->graph->labels[label].guests * INDEX_WEIGHT;
    if (plan->graph->has_new_guests)
        TRY(VECTOR_PUSH(&plan->tasks, guests));
    if (plan->graph->new_schema && !plan->graph->settings.is_draft)
        TRY(VECTOR_PUSH(&plan->tasks, (write_task){.kind = TASK_SCHEMA, .start = tag_key(KEY_ADDITION)}));
    return VECTOR_PUSH(&plan->tasks, (write_task){.kind = TASK_COUNTS, .start = tag_key(KEY_COUNTS)});
}

/* ---- Grouping tasks into runs ---- */

static int by_start(const void *left, const void *right) {
    return slice_compare(key_slice(&((const write_task *)left)->start),
                         key_slice(&((const write_task *)right)->start));
}

static int by_falling_weight(const void *left, const void *right) {
    const uint64_t a = ((const task_run *)left)->weight;
    const uint64_t b = ((const task_run *)right)->weight;
    return (a < b) - (a > b);
}

/* A run keeps to one key tag. Otherwise its files could span the notes, which are in files of their own, or the
 * schema, and overlapping files must be refused or rewritten. */
static bool can_join(const write_plan *plan, const task_run *run, const write_task *task, uint64_t max_weight) {
    return plan->tasks.items[run->first_task].start.bytes[0] == task->start.bytes[0] &&
           run->weight + task->weight <= max_weight && run->record_bytes + task->record_bytes <= RECORD_TASK_BYTES;
}

static gb_status plan_runs(write_plan *plan, uint64_t total_weight) {
    const uint64_t shares = max_u64(MIN_SHARES, (uint64_t)SHARES_PER_THREAD * plan->graph->threads);
    const uint64_t max_weight = max_u64(total_weight / shares, MIN_SHARE_WEIGHT);
    VECTOR_SORT(&plan->tasks, by_start);
    for (size_t i = 0; i < plan->tasks.count; i++) {
        const write_task *const task = &plan->tasks.items[i];
        if (i == 0 || !can_join(plan, &plan->runs.items[plan->runs.count - 1], task, max_weight))
            TRY(VECTOR_PUSH(&plan->runs, (task_run){.first_task = i}));
        task_run *const run = &plan->runs.items[plan->runs.count - 1];
        run->end_task = i + 1;
        run->weight += task->weight;
        run->record_bytes += task->record_bytes;
    }
    VECTOR_SORT(&plan->runs, by_falling_weight);
    return GB_OK;
}

/* ---- Writing ---- */

static void add_unless_zero(buffer *terms, uint32_t counter, uint64_t amount) {
    if (amount > 0)
        counts_add(terms, counter, (int64_t)amount);
}

/* The one key replaces all the counters. */
static gb_status write_counts(const bulk *graph, ingest_run *run) {
    buffer terms = {0};
    for (gb_label label = 0; label < graph->schema->labels.count; label++) {
        counts_add(&terms, label, (int64_t)bulk_node_count(graph, label));
        add_unless_zero(&terms, guest_counter(label), graph->labels[label].guests);
        add_unless_zero(&terms, leaver_counter(label), graph->labels[label].leavers);
    }
    for (gb_edge_type type = 0; type < graph->schema->edges.count; type++) {
        counts_add(&terms, edge_counter(type), (int64_t)bulk_edge_count(graph, type));
        add_unless_zero(&terms, serial_counter(type), graph->types[type].next_serial);
    }
    const short_key key = tag_key(KEY_COUNTS);
    const gb_status status =
        terms.failed ? FAIL_NO_MEMORY() : ingest_put(run, key_slice(&key), buffer_slice(&terms));
    buffer_free(&terms);
    return status;
}

static gb_status run_task(const write_plan *plan, const write_task *task, ingest_run *run) {
    bulk *const graph = plan->graph;
    switch (task->kind) {
    case TASK_RECORDS:
        return records_write(graph, task->subject, task->first_batch, task->end_batch, run);
    case TASK_INDEX:
        TRY(index_write(graph, task->index, plan->only_checks ? NULL : run));
        graph->labels[task->index->label].unwritten_indexes--;
        return GB_OK;
    case TASK_LISTS:
        return lists_write(graph, task->side, plan->only_checks ? NULL : run);
    case TASK_EDGE_RECORDS:
        TRY(edge_records_write(graph, task->subject, run));
        return bulk_advance(graph, task->weight);
    case TASK_GUESTS:
        TRY(guests_write(graph, run));
        return bulk_advance(graph, task->weight);
    case TASK_SCHEMA:
        return commit_write_schema(graph, run);
    case TASK_COUNTS:
        break;
    }
    return write_counts(graph, run);
}

static gb_status write_run(void *context, size_t position, uint32_t worker) {
    (void)worker;
    const write_plan *const plan = context;
    const task_run *const tasks = &plan->runs.items[position];
    ingest_run run = {.files = plan->graph->files};
    gb_status status = GB_OK;
    for (size_t i = tasks->first_task; status == GB_OK && i < tasks->end_task; i++) {
        ASSERT(i == 0 || by_start(&plan->tasks.items[i - 1], &plan->tasks.items[i]) < 0);
        status = run_task(plan, &plan->tasks.items[i], &run);
    }
    return ingest_run_close(&run, status);
}

static gb_status count_links(void *context, size_t type, uint32_t worker) {
    (void)worker;
    bulk_type *const edges = &((bulk *)context)->types[type];
    if (!type_is_link(edges->info) || !edges->is_adopted)
        return GB_OK;
    uint64_t count = 0;
    for (uint32_t owner = 0; owner < edges->links.size / sizeof(uint32_t); owner++)
        count += bulk_follow(&edges->links, owner) != GB_NONE;
    edges->count = count;
    return GB_OK;
}

static gb_status plan_and_run(write_plan *plan) {
    bulk *const graph = plan->graph;
    TRY(parallel_for(graph->schema->edges.count, graph->threads, count_links, graph));
    if (!plan->only_checks)
        TRY(commit_choose_schema(graph));
    TRY(plan_tasks(plan));
    uint64_t total = 0;
    for (size_t i = 0; i < plan->tasks.count; i++)
        total += plan->tasks.items[i].weight;
    TRY(plan_runs(plan, total));
    bulk_start_stage(graph, plan->only_checks ? "looking for more faults" : "writing tables", total);
    TRY(parallel_for(plan->runs.count, graph->threads, write_run, plan));
    return pool_status(graph->pool);
}

gb_status bulk_write(bulk *graph) {
    write_plan plan = {.graph = graph, .only_checks = graph->has_faults};
    const gb_status status = plan_and_run(&plan);
    VECTOR_FREE(&plan.tasks);
    VECTOR_FREE(&plan.runs);
    return status;
}

gb_status bulk_put_note(bulk *graph, const char *name, slice data) {
    buffer key = {0};
    buffer_printf(&key, "%c%s", KEY_NOTE, name);
    ingest_run run = {.files = graph->files};
    const gb_status status = key.failed ? FAIL_NO_MEMORY() : ingest_put(&run, buffer_slice(&key), data);
    buffer_free(&key);
    return ingest_run_close(&run, status);
}

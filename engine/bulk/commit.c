#include "engine/bulk/commit.h"

#include "engine/bulk/batch.h"
#include "engine/bulk/lists.h"
#include "engine/cache/cache.h"
#include "engine/cache/key_cache.h"
#include "engine/db/change.h"
#include "engine/db/transactions.h"
#include "engine/schema/learn.h"

/* Up to this many new edges of a type, the cache forgets only the lists at their ends. */
enum { MAX_EDGES_FORGOTTEN_SINGLY = 1 << 16 };

/* ---- The schema ---- */

/* Keeping the old schema where it will do keeps the plans of queries, and the memory of one more schema. */
gb_status commit_choose_schema(bulk *graph) {
    const gb_schema *const present = gb_db_schema(graph->db);
    char *before = NULL, *after = NULL;
    gb_status status = gb_schema_to_json(present, &before);
    if (status == GB_OK)
        status = gb_schema_to_json(graph->schema, &after);
    if (status == GB_OK && (strcmp(before, after) != 0 || !additions_are_stored(present)))
        status = gb_schema_copy(graph->schema, &graph->new_schema);
    free(before);
    free(after);
    return status == GB_OK ? VECTOR_RESERVE(&graph->db->schemas, 1) : status;
}

gb_status commit_write_schema(const bulk *graph, ingest_run *run) {
    for (uint32_t position = 0, count = additions_count(gb_db_schema(graph->db)); position < count; position++) {
        const short_key key = addition_key(position);
        TRY(ingest_delete(run, key_slice(&key)));
    }
    const short_key key = tag_key(KEY_SCHEMA);
    char *json;
    TRY(schema_format_stored(graph->new_schema, &json));
    const gb_status status = ingest_put(run, key_slice(&key), slice_of(json, strlen(json)));
    free(json);
    return status;
}

/* ---- What is in memory. It is all brought up to date before the commit, so that the first transaction to see the
 * commit finds it so. If the commit then fails, no harm is done. ---- */

static void raise_to(_Atomic uint32_t *next, uint32_t wanted) {
    for (uint32_t held = *next; held < wanted && !atomic_compare_exchange_weak(next, &held, wanted);)
        continue;
}

static void update_label(const bulk *graph, gb_label table) {
    const bulk_label *const label = &graph->labels[table];
    gb_db *const db = graph->db;
    raise_to(&db->next_number[table], label->limit);
    if (label->guests > 0)
        db_note_label(db, table, LABEL_HAS_GUESTS);
    if (label->leavers > 0)
        db_note_label(db, table, LABEL_HAS_LEAVERS);
    if (label->has_new)
        key_cache_declare_incomplete(db->key_cache, table);
    cache_forget(db->cache, table, label->is_adopted ? 0 : label->first_new, GB_NONE);
}

static void forget_lists(const bulk *graph, const side_info *side, uint32_t first, uint32_t end) {
    cache_forget(graph->db->cache, side->table, first, end);
    cache_forget(graph->db->cache, summary_table(side->label), first, end);
}

typedef struct forgetting {
    const bulk *graph;
    const side_info *sides;
} forgetting;

static gb_status forget_ends(void *context, bulk_edge *edge) {
    const forgetting *const work = context;
    forget_lists(work->graph, &work->sides[GB_OUT], edge->from, edge->from + 1);
    forget_lists(work->graph, &work->sides[GB_IN], edge->to, edge->to + 1);
    return GB_OK;
}

static gb_status update_type(bulk *graph, gb_edge_type type) {
    const bulk_type *const edges = &graph->types[type];
    const side_info *const sides = edges->info->sides;
    if (!lists_are_changed(graph, &sides[GB_OUT]) && !lists_are_changed(graph, &sides[GB_IN]))
        return GB_OK;
    raise_to(&graph->db->next_serial[type], edges->next_serial);
    cache_forget(graph->db->cache, edge_record_table(type), edges->first_new_serial, GB_NONE);
    if (!edges->is_adopted && batches_count(&edges->batches) <= MAX_EDGES_FORGOTTEN_SINGLY)
        return bulk_visit_edges(graph, type, forget_ends, &(forgetting){graph, sides});
    forget_lists(graph, &sides[GB_OUT], 0, GB_NONE);
    forget_lists(graph, &sides[GB_IN], 0, GB_NONE);
    return GB_OK;
}

static gb_status update_memory(bulk *graph, uint64_t commit) {
    db_begin_bulk_commit(graph->db, commit);
    for (gb_label table = 0; table < graph->schema->labels.count; table++)
        update_label(graph, table);
    for (gb_edge_type type = 0; type < graph->schema->edges.count; type++)
        if (schema_edge(graph->schema, type))
            TRY(update_type(graph, type));
    return GB_OK;
}

/* ---- The commit ---- */

/* The new schema's file overlaps the old one's, and with one overlap RocksDB merges files by rewriting them all.
 * Without it, it only moves them. So a draft gets its schema after that merge. */
static gb_status store_schema_last(bulk *graph, const progress *listener) {
    ingest_settle(graph->files, listener);
    TRY(ingest_restore_compaction(graph->files));
    ingest_end(graph->files);
    graph->files = NULL;
    TRY(ingest_begin(graph->db->kv, &graph->files));
    ingest_run run = {.files = graph->files};
    TRY(ingest_run_close(&run, commit_write_schema(graph, &run)));
    return ingest_commit(graph->files, (ingest_options){.is_unshared = graph->settings.is_unshared});
}

gb_status bulk_commit(bulk *graph) {
    gb_db *const db = graph->db;
    const progress *const listener = graph->settings.listener;
    const uint64_t commit = ingest_commit_number(graph->files);
    if (graph->has_faults)
        return FAIL(GB_INVALID, "the data has faults");
    TRY(progress_report(listener, "committing", 0, 0));
    graph->settings.listener = NULL; /* it is too late to cancel */
    TRY(update_memory(graph, commit));
    TRY(ingest_commit(graph->files, (ingest_options){graph->new_schema, graph->settings.is_unshared, NULL}));
    gb_status status = GB_OK;
    if (graph->new_schema && graph->settings.is_draft)
        status = store_schema_last(graph, listener);
    if (graph->new_schema) {
        db->schemas.items[db->schemas.count++] = graph->new_schema;
        db->schema_commit = commit;
        atomic_store(&db->schema, graph->new_schema);
        graph->new_schema = NULL;
    }
    if (status == GB_OK)
        ingest_settle(graph->files, listener);
    return status;
}

#include "tests/engine/changes/mirror.h"

#include "base/clock.h"
#include "base/map.h"
#include "engine/changes/changes.h"
#include "engine/graph/txn.h"
#include "replica/watch.h"
#include "tests/support/memory_log.h"

/* Nodes, edges and their states are all held as hashes. A state of 0 does not exist. */
static struct {
    gb_log *log;
    gb_db *writer, *replica;
    _Atomic bool compares_each;
    _Atomic gb_position position; /* the replica's own moves on before its watcher is called */
    map states;
    map reported; /* in the present commit */
    const watched_commit *commit;
    mirror_tally tally;
} mirror;

static uint64_t hash_of_field(const char *name, gb_value value) {
    buffer text = {0};
    buffer_printf(&text, "%s %d ", name, value.type);
    value_add(&text, value);
    const uint64_t hash = hash_bytes(text.data, text.size);
    buffer_free(&text);
    return hash;
}

static uint64_t hash_of_edge(gb_edge edge) { return hash_bytes(&edge, sizeof edge); }

static uint64_t hash_of_labels(gb_value list) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < list.length; i++)
        hash += hash_of_field(":", list.items[i]);
    return hash;
}

static uint64_t hash_of_map(gb_value pairs) {
    uint64_t hash = 0;
    for (size_t i = 0; i < pairs.length; i++)
        hash += hash_of_field(pairs.items[2 * i].text, pairs.items[2 * i + 1]);
    return hash;
}

static uint64_t hash_of_state(const entity_state *state) {
    if (!entity_exists(state))
        return 0;
    return 1 + hash_of_map(state->properties) +
           hash_of_labels(state->names.type == GB_LIST ? state->names : gb_list(&state->names, 1));
}

/* ---- The graph, through the public API ---- */

static uint64_t hash_of_fields(const gb_named_field *fields, size_t count) {
    uint64_t hash = 1;
    for (size_t i = 0; i < count; i++)
        hash += hash_of_field(fields[i].name, fields[i].value);
    return hash;
}

static gb_status read_labels(gb_txn *tx, gb_node node, uint64_t *hash) {
    const gb_label *labels;
    size_t count;
    TRY(gb_node_labels(tx, node, &labels, &count));
    *hash = 0;
    for (size_t i = 0; i < count; i++)
        *hash += hash_of_field(":", gb_text(gb_label_name(gb_txn_schema(tx), labels[i])));
    return GB_OK;
}

static uint64_t held(uint64_t id) {
    const uint64_t *const state = map_find(&mirror.states, id);
    return state ? *state : 0;
}

static gb_status compare_node(gb_txn *tx, gb_node node, uint64_t *total) {
    const gb_named_field *fields;
    const gb_edge *edges;
    size_t count, edge_count;
    uint64_t labels;
    TRY(read_labels(tx, node, &labels));
    TRY(gb_node_fields(tx, node, &fields, &count));
    if (held(node) != labels + hash_of_fields(fields, count))
        return FAIL(GB_INVALID, "the mirror is wrong about the node %#lx", node);
    ++*total;
    TRY(gb_node_edges(tx, node, NULL, GB_OUT, &edges, &edge_count));
    for (const gb_edge *edge = edges; edge < edges + edge_count; edge++) {
        const char *const type = gb_edge_type_name(gb_txn_schema(tx), edge->type);
        TRY(gb_edge_fields(tx, *edge, &fields, &count));
        if (held(hash_of_edge(*edge)) != hash_of_field(":", gb_text(type)) + hash_of_fields(fields, count))
            return FAIL(GB_INVALID, "the mirror is wrong about %#lx -%s-> %#lx", edge->from, type, edge->to);
        *total += edge->from == node;
    }
    return GB_OK;
}

static gb_status compare_graph(gb_txn *tx, void *unused) {
    (void)unused;
    gb_cursor *nodes;
    uint64_t total = 0;
    TRY(gb_scan_table(tx, GB_NONE, &nodes));
    for (gb_node node; gb_cursor_next(nodes, &node);)
        TRY(compare_node(tx, node, &total));
    TRY(gb_cursor_close(nodes));
    if (total != mirror.states.count)
        return FAIL(GB_INVALID, "the mirror has %zu nodes and edges, and the graph %lu", mirror.states.count,
                    total);
    return GB_OK;
}

/* ---- The changes ---- */

static gb_status apply_change(uint64_t id, const entity_state *old, const entity_state *now,
                              change_counts *counts) {
    const uint64_t before = hash_of_state(old), after = hash_of_state(now);
    bool is_first;
    if (!map_put(&mirror.reported, id, &is_first) || !is_first)
        return FAIL(GB_INVALID, "%#lx is reported twice", id);
    if (before != held(id) || before == after)
        return FAIL(GB_INVALID, "%#lx is reported %s", id, before == after ? "unchanged" : "with a wrong past");
    if (after)
        *map_put(&mirror.states, id, NULL) = after;
    else
        map_remove(&mirror.states, id);
    ++*(!before ? &counts->created : after ? &counts->updated : &counts->deleted);
    return GB_OK;
}

static gb_status apply_node(void *unused, const changed_node *change) {
    (void)unused;
    return apply_change(change->node, &change->before, &change->after, &mirror.tally.nodes);
}

static gb_status check_end(gb_txn *tx, gb_node node, const end_node *end) {
    const gb_schema *const schema = gb_txn_schema(tx);
    const char *const declared = gb_property_name(schema, gb_label_key(schema, gb_node_label(node)));
    uint64_t labels, key = 0;
    TRY(read_labels(tx, node, &labels));
    for (size_t i = 0; i < (declared ? 1 : end->key.length); i++) {
        const char *const name = declared ? declared : end->key.items[2 * i].text;
        gb_value value;
        TRY(gb_node_get_named(tx, node, name, &value));
        key += hash_of_field(name, value);
    }
    if (labels != hash_of_labels(end->labels) || key != hash_of_map(end->key))
        return FAIL(GB_INVALID, "the end %#lx is reported wrongly", node);
    return GB_OK;
}

static gb_status apply_edge(void *unused, const changed_edge *change) {
    (void)unused;
    gb_txn *const tx = entity_exists(&change->after) ? mirror.commit->after : mirror.commit->before;
    if (mirror.compares_each) {
        TRY(check_end(tx, change->edge.from, &change->ends[0]));
        TRY(check_end(tx, change->edge.to, &change->ends[1]));
    }
    return apply_change(hash_of_edge(change->edge), &change->before, &change->after, &mirror.tally.edges);
}

static uint64_t misses_of(const watched_commit *commit) {
    return commit->after->misses + (commit->before ? commit->before->misses : 0);
}

static gb_status apply_commit(void *unused, const watched_commit *commit) {
    (void)unused;
    const applied_commit applied = {commit->writes, commit->before, commit->after};
    const uint64_t misses = misses_of(commit);
    mirror.commit = commit;
    map_free(&mirror.reported);
    mirror.tally.schemas += commit_replaces_schema(&applied);
    gb_status status = visit_changed_nodes(&applied, apply_node, NULL);
    if (status == GB_OK)
        status = visit_changed_edges(&applied, apply_edge, NULL);
    mirror.tally.cache_misses += misses_of(commit) - misses;
    if (status == GB_OK && mirror.compares_each)
        status = compare_graph(commit->after, NULL);
    if (status != GB_OK)
        return FAIL_WITHIN(status, "at position %lu", commit->position);
    mirror.position = commit->position;
    return GB_OK;
}

/* ---- The databases ---- */

static gb_db *open_on_log(const char *name, const gb_schema *schema, uint32_t flags) {
    gb_options options = gb_options_default();
    options.flags = flags | GB_OPEN_RELAXED;
    options.schema = schema;
    options.memory_bytes = 256 << 20;
    options.log = mirror.log;
    gb_db *db;
    log_watch(mirror.log, flags & GB_OPEN_REPLICA ? apply_commit : NULL, NULL);
    assert_ok(gb_db_open(scratch_path(name), &options, &db));
    return db;
}

gb_db *mirror_start(const gb_schema *schema, uint32_t replica_flags) {
    mirror.log = memory_log(memory_topic_create(64 * KIB), UINT32_MAX);
    mirror.position = 0;
    mirror.compares_each = true;
    mirror.writer = open_on_log("db", schema, schema ? 0 : GB_OPEN_CREATE);
    mirror.replica = open_on_log("replica", NULL, GB_OPEN_REPLICA | replica_flags);
    return mirror.writer;
}

void mirror_compare_each(bool is_on) { mirror.compares_each = is_on; }

mirror_tally mirror_catch_up(void) {
    while (mirror.position < gb_db_position(mirror.writer)) {
        assert_ok(gb_db_log_status(mirror.replica));
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
    const mirror_tally tally = mirror.tally;
    mirror.tally = (mirror_tally){0};
    return tally;
}

gb_db *mirror_restart_writer(void) {
    assert_ok(gb_db_close(mirror.writer));
    return mirror.writer = open_on_log("db", NULL, 0);
}

void mirror_finish(void) {
    mirror_catch_up();
    assert_ok(gb_db_close(mirror.replica));
    assert_ok(gb_txn_run(mirror.writer, GB_TXN_READ_ONLY, compare_graph, NULL));
    assert_ok(gb_db_close(mirror.writer));
    map_free(&mirror.states);
    map_free(&mirror.reported);
    assert_exit(run_shell("rm -r %s %s", scratch_path("db"), scratch_path("replica")), 0);
}

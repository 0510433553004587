/* First the nodes are matched, label by label; then each node's edges are compared through that matching. */
#include "workload/harness/audit/compare.h"

#include <gabbro/graph.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "base/value.h"

/* Each batch has transactions of its own: a long one would stop a full cache from making room. */
enum { BATCH_NODES = 4096 };

/* For each node number of the subject, that of the same node in the reference, or GB_NONE. */
typedef struct matching {
    uint32_t *numbers;
    uint32_t limit;
} matching;

typedef struct comparison {
    gb_db *subject;
    gb_db *reference;
    const gb_schema *schema;
    matching *labels;
    const progress *listener;
    gb_problem_fn report;
    void *context;
    pthread_mutex_t report_lock;
} comparison;

/* One task's transactions on the two graphs. */
typedef struct pairing {
    comparison *whole;
    gb_txn *subject;
    gb_txn *reference;
} pairing;

static gb_value key_of(gb_txn *txn, gb_node node) {
    return gb_value_of(txn, node, gb_label_key(gb_txn_schema(txn), gb_node_label(node)));
}

/* Reports "LABEL KEY", `what` and `name`. A failed read looks like a difference, so it is returned instead. */
static gb_status differs(const pairing *pair, gb_txn *txn, gb_node node, const char *what, const char *name) {
    TRY(gb_txn_status(pair->subject));
    TRY(gb_txn_status(pair->reference));
    comparison *const whole = pair->whole;
    buffer words = {0};
    buffer_printf(&words, "%s ", gb_label_name(whole->schema, gb_node_label(node)));
    value_add(&words, key_of(txn, node));
    buffer_printf(&words, " %s%s", what, name);
    const gb_status status = buffer_status(&words);
    if (status == GB_OK) {
        pthread_mutex_lock(&whole->report_lock);
        whole->report(whole->context, words.data);
        pthread_mutex_unlock(&whole->report_lock);
    }
    buffer_free(&words);
    return status;
}

/* ---- Passes over a label ---- */

typedef gb_status (*visit_fn)(const pairing *pair, gb_node node);

/* Loads what visiting a batch will read, which is several times quicker than missing the cache for each node. */
typedef gb_status (*warm_fn)(gb_db *db, gb_label label, uint32_t first, uint32_t end);

typedef struct pass {
    comparison *whole;
    gb_label label;
    uint32_t limit;
    visit_fn visit;
    warm_fn warm; /* may be NULL */
} pass;

static gb_status visit_batch(const pairing *pair, const pass *nodes, uint32_t first, uint32_t end) {
    const gb_mark subject_mark = gb_txn_mark(pair->subject);
    const gb_mark reference_mark = gb_txn_mark(pair->reference);
    for (uint32_t number = first; number < end; number++) {
        TRY(nodes->visit(pair, gb_node_at(nodes->label, number)));
        gb_txn_rewind(pair->subject, subject_mark);
        gb_txn_rewind(pair->reference, reference_mark);
    }
    TRY(gb_txn_status(pair->subject));
    return gb_txn_status(pair->reference);
}

static gb_status run_batch(void *context, size_t batch, uint32_t worker) {
    (void)worker;
    const pass *const nodes = context;
    TRY(progress_report(nodes->whole->listener, "comparing", batch * BATCH_NODES, nodes->limit));
    const uint32_t first = (uint32_t)(batch * BATCH_NODES);
    const uint32_t end = (uint32_t)min_u64((uint64_t)first + BATCH_NODES, nodes->limit);
    if (nodes->warm) {
        TRY(nodes->warm(nodes->whole->subject, nodes->label, first, end));
        TRY(nodes->warm(nodes->whole->reference, nodes->label, first, end));
    }
    pairing pair = {.whole = nodes->whole};
    gb_status status = gb_txn_begin(nodes->whole->subject, GB_TXN_READ_ONLY, &pair.subject);
    if (status == GB_OK)
        status = gb_txn_begin(nodes->whole->reference, GB_TXN_READ_ONLY, &pair.reference);
    if (status == GB_OK)
        status = visit_batch(&pair, nodes, first, end);
    gb_txn_abort(pair.subject);
    gb_txn_abort(pair.reference);
    return status;
}

static gb_status run_pass(pass nodes) {
    return parallel_for(((size_t)nodes.limit + BATCH_NODES - 1) / BATCH_NODES, machine_cores(), run_batch, &nodes);
}

static gb_status find_limit(gb_db *db, gb_label label, uint32_t *limit) {
    gb_txn *txn;
    TRY(gb_txn_begin(db, GB_TXN_READ_ONLY, &txn));
    *limit = gb_node_limit(txn, label);
    return gb_txn_commit(txn);
}

/* ---- Nodes ---- */

/* Finds in `other` the node with the same key, or GB_NO_NODE. Most have the same number, which saves a look-up. */
static gb_status find_counterpart(gb_txn *txn, gb_node node, gb_txn *other, gb_node *counterpart) {
    const gb_value key = key_of(txn, node);
    *counterpart = node;
    if (gb_value_compare(key, key_of(other, node)) == 0)
        return GB_OK;
    *counterpart = GB_NO_NODE;
    const gb_status status = gb_node_find(other, gb_node_label(node), key, counterpart);
    return status == GB_NOT_FOUND ? GB_OK : status;
}

static gb_status match_node(const pairing *pair, gb_node node) {
    const gb_label label = gb_node_label(node);
    const uint32_t property_count = gb_label_property_count(pair->whole->schema, label);
    uint32_t *const match = &pair->whole->labels[label].numbers[gb_node_number(node)];
    *match = GB_NONE;
    if (!gb_node_exists(pair->subject, node))
        return GB_OK;
    gb_node counterpart;
    TRY(find_counterpart(pair->subject, node, pair->reference, &counterpart));
    if (counterpart == GB_NO_NODE)
        return differs(pair, pair->subject, node, "is there, and should not be", "");
    *match = gb_node_number(counterpart);
    for (uint32_t position = 0; position < property_count; position++) {
        const gb_property property = GB_NODE_PROPERTY(label, position);
        if (gb_value_compare(gb_value_of(pair->subject, node, property),
                             gb_value_of(pair->reference, counterpart, property)))
            TRY(differs(pair, pair->subject, node, "has the wrong ",
                        gb_property_name(pair->whole->schema, property)));
    }
    return GB_OK;
}

static gb_status expect_node(const pairing *pair, gb_node node) {
    const matching *const matched = &pair->whole->labels[gb_node_label(node)];
    const uint32_t number = gb_node_number(node);
    if ((number < matched->limit && matched->numbers[number] == number) || !gb_node_exists(pair->reference, node))
        return GB_OK;
    gb_node counterpart;
    TRY(find_counterpart(pair->reference, node, pair->subject, &counterpart));
    return counterpart == GB_NO_NODE ? differs(pair, pair->reference, node, "is missing", "") : GB_OK;
}

static gb_status compare_label(comparison *whole, gb_label label) {
    matching *const matched = &whole->labels[label];
    uint32_t reference_limit = 0;
    TRY(find_limit(whole->subject, label, &matched->limit));
    TRY(find_limit(whole->reference, label, &reference_limit));
    matched->numbers = calloc((size_t)matched->limit + 1, sizeof *matched->numbers);
    if (!matched->numbers)
        return FAIL_NO_MEMORY();
    TRY(run_pass((pass){whole, label, matched->limit, match_node, gb_db_warm_node_range}));
    return run_pass((pass){whole, label, reference_limit, expect_node, NULL});
}

/* ---- Edges ---- */

/* One direction is enough, since the integrity check compares the other with it. A link is read at its owner. */
static gb_direction direction_to_read(const gb_schema *schema, gb_edge_type type) {
    const uint32_t flags = gb_edge_type_flags(schema, type);
    return !(flags & GB_ONE_OUT) && flags & (GB_ONE_IN | GB_NO_OUT_LIST) ? GB_IN : GB_OUT;
}

static uint64_t hash_scalar(gb_value value) {
    return value.type == GB_TEXT ? hash_bytes(value.text, value.length) : (uint64_t)value.integer + value.type;
}

static uint64_t hash_value(gb_value value) {
    if (value.type != GB_LIST)
        return hash_scalar(value);
    uint64_t hash = value.length;
    for (uint32_t i = 0; i < value.length; i++)
        hash = hash_u64(hash) ^ hash_scalar(value.items[i]);
    return hash;
}

/* A sum of hashes, so that the list's order does not matter. With `labels`, each neighbour's number is first
 * replaced by that of its counterpart in the reference. */
static gb_status digest_edges(gb_txn *txn, gb_edge_type type, gb_node node, const matching *labels,
                              uint64_t *digest) {
    const gb_schema *const schema = gb_txn_schema(txn);
    const gb_direction direction = direction_to_read(schema, type);
    const gb_edges edges = direction == GB_OUT ? gb_out(txn, type, node) : gb_in(txn, type, node);
    const uint32_t property_count = gb_edge_type_property_count(schema, type);
    *digest = edges.count;
    for (uint32_t i = 0; i < edges.count; i++) {
        uint32_t number = edges.numbers[i];
        if (labels)
            number = number < labels[edges.label].limit ? labels[edges.label].numbers[number] : GB_NONE;
        uint64_t hash = hash_u64((uint64_t)number + 1);
        for (uint32_t position = 0; position < property_count; position++) {
            const gb_property property = GB_EDGE_PROPERTY(type, position);
            const uint32_t column = gb_edge_type_column(schema, type, direction, property);
            const gb_node other = gb_edges_node(&edges, i);
            gb_value value = gb_int(column == GB_NONE ? 0 : gb_edges_values(&edges, column)[i]);
            if (column == GB_NONE)
                TRY(gb_edge_get(txn, type, direction == GB_OUT ? node : other, direction == GB_OUT ? other : node,
                                property, &value));
            hash = hash_u64(hash ^ hash_value(value));
        }
        *digest += hash;
    }
    return GB_OK;
}

static gb_status compare_lists(const pairing *pair, gb_node node, gb_edge_type type) {
    const comparison *const whole = pair->whole;
    const uint32_t counterpart = whole->labels[gb_node_label(node)].numbers[gb_node_number(node)];
    if (counterpart == GB_NONE)
        return GB_OK;
    uint64_t found;
    uint64_t expected;
    TRY(digest_edges(pair->subject, type, node, whole->labels, &found));
    TRY(digest_edges(pair->reference, type, gb_node_at(gb_node_label(node), counterpart), NULL, &expected));
    return found == expected ? GB_OK
                             : differs(pair, pair->subject, node, "has the wrong edges of type ",
                                       gb_edge_type_name(whole->schema, type));
}

static bool is_read_at(const gb_schema *schema, gb_edge_type type, gb_label label) {
    const bool reads_out = direction_to_read(schema, type) == GB_OUT;
    return label == (reads_out ? gb_edge_type_from(schema, type) : gb_edge_type_to(schema, type));
}

static gb_status warm_edges(gb_db *db, gb_label label, uint32_t first, uint32_t end) {
    const gb_schema *const schema = gb_db_schema(db);
    for (gb_edge_type type = 0; type < gb_schema_edge_type_count(schema); type++)
        if (is_read_at(schema, type, label))
            TRY(gb_db_warm_edge_range(db, type, direction_to_read(schema, type), first, end));
    return GB_OK;
}

static gb_status compare_edges(const pairing *pair, gb_node node) {
    const gb_schema *const schema = pair->whole->schema;
    const uint32_t type_count = gb_schema_edge_type_count(schema);
    for (gb_edge_type type = 0; type < type_count; type++)
        if (is_read_at(schema, type, gb_node_label(node)))
            TRY(compare_lists(pair, node, type));
    return GB_OK;
}

/* ---- The whole ---- */

static gb_status compare_all(comparison *whole, uint32_t label_count) {
    for (gb_label label = 0; label < label_count; label++)
        TRY(compare_label(whole, label));
    for (gb_label label = 0; label < label_count; label++)
        TRY(run_pass((pass){whole, label, whole->labels[label].limit, compare_edges, warm_edges}));
    return GB_OK;
}

gb_status graphs_compare(gb_db *subject, gb_db *reference, const progress *listener, gb_problem_fn report,
                         void *context) {
    const gb_schema *const schema = gb_db_schema(reference);
    const uint32_t label_count = gb_schema_label_count(schema);
    for (gb_label label = 0; label < label_count; label++)
        if (gb_label_key(schema, label) == GB_NONE)
            return FAIL(GB_INVALID, "the label %s has no key, so its nodes cannot be compared",
                        gb_label_name(schema, label));
    comparison whole = {.subject = subject,
                        .reference = reference,
                        .schema = schema,
                        .labels = calloc((size_t)label_count + 1, sizeof(matching)),
                        .listener = listener,
                        .report = report,
                        .context = context,
                        .report_lock = PTHREAD_MUTEX_INITIALIZER};
    if (!whole.labels)
        return FAIL_NO_MEMORY();
    const gb_status status = compare_all(&whole, label_count);
    for (gb_label label = 0; label < label_count; label++)
        free(whole.labels[label].numbers);
    free(whole.labels);
    return status;
}

/* First the nodes are matched, label by label; then each edge type's lists are compared through that matching. */
#include "workload/audit/compare.h"

#include <gabbro/graph.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "base/value.h"

enum { NODES_BETWEEN_REPORTS = 1 << 14 };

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

/* One task's view of both graphs. */
typedef struct pairing {
    comparison *whole;
    gb_txn *subject;
    gb_txn *reference;
} pairing;

static gb_value key_of(gb_txn *txn, gb_node node) {
    return gb_value_of(txn, node, gb_label_key(gb_txn_schema(txn), gb_node_label(node)));
}

/* Reports "LABEL KEY", `what` and `name`. A failed read looks like a difference, and is not one. */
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

/* Visits each node of the label in `txn`, giving back the memory of its reads after each. */
typedef gb_status (*visit_fn)(const pairing *pair, gb_node node, uint32_t argument);

static gb_status for_each_node(const pairing *pair, gb_txn *txn, gb_label label, visit_fn visit,
                               uint32_t argument) {
    const gb_mark subject_mark = gb_txn_mark(pair->subject);
    const gb_mark reference_mark = gb_txn_mark(pair->reference);
    const uint32_t limit = gb_node_limit(txn, label);
    for (uint32_t number = 0; number < limit; number++) {
        if (number % NODES_BETWEEN_REPORTS == 0)
            TRY(progress_report(pair->whole->listener, "comparing", 0, 0));
        TRY(visit(pair, gb_node_at(label, number), argument));
        gb_txn_rewind(pair->subject, subject_mark);
        gb_txn_rewind(pair->reference, reference_mark);
    }
    return GB_OK;
}

/* ---- Nodes ---- */

/* Finds in `other` the node with the same key, or GB_NO_NODE. Most have the same number, which saves a look-up. */
static gb_status find_twin(gb_txn *txn, gb_node node, gb_txn *other, gb_node *twin) {
    const gb_value key = key_of(txn, node);
    *twin = node;
    if (gb_value_compare(key, key_of(other, node)) == 0)
        return GB_OK;
    *twin = GB_NO_NODE;
    const gb_status status = gb_node_find(other, gb_node_label(node), key, twin);
    return status == GB_NOT_FOUND ? GB_OK : status;
}

static gb_status match_node(const pairing *pair, gb_node node, uint32_t property_count) {
    const gb_label label = gb_node_label(node);
    uint32_t *const match = &pair->whole->labels[label].numbers[gb_node_number(node)];
    *match = GB_NONE;
    if (!gb_node_exists(pair->subject, node))
        return GB_OK;
    gb_node twin;
    TRY(find_twin(pair->subject, node, pair->reference, &twin));
    if (twin == GB_NO_NODE)
        return differs(pair, pair->subject, node, "is there, and should not be", "");
    *match = gb_node_number(twin);
    for (uint32_t position = 0; position < property_count; position++) {
        const gb_property property = GB_NODE_PROPERTY(label, position);
        if (gb_value_compare(gb_value_of(pair->subject, node, property),
                             gb_value_of(pair->reference, twin, property)))
            TRY(differs(pair, pair->subject, node, "has the wrong ",
                        gb_property_name(pair->whole->schema, property)));
    }
    return GB_OK;
}

static gb_status expect_node(const pairing *pair, gb_node node, uint32_t unused) {
    (void)unused;
    if (!gb_node_exists(pair->reference, node))
        return GB_OK;
    const matching *const matched = &pair->whole->labels[gb_node_label(node)];
    if (gb_node_number(node) < matched->limit && matched->numbers[gb_node_number(node)] == gb_node_number(node))
        return GB_OK;
    gb_node twin;
    TRY(find_twin(pair->reference, node, pair->subject, &twin));
    return twin == GB_NO_NODE ? differs(pair, pair->reference, node, "is missing", "") : GB_OK;
}

static gb_status compare_label(const pairing *pair, gb_label label) {
    matching *const matched = &pair->whole->labels[label];
    matched->limit = gb_node_limit(pair->subject, label);
    matched->numbers = calloc((size_t)matched->limit + 1, sizeof *matched->numbers);
    if (!matched->numbers)
        return FAIL_NO_MEMORY();
    TRY(for_each_node(pair, pair->subject, label, match_node, gb_label_property_count(pair->whole->schema, label)));
    return for_each_node(pair, pair->reference, label, expect_node, 0);
}

/* ---- Edges ---- */

/* One direction is enough, since the integrity check holds the other against it. A link is read at its owner. */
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

/* A sum of hashes, so that the list's order does not matter. With `labels`, numbers are first made the reference's.
 */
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
    const uint32_t twin = whole->labels[gb_node_label(node)].numbers[gb_node_number(node)];
    if (twin == GB_NONE)
        return GB_OK;
    uint64_t found;
    uint64_t expected;
    TRY(digest_edges(pair->subject, type, node, whole->labels, &found));
    TRY(digest_edges(pair->reference, type, gb_node_at(gb_node_label(node), twin), NULL, &expected));
    return found == expected ? GB_OK
                             : differs(pair, pair->subject, node, "has the wrong edges of type ",
                                       gb_edge_type_name(whole->schema, type));
}

static gb_status compare_edge_type(const pairing *pair, gb_edge_type type) {
    const gb_schema *const schema = pair->whole->schema;
    const gb_label label =
        direction_to_read(schema, type) == GB_OUT ? gb_edge_type_from(schema, type) : gb_edge_type_to(schema, type);
    return for_each_node(pair, pair->subject, label, compare_lists, type);
}

/* ---- The whole ---- */

static gb_status in_both(comparison *whole, gb_status (*compare)(const pairing *, uint32_t), size_t handle) {
    pairing pair = {.whole = whole};
    gb_status status = gb_txn_begin(whole->subject, GB_TXN_READ_ONLY, &pair.subject);
    if (status == GB_OK)
        status = gb_txn_begin(whole->reference, GB_TXN_READ_ONLY, &pair.reference);
    if (status == GB_OK)
        status = compare(&pair, (uint32_t)handle);
    if (status == GB_OK)
        status = gb_txn_status(pair.subject);
    if (status == GB_OK)
        status = gb_txn_status(pair.reference);
    gb_txn_abort(pair.subject);
    gb_txn_abort(pair.reference);
    return status;
}

static gb_status label_task(void *context, size_t task, uint32_t worker) {
    (void)worker;
    return in_both(context, compare_label, task);
}

static gb_status edge_type_task(void *context, size_t task, uint32_t worker) {
    (void)worker;
    return in_both(context, compare_edge_type, task);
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
    gb_status status = parallel_for(label_count, machine_cores(), label_task, &whole);
    if (status == GB_OK)
        status = parallel_for(gb_schema_edge_type_count(schema), machine_cores(), edge_type_task, &whole);
    for (gb_label label = 0; label < label_count; label++)
        free(whole.labels[label].numbers);
    free(whole.labels);
    return status;
}

#include "query/run/entities.h"

#include <gabbro/named.h>

#include "base/machine.h"
#include "engine/graph/lookups.h"
#include "query/functions/temporal/components.h"
#include "query/run/calls.h"
#include "query/run/dense.h"

/* ---- Labels ---- */

gb_label find_label(execution *run, const char *name) {
    gb_label label = *name ? schema_label_named(run->tx->schema, name) : GB_NONE;
    if (label == GB_NONE && run->tx->is_watching && gb_txn_find_label(run->tx, name, &label) != GB_OK)
        return GB_NONE;
    return label;
}

/* A verdict is kept while the statement runs, and reads no node. So unless the label is fixed, it is given only if
 * the statement changes no labels and its commit depends on no reads. */
static verdict label_verdict(const execution *run, const char *name, gb_label table) {
    const gb_txn *const tx = run->tx;
    const gb_label label = *name ? schema_label_named(tx->schema, name) : GB_NONE;
    const bool is_steady = !run->may_write && !tx->is_watching;
    if (label == GB_NONE)
        return is_steady ? NONE_PASS : EACH_DIFFERS;
    if (SHARED_AT(&tx->schema->labels, label).is_fixed || (is_steady && label_is_its_table(tx->db, label)))
        return label == table ? ALL_PASS : NONE_PASS;
    return EACH_DIFFERS;
}

verdict table_verdict(const execution *run, const label_test *test, gb_label table) {
    if (test->kind == LABEL_NAMED)
        return label_verdict(run, test->name, table);
    if (test->kind == LABEL_ANY)
        return EACH_DIFFERS;
    const verdict deciding = test->kind == LABEL_AND ? NONE_PASS : ALL_PASS;
    verdict whole = test->kind == LABEL_AND ? ALL_PASS : NONE_PASS;
    FOR_EACH (part, test->parts) {
        const verdict one = table_verdict(run, *part, table);
        whole = one == deciding || whole == deciding ? deciding : one == EACH_DIFFERS ? one : whole;
    }
    return test->kind != LABEL_NOT || whole == EACH_DIFFERS ? whole : whole == ALL_PASS ? NONE_PASS : ALL_PASS;
}

bool node_passes(execution *run, const label_test *test, gb_node node) {
    const gb_label *labels;
    size_t count;
    switch (test->kind) {
    case LABEL_NAMED:
        return gb_node_has_label(run->tx, node, find_label(run, test->name));
    case LABEL_ANY:
        return gb_node_labels(run->tx, node, &labels, &count) == GB_OK && count > 0;
    case LABEL_NOT:
        return !node_passes(run, test->parts.items[0], node);
    default:
        FOR_EACH (part, test->parts)
            if (node_passes(run, *part, node) == (test->kind == LABEL_OR))
                return test->kind == LABEL_OR;
        return test->kind == LABEL_AND;
    }
}

gb_status test_labels(execution *run, const expr *test, column owners, selection rows, column out) {
    gb_label table = GB_NONE;
    verdict known = EACH_DIFFERS;
    for (uint32_t i = 0; i < rows.count; i++) {
        const gb_value owner = *cell(owners, rows.rows[i]);
        gb_value *const passes = cell(out, rows.rows[i]);
        if (owner.type == GB_NODE) {
            if (gb_node_label(owner.node) != table)
                known = table_verdict(run, test->labels, table = gb_node_label(owner.node));
            *passes =
                gb_bool(known == EACH_DIFFERS ? node_passes(run, test->labels, owner.node) : known == ALL_PASS);
        } else if (owner.type == GB_EDGE) {
            *passes =
                gb_bool(label_test_passes(test->labels, gb_edge_type_name(run->tx->schema, owner.edge->type)));
        } else if (owner.type == GB_NULL) {
            *passes = owner;
        } else {
            return fail_type(test->place, "a NODE or a RELATIONSHIP", owner);
        }
    }
    return gb_txn_status(run->tx);
}

bool select_by_table(const execution *run, const label_test *test, column owners, selection *rows) {
    const gb_value first = *cell(owners, rows->rows[0]);
    uint64_t differences = first.type != GB_NODE;
    for (uint32_t i = 1; i < rows->count && owners.mask; i++) {
        const gb_value *const owner = &owners.values[rows->rows[i]];
        differences |= (owner->type ^ GB_NODE) | (gb_node_label(owner->node) ^ gb_node_label(first.node));
    }
    const verdict known = differences ? EACH_DIFFERS : table_verdict(run, test, gb_node_label(first.node));
    rows->count = known == NONE_PASS ? 0 : rows->count;
    return known != EACH_DIFFERS;
}

/* ---- Properties ---- */

/* The first property of the node's table or of the edge's type; GB_NONE for any other value. */
static inline gb_property first_property_of(gb_value owner) {
    return owner.type == GB_NODE   ? GB_NODE_PROPERTY(gb_node_label(owner.node), 0)
           : owner.type == GB_EDGE ? GB_EDGE_PROPERTY(owner.edge->type, 0)
                                   : GB_NONE;
}

static gb_status read_slowly(execution *run, const expr *property, gb_property handle, gb_value owner,
                             gb_value *value) {
    /* A quick read cannot tell a deleted node from a missing property, and makes no commit depend on the second. */
    if (owner.type == GB_NODE) {
        *value = handle == GB_NONE ? gb_null() : gb_value_of(run->tx, owner.node, handle);
        if (value->type != GB_NULL || !(run->has_deleted || run->tx->is_watching))
            return GB_OK;
    }
    return error_at(value_property(&run->calls, owner, property->name, value), property->place);
}

/* `first` is what first_property_of() gives. A name that is not found may yet be learned, so it is not remembered.
 */
static gb_property handle_of(const execution *run, const expr *property, gb_property first) {
    _Atomic uint64_t *const remembered = (_Atomic uint64_t *)&property->handles;
    const uint64_t both = atomic_load_explicit(remembered, memory_order_relaxed);
    if (first == GB_NONE)
        return GB_NONE;
    for (uint64_t left = both; left != 0; left >>= 32)
        if (((uint32_t)left - 1) >> 16 == first >> 16)
            return (uint32_t)left - 1;
    const gb_property handle = schema_property_named(run->tx->schema, first, property->name);
    if (handle != GB_NONE)
        atomic_store_explicit(remembered, both << 32 | (handle + 1), memory_order_relaxed);
    return handle;
}

/* One property of rows whose owners are of one table or type. */
typedef struct reading {
    execution *run;
    const expr *property;
    gb_property handle;
    column owners;
    column out;
} reading;

static inline uint32_t number_of(const gb_value *owner) {
    return owner->type == GB_EDGE ? owner->edge->serial : gb_node_number(owner->node);
}

/* Narrows `*rows` to those whose values no dense block has. */
static gb_status read_dense(const reading *each, selection *rows) {
    const column owners = each->owners, out = each->out;
    static const int64_t gap = DENSE_GAP;
    dense_reader reader;
    const int64_t **words;
    uint16_t *left;
    uint32_t count = 0;
    if (!dense_values(each->run->tx, each->handle, DENSE_WORDS, &reader))
        return GB_OK;
    POOL_NEW(&each->run->scratch, left, rows->count);
    POOL_NEW(&each->run->scratch, words, rows->count);
    for (uint32_t i = 0; i < rows->count; i++) {
        const uint32_t number = number_of(cell(owners, rows->rows[i]));
        const dense_block *const block = dense_block_of(&reader, number);
        words[i] = LIKELY(block) ? &block->cells[number % DENSE_NUMBERS] : &gap;
        machine_prefetch(words[i]);
        *cell(out, rows->rows[i]) = gb_integer_as(block ? block->type : GB_NULL, 0);
    }
    for (uint32_t i = 0; i < rows->count; i++)
        count += (cell(out, left[count] = rows->rows[i])->integer = *words[i]) == DENSE_GAP;
    *rows = (selection){left, count};
    return GB_OK;
}

static gb_status read_inline(const reading *each, const property_info *wanted, selection rows) {
    const side_info *const side = &schema_edge(each->run->tx->schema, property_owner(each->handle))->sides[GB_OUT];
    const uint32_t position = side->kind == SIDE_LIST ? side_column(side, each->handle) : GB_NONE;
    for (uint32_t i = 0; i < rows.count; i++) {
        const gb_value owner = *cell(each->owners, rows.rows[i]);
        gb_value *const value = cell(each->out, rows.rows[i]);
        list_entry entry;
        if (position != GB_NONE && peek_inline_values(each->run->tx, owner.edge, &entry))
            *value = gb_integer_as(wanted->type, entry.values[position]);
        else
            TRY(read_slowly(each->run, each->property, each->handle, owner, value));
    }
    return GB_OK;
}

static gb_status read_records(const reading *each, selection rows) {
    execution *const run = each->run;
    uint32_t numbers[MAX_PEEKED_VALUES];
    gb_value values[MAX_PEEKED_VALUES];
    for (uint32_t count; rows.count > 0; rows = (selection){rows.rows + count, rows.count - count}) {
        count = (uint32_t)min_u64(rows.count, MAX_PEEKED_VALUES);
        for (uint32_t i = 0; i < count; i++)
            numbers[i] = number_of(cell(each->owners, rows.rows[i]));
        peek_values(run->tx, each->handle, numbers, count, values);
        for (uint32_t i = 0; i < count; i++) {
            gb_value *const value = cell(each->out, rows.rows[i]);
            /* A timestamp compares and sorts faster, but a write would store it as one. */
            *value = values[i].type == GB_DATETIME && !run->may_write ? narrow_datetime(values[i]) : values[i];
            if (UNLIKELY(value->type == GB_ANY))
                TRY(read_slowly(run, each->property, each->handle, *cell(each->owners, rows.rows[i]), value));
        }
    }
    return GB_OK;
}

/* For owners that are no nodes or edges. */
static gb_status read_members(const reading *each, selection rows) {
    const bool is_time = TYPE(cell(each->owners, rows.rows[0])->type) & TEMPORAL_TYPES;
    const plain_component wanted = is_time ? plain_component_named(each->property->name) : OTHER_COMPONENT;
    for (uint32_t i = 0; i < rows.count; i++) {
        const gb_value owner = *cell(each->owners, rows.rows[i]);
        gb_value *const value = cell(each->out, rows.rows[i]);
        if (!read_plain_component(wanted, owner, value))
            TRY(read_slowly(each->run, each->property, GB_NONE, owner, value));
    }
    return GB_OK;
}

static gb_status read_run(const reading *each, gb_property first, selection rows) {
    if (first == GB_NONE)
        return read_members(each, rows);
    const property_info *const of_edge =
        property_is_of_edge(first) ? schema_property(each->run->tx->schema, each->handle) : NULL;
    if (of_edge && of_edge->flags & GB_INLINE)
        return read_inline(each, of_edge, rows);
    if (rows.count >= MIN_DENSE_ROWS && may_read_dense(each->run))
        TRY(read_dense(each, &rows));
    return read_records(each, rows);
}

/* For the nodes of other tables than the first, whose waits would otherwise come after its. */
static void prefetch_owners(gb_txn *tx, column owners, selection rows) {
    gb_node nodes[MAX_PEEKED_VALUES];
    const uint32_t count = (uint32_t)min_u64(rows.count, MAX_PEEKED_VALUES);
    for (uint32_t i = 0; i < count; i++)
        nodes[i] = cell(owners, rows.rows[i])->type == GB_NODE ? cell(owners, rows.rows[i])->node : 0;
    gb_prefetch_nodes(tx, nodes, count);
}

/* Moves the rows whose owners are like the first to `alike`, and leaves the others in `*rows`, listed in `others`.
 */
static selection split_rows(column owners, selection *rows, uint16_t *alike, uint16_t *others) {
    const gb_property first = first_property_of(*cell(owners, rows->rows[0]));
    uint32_t alike_count = 0, other_count = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        const uint16_t row = alike[alike_count] = others[other_count] = rows->rows[i];
        const bool is_alike = first_property_of(*cell(owners, row)) == first;
        alike_count += is_alike;
        other_count += !is_alike;
    }
    *rows = (selection){others, other_count};
    return (selection){alike, alike_count};
}

gb_status read_property(execution *run, const expr *property, column owners, selection rows, column out) {
    uint16_t *alike = NULL;
    run->work += 2 * (uint64_t)rows.count;
    if (rows.count > 1)
        POOL_NEW(&run->scratch, alike, 2 * (size_t)rows.count);
    uint16_t *const others = alike ? alike + rows.count : NULL;
    for (bool is_first = true; rows.count > 0; is_first = false) {
        const gb_property first = first_property_of(*cell(owners, rows.rows[0]));
        const selection taken = alike ? split_rows(owners, &rows, alike, others) : rows;
        rows.count = alike ? rows.count : 0;
        if (is_first && rows.count > 0 && rows.count < MIN_DENSE_ROWS)
            prefetch_owners(run->tx, owners, rows);
        TRY(read_run(&(reading){run, property, handle_of(run, property, first), owners, out}, first, taken));
    }
    return LIKELY(run->tx->is_plain) ? GB_OK : gb_txn_status(run->tx);
}

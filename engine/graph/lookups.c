/* The public reads of a node's properties and links. Each quick read has an inlined fast path for the usual
 * case, a plain transaction (txn.h) and a hit in the cache. All other cases go through a *_slowly() function. */
#include "engine/graph/lookups.h"

#include <gabbro/named.h>

#include "base/assert.h"
#include "engine/graph/edge_search.h"
#include "engine/graph/labels.h"
#include "engine/graph/prefetch.h"
#include "engine/graph/read.h"

#define QUICK_PATH __attribute__((always_inline))
#define SLOW_PATH __attribute__((noinline))

/* NULL unless the transaction is plain and the cache holds the record. */
QUICK_PATH static inline const uint8_t *record_if_cached(gb_txn *tx, gb_node node) {
    if (UNLIKELY(!tx || !tx->is_plain || gb_node_label(node) >= tx->schema->labels.count))
        return NULL;
    const cache_word word = cache_find_quickly(tx->cache, gb_node_label(node), gb_node_number(node), tx->kv.commit);
    if (UNLIKELY(!word_is_version(word)))
        return NULL;
    tx->hits++;
    return cached_record(word).data;
}

static gb_status read_watched_record(gb_txn *tx, gb_node node, slice *record) {
    TRY(require_known(tx, node));
    TRY(watch(tx, record_key(node)));
    return read_record(tx, node, record);
}

/* NULL if the node does not exist, and on a failure. */
SLOW_PATH static const uint8_t *record_slowly(gb_txn *tx, gb_node node) {
    slice record = {0};
    const bool is_read = node != GB_NO_NODE && call_begin(tx) == GB_OK &&
                         call_spoil(tx, read_watched_record(tx, node, &record)) == GB_OK;
    return is_read ? record.data : NULL;
}

/* Where the answer does not point into the record, the slow paths rewind, so that a loop does not pile up memory.
 */
SLOW_PATH static bool exists_slowly(gb_txn *tx, gb_node node) {
    const gb_mark mark = gb_txn_mark(tx);
    const bool exists = record_slowly(tx, node) != NULL;
    gb_txn_rewind(tx, mark);
    return exists;
}

bool gb_node_exists(gb_txn *tx, gb_node node) { return record_if_cached(tx, node) || exists_slowly(tx, node); }

static void rewind_unless_view(gb_txn *tx, gb_mark mark, gb_value answer) {
    if (!type_has_pointer(answer.type))
        gb_txn_rewind(tx, mark);
}

SLOW_PATH static gb_status fail_property(const gb_txn *tx, gb_node node, gb_property property) {
    TRY(require_known(tx, node));
    const property_info *const declared = schema_property(tx->schema, property);
    const char *const label = table_name(schema_label(tx->schema, gb_node_label(node)));
    if (!declared)
        return FAIL(GB_MISUSE, "%#x is not a property of %s", property, label);
    if (property >> 16 != gb_node_label(node))
        return FAIL(GB_MISUSE, "%s.%s is not a property of %s", declared->owner, declared->name, label);
    return FAIL(GB_MISUSE, "%s.%s is not an int, bool, date or timestamp", declared->owner, declared->name);
}

/* The node's table is in the schema. The property may have been dropped. */
QUICK_PATH static inline const property_info *stored_property(const gb_txn *tx, gb_node node,
                                                              gb_property property) {
    const property_list *const list = &SHARED_AT(&tx->schema->labels, gb_node_label(node)).properties;
    if (UNLIKELY(property >> 16 != gb_node_label(node) || property_position(property) >= list->count))
        return NULL;
    return &SHARED_AT(list, property_position(property));
}

QUICK_PATH static inline const property_info *property_of(const gb_txn *tx, gb_node node, gb_property property) {
    const property_info *const info = stored_property(tx, node, property);
    return info && !(info->flags & PROPERTY_DROPPED) ? info : NULL;
}

static gb_status get(gb_txn *tx, gb_node node, gb_property property, gb_value *value) {
    TRY(require_known(tx, node));
    const property_info *const declared = property_of(tx, node, property);
    slice record;
    if (!declared)
        return fail_property(tx, node, property);
    TRY(require_record(tx, node, GB_NOT_FOUND, &record));
    TRY(watch(tx, record_key(node)));
    return record_value(record.data, declared, &tx->kv.views, value);
}

gb_status gb_node_get(gb_txn *tx, gb_node node, gb_property property, gb_value *value) {
    REQUIRE(value);
    *value = gb_null();
    TRY(call_begin(tx));
    const gb_mark mark = gb_txn_mark(tx);
    const gb_status status = call_end(tx, get(tx, node, property, value));
    rewind_unless_view(tx, mark, *value);
    return status;
}

QUICK_PATH static inline gb_value value_in(gb_txn *tx, const uint8_t *record, gb_node node, gb_property property) {
    const property_info *const declared = property_of(tx, node, property);
    if (LIKELY(declared && !(declared->flags & GB_LIST_OF) &&
               (record_has(record, property_position(property)) || !record_has_extras(record))))
        return record_scalar(record, property_position(property), declared->type);
    gb_value value = gb_null();
    call_spoil(tx, declared ? record_value(record, declared, &tx->kv.views, &value)
                            : fail_property(tx, node, property));
    return value;
}

SLOW_PATH static gb_value value_slowly(gb_txn *tx, gb_node node, gb_property property) {
    const gb_mark mark = gb_txn_mark(tx);
    const uint8_t *const record = record_slowly(tx, node);
    const gb_value value = record ? value_in(tx, record, node, property) : gb_null();
    rewind_unless_view(tx, mark, value);
    return value;
}

gb_value gb_value_of(gb_txn *tx, gb_node node, gb_property property) {
    const uint8_t *const record = record_if_cached(tx, node);
    return LIKELY(record) ? value_in(tx, record, node, property) : value_slowly(tx, node, property);
}

uint32_t table_of_values(const gb_txn *tx, const property_info *wanted) {
    if (!tx->is_plain || !wanted || wanted->flags & GB_INLINE)
        return GB_NONE;
    const uint32_t owner = property_owner(wanted->handle);
    if (!property_is_of_edge(wanted->handle))
        return owner;
    return list_has_serials(SHARED_AT(&tx->schema->edges, owner).sides[GB_OUT].shape) ? edge_record_table(owner)
                                                                                      : GB_NONE;
}

void peek_values(gb_txn *tx, gb_property property, const uint32_t *numbers, uint32_t count, gb_value *values) {
    const property_info *const wanted = schema_property(tx->schema, property);
    const uint32_t table = table_of_values(tx, wanted), position = property_position(property);
    cache_word words[MAX_PEEKED_VALUES];
    ASSERT(count <= MAX_PEEKED_VALUES);
    for (uint32_t i = 0; i < count; i++) {
        words[i] = table == GB_NONE ? CACHE_UNKNOWN : cache_newest(tx->cache, table, numbers[i]);
        values[i].type = GB_ANY;
    }
    if (table == GB_NONE)
        return;
    const bool is_scalar = !(wanted->flags & GB_LIST_OF), is_in_heap = !is_scalar || wanted->type >= GB_TEXT;
    for (uint32_t i = 0; i < count; i++)
        prefetch_start(address_to_prefetch(tx, words[i]), is_in_heap && !property_is_of_edge(property));
    for (uint32_t i = 0; i < count; i++) {
        if (UNLIKELY(!word_is_version(words[i]) || word_version(words[i])->commit > tx->kv.commit))
            continue;
        const uint8_t *const record = cached_record(note_read(words[i])).data;
        if (LIKELY(is_scalar && (record_has(record, position) || !record_has_extras(record))))
            values[i] = record_scalar(record, position, wanted->type);
        else if (record_value(record, wanted, &tx->kv.views, &values[i]) != GB_OK)
            values[i].type = GB_ANY;
        tx->hits++;
    }
}

bool peek_inline_values(gb_txn *tx, const gb_edge *edge, list_entry *entry) {
    const edge_info *const info = schema_edge(tx->schema, edge->type);
    const edge_ends ends = {info, {gb_node_number(edge->from), gb_node_number(edge->to)}, edge->serial};
    return tx->is_plain && info && info->link_slot == GB_NONE &&
           gb_node_label(edge->from) == info->sides[GB_OUT].label &&
           gb_node_label(edge->to) == info->sides[GB_IN].label && edge_peek(tx, &ends, entry);
}

static inline bool is_integer_type(gb_type type) { return type < GB_TEXT && type != GB_DOUBLE; }

/* A property that takes any type is checked by the type of its value. Null gives 0. */
SLOW_PATH static int64_t int_of_any(gb_txn *tx, const uint8_t *record, gb_node node, gb_property property) {
    const property_info *const declared = property_of(tx, node, property);
    if (declared && (declared->type == GB_ANY || declared->flags & GB_LEARNED)) {
        const gb_value value = value_in(tx, record, node, property);
        if (is_integer_type(value.type))
            return value.integer;
    }
    call_spoil(tx, fail_property(tx, node, property));
    return 0;
}

QUICK_PATH static inline int64_t int_in(gb_txn *tx, const uint8_t *record, gb_node node, gb_property property) {
    const property_info *const declared = stored_property(tx, node, property);
    if (LIKELY(declared && is_integer_type(declared->type) &&
               !(declared->flags & (GB_LIST_OF | GB_LEARNED | PROPERTY_DROPPED))))
        return record_cell(record, property_position(property));
    return int_of_any(tx, record, node, property);
}

SLOW_PATH static int64_t int_slowly(gb_txn *tx, gb_node node, gb_property property) {
    const gb_mark mark = gb_txn_mark(tx);
    const uint8_t *const record = record_slowly(tx, node);
    const int64_t integer = record ? int_in(tx, record, node, property) : 0;
    gb_txn_rewind(tx, mark);
    return integer;
}

int64_t gb_int_of(gb_txn *tx, gb_node node, gb_property property) {
    const uint8_t *const record = record_if_cached(tx, node);
    return LIKELY(record) ? int_in(tx, record, node, property) : int_slowly(tx, node, property);
}

QUICK_PATH static inline gb_node link_in(gb_txn *tx, const uint8_t *record, gb_edge_type link, gb_node owner) {
    const edge_info *const edge = schema_edge(tx->schema, link);
    if (UNLIKELY(!edge || edge->link_slot == GB_NONE ||
                 edge->sides[edge->link_side].label != gb_node_label(owner))) {
        call_spoil(tx, FAIL(GB_MISUSE, "the edge type %s is not a link that %s owns", edge ? edge->name : "given",
                            gb_label_name(tx->schema, gb_node_label(owner))));
        return GB_NO_NODE;
    }
    const uint32_t number = record_link(record, edge->link_slot);
    return number == GB_NONE ? GB_NO_NODE : gb_node_at(edge->sides[edge->link_side].neighbors, number);
}

SLOW_PATH static gb_node follow_slowly(gb_txn *tx, gb_edge_type link, gb_node owner) {
    const gb_mark mark = gb_txn_mark(tx);
    const uint8_t *const record = record_slowly(tx, owner);
    const gb_node target = record ? link_in(tx, record, link, owner) : GB_NO_NODE;
    gb_txn_rewind(tx, mark);
    return target;
}

gb_node gb_follow(gb_txn *tx, gb_edge_type link, gb_node owner) {
    const uint8_t *const record = record_if_cached(tx, owner);
    return LIKELY(record) ? link_in(tx, record, link, owner) : follow_slowly(tx, link, owner);
}

SLOW_PATH static bool has_label_slowly(gb_txn *tx, gb_node node, gb_label label) {
    const gb_mark mark = gb_txn_mark(tx);
    const uint8_t *const record = record_slowly(tx, node);
    const bool has = record && record_has_label(record, gb_node_label(node), label);
    gb_txn_rewind(tx, mark);
    return has;
}

/* If the label has no guests, a node of another table cannot have it, and its record need not be read. */
bool gb_node_has_label(gb_txn *tx, gb_node node, gb_label label) {
    if (UNLIKELY(!tx))
        return false;
    if (tx->is_plain && label != gb_node_label(node) &&
        (label >= GB_MAX_LABELS || !(tx->db->label_flags[label] & LABEL_HAS_GUESTS)))
        return false;
    const uint8_t *const record = record_if_cached(tx, node);
    const bool has =
        LIKELY(record) ? record_has_label(record, gb_node_label(node), label) : has_label_slowly(tx, node, label);
    return has && label < tx->schema->labels.count && !is_dropped(SHARED_AT(&tx->schema->labels, label).name);
}

uint32_t gb_node_limit(gb_txn *tx, gb_label label) {
    if (!tx || !tx->is_open)
        return 0;
    if (schema_label(tx->schema, label))
        return node_limit(tx, label);
    call_spoil(tx, FAIL(GB_MISUSE, "the schema has no label %u", label));
    return 0;
}

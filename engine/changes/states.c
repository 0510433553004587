#include "engine/changes/states.h"

#include "engine/graph/fields.h"
#include "engine/graph/labels.h"
#include "engine/named/fields.h"

gb_status read_record_if_any(gb_txn *tx, gb_node node, slice *record) {
    *record = slice_of(NULL, 0);
    return tx && schema_label(tx->schema, gb_node_label(node)) ? read_record(tx, node, record) : GB_OK;
}

gb_status written_record(gb_txn *tx, gb_node node, slice value, bool is_put, slice *record) {
    *record = is_put ? value : slice_of(NULL, 0);
    if (!schema_label(tx->schema, gb_node_label(node)))
        return FAIL(GB_DAMAGED, "a commit writes to the table %u, which the schema lacks", gb_node_label(node));
    return is_put ? validate_record(tx, node, value) : GB_OK;
}

/* For values, and for pairs that start with one. */
static int by_text(const void *a, const void *b) {
    return strcmp(((const gb_value *)a)->text, ((const gb_value *)b)->text);
}

static gb_status make_map(gb_txn *tx, const gb_named_field *fields, size_t count, gb_value *made) {
    void *room;
    TRY(take_view(tx, 2 * count * sizeof(gb_value), &room));
    gb_value *const pairs = room;
    for (size_t i = 0; i < count; i++) {
        pairs[2 * i] = gb_text(fields[i].name);
        pairs[2 * i + 1] = fields[i].value;
    }
    qsort(pairs, count, 2 * sizeof *pairs, by_text);
    *made = gb_list(pairs, count);
    made->type = GB_MAP;
    return GB_OK;
}

static gb_status map_of_content(gb_txn *tx, const record_content *content, gb_value *made) {
    const gb_named_field *fields;
    size_t count;
    TRY(fields_name(tx, content, &fields, &count));
    return make_map(tx, fields, count, made);
}

static gb_status list_labels(gb_txn *tx, gb_node node, const uint8_t *record, gb_value *list) {
    label_set labels;
    void *room;
    labels_of(tx->schema, gb_node_label(node), record, &labels);
    TRY(take_view(tx, labels.count * sizeof(gb_value), &room));
    gb_value *const names = room;
    for (uint32_t i = 0; i < labels.count; i++)
        names[i] = gb_text(gb_label_name(tx->schema, labels.items[i]));
    *list = gb_list(names, labels.count);
    return GB_OK;
}

gb_status state_of_node(gb_txn *tx, gb_node node, const uint8_t *record, entity_state *state) {
    record_content content;
    *state = (entity_state){0};
    if (!record)
        return GB_OK;
    TRY(list_labels(tx, node, record, &state->names));
    TRY(sparse_content_of(tx, &schema_label(tx->schema, gb_node_label(node))->properties, record, 0, &content));
    return map_of_content(tx, &content, &state->properties);
}

gb_status state_of_edge(gb_txn *tx, const edge_ends *edge, const list_entry *listed, entity_state *state) {
    const side_info *const side = &edge->info->sides[GB_OUT];
    const uint32_t listed_count = listed && edge->info->link_slot == GB_NONE ? side->inline_count : 0;
    record_content content;
    slice record;
    TRY(read_edge_record(tx, edge, &record));
    TRY(sparse_content_of(tx, &edge->info->properties, record.data, 0, &content));
    for (uint32_t column = 0; column < listed_count; column++) {
        const uint32_t position = property_position(side->values[column]);
        if (!side_value_is_dropped(side, column))
            content.values[position] = gb_integer_as(content.properties[position].type, listed->values[column]);
    }
    state->names = gb_text(edge->info->name);
    return map_of_content(tx, &content, &state->properties);
}

/* Leaves `*key` alone if the node lacks one of the properties. */
static gb_status read_key(gb_txn *tx, gb_node node, const uint8_t *record, const char *const *names, uint32_t count,
                          gb_value *key) {
    const gb_property owner = GB_NODE_PROPERTY(gb_node_label(node), 0);
    gb_named_field fields[GB_MAX_INDEX_PROPERTIES];
    for (uint32_t i = 0; i < count; i++) {
        const property_info *const info =
            schema_property(tx->schema, schema_property_named(tx->schema, owner, names[i]));
        fields[i] = (gb_named_field){names[i], gb_null()};
        if (info)
            TRY(record_value(record, info, &tx->kv.views, &fields[i].value));
        if (fields[i].value.type == GB_NULL)
            return GB_OK;
    }
    return make_map(tx, fields, count, key);
}

/* An import into an open database declares no key, and gives the label a unique constraint instead. */
static gb_status read_unique_values(gb_txn *tx, gb_node node, const uint8_t *record, gb_value *key) {
    label_set labels;
    labels_of(tx->schema, gb_node_label(node), record, &labels);
    for (uint32_t i = 0; i < labels.count; i++) {
        const label_info *const label = schema_label(tx->schema, labels.items[i]);
        for (size_t k = 0; key->type == GB_NULL && k < label->indexes.count; k++) {
            const index_info *const index = &SHARED_AT(&label->indexes, k);
            if (index->flags & GB_UNIQUE)
                TRY(read_key(tx, node, record, index->properties, index->count, key));
        }
    }
    return GB_OK;
}

gb_status read_end_node(gb_txn *tx, gb_node node, end_node *end) {
    const property_info *const key = schema_property(tx->schema, gb_label_key(tx->schema, gb_node_label(node)));
    slice record;
    TRY(require_record(tx, node, GB_DAMAGED, &record));
    TRY(list_labels(tx, node, record.data, &end->labels));
    end->key = gb_null();
    return key ? read_key(tx, node, record.data, &key->name, 1, &end->key)
               : read_unique_values(tx, node, record.data, &end->key);
}

/* The recursion goes from a map to a stored list, whose items are not lists. */
static bool values_are_same(gb_value a, gb_value b) {
    if (a.type != b.type)
        return false;
    if (a.type != GB_LIST && a.type != GB_MAP)
        return a.type == GB_DOUBLE ? a.integer == b.integer : gb_value_compare(a, b) == 0;
    if (a.length != b.length)
        return false;
    for (size_t i = 0; i < (size_t)a.length * (a.type == GB_MAP ? 2 : 1); i++)
        if (!values_are_same(a.items[i], b.items[i]))
            return false;
    return true;
}

bool states_are_same(const entity_state *a, const entity_state *b) {
    return values_are_same(a->names, b->names) && values_are_same(a->properties, b->properties);
}

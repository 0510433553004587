/* Finding a node by its key: the key cache's guess is tried against the node's record first, and then the index is
 * read. */
#include "engine/graph/find.h"

#include "engine/cache/key_cache.h"
#include "engine/graph/index.h"
#include "engine/graph/labels.h"
#include "engine/graph/read.h"

static gb_status check_key(const gb_txn *tx, gb_label label, gb_value key, const property_info **property) {
    const label_info *info;
    TRY(require_table(tx, label, &info));
    *property = schema_property(tx->schema, info->key);
    if (!*property)
        return FAIL(GB_MISUSE, "%s has no key", table_name(info));
    if (key.type != (*property)->type)
        return FAIL(GB_INVALID, "the key of %s is %s, not %s", info->name, gb_type_name((*property)->type),
                    gb_type_name(key.type));
    return key.type == GB_TEXT && key.length > 0 ? require_pointer(key.text, "key") : GB_OK;
}

static gb_status find_in_key_cache(gb_txn *tx, gb_label label, gb_value key, gb_node *node) {
    const property_info *property;
    TRY(check_key(tx, label, key, &property));
    const uint32_t guess = key_cache_guess(tx->db->key_cache, label, key);
    if (guess == GB_NONE)
        return GB_OK;
    slice record;
    TRY(read_record(tx, gb_node_at(label, guess), &record));
    if (!record.data ||
        gb_value_compare(record_scalar(record.data, property_position(property->handle), key.type), key) != 0)
        return GB_OK;
    *node = gb_node_at(label, guess);
    return tx->is_watching ? index_watch(tx, index_of_property(tx->schema, property->handle), &key) : GB_OK;
}

static gb_status find_by_index(gb_txn *tx, gb_label label, gb_value key, gb_node *node) {
    const property_info *property;
    TRY(check_key(tx, label, key, &property));
    TRY(index_lookup(tx, index_of_property(tx->schema, property->handle), &key, node));
    if (*node != GB_NO_NODE)
        key_cache_learn(tx->db->key_cache, label, key, gb_node_number(*node));
    return GB_OK;
}

static gb_status fail_not_found(const gb_txn *tx, const gb_label *labels, size_t count, gb_value key) {
    buffer words = {0};
    for (size_t i = 0; i < count; i++)
        buffer_printf(&words, i ? " or %s" : "%s", gb_label_name(tx->schema, labels[i]));
    buffer_add_text(&words, " with the key ");
    value_add(&words, key);
    status_record(GB_NOT_FOUND, "there is no %.600s", words.failed ? "such node" : words.data);
    buffer_free(&words);
    return GB_NOT_FOUND;
}

static gb_status find_any(gb_txn *tx, const gb_label *labels, size_t count, gb_value key, gb_node *node) {
    for (size_t i = 0; i < count && *node == GB_NO_NODE; i++)
        TRY(find_in_key_cache(tx, labels[i], key, node));
    for (size_t i = 0; i < count && *node == GB_NO_NODE; i++)
        TRY(find_by_index(tx, labels[i], key, node));
    return *node != GB_NO_NODE ? GB_OK : fail_not_found(tx, labels, count, key);
}

gb_status gb_node_find_any(gb_txn *tx, const gb_label *labels, size_t count, gb_value key, gb_node *node) {
    REQUIRE(node);
    *node = GB_NO_NODE;
    REQUIRE(labels);
    TRY(call_begin(tx));
    const gb_mark mark = gb_txn_mark(tx);
    const gb_status status = call_end(tx, find_any(tx, labels, count, key, node));
    gb_txn_rewind(tx, mark);
    return status;
}

gb_status find_by_key(gb_txn *tx, gb_label label, gb_value key, gb_node *node) {
    *node = GB_NO_NODE;
    TRY(call_begin(tx));
    const gb_mark mark = gb_txn_mark(tx);
    gb_status status = find_in_key_cache(tx, label, key, node);
    if (status == GB_OK && *node == GB_NO_NODE)
        status = find_by_index(tx, label, key, node);
    gb_txn_rewind(tx, mark);
    return call_end(tx, status);
}

gb_status gb_node_find(gb_txn *tx, gb_label label, gb_value key, gb_node *node) {
    return gb_node_find_any(tx, &label, 1, key, node);
}

/* ---- Named indexes. The key cache serves those of one property, for the nodes of the label's own table. ---- */

static bool may_be_guessed(const index_info *index, const gb_value *values) {
    return index->count == 1 && (values[0].type == GB_INT || values[0].type == GB_TEXT);
}

static gb_status try_guess(gb_txn *tx, const index_info *index, gb_value sought, gb_node *node) {
    const uint32_t guess = key_cache_guess(tx->db->key_cache, index->label, sought);
    gb_value values[GB_MAX_INDEX_PROPERTIES];
    const char *missing;
    slice record = {0};
    if (guess != GB_NONE)
        TRY(read_record(tx, gb_node_at(index->label, guess), &record));
    if (!record.data || !record_has_label(record.data, index->label, index->label))
        return GB_OK;
    TRY(index_values(tx, index, index->label, record.data, values, &missing));
    if (missing || gb_value_compare(values[0], sought) != 0)
        return GB_OK;
    *node = gb_node_at(index->label, guess);
    return tx->is_watching ? index_watch(tx, index, &sought) : GB_OK;
}

gb_status find_unique(gb_txn *tx, const index_info *index, const gb_value *values, gb_node *node) {
    const bool may_guess = may_be_guessed(index, values);
    const gb_mark mark = gb_txn_mark(tx);
    *node = GB_NO_NODE;
    if (may_guess)
        TRY(try_guess(tx, index, values[0], node));
    gb_txn_rewind(tx, mark);
    if (*node != GB_NO_NODE)
        return GB_OK;
    TRY(index_lookup(tx, index, values, node));
    if (may_guess && *node != GB_NO_NODE && gb_node_label(*node) == index->label)
        key_cache_learn(tx->db->key_cache, index->label, values[0], gb_node_number(*node));
    return GB_OK;
}

gb_status learn_unique_values(gb_txn *tx, gb_node node) {
    const gb_label table = gb_node_label(node);
    const label_info *const info = schema_label(tx->schema, table);
    for (size_t i = 0; i < info->indexes.count; i++) {
        const index_info *const index = &SHARED_AT(&info->indexes, i);
        gb_value values[GB_MAX_INDEX_PROPERTIES];
        const char *missing;
        slice record;
        if (!index_is_named(index) || !(index->flags & GB_UNIQUE) || index->count != 1)
            continue;
        TRY(require_record(tx, node, GB_DAMAGED, &record));
        TRY(index_values(tx, index, table, record.data, values, &missing));
        if (!missing && may_be_guessed(index, values))
            key_cache_learn(tx->db->key_cache, table, values[0], gb_node_number(node));
    }
    return GB_OK;
}

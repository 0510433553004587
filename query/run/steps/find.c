/* The step that finds nodes without following an edge: by a scan, an index, or a hash table of its own. */
#include <gabbro/named.h>
#include <math.h>

#include "engine/cache/key_cache.h"
#include "engine/graph/find.h"
#include "engine/graph/scan.h"
#include "query/run/dense.h"
#include "query/run/entities.h"
#include "query/run/steps/hashed.h"
#include "query/run/steps/steps.h"
#include "query/values/dates.h"

typedef struct search {
    emitter out;
    execution *run;
    const finding *find;
    const source *source;
    uint32_t parent;
    uint64_t count; /* of the nodes found for this parent, if they are only counted */
    gb_node *batch; /* room for a cursor's */
} search;

typedef gb_status (*node_fn)(search *each, gb_node node);

/* A node with two of the labels of `:A|B` belongs to the first. */
static gb_status give_node(search *each, gb_node node) {
    for (const source *earlier = each->find->sources.items; earlier < each->source; earlier++)
        if (gb_node_has_label(each->run->tx, node, find_label(each->run, earlier->label)))
            return GB_OK;
    if (each->out.self->count != NO_SLOT) {
        each->count++;
        return GB_OK;
    }
    *emitted(&each->out, 0) = node_value(node);
    return emit(&each->out, each->parent);
}

static gb_status drain(search *each, gb_cursor *cursor, node_fn visit) {
    gb_status status = GB_OK;
    for (uint32_t count; status == GB_OK && (count = cursor_next_batch(cursor, each->batch)) > 0;) {
        for (uint32_t i = 0; i < count && status == GB_OK; i++)
            status = visit(each, each->batch[i]);
        if (status == GB_OK)
            status = run_tick(each->run);
    }
    const gb_status closing = gb_cursor_close(cursor);
    return status == GB_OK ? closing : status;
}

/* ---- Scans ---- */

static bool has_edge_types(const gb_schema *schema, gb_label table, const label_test *types) {
    const label_info *const info = &SHARED_AT(&schema->labels, table);
    for (size_t i = 0; i < info->sides.count; i++)
        if (label_test_passes(types, SHARED_AT(&schema->edges, SHARED_AT(&info->sides, i).type).name))
            return true;
    return false;
}

static gb_status scan(search *each, node_fn visit) {
    gb_txn *const tx = each->run->tx;
    gb_cursor *cursor;
    if (each->source->label) {
        const gb_label label = find_label(each->run, each->source->label);
        if (label == GB_NONE)
            return GB_OK;
        TRY(gb_scan_label(tx, label, &cursor));
        return drain(each, cursor, visit);
    }
    const bool takes_all = !each->find->edge_types || tx->is_watching;
    for (gb_label table = 0; table < (takes_all ? 1 : tx->schema->labels.count); table++) {
        if (!takes_all && !has_edge_types(tx->schema, table, each->find->edge_types))
            continue;
        TRY(gb_scan_table(tx, takes_all ? GB_NONE : table, &cursor));
        TRY(drain(each, cursor, visit));
    }
    return GB_OK;
}

/* False unless dense blocks have the hashes of a property for all of the label's nodes. */
static bool open_hashes(const search *each, dense_reader *reader, gb_label *table) {
    gb_txn *const tx = each->run->tx;
    *table =
        each->source->label && may_read_dense(each->run) ? find_label(each->run, each->source->label) : GB_NONE;
    if (*table == GB_NONE || !label_is_its_table(tx->db, *table) ||
        !dense_values(tx, schema_property_named(tx->schema, GB_NODE_PROPERTY(*table, 0), each->source->name),
                      DENSE_HASHES, reader) ||
        dense_limit(reader) < 4 * MIN_DENSE_ROWS)
        return false;
    for (uint64_t first = 0; first < dense_limit(reader); first += DENSE_NUMBERS)
        if (!dense_peek(reader, (uint32_t)first) && !dense_miss(reader, (uint32_t)first, MISSES_FOR_A_BLOCK / 2))
            return false;
    return true;
}

/* With no block, any number may be that of a node with the value. */
static gb_status give_matches(search *each, const dense_block *block, gb_node first, uint32_t hash) {
    enum { AT_ONCE = DENSE_NUMBERS < 32 ? DENSE_NUMBERS : 32 };
    for (uint32_t start = 0; start < DENSE_NUMBERS; start += AT_ONCE) {
        const uint32_t *const hashes = block ? dense_narrow_cells(block) + start : NULL;
        uint32_t matches = !block;
        for (uint32_t i = 0; block && i < AT_ONCE; i++)
            matches |= (hashes[i] == hash) | (hashes[i] == ANY_HASH);
        for (uint32_t i = 0; matches && i < AT_ONCE; i++)
            if ((!block || hashes[i] == hash || hashes[i] == ANY_HASH) &&
                gb_node_exists(each->run->tx, first + start + i))
                TRY(give_node(each, first + start + i));
    }
    return run_tick(each->run);
}

/* A scan that may leave out the nodes whose property, the source's `name`, does not have that value. A commit may
 * drop a block while the scan goes on. */
static gb_status scan_for(search *each, gb_value value) {
    dense_reader reader;
    gb_label table;
    if (!open_hashes(each, &reader, &table))
        return scan(each, give_node);
    const uint32_t hash = dense_hash(value), limit = dense_limit(&reader);
    for (uint64_t first = 0; first < limit; first += DENSE_NUMBERS)
        TRY(give_matches(each, dense_peek(&reader, (uint32_t)first), gb_node_at(table, (uint32_t)first), hash));
    return GB_OK;
}

/* Under serializable, a scan of all nodes also depends on tables that do not exist yet; their counts do not. */
static gb_status count_or_scan(search *each) {
    gb_txn *const tx = each->run->tx;
    uint64_t count;
    gb_value sought;
    if (each->source->sought) {
        TRY(evaluate_row(each->run, each->source->sought, each->parent, &sought));
        return scan_for(each, sought);
    }
    if (each->out.self->count == NO_SLOT || each->find->sources.count > 1 ||
        (!each->source->label && tx->is_watching))
        return scan(each, give_node);
    if (each->source->label) {
        const gb_label label = find_label(each->run, each->source->label);
        return label == GB_NONE ? GB_OK : gb_node_count(tx, label, &each->count);
    }
    for (gb_label table = 0; table < tx->schema->labels.count; table++) {
        TRY(gb_table_count(tx, table, &count));
        each->count += count;
    }
    return GB_OK;
}

/* ---- Seeks in a hash table. The first seek scans, and the second builds the table. ---- */

static hashed_nodes *table_of(const search *each) {
    return (hashed_nodes *)state_of(each->run, each->out.self)->cache + (each->source - each->find->sources.items);
}

static gb_status hash_node(search *each, gb_node node) { return hashed_add(table_of(each), node); }

static gb_status seek_by_hash(search *each, gb_value value) {
    execution *const run = each->run;
    step_state *const own = state_of(run, each->out.self);
    const chained_node *link;
    if (!own->cache) {
        hashed_nodes *all;
        POOL_NEW(&run->lasting, all, each->find->sources.count);
        own->cache = memset(all, 0, each->find->sources.count * sizeof *all);
    }
    hashed_nodes *const table = table_of(each);
    if (!table->run || table->opaque_writes != run->opaque_writes) {
        hashed_start(table, run, each->source);
        return scan_for(each, value);
    }
    if (!table->is_built)
        TRY(scan(each, hash_node));
    table->is_built = run->logs_writes = true;
    TRY(hashed_find(table, value, &link));
    for (; link; link = link->next)
        if (!run->may_write || hashed_is_member(table, link->node))
            TRY(give_node(each, link->node));
    return GB_OK;
}

/* ---- Seeks in indexes ---- */

/* Converts a value to a declared type, rounding down. False if no value of that type compares with it. */
static bool convert_bound(gb_type type, gb_value *value) {
    if (type == GB_DOUBLE && value->type == GB_INT) {
        *value = gb_double((double)value->integer);
    } else if (type == GB_INT && value->type == GB_DOUBLE && !isnan(value->real)) {
        *value = gb_int(value->real >= 0x1p63    ? INT64_MAX
                        : value->real <= -0x1p63 ? INT64_MIN
                                                 : (int64_t)floor(value->real));
    } else if (type == GB_TIMESTAMP && value->type == GB_DATETIME) {
        const int64_t seconds = value->temporal->seconds;
        *value = gb_timestamp(seconds >= INT64_MAX / 1000 ? INT64_MAX
                              : seconds <= INT64_MIN / 1000
                                  ? INT64_MIN
                                  : seconds * 1000 + value->temporal->nanoseconds / NANOSECONDS_PER_MS);
    }
    return value->type == type;
}

/* Finds a text that sorts after all that start with the prefix; or null. */
static gb_status text_after_prefix(execution *run, gb_value prefix, gb_value *high) {
    char *text;
    *high = gb_null();
    while (prefix.length > 0 && (uint8_t)prefix.text[prefix.length - 1] >= 0x7f)
        prefix.length--;
    if (prefix.length == 0)
        return GB_OK;
    POOL_NEW(&run->scratch, text, prefix.length);
    memcpy(text, prefix.text, prefix.length);
    text[prefix.length - 1]++;
    *high = gb_text_n(text, prefix.length);
    return GB_OK;
}

/* The bounds of a range. `*is_empty` if a bound is null, since nothing compares with that. */
static gb_status evaluate_range(search *each, gb_value *low, gb_value *high, bool *is_empty) {
    const source *const seek = each->source;
    *low = *high = gb_null();
    if (seek->low)
        TRY(evaluate_row(each->run, seek->low, each->parent, low));
    if (seek->high)
        TRY(evaluate_row(each->run, seek->high, each->parent, high));
    *is_empty = (seek->low && low->type == GB_NULL) || (seek->high && high->type == GB_NULL) ||
                (seek->is_prefix && low->type != GB_TEXT);
    return seek->is_prefix && !*is_empty ? text_after_prefix(each->run, *low, high) : GB_OK;
}

/* An index refuses a value that it could not hold. No node equals one, but a range that it bounds may have some. */
static gb_status drain_seek(search *each, gb_status opening, gb_cursor *cursor) {
    if (opening == GB_INVALID)
        return each->source->low || each->source->high ? scan(each, give_node) : GB_OK;
    return opening == GB_OK ? drain(each, cursor, give_node) : opening;
}

static gb_status seek_in_index(search *each, const gb_value *equals) {
    const source *const seek = each->source;
    gb_txn *const tx = each->run->tx;
    gb_cursor *cursor = NULL;
    gb_value low, high;
    gb_status status;
    bool is_empty;
    TRY(evaluate_range(each, &low, &high, &is_empty));
    if (is_empty)
        return GB_OK;
    if (seek->kind == SEEK_INDEX) {
        status = gb_scan_named_index(tx, seek->handle, equals, seek->equals.count, low, high, &cursor);
        return drain_seek(each, status, cursor);
    }
    const gb_type type = gb_property_type(tx->schema, seek->handle);
    if (seek->equals.count > 0)
        low = high = equals[0];
    if ((low.type != GB_NULL && !convert_bound(type, &low)) ||
        (high.type != GB_NULL && !convert_bound(type, &high)))
        return GB_OK;
    status = gb_scan_index(tx, seek->handle, low, high, &cursor);
    return drain_seek(each, status, cursor);
}

/* No later step tests the key, so a value that converting has changed finds nothing. */
static gb_status find_key(gb_txn *tx, const source *seek, gb_value value, gb_node *node) {
    const gb_type type = gb_property_type(tx->schema, seek->handle);
    gb_value key = value;
    *node = GB_NO_NODE;
    if (key.type != type && (!convert_bound(type, &key) || values_equal(key, value) != IS_TRUE))
        return GB_OK;
    const gb_status status = find_by_key(tx, property_owner(seek->handle), key, node);
    return status == GB_INVALID ? GB_OK : status;
}

static gb_status seek_itself(search *each, gb_value value) {
    gb_txn *const tx = each->run->tx;
    const bool suits = each->source->kind == SEEK_NODE ? value.type == GB_NODE : convert_bound(GB_INT, &value);
    return suits && gb_node_label(value.node) < tx->schema->labels.count && gb_node_exists(tx, value.node)
               ? give_node(each, value.node)
               : GB_OK;
}

static gb_status seek_values(search *each, const gb_value *equals) {
    for (uint32_t i = 0; i < each->source->equals.count; i++)
        if (equals[i].type == GB_NULL)
            return GB_OK;
    if (each->source->kind == SEEK_KEY) {
        gb_node node;
        TRY(find_key(each->run->tx, each->source, equals[0], &node));
        return node == GB_NO_NODE ? GB_OK : give_node(each, node);
    }
    if (each->source->kind == SEEK_BY_HASH)
        return seek_by_hash(each, equals[0]);
    return each->source->kind >= SEEK_NODE ? seek_itself(each, equals[0]) : seek_in_index(each, equals);
}

/* The type to which a seek converts its last value; or GB_NULL. */
static gb_type type_sought(const search *each) {
    const source *const seek = each->source;
    return seek->kind == SEEK_ID ? GB_INT
           : seek->kind == SEEK_KEY || seek->kind == SEEK_PROPERTY
               ? gb_property_type(each->run->tx->schema, seek->handle)
               : GB_NULL;
}

static gb_status seek(search *each) {
    const expr_list wanted = each->source->equals;
    gb_value equals[GB_MAX_INDEX_PROPERTIES];
    equals[0] = gb_null();
    for (uint32_t i = 0; i < wanted.count; i++)
        TRY(evaluate_row(each->run, wanted.items[i], each->parent, &equals[i]));
    if (!each->source->last_is_list)
        return seek_values(each, equals);
    gb_value *const last = &equals[wanted.count - 1];
    const gb_value list = *last;
    group_table sought = {&each->run->scratch, .key_count = 1};
    if (list.type != GB_LIST)
        return list.type == GB_NULL ? GB_OK : fail_type(wanted.items[wanted.count - 1]->place, "a LIST", list);
    for (uint32_t i = 0; i < list.length; i++) {
        group *entry;
        bool is_new;
        *last = list.items[i];
        convert_bound(type_sought(each), last);
        TRY(run_tick(each->run));
        TRY(groups_add(&sought, last, &entry, &is_new));
        if (is_new)
            TRY(seek_values(each, equals));
    }
    return GB_OK;
}

/* For one row and seeks of one key each. It leaves `*count` above 1 if it does not apply. A label with a key is
 * fixed, so no two sources find the same node. */
static gb_status find_for_one_row(execution *run, const finding *find, uint32_t row, gb_node *found,
                                  uint32_t *count) {
    *count = 0;
    FOR_EACH (from, find->sources) {
        gb_value value;
        gb_node node;
        if (from->kind != SEEK_KEY || from->last_is_list) {
            *count = UINT32_MAX;
            return GB_OK;
        }
        TRY(evaluate_row(run, from->equals.items[0], row, &value));
        TRY(find_key(run->tx, from, value, &node));
        *found = node == GB_NO_NODE ? *found : node;
        *count += node != GB_NO_NODE;
    }
    return GB_OK;
}

/* Whether the source is an index that the key cache knows nothing of the value in. Then it most likely lacks the
 * value, and only storage can tell. */
static gb_status is_long_shot(search *each, const source *seek, bool *is) {
    gb_value value = gb_null();
    if (seek->kind == SEEK_INDEX && seek->equals.count == 1)
        TRY(evaluate_row(each->run, seek->equals.items[0], each->parent, &value));
    *is = (value.type == GB_INT || value.type == GB_TEXT) &&
          key_cache_guess(each->run->tx->db->key_cache, find_label(each->run, seek->label), value) == GB_NONE;
    return GB_OK;
}

/* For a lone row, the long shots come last, after the other sources' nodes have gone on. A LIMIT may spare them. */
static gb_status try_sources(search *each, bool defers) {
    const source_list sources = each->find->sources;
    uint32_t deferred = 0;
    for (uint32_t i = 0; i < sources.count; i++) {
        bool is_deferred = false;
        each->source = &sources.items[i];
        if (defers && i < 32)
            TRY(is_long_shot(each, each->source, &is_deferred));
        if (is_deferred)
            deferred |= UINT32_C(1) << i;
        else
            TRY(each->source->kind == SCAN_NODES ? count_or_scan(each) : seek(each));
    }
    if (deferred)
        TRY(emitter_flush(&each->out));
    for (; deferred; deferred &= deferred - 1) {
        each->source = &sources.items[__builtin_ctz(deferred)];
        TRY(seek(each));
    }
    return GB_OK;
}

static gb_status find_for_rows(execution *run, const step *self, selection rows) {
    search each = {.run = run, .find = &self->find};
    slot made = self->count == NO_SLOT ? self->find.node : self->count;
    POOL_NEW(&run->scratch, each.batch, MAX_CURSOR_BATCH);
    TRY(emitter_start(&each.out, run, self, (slot_list){&made, 1}, rows));
    const checkpoint before = checkpoint_take(run);
    for (uint32_t i = 0; i < rows.count; i++) {
        each.parent = rows.rows[i];
        each.count = 0;
        TRY(try_sources(&each, rows.count == 1 && self->find.sources.count > 1 && !run->may_write));
        checkpoint_restore(run, before);
        *emitted(&each.out, 0) = gb_int((int64_t)each.count);
        TRY(each.count > 0 ? emit(&each.out, each.parent) : run_tick(run));
    }
    return emitter_flush(&each.out);
}

/* One row that finds one node needs no emitter. */
static gb_status push_find(execution *run, const step *self, selection rows) {
    gb_node node = GB_NO_NODE;
    uint32_t count = UINT32_MAX;
    if (rows.count == 1 && self->count == NO_SLOT)
        TRY(find_for_one_row(run, &self->find, rows.rows[0], &node, &count));
    if (count != 1)
        return count == 0 ? GB_OK : find_for_rows(run, self, rows);
    TRY(column_new(run, rows, &run->columns[self->find.node]));
    *run->columns[self->find.node].values = node_value(node);
    return push_next(run, self, rows);
}
const step_calls find_step = {.push = push_find};

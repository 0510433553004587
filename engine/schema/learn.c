#include "engine/schema/learn.h"

#include "base/assert.h"
#include "engine/schema/declare.h"
#include "engine/schema/edge_types.h"

typedef enum addition_kind { ADD_LABEL = 1, ADD_EDGE_TYPE = 2, ADD_PROPERTY = 3, WIDEN_PROPERTY = 4 } addition_kind;

enum { ADDITION_HEADER_BYTES = 11 };

typedef struct addition {
    addition_kind kind;
    uint32_t owner; /* an edge type's start, a new property's owner, or the property that is widened */
    uint32_t other; /* an edge type's end */
    gb_type type;
    bool is_list;
    const char *name;
} addition;

static slice encode(const addition *added, arena *memory) {
    const size_t size = ADDITION_HEADER_BYTES + strlen(added->name);
    uint8_t *const bytes = arena_alloc(memory, size);
    if (bytes) {
        bytes[0] = (uint8_t)added->kind;
        store_u32(bytes + 1, added->owner);
        store_u32(bytes + 5, added->other);
        bytes[9] = (uint8_t)added->type;
        bytes[10] = added->is_list;
        memcpy(bytes + ADDITION_HEADER_BYTES, added->name, size - ADDITION_HEADER_BYTES);
    }
    return slice_of(bytes, size);
}

/* The handle, if the schema has the addition already; or GB_NONE. */
static uint32_t find(const gb_schema *schema, const addition *added) {
    if (added->kind == ADD_LABEL)
        return schema_label_named(schema, added->name);
    if (added->kind == ADD_EDGE_TYPE)
        return schema_edge_named(schema, added->name, added->owner, added->other);
    if (added->kind == ADD_PROPERTY)
        return schema_property_named(schema, added->owner, added->name);
    return schema_property(schema, added->owner)->is_widened ? added->owner : GB_NONE;
}

static gb_status apply(gb_schema *schema, const addition *added, uint32_t *handle) {
    if (added->kind == ADD_LABEL)
        return declare_label(schema, added->name, is_dropped(added->name), handle);
    if (added->kind == ADD_EDGE_TYPE)
        return declare_edge_type(schema, added->name, added->owner, added->other, GB_PARALLEL, handle);
    if (added->kind == ADD_PROPERTY) {
        const property_info property = {
            .name = added->name, .type = added->type, .flags = GB_LEARNED | (added->is_list ? GB_LIST_OF : 0)};
        return declare_any_property(schema, added->owner, property, handle);
    }
    ((property_info *)schema_property(schema, added->owner))->is_widened = true;
    *handle = added->owner;
    return GB_OK;
}

/* Another thread may use a name as soon as it is applied, before its addition is appended. So `additions_begun`
 * rises first. That thread's commit then sees that there is something to store, and waits in additions_count()
 * until the addition is there. */
static gb_status record_and_apply(gb_schema *schema, const addition *added, uint32_t *handle) {
    ASSERT(schema->additions_begun == schema->additions.count);
    TRY(SHARED_VECTOR_RESERVE(&schema->additions, &schema->memory, 1));
    const slice encoded = encode(added, &schema->memory);
    if (!encoded.data)
        return FAIL_NO_MEMORY();
    schema->additions_begun++;
    const gb_status status = apply(schema, added, handle);
    if (status == GB_OK)
        SHARED_VECTOR_APPEND(&schema->additions, encoded);
    else
        schema->additions_begun--;
    return status;
}

static gb_status learn(const gb_schema *shared, const addition *added, uint32_t *handle) {
    gb_schema *const schema = (gb_schema *)shared; /* schema.h says how it changes under its readers */
    pthread_mutex_lock(&schema->learning_lock);
    *handle = find(schema, added);
    const gb_status status = *handle == GB_NONE ? record_and_apply(schema, added, handle) : GB_OK;
    pthread_mutex_unlock(&schema->learning_lock);
    return status;
}

/* `status` is that of the failed look-up, whose message offers the nearest name. */
static gb_status refuse_undeclared(gb_status status) {
    return FAIL(GB_INVALID, "the database takes only what is declared, and %s", gb_status_message(status));
}

gb_status learn_label(const gb_schema *schema, const char *name, gb_label *label) {
    *label = schema_label_named(schema, name);
    if (LIKELY(*label != GB_NONE))
        return GB_OK;
    if (is_dropped(name) && !schema->is_open)
        return FAIL(GB_INVALID, "the database takes only what is declared, so a new node needs a label");
    if (!is_dropped(name))
        TRY(check_name(name));
    return schema->is_open ? learn(schema, &(addition){.kind = ADD_LABEL, .name = name}, label)
                           : refuse_undeclared(gb_schema_find_label(schema, name, label));
}

gb_status learn_edge_type(const gb_schema *schema, const char *name, gb_label from, gb_label to,
                          gb_edge_type *type) {
    *type = schema_edge_named(schema, name, from, to);
    if (LIKELY(*type != GB_NONE))
        return GB_OK;
    TRY(check_name(name));
    return schema->is_open ? learn(schema, &(addition){ADD_EDGE_TYPE, from, to, .name = name}, type)
                           : refuse_undeclared(gb_schema_find_edge_type(schema, name, from, to, type));
}

/* The one type of a list's items; GB_ANY if it has none, or several. */
static gb_type type_of_items(gb_value list) {
    for (uint32_t i = 1; i < list.length; i++)
        if (list.items[i].type != list.items[0].type)
            return GB_ANY;
    return list.length > 0 ? list.items[0].type : GB_ANY;
}

gb_status learn_property(const gb_schema *schema, gb_property owner, const char *name, gb_value value,
                         gb_property *property) {
    ASSERT(value.type != GB_NULL && owner == property_first(owner));
    *property = schema_property_named(schema, owner, name);
    if (LIKELY(*property != GB_NONE))
        return GB_OK;
    TRY(check_name(name));
    const uint32_t number = property_owner(owner);
    if (!schema->is_open)
        return refuse_undeclared((property_is_of_edge(owner)
                                      ? gb_schema_find_edge_property
                                      : gb_schema_find_property)(schema, number, name, property));
    const char *const owner_name =
        property_is_of_edge(owner) ? gb_edge_type_name(schema, number) : table_name(schema_label(schema, number));
    TRY(property_accepts(&(property_info){.name = name, .owner = owner_name, .type = GB_ANY}, value));
    const bool is_list = value.type == GB_LIST;
    return learn(schema,
                 &(addition){ADD_PROPERTY, owner, 0, is_list ? type_of_items(value) : value.type, is_list, name},
                 property);
}

gb_status learn_type(const gb_schema *schema, const property_info *property, gb_value value) {
    ASSERT(property->flags & GB_LEARNED);
    if (value.type == GB_NULL || property->is_widened || property_has_type_of(property, value))
        return GB_OK;
    return learn(schema, &(addition){WIDEN_PROPERTY, property->handle, .name = ""}, &(gb_property){0});
}

uint32_t additions_count(const gb_schema *schema) {
    pthread_mutex_t *const lock = (pthread_mutex_t *)&schema->learning_lock;
    pthread_mutex_lock(lock);
    const uint32_t count = (uint32_t)schema->additions.count;
    pthread_mutex_unlock(lock);
    return count;
}

void additions_note_stored(const gb_schema *schema, uint32_t count) {
    ASSERT(count <= schema->additions.count);
    _Atomic uint32_t *const stored = (_Atomic uint32_t *)&schema->additions_stored;
    for (uint32_t known = *stored; known < count && !atomic_compare_exchange_weak(stored, &known, count);)
        continue;
}

/* Whether a stored addition is of a known kind, and belongs to something that the schema has. */
static bool fits(const gb_schema *schema, const addition *added) {
    if (added->kind == ADD_PROPERTY)
        return property_position(added->owner) == 0 && schema_properties(schema, added->owner);
    if (added->kind == WIDEN_PROPERTY)
        return gb_property_flags(schema, added->owner) & GB_LEARNED;
    return added->kind == ADD_LABEL || added->kind == ADD_EDGE_TYPE;
}

gb_status additions_replay(gb_schema *schema, slice stored) {
    char name[GB_MAX_NAME_BYTES + 1] = "";
    if (stored.size < ADDITION_HEADER_BYTES || stored.size >= ADDITION_HEADER_BYTES + sizeof name)
        return FAIL(GB_DAMAGED, "an addition to the schema has the wrong size");
    const uint8_t *const bytes = stored.data;
    memcpy(name, bytes + ADDITION_HEADER_BYTES, stored.size - ADDITION_HEADER_BYTES);
    const addition added = {bytes[0], load_u32(bytes + 1), load_u32(bytes + 5), bytes[9], bytes[10], name};
    if (!fits(schema, &added))
        return FAIL(GB_DAMAGED, "an addition to the schema refers to something that the schema lacks");
    pthread_mutex_lock(&schema->learning_lock);
    const gb_status status = record_and_apply(schema, &added, &(uint32_t){0});
    schema->additions_stored = schema->additions_begun;
    pthread_mutex_unlock(&schema->learning_lock);
    return status == GB_OK || status == GB_NO_MEMORY
               ? status
               : FAIL(GB_DAMAGED, "an addition to the schema is refused: %s", gb_status_message(status));
}

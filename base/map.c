#include "base/map.h"

#include <stdlib.h>

/* The key's slot, or the free one where it belongs. The table is never more than half full. */
static map_slot *probe(map_slot *slots, size_t capacity, uint64_t key) {
    size_t i = hash_u64(key) & (capacity - 1);
    while (slots[i].key != key && slots[i].key != 0)
        i = (i + 1) & (capacity - 1);
    return &slots[i];
}

static bool grow(map *table) {
    const size_t capacity = table->capacity ? 2 * table->capacity : 32;
    map_slot *const slots = calloc(capacity, sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].key != 0)
            *probe(slots, capacity, table->slots[i].key) = table->slots[i];
    free(table->slots);
    table->slots = slots;
    table->capacity = capacity;
    return true;
}

uint64_t *map_find(map *table, uint64_t key) {
    if (key == 0)
        return table->has_zero ? &table->zero.value : NULL;
    if (table->capacity == 0)
        return NULL;
    map_slot *const slot = probe(table->slots, table->capacity, key);
    return slot->key == key ? &slot->value : NULL;
}

uint64_t *map_put(map *table, uint64_t key, bool *is_new) {
    if (2 * table->count >= table->capacity && !grow(table))
        return NULL;
    map_slot *const slot = key == 0 ? &table->zero : probe(table->slots, table->capacity, key);
    const bool added = key == 0 ? !table->has_zero : slot->key == 0;
    if (added) {
        *slot = (map_slot){key, 0};
        table->has_zero |= key == 0;
        table->count++;
    }
    if (is_new)
        *is_new = added;
    return &slot->value;
}

void map_remove(map *table, uint64_t key) {
    if (!map_find(table, key))
        return;
    table->count--;
    if (key == 0) {
        table->has_zero = false;
        return;
    }
    /* The entries after the gap may have probed past it, so they are placed again. */
    map_slot *const gap = probe(table->slots, table->capacity, key);
    const size_t mask = table->capacity - 1;
    gap->key = 0;
    for (size_t i = ((size_t)(gap - table->slots) + 1) & mask; table->slots[i].key != 0; i = (i + 1) & mask) {
        const map_slot moved = table->slots[i];
        table->slots[i].key = 0;
        *probe(table->slots, table->capacity, moved.key) = moved;
    }
}

const map_slot *map_next(const map *table, size_t *position) {
    while (*position < table->capacity)
        if (table->slots[(*position)++].key != 0)
            return &table->slots[*position - 1];
    return (*position)++ == table->capacity && table->has_zero ? &table->zero : NULL;
}

void map_clear(map *table) {
    if (table->slots)
        memset(table->slots, 0, table->capacity * sizeof *table->slots);
    table->count = 0;
    table->has_zero = false;
}

void map_free(map *table) {
    free(table->slots);
    *table = (map){0};
}

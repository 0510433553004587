#include "query/run/pair_set.h"

enum { FIRST_CAPACITY = 8, QUICK_GROWTH_BELOW = 1 << 12 };

gb_status pair_set_reserve(pair_set *set, pool *memory, size_t more) {
    const pair_set old = *set;
    pair_set grown = {.capacity = max_u64(old.capacity, FIRST_CAPACITY)};
    if (2 * (old.count + more) <= old.capacity)
        return GB_OK;
    while (2 * (old.count + more) > grown.capacity)
        grown.capacity *= grown.capacity < QUICK_GROWTH_BELOW ? 4 : 2;
    POOL_NEW(memory, grown.cells, grown.capacity);
    memset(grown.cells, 0, grown.capacity * sizeof *grown.cells);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.cells[i].owner)
            pair_set_add(&grown, old.cells[i].owner, old.cells[i].node);
    *set = grown;
    return GB_OK;
}

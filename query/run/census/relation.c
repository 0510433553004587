#include "query/run/census/relation.h"

gb_status relation_new(store *memory, const uint32_t sizes[2], uint32_t end, uint64_t room, relation **made) {
    if (room >= UINT32_MAX / 2)
        return DECLINED;
    STORE_NEW(memory, *made, 1);
    **made = (relation){.memory = memory, .sizes = {sizes[0], sizes[1]}};
    STORE_NEW(memory, (*made)->by[end].starts, (size_t)sizes[end] + 1);
    STORE_NEW(memory, (*made)->by[end].others, room + LANES);
    return GB_OK;
}

gb_status relation_measure(relation *pairs, uint32_t end) {
    const uint32_t *const nodes = pairs->by[!end].others;
    const uint32_t size = pairs->sizes[end], count = pairs->count;
    uint32_t *starts;
    if (pairs->by[end].starts)
        return GB_OK;
    STORE_NEW(pairs->memory, starts, (size_t)size + 1);
    for (uint32_t at = 0; at < count; at++)
        starts[nodes[at] + 1]++;
    for (uint32_t node = 0, total = 0; node < size; node++)
        starts[node + 1] = total += starts[node + 1];
    pairs->by[end].starts = starts;
    return GB_OK;
}

/* A counting sort. Each start moves on as its node's entries are placed, and so ends as the next node's. */
gb_status relation_group(relation *pairs, uint32_t end) {
    if (pairs->by[end].others)
        return GB_OK;
    TRY(relation_measure(pairs, end));
    const grouped from = pairs->by[!end];
    grouped to = pairs->by[end];
    STORE_NEW(pairs->memory, to.others, (size_t)pairs->count + LANES);
    if (from.values)
        STORE_NEW(pairs->memory, to.values, (size_t)pairs->count + LANES);
    for (uint32_t node = 0, at = 0, size = pairs->sizes[!end]; node < size; node++) {
        for (const uint32_t stop = from.starts[node + 1]; at < stop; at++) {
            const uint32_t place = to.starts[from.others[at]]++;
            to.others[place] = node;
            if (from.values)
                to.values[place] = from.values[at];
        }
    }
    memmove(to.starts + 1, to.starts, pairs->sizes[end] * sizeof *to.starts);
    to.starts[0] = 0;
    pairs->by[end] = to;
    return GB_OK;
}

gb_status relation_distinct(const relation *pairs, relation **made) {
    const uint32_t end = !pairs->by[0].others;
    const grouped from = pairs->by[end];
    uint32_t *last_seen_from, count = 0;
    TRY(relation_new(pairs->memory, pairs->sizes, end, pairs->count, made));
    STORE_NEW(pairs->memory, last_seen_from, (size_t)pairs->sizes[!end] + 1);
    const grouped to = (*made)->by[end];
    for (uint32_t node = 0, at = 0; node < pairs->sizes[end]; node++) {
        for (const uint32_t stop = from.starts[node + 1]; at < stop; at++) {
            const uint32_t other = to.others[count] = from.others[at];
            count += last_seen_from[other] != node + 1;
            last_seen_from[other] = node + 1;
        }
        to.starts[node + 1] = count;
    }
    (*made)->count = count;
    return GB_OK;
}

gb_status relation_loops(const relation *pairs, ways **loops) {
    const grouped rows = pairs->by[!pairs->by[0].others];
    *loops = NULL;
    for (uint32_t node = 0, at = 0; !pairs->lacks_loops && node < pairs->sizes[0]; node++) {
        for (const uint32_t stop = rows.starts[node + 1]; at < stop; at++) {
            if (LIKELY(rows.others[at] != node))
                continue;
            if (!*loops)
                STORE_NEW(pairs->memory, *loops, pairs->sizes[0]);
            (*loops)[node] += ways_at(rows.values, at);
        }
    }
    return GB_OK;
}

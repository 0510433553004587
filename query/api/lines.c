#include "query/api/lines.h"

enum { MAX_LINES = 384, RECENT_LINES = 32 };

typedef struct listing {
    const uint8_t *lines[MAX_LINES];
    uint32_t count;
} listing;

/* What is made together lies together, so a repeat is mostly of a recent line. */
static void add_bytes(listing *all, const void *start, size_t size) {
    const size_t skew = (uintptr_t)start % CACHE_LINE_BYTES;
    for (size_t at = 0; start && size > 0 && at < skew + size && all->count < MAX_LINES; at += CACHE_LINE_BYTES) {
        const uint8_t *const within = (const uint8_t *)start + (at > 0 ? at - skew : 0);
        bool is_listed = false;
        for (uint32_t i = all->count - (uint32_t)min_u64(all->count, RECENT_LINES); i < all->count; i++)
            is_listed |= (uintptr_t)all->lines[i] / CACHE_LINE_BYTES == (uintptr_t)within / CACHE_LINE_BYTES;
        if (!is_listed)
            all->lines[all->count++] = within;
    }
}

#define ADD_LIST(all, list) \
    add_bytes(all, (const void *)(list).items, (list).count * sizeof(__typeof__(*(list).items)))

static void add_steps(listing *all, const execution *run, const plan *whole);

static void add_expressions(listing *all, const execution *run, expr_list values) {
    ADD_LIST(all, values);
    for (uint32_t i = 0; i < values.count && all->count < MAX_LINES; i++) {
        add_bytes(all, values.items[i], sizeof(expr));
        if (values.items[i]->kind == EXPR_SUBQUERY && values.items[i]->plan)
            add_steps(all, run, values.items[i]->plan);
        else
            add_expressions(all, run, values.items[i]->operands);
    }
}

static void add_steps(listing *all, const execution *run, const plan *whole) {
    add_bytes(all, whole, sizeof *whole);
    for (const step *each = whole->first; each && all->count < MAX_LINES; each = each->next) {
        const bool follows = each->kind >= STEP_EXPAND && each->kind <= STEP_SHORTEST;
        add_bytes(all, each, follows ? sizeof *each : offsetof(step, find) + sizeof each->find);
        add_bytes(all, state_of(run, each), sizeof(step_state));
        ADD_LIST(all, each->reads);
        ADD_LIST(all, each->defines);
        ADD_LIST(all, each->carried);
        if (each->kind == STEP_FIND)
            ADD_LIST(all, each->find.sources);
        add_expressions(all, run, each->values);
        FOR_EACH (inner, each->subplans)
            add_steps(all, run, *inner);
    }
}

gb_status list_plan_lines(arena *memory, const program *planned, const execution *run, line_list *lines) {
    listing all = {.count = 0};
    add_bytes(&all, run->columns, min_u64(run->slot_count, MAX_LINES / 4) * sizeof(column));
    add_steps(&all, run, planned->plan);
    NEW_ARRAY(memory, lines->items, all.count);
    copy_bytes((void *)lines->items, (const void *)all.lines, all.count * sizeof *all.lines);
    lines->count = all.count;
    return GB_OK;
}

#include "query/api/explain.h"

#include <inttypes.h>

#include "base/clock.h"
#include "query/api/format.h"

enum { MAX_STEP_CHARACTERS = 140 };

typedef struct drawing {
    buffer *out;
    const statement *whole;
    const step_state *states;
    buffer line;
} drawing;

static void add_slots(drawing *page, const char *before, slot_list slots) {
    FOR_EACH (each, slots) {
        buffer_add_text(&page->line, each == slots.items ? before : ", ");
        format_slot(&page->line, page->whole, *each);
    }
}

static void add_value(drawing *page, const char *before, const expr *value) {
    if (!value)
        return;
    buffer_add_text(&page->line, before);
    format_expression(&page->line, page->whole, value);
}

static void add_values(drawing *page, const char *before, expr_list values) {
    FOR_EACH (each, values)
        add_value(page, each == values.items ? before : ", ", *each);
}

static void describe_finding(drawing *page, const finding *find) {
    static const char *const ways[] = {[SCAN_NODES] = "by a scan",
                                       [SEEK_KEY] = "by the key",
                                       [SEEK_PROPERTY] = "by the index on",
                                       [SEEK_INDEX] = "by the index",
                                       [SEEK_BY_HASH] = "by a hash table of",
                                       [SEEK_NODE] = "as the node",
                                       [SEEK_ID] = "by its id"};
    FOR_EACH (each, find->sources) {
        buffer_add_text(&page->line, each == find->sources.items ? " (" : ", and (");
        format_slot(&page->line, page->whole, find->node);
        buffer_printf(&page->line, "%s%s) %s%s%s", each->label ? ":" : "", each->label ? each->label : "",
                      ways[each->kind], each->name ? " " : "", each->name ? each->name : "");
        add_values(page, each->last_is_list ? " in " : " = ", each->equals);
        add_value(page, each->is_prefix ? " starting with " : " from ", each->low);
        add_value(page, " up to ", each->high);
    }
}

static void describe_traversal(drawing *page, const step *following) {
    const traversal *const follow = &following->follow;
    const hop *const written = follow->hop;
    buffer *const line = &page->line;
    buffer_add_text(line, " (");
    format_slot(line, page->whole, follow->from);
    buffer_printf(line, ")%s-[%s%s", follow->arrow == POINTS_LEFT ? "<" : "",
                  written->edge.name ? written->edge.name : "", written->edge.labels ? ":" : "");
    if (written->edge.labels)
        format_labels(line, written->edge.labels);
    if (written->is_repeated)
        buffer_printf(line, written->max_hops == UNLIMITED_HOPS ? "*%u.." : "*%u..%u", written->min_hops,
                      written->max_hops);
    buffer_printf(line, "]-%s(", follow->arrow == POINTS_RIGHT ? ">" : "");
    format_slot(line, page->whole, follow->to);
    FOR_EACH (test, follow->labels) {
        buffer_add_char(line, ':');
        format_labels(line, *test);
    }
    buffer_add_char(line, ')');
    if (written->is_repeated)
        add_values(page, " where ",
                   (expr_list){following->values.items, following->values.count - !!written->cost});
    add_value(page, " cost ", written->cost);
    FOR_EACH (each, follow->fetches) {
        buffer_printf(line, ", reading _%u = %s from the list", each->slot, each->name);
        add_value(page, each->bounds[0].test == GREATER ? " above " : " from ", each->bounds[0].value);
        add_value(page, each->bounds[1].test == LESS ? " below " : " up to ", each->bounds[1].value);
    }
    if (follow->screen.name)
        buffer_printf(line, ", screened by %s", follow->screen.name);
    add_value(page, ", to those in ", follow->among);
    add_value(page, ", not to ", follow->unlike);

    FOR_EACH (closer, follow->closers) {
        const traversal *const closing = &(*closer)->follow;
        buffer_add_text(line, ", to those next to ");
        format_slot(line, page->whole, closing->from == follow->to ? closing->to : closing->from);
    }
    if (follow->fetched_link != NO_SLOT)
        buffer_add_text(line, ", from an earlier list");
}

static void describe_assignments(drawing *page, const step *each) {
    for (uint32_t i = 0; i < each->values.count; i++) {
        add_slots(page, i == 0 ? " " : ", ", (slot_list){&each->defines.items[i], 1});
        add_value(page, " = ", each->values.items[i]);
    }
    add_slots(page, " by ", each->reads);
}

static const char *step_name(const step *each) {
    static const char *const names[STEP_KIND_COUNT] = {[STEP_FIND] = "Find",         [STEP_EXPAND] = "Expand",
                                                       [STEP_TRAILS] = "Trails",     [STEP_REACH] = "Reach",
                                                       [STEP_CHEAPEST] = "Cheapest", [STEP_SHORTEST] = "Shortest",
                                                       [STEP_FILTER] = "Filter",     [STEP_PROJECT] = "Project",
                                                       [STEP_UNWIND] = "Unwind",     [STEP_AGGREGATE] = "Aggregate",
                                                       [STEP_DISTINCT] = "Distinct", [STEP_SORT] = "Sort",
                                                       [STEP_BUFFER] = "Buffer",     [STEP_SLICE] = "Slice",
                                                       [STEP_APPLY] = "Apply",       [STEP_PROCEDURE] = "Call",
                                                       [STEP_CREATE] = "Create",     [STEP_MERGE] = "Merge",
                                                       [STEP_SET] = "Set",           [STEP_DELETE] = "Delete",
                                                       [STEP_FOREACH] = "Foreach",   [STEP_OUTPUT] = "Output",
                                                       [STEP_CENSUS] = "Census"};
    if (each->kind == STEP_APPLY && (each->is_optional || each->subplans.count > 1))
        return each->is_optional ? "Optional" : "Union";
    if (each->kind == STEP_SORT && each->values.count > 0)
        return "Top";
    return each->kind == STEP_EXPAND && each->follow.joins ? "Join" : names[each->kind];
}

static void describe(drawing *page, const step *each) {
    buffer_add_text(&page->line, step_name(each));
    if (each->kind == STEP_FIND) {
        describe_finding(page, &each->find);
    } else if (each->kind <= STEP_SHORTEST) {
        describe_traversal(page, each);
    } else if (each->kind == STEP_PROJECT || each->kind == STEP_AGGREGATE) {
        describe_assignments(page, each);
    } else if (each->kind == STEP_SLICE) {
        add_value(page, " skip ", each->values.items[0]);
        add_value(page, " limit ", each->values.count > 1 ? each->values.items[1] : NULL);
    } else if (each->kind == STEP_CREATE || each->kind == STEP_MERGE) {
        add_slots(page, " ", each->defines);
    } else if (each->kind == STEP_DISTINCT || each->kind == STEP_SORT || each->kind == STEP_OUTPUT) {
        add_slots(page, " ", each->reads);
    } else {
        buffer_printf(&page->line, "%s%s", each->kind == STEP_PROCEDURE ? " " : "",
                      each->kind == STEP_PROCEDURE ? each->clause->name : "");
        add_values(page, " ", each->values);
        add_slots(page, " giving ", each->defines);
    }
    if (each->kind == STEP_CENSUS)
        buffer_add_text(&page->line, ", or else by these steps");
    if (each->kind == STEP_SORT && each->keeps_ties)
        buffer_add_text(&page->line, ", with ties");
    if (each->kind == STEP_EXPAND && each->follow.needs_only_one)
        buffer_add_text(&page->line, ", stopping at the first");
    else if (each->count != NO_SLOT)
        buffer_printf(&page->line, ", counted as _%u", each->count);
    if (!each->next && each->plan->origin != NO_SLOT)
        buffer_add_text(&page->line, ", for a batch of rows at once");
}

/* The text may have the user's strings, so it is cut short, and kept to one line without control characters. */
static void add_line(drawing *page) {
    size_t characters = 0;
    for (const char *at = buffer_text(&page->line); *at; at++) {
        characters += (*at & 0xc0) != 0x80;
        if (characters > MAX_STEP_CHARACTERS) {
            buffer_add_text(page->out, "…");
            break;
        }
        if ((uint8_t)*at > ' ' && *at != 0x7f)
            buffer_add_char(page->out, *at);
        else if ((uint8_t)at[1] > ' ')
            buffer_add_char(page->out, ' ');
    }
    buffer_add_char(page->out, '\n');
    page->out->failed |= page->line.failed;
    buffer_truncate(&page->line, 0);
}

static void draw_steps(drawing *page, const plan *drawn, uint32_t depth);

static void draw_subqueries(drawing *page, const expr *value, uint32_t depth) {
    if (value->kind == EXPR_SUBQUERY)
        draw_steps(page, value->plan, depth);
    FOR_EACH (part, value->operands)
        draw_subqueries(page, *part, depth);
}

static void draw_steps(drawing *page, const plan *drawn, uint32_t depth) {
    for (const step *each = drawn->first; each; each = each->next) {
        if (each->kind == STEP_PROJECT && each->values.count == 0)
            continue;
        buffer_printf(page->out, each->estimate < 1e9 ? "%10.0f" : "%10.1e",
                      each->estimate > 0 && each->estimate < 1 ? 1 : each->estimate);
        if (page->states)
            buffer_printf(page->out, " %10" PRIu64 " %10.3f", page->states[each->number].rows,
                          (double)page->states[each->number].time_ns / NS_PER_MS);
        buffer_add_text(page->out, "  ");
        for (uint32_t i = 0; i < depth; i++)
            buffer_add_text(page->out, "│ ");
        buffer_add_text(page->out, !each->next ? "└ " : each->previous ? "├ " : "┌ ");
        describe(page, each);
        add_line(page);
        FOR_EACH (value, each->values)
            draw_subqueries(page, *value, depth + 1);
        FOR_EACH (inner, each->subplans)
            draw_steps(page, *inner, depth + 1);
    }
}

void draw_plan(buffer *out, const statement *whole, const plan *drawn, const step_state *states) {
    drawing page = {out, whole, states, {0}};
    buffer_printf(out, "  estimate%s  step\n", states ? "       rows         ms" : "");
    draw_steps(&page, drawn, 0);
    buffer_free(&page.line);
}

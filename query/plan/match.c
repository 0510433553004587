#include "query/plan/match.h"

#include "query/plan/order.h"

static gb_status add_finding(pattern_graph *graph, const move *made) {
    builder *const out = graph->out;
    const duty_list duties = duties_of(graph, made->found->slot);
    step *find;
    TRY(add_step(out, STEP_FIND, &find));
    find->find = (finding){made->found->slot, made->access.sources, made->found->edge_types};
    APPEND(out->memory, &find->defines, made->found->slot);
    FOR_EACH (each, made->access.sources) {
        TRY(add_values(out, find, each->equals));
        if (each->low)
            TRY(add_value(out, find, each->low));
        if (each->high)
            TRY(add_value(out, find, each->high));
    }
    FOR_EACH (each, duties)
        (*each)->is_done |=
            (tests_labels_of(*each, made->found->slot) && (*each)->value->labels == made->access.implied) ||
            access_settles(&made->access, (*each)->value);
    out->has_one_row = out->has_one_row && made->access.gives_one;
    return GB_OK;
}

static bool may_share_edges(const hop *a, const hop *b) {
    const uint32_t choices = label_test_choices(a->edge.labels);
    for (uint32_t i = 0; b->edge.labels && i < choices; i++)
        if (label_test_passes(b->edge.labels, label_test_choice(a->edge.labels, i)))
            return true;
    return choices == 0 || !b->edge.labels;
}

/* One MATCH uses no edge twice. A shortest path is sought on its own. */
static gb_status list_other_edges(const pattern_graph *graph, const arc *followed, slot_list *others) {
    FOR_EACH (other, graph->arcs)
        if (followed->selector == EVERY_PATH && other->selector == EVERY_PATH &&
            is_matched(graph, other->hop->edge.slot) && may_share_edges(followed->hop, other->hop))
            APPEND(graph->out->memory, others, other->hop->edge.slot);
    return GB_OK;
}

/* The step tests the labels itself, since it can often do so for a whole list. */
static gb_status take_label_tests(const pattern_graph *graph, traversal *follow) {
    const duty_list duties = duties_of(graph, follow->to);
    FOR_EACH (each, duties) {
        if (tests_labels_of(*each, follow->to)) {
            APPEND(graph->out->memory, &follow->labels, (*each)->value->labels);
            (*each)->is_done = true;
        }
    }
    return GB_OK;
}

/* Makes the join a closer of the step that found one of its ends, if only tests stand between the two. */
static gb_status close_cycle(const builder *out, step *join) {
    step *finder = join->previous;
    join->follow.joins_by_set = true;
    while (finder && (finder->kind == STEP_FILTER || (finder->kind == STEP_EXPAND && finder->follow.joins)))
        finder = finder->previous;
    if (finder && finder->kind == STEP_EXPAND && finder->follow.closers.count < MAX_CLOSERS &&
        (finder->follow.to == join->follow.from) != (finder->follow.to == join->follow.to))
        APPEND(out->memory, &finder->follow.closers, join);
    return GB_OK;
}

static gb_status add_following(pattern_graph *graph, const move *made) {
    builder *const out = graph->out;
    const arc *const followed = made->arc;
    const hop *const written = followed->hop;
    step *added;
    TRY(add_step(out,
                 followed->selector == ONE_CHEAPEST ? STEP_CHEAPEST
                 : followed->selector != EVERY_PATH ? STEP_SHORTEST
                 : written->is_repeated             ? STEP_TRAILS
                                                    : STEP_EXPAND,
                 &added));
    traversal *const follow = &added->follow;
    *follow = (traversal){.hop = written,
                          .arrow = made->from ? reverse_arrow(written->arrow) : written->arrow,
                          .runs_backwards = made->from,
                          .is_for_merge = out->is_for_merge,
                          .joins = is_matched(graph, followed->ends[!made->from]->slot),
                          .gives_all = followed->selector == ALL_SHORTEST,
                          .from = followed->ends[made->from]->slot,
                          .to = followed->ends[!made->from]->slot,
                          .edge = written->edge.slot,
                          .fetched_link = NO_SLOT};
    TRY(list_other_edges(graph, followed, &follow->other_edges));
    TRY(add_slots(out->memory, &added->reads, follow->other_edges));
    APPEND(out->memory, &added->reads, follow->from);
    slot_list *const of_end = follow->joins ? &added->reads : &added->defines;
    APPEND(out->memory, of_end, follow->to);
    APPEND(out->memory, &added->defines, follow->edge);
    if (written->is_repeated) {
        APPEND(out->memory, &added->defines, written->each_edge);
        APPEND(out->memory, &added->defines, written->each_node);
    } else if (!follow->joins && may_use(out->all, GB_OPTIMISE_FILTERS)) {
        TRY(take_label_tests(graph, follow));
    }
    out->has_one_row = false;
    TRY(add_values(out, added, written->edge_conditions));
    TRY(add_values(out, added, written->node_conditions));
    if (written->cost)
        return add_value(out, added, written->cost);
    return added->kind == STEP_EXPAND && follow->joins && may_use(out->all, GB_OPTIMISE_HASH_JOINS)
               ? close_cycle(out, added)
               : GB_OK;
}

/* Subqueries cost most, so they go last among the conditions that are due. */
static gb_status add_due_duties(pattern_graph *graph, bool is_last) {
    if (!is_last && !may_use(graph->out->all, GB_OPTIMISE_FILTERS))
        return GB_OK;
    for (uint32_t takes_subqueries = 0; takes_subqueries < 2; takes_subqueries++) {
        FOR_EACH (each, graph->duties) {
            duty *const due = *each;
            if (due->is_done || !are_matched(graph, due->needs) || (!is_last && expr_is_volatile(due->value)) ||
                (!takes_subqueries && expr_contains(due->value, EXPR_SUBQUERY)))
                continue;
            due->is_done = true;
            if (due->defines != NO_SLOT)
                set_matched(graph, due->defines, true);
            TRY(due->defines == NO_SLOT ? add_filter(graph->out, due->value)
                                        : add_projection(graph->out, due->defines, due->value));
        }
    }
    return GB_OK;
}

gb_status plan_patterns(builder *out, const clause *match, slot_list *defined) {
    pattern_graph graph;
    move_list order = {0};
    TRY(pattern_graph_build(out, match, &graph));
    TRY(choose_order(&graph, &order));
    out->has_read = true;
    TRY(add_due_duties(&graph, order.count == 0));
    for (uint32_t i = 0; i < order.count; i++) {
        const move *const made = &order.items[i];
        const double input_rows = out->rows;
        TRY(made->arc ? add_following(&graph, made) : add_finding(&graph, made));
        estimate_rows(out, input_rows * made->rows);
        make_move(&graph, made);
        TRY(add_due_duties(&graph, i == order.count - 1));
        estimate_rows(out, input_rows * made->kept_rows);
    }
    *defined = graph.defined;
    return GB_OK;
}

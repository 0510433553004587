/* The step that finds shortest paths, by a breadth-first search from both ends. The end with the smaller frontier
 * takes the next level. Each shortest path passes through exactly one of the nodes where the two searches meet. */
#include "query/run/follow/neighbors.h"
#include "query/run/node_index.h"
#include "query/run/steps/steps.h"

/* One way in which a search came to a node by fewest hops. A half's index holds the first for each node. A
 * *light* search, which wants one path and has no conditions, holds only its `from`, and finds the edges
 * afterwards. */
typedef struct arrival {
    gb_edge edge;
    uint32_t from;         /* a position in the index */
    struct arrival *other; /* way to the same node; or NULL */
} arrival;

typedef struct half {
    node_index visited;
    uint32_t frontier; /* the position of its first node; the others follow it */
    uint32_t hops;
} half;

typedef struct path_search {
    emitter out;
    const traversal *follow;
    half *halves; /* from `from`, and from `to` */
    pool *others; /* for the arrivals after the first, of one row */
    hop_reader *reader;
    uint32_t parent;
    gb_node ends[2];
    bool is_light;
    bool has_met;

    /* Of the level that is being taken. */
    uint32_t end;
    uint32_t current;
    uint32_t level_end;
    bool seeks_meetings;
    bool keeps_others;
} path_search;

static gb_status arrive(path_search *search, const stretch *part, uint32_t i, gb_node node) {
    node_index *const visited = &search->halves[search->end].visited;
    const uint32_t known = visited->count;
    uint32_t position;
    TRY(node_index_add(visited, node, &position));
    if (search->is_light) {
        if (position == known)
            *(uint32_t *)node_extra(visited, position) = search->current;
        return GB_OK;
    }
    arrival *const first = node_extra(visited, position);
    if (position == known) {
        *first = (arrival){stretch_edge(part, i), search->current, NULL};
    } else if (search->follow->gives_all && position >= search->level_end) {
        arrival *added;
        POOL_NEW(search->others, added, 1);
        *added = (arrival){stretch_edge(part, i), search->current, first->other};
        first->other = added;
    }
    return GB_OK;
}

static gb_status arrive_lightly(path_search *search, const stretch *part) {
    node_index *const visited = &search->halves[search->end].visited;
    const uint32_t known = visited->count, from = search->current;
    TRY(node_index_add_all(visited, part->list->side->neighbors, part->numbers, part->count));
    uint32_t *const parents = node_extra(visited, 0);
    for (uint32_t position = known, end = visited->count; position < end; position++)
        parents[position] = from;
    return GB_OK;
}

static gb_status advance(void *context, const stretch *part) {
    path_search *const search = context;
    node_index *const own = &search->halves[search->end].visited;
    node_index *const other = &search->halves[!search->end].visited;
    const gb_label table = part->list->side->neighbors;
    if (search->seeks_meetings)
        TRY(node_index_expect(other, table, part->count));
    for (uint32_t i = 0; search->seeks_meetings && i < part->count; i++) {
        if (LIKELY(!node_index_has(other, gb_node_at(table, part->numbers[i]))))
            continue;
        search->has_met = true;
        TRY(arrive(search, part, i, gb_node_at(table, part->numbers[i])));
        if ((search->reader->is_done = !search->follow->gives_all))
            break;
    }
    if (!search->keeps_others || search->has_met)
        return GB_OK;
    if (search->is_light)
        return arrive_lightly(search, part);
    TRY(node_index_expect(own, table, part->count));
    for (uint32_t i = 0; i < part->count; i++)
        TRY(arrive(search, part, i, gb_node_at(table, part->numbers[i])));
    return GB_OK;
}

static gb_status pass_over_frontier(path_search *search, bool seeks_meetings, bool keeps_others) {
    const half *const side = &search->halves[search->end];
    search->seeks_meetings = seeks_meetings;
    search->keeps_others = keeps_others;
    for (uint32_t at = side->frontier; at < search->level_end && !search->reader->is_done; at++) {
        if ((at - side->frontier) % PREFETCHED_VISITS == 0)
            TRY(prefetch_neighbors(search->reader, search->end, side->visited.nodes + at, search->level_end - at));
        search->current = at;
        TRY(visit_neighbors(search->reader, search->end, side->visited.nodes[at], advance, search));
    }
    return GB_OK;
}

/* The last level is the largest, and only its meetings matter. So where reading the lists twice is cheap, a first
 * pass looks for nothing else. */
static gb_status take_level(path_search *search) {
    half *const side = &search->halves[search->end];
    const bool is_last = search->halves[0].hops + search->halves[1].hops + 1 == search->follow->hop->max_hops;
    const bool looks_first = is_last || (search->reader->self->values.count == 0 && side->hops > 0);
    search->level_end = side->visited.count;
    TRY(pass_over_frontier(search, true, !looks_first));
    if (looks_first && !is_last && !search->has_met)
        TRY(pass_over_frontier(search, false, true));
    side->frontier = search->level_end;
    side->hops++;
    return GB_OK;
}

/* `chosen` has an arrival for each hop: from the meeting back to `from`, and then from the meeting to `to`. */
static gb_status emit_path(path_search *search, const arrival *const *chosen) {
    const traversal *const follow = search->follow;
    const uint32_t first_half = search->halves[0].hops, hops = first_half + search->halves[1].hops;
    gb_edge *edges;
    if (follow->edge != NO_SLOT) {
        TRY(edge_list_new(search->out.lent, hops, &edges, emitted(&search->out, 0)));
        for (uint32_t i = 0; i < hops; i++) {
            const uint32_t position = i < first_half ? first_half - 1 - i : i;
            edges[follow->runs_backwards ? hops - 1 - position : position] = chosen[i]->edge;
        }
    }
    return emit(&search->out, search->parent);
}

/* Counts through the choices of arrivals like an odometer. */
static gb_status emit_paths_through(path_search *search, const uint32_t meeting[2], const arrival **chosen) {
    const uint32_t first_half = search->halves[0].hops, hops = first_half + search->halves[1].hops;
    for (uint32_t kept = 0;;) {
        for (uint32_t i = kept; i < hops; i++)
            chosen[i] = node_extra(&search->halves[i >= first_half].visited, i == first_half ? meeting[1]
                                                                             : i == 0        ? meeting[0]
                                                                                             : chosen[i - 1]->from);
        TRY(emit_path(search, chosen));
        for (kept = hops; kept > 0 && !chosen[kept - 1]->other;)
            kept--;
        if (kept == 0)
            return GB_OK;
        chosen[kept - 1] = chosen[kept - 1]->other;
    }
}

typedef struct edge_quest {
    hop_reader *reader;
    gb_node neighbor;
    gb_edge *edge;
} edge_quest;

static gb_status take_edge(void *context, const stretch *part) {
    const edge_quest *const quest = context;
    for (uint32_t i = 0; part->list->side->neighbors == gb_node_label(quest->neighbor) && i < part->count; i++) {
        if (part->numbers[i] == gb_node_number(quest->neighbor)) {
            *quest->edge = stretch_edge(part, i);
            quest->reader->is_done = true;
            break;
        }
    }
    return GB_OK;
}

/* The two halves met at the node that was added last. */
static gb_status emit_light_path(path_search *search, const arrival **chosen) {
    const node_index *const newest = &search->halves[search->end].visited;
    const gb_node meeting = newest->nodes[newest->count - 1];
    arrival *next;
    POOL_NEW(&search->out.run->scratch, next, (size_t)search->halves[0].hops + search->halves[1].hops);
    for (uint32_t end = 0; end < 2; end++) {
        const node_index *const visited = &search->halves[end].visited;
        for (uint32_t left = search->halves[end].hops, at = node_index_find(visited, meeting); left > 0; left--) {
            edge_quest quest = {search->reader, visited->nodes[at], &next->edge};
            at = *(const uint32_t *)node_extra(visited, at);
            search->reader->is_done = false;
            TRY(visit_neighbors(search->reader, end, visited->nodes[at], take_edge, &quest));
            *chosen++ = next++;
        }
    }
    return emit_path(search, chosen - search->halves[0].hops - search->halves[1].hops);
}

static gb_status emit_paths(path_search *search) {
    const half *const side = &search->halves[search->end];
    const arrival **chosen;
    if (search->follow->edge == NO_SLOT && !search->follow->gives_all)
        return emit(&search->out, search->parent);
    POOL_NEW(&search->out.run->scratch, chosen, (size_t)search->halves[0].hops + search->halves[1].hops);
    if (search->is_light)
        return emit_light_path(search, chosen);
    for (uint32_t at = side->frontier; at < side->visited.count; at++) {
        const gb_node node = side->visited.nodes[at];
        const uint32_t meeting[2] = {node_index_find(&search->halves[0].visited, node),
                                     node_index_find(&search->halves[1].visited, node)};
        if (meeting[0] != GB_NONE && meeting[1] != GB_NONE)
            TRY(emit_paths_through(search, meeting, chosen));
    }
    return GB_OK;
}

static uint32_t frontier_count(const half *side) { return side->visited.count - side->frontier; }

static gb_status search_between_ends(void *context, hop_reader *reader) {
    path_search *const search = context;
    const hop *const followed = search->follow->hop;
    half *const halves = search->halves;
    search->reader = reader;
    search->end = 0;
    search->has_met = search->ends[0] == search->ends[1];
    if (search->has_met && followed->min_hops > 0)
        return GB_OK;
    pool_rewind(search->others, 0);
    for (uint32_t i = 0; i < 2; i++) {
        node_index_clear(&halves[i].visited);
        halves[i].hops = 0;
        TRY(node_index_add(&halves[i].visited, search->ends[i], &halves[i].frontier));
    }
    while (!search->has_met && frontier_count(&halves[search->end]) > 0 &&
           halves[0].hops + halves[1].hops < followed->max_hops) {
        search->end = frontier_count(&halves[1]) < frontier_count(&halves[0]);
        TRY(take_level(search));
    }
    return search->has_met ? emit_paths(search) : GB_OK;
}

/* Most searches are short, and would each begin by waiting for the lists of their ends. */
static gb_status prefetch_ends(execution *run, const step *self, selection rows) {
    const hop_reader reader = {run, self, .is_done = false};
    for (uint32_t end = 0; end < 2; end++) {
        const column ends = run->columns[end ? self->follow.to : self->follow.from];
        gb_node nodes[PREFETCHED_VISITS];
        uint32_t count = 0;
        for (uint32_t i = 0; ends.mask && i < min_u64(rows.count, PREFETCHED_VISITS); i++)
            if (cell(ends, rows.rows[i])->type == GB_NODE)
                nodes[count++] = cell(ends, rows.rows[i])->node;
        TRY(prefetch_neighbors(&reader, end, nodes, count));
    }
    return GB_OK;
}

static gb_status search_rows(path_search *search, execution *run, const step *self, selection rows) {
    slot made = self->follow.edge;
    TRY(emitter_start(&search->out, run, self, (slot_list){&made, made != NO_SLOT}, rows));
    for (uint32_t i = 0; i < rows.count; i++) {
        if (i % PREFETCHED_VISITS == 0 && rows.count > 1)
            TRY(prefetch_ends(run, self, (selection){rows.rows + i, rows.count - i}));
        search->parent = rows.rows[i];
        TRY(node_at(run, self, self->follow.from, search->parent, &search->ends[0]));
        TRY(node_at(run, self, self->follow.to, search->parent, &search->ends[1]));
        if (search->ends[0] != GB_NO_NODE && search->ends[1] != GB_NO_NODE)
            TRY(search_for_row(run, self, search->parent, search_between_ends, search));
    }
    return emitter_flush(&search->out);
}

static gb_status push_shortest(execution *run, const step *self, selection rows) {
    pool others = {.allowance = run->scratch.allowance};
    path_search search = {.follow = &self->follow, .others = &others};
    search.is_light = !self->follow.gives_all && (self->follow.edge == NO_SLOT || self->values.count == 0);
    if (!(search.halves = step_state_sized(run, self, 2 * sizeof(half))))
        return GB_NO_MEMORY;
    for (uint32_t i = 0; i < 2; i++)
        if (!search.halves[i].visited.memory)
            node_index_start(&search.halves[i].visited, &state_of(run, self)->kept, run->tx,
                             search.is_light ? sizeof(uint32_t) : sizeof(arrival));
    const gb_status status = search_rows(&search, run, self, rows);
    pool_free(&others);
    return status;
}
const step_calls shortest_step = {.push = push_shortest};

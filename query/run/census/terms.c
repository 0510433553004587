#include "query/run/census/terms.h"

enum { MAX_TERMS = 256, MAX_VISITS = 100000 };

/* A condition on two arcs, two vertices, or one arc. */
typedef struct rule {
    enum { ARCS_DIFFER, VERTICES_DIFFER, ARC_IS_ABSENT } kind;
    uint32_t first;
    uint32_t second;
} rule;

typedef struct expanding {
    edge_reader *reader;
    const placement *placed;
    rule rules[MAX_CENSUS_ARCS * MAX_CENSUS_ARCS];
    uint32_t rule_count;
    term *terms;
    uint32_t count;
    uint32_t visits;
} expanding;

static gb_status expand(expanding *job, const term *each, uint32_t position);

edge_set term_edges(const placement *placed, const term *each, uint32_t arc) {
    return (edge_set){each->types[arc],
                      {placed->tables[each->ends[arc][0]], placed->tables[each->ends[arc][1]]},
                      each->points_either_way[arc],
                      placed->shape->arcs.items[arc].role != IS_MATCHED};
}

/* ---- Making two things one ---- */

static void rename_in(uint8_t *names, size_t count, uint8_t a, uint8_t b) {
    for (size_t i = 0; i < count; i++)
        if (names[i] == (a < b ? b : a))
            names[i] = a < b ? a : b;
}

/* False if they cannot be one node. */
static bool merge_vertices(const placement *placed, term *each, uint32_t first, uint32_t second) {
    const uint8_t a = each->same_vertex[first], b = each->same_vertex[second];
    rename_in(each->same_vertex, placed->shape->vertices.count, a, b);
    for (uint32_t arc = 0; arc < placed->shape->arcs.count; arc++)
        rename_in(each->ends[arc], 2, a, b);
    return placed->tables[a] == placed->tables[b];
}

/* How the ends of two arcs lie when they are one edge. A loop lies both ways. */
enum { ALIGNED = 1, CROSSED = 2 };

/* False if they cannot be one edge. `kept` is the earlier. */
static bool merge_arcs(const placement *placed, term *each, uint8_t kept, uint8_t dropped, uint32_t lie) {
    for (uint32_t end = 0; end < 2; end++)
        if ((lie & ALIGNED && !merge_vertices(placed, each, each->ends[kept][end], each->ends[dropped][end])) ||
            (lie & CROSSED && !merge_vertices(placed, each, each->ends[kept][end], each->ends[dropped][!end])))
            return false;
    if (each->points_either_way[kept])
        memcpy(each->ends[kept], each->ends[dropped], sizeof each->ends[kept]);
    each->points_either_way[kept] &= each->points_either_way[dropped];
    each->types[kept] &= each->types[dropped];
    each->types[dropped] = 0;
    each->points_either_way[dropped] = false;
    memset(each->ends[dropped], 0, sizeof each->ends[dropped]);
    rename_in(each->same_arc, placed->shape->arcs.count, kept, dropped);
    return each->types[kept] != 0;
}

/* ---- Expanding ---- */

/* Most graphs have no loops, and that rules out most terms. */
static gb_status expand_if_possible(expanding *job, const term *each, uint32_t position) {
    for (uint32_t arc = 0; arc < job->placed->shape->arcs.count; arc++) {
        const ways *loops;
        if (each->types[arc] == 0 || each->ends[arc][0] != each->ends[arc][1])
            continue;
        TRY(edge_set_read_loops(job->reader, term_edges(job->placed, each, arc), &loops));
        if (!loops)
            return GB_OK;
    }
    return expand(job, each, position);
}

static gb_status exclude_same_edge(expanding *job, const term *each, uint8_t a, uint8_t b, uint32_t next) {
    const uint32_t last_lie =
        each->points_either_way[a] || each->points_either_way[b] ? ALIGNED | CROSSED : ALIGNED;
    for (uint32_t lie = ALIGNED; lie <= last_lie; lie++) {
        term merged = *each;
        merged.coefficient *= lie == (ALIGNED | CROSSED) ? 1 : -1;
        if (merge_arcs(job->placed, &merged, a < b ? a : b, a < b ? b : a, lie))
            TRY(expand_if_possible(job, &merged, next));
    }
    return GB_OK;
}

static gb_status add_term(expanding *job, const term *added) {
    const size_t start = offsetof(term, types), size = offsetof(term, points_either_way) + MAX_CENSUS_ARCS - start;
    for (term *known = job->terms; known < job->terms + job->count; known++) {
        if (memcmp((const char *)known + start, (const char *)added + start, size) == 0) {
            known->coefficient += added->coefficient;
            return GB_OK;
        }
    }
    if (job->count == MAX_TERMS)
        return DECLINED;
    job->terms[job->count++] = *added;
    return GB_OK;
}

/* Adds the terms for the matches of `each` that keep the rules from `position` on. */
static gb_status expand(expanding *job, const term *each, uint32_t position) {
    if (++job->visits > MAX_VISITS)
        return DECLINED;
    if (position == job->rule_count)
        return add_term(job, each);
    const rule due = job->rules[position];
    const uint8_t *const same = due.kind == ARCS_DIFFER ? each->same_arc : each->same_vertex;
    if (due.kind != ARC_IS_ABSENT && same[due.first] == same[due.second])
        return GB_OK;
    TRY(expand(job, each, position + 1));
    if (due.kind == ARCS_DIFFER)
        return exclude_same_edge(job, each, same[due.first], same[due.second], position + 1);
    term broken = *each;
    broken.coefficient *= -1;
    if (due.kind == ARC_IS_ABSENT)
        broken.types[due.first] = job->placed->types[due.first];
    else if (!merge_vertices(job->placed, &broken, due.first, due.second))
        return GB_OK;
    return expand_if_possible(job, &broken, position + 1);
}

static void list_rules(expanding *job) {
    const census *const shape = job->placed->shape;
    const uint64_t *const types = job->placed->types;
    for (uint32_t arc = 0; arc < shape->arcs.count; arc++)
        for (uint32_t earlier = 0; earlier < arc; earlier++)
            if (shape->arcs.items[earlier].match == shape->arcs.items[arc].match && types[earlier] & types[arc])
                job->rules[job->rule_count++] = (rule){ARCS_DIFFER, earlier, arc};
    FOR_EACH (pair, shape->unlike)
        job->rules[job->rule_count++] = (rule){VERTICES_DIFFER, pair->ends[0], pair->ends[1]};
    for (uint32_t arc = 0; arc < shape->arcs.count; arc++)
        if (shape->arcs.items[arc].role == MUST_NOT_EXIST && types[arc])
            job->rules[job->rule_count++] = (rule){ARC_IS_ABSENT, arc, arc};
}

gb_status list_terms(edge_reader *reader, const placement *placed, term **terms, uint32_t *count) {
    expanding job = {.reader = reader, .placed = placed};
    term whole = {.coefficient = 1};
    POOL_NEW(&reader->run->scratch, job.terms, MAX_TERMS);
    for (uint32_t vertex = 0; vertex < placed->shape->vertices.count; vertex++)
        whole.same_vertex[vertex] = (uint8_t)vertex;
    for (uint32_t arc = 0; arc < placed->shape->arcs.count; arc++) {
        const census_arc *const written = &placed->shape->arcs.items[arc];
        whole.types[arc] = written->role == MUST_NOT_EXIST ? 0 : placed->types[arc];
        whole.same_arc[arc] = (uint8_t)arc;
        whole.ends[arc][0] = (uint8_t)written->ends[0];
        whole.ends[arc][1] = (uint8_t)written->ends[1];
        whole.points_either_way[arc] = written->points_either_way;
    }
    list_rules(&job);
    TRY(expand_if_possible(&job, &whole, 0));
    *terms = job.terms;
    *count = job.count;
    return GB_OK;
}

#include "query/run/census/products.h"

#include "base/machine.h"
#include "query/run/crew.h"

static const grouped *rows_of(leg any) { return &any.pairs->by[any.from]; }
static uint32_t start_size(leg any) { return any.pairs->sizes[any.from]; }
static uint32_t end_size(leg any) { return any.pairs->sizes[!any.from]; }

static uint32_t threads_for(workplace in, uint64_t entries) {
    return in.may_share ? crew_threads_for(in.run, entries) : 1;
}

/* ---- One node's entries ----
 *
 * Most nodes have only a few, and a loop whose length varies costs a mispredicted branch. So these take LANES at a
 * time, and multiply those beyond the node's own by 0. */

_Static_assert(LANES == 4, "the loops are written out");

/* LANES factors, of which the first `count` are 1. */
static inline const ways *lane_mask(uint32_t count) {
    static const ways masks[2 * LANES] = {1, 1, 1, 1, 0, 0, 0, 0};
    return masks + LANES - count;
}

static inline ways sum_lanes(const grouped *rows, uint32_t at, const ways *mask, const ways *weights) {
    ways lanes[LANES];
#pragma GCC unroll 4
    for (uint32_t i = 0; i < LANES; i++)
        lanes[i] = ways_at(mask, i) * ways_at(rows->values, at + i) * weights[rows->others[at + i]];
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

/* The sum, over the node's entries, of each one's value times the weight of its other end. */
__attribute__((always_inline)) static inline ways sum_row(grouped rows, uint32_t node, const ways *weights) {
    const uint32_t stop = rows.starts[node + 1];
    uint32_t at = rows.starts[node];
    ways total = 0;
    if (rows.values) { /* the same loop twice, so that neither copy tests for values */
        for (; at + LANES < stop; at += LANES)
            total += sum_lanes(&rows, at, NULL, weights);
        return total + sum_lanes(&rows, at, lane_mask(stop - at), weights);
    }
    for (; at + LANES < stop; at += LANES)
        total += sum_lanes(&rows, at, NULL, weights);
    return total + sum_lanes(&rows, at, lane_mask(stop - at), weights);
}

/* Adds each of the node's entries, times `factor` and the weight of its other end, to that end's sum. */
static inline void spread_row(grouped rows, uint32_t node, ways factor, const ways *weights, ways *sums) {
    const uint32_t stop = rows.starts[node + 1];
    uint32_t at = rows.starts[node];
    if (rows.values || weights) {
        for (; at < stop; at++)
            sums[rows.others[at]] += factor * ways_at(rows.values, at) * ways_at(weights, rows.others[at]);
        return;
    }
    for (; at + LANES < stop; at += LANES) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < LANES; i++)
            sums[rows.others[at + i]] += factor;
    }
#pragma GCC unroll 4
    for (uint32_t i = 0; i < LANES; i++)
        sums[rows.others[at + i]] += factor * lane_mask(stop - at)[i];
}

/* It may clear a few other nodes' ends too. */
static inline void clear_row(grouped rows, uint32_t node, ways *sums) {
    for (uint32_t at = rows.starts[node], stop = rows.starts[node + 1]; at < stop; at += LANES)
#pragma GCC unroll 4
        for (uint32_t i = 0; i < LANES; i++)
            sums[rows.others[at + i]] = 0;
}

/* Prefetches the entries of `far` that the entries a little after `at` in `near` lead to. */
static inline void prefetch_onward(grouped near, uint32_t at, uint32_t count, grouped far) {
    enum { AHEAD = 12 };
    if (at + 2 * AHEAD >= count)
        return;
    machine_prefetch(&far.starts[near.others[at + 2 * AHEAD]]);
    const uint32_t start = far.starts[near.others[at + AHEAD]];
    machine_prefetch(&far.others[start]);
    if (far.values)
        machine_prefetch(&far.values[start]);
}

/* ---- One leg ---- */

gb_status follow_leg(store *memory, leg only, ways **sums) {
    const grouped *const rows = rows_of(only), *const reversed = &only.pairs->by[!only.from];
    STORE_NEW(memory, *sums, start_size(only));
    if (rows->starts && !only.weights && !rows->values && !reversed->values)
        for (uint32_t node = 0; node < start_size(only); node++)
            (*sums)[node] = degree_in(rows, node);
    else if (rows->starts && rows->others && only.weights)
        for (uint32_t node = 0; node < start_size(only); node++)
            (*sums)[node] = sum_row(*rows, node, only.weights);
    else if (rows->starts && rows->values)
        for (uint32_t node = 0; node < start_size(only); node++)
            for (uint32_t at = rows->starts[node]; at < rows->starts[node + 1]; at++)
                (*sums)[node] += rows->values[at];
    else
        for (uint32_t node = 0; node < end_size(only); node++)
            spread_row(*reversed, node, ways_at(only.weights, node), NULL, *sums);
    return GB_OK;
}

/* ---- Joining two legs ---- */

gb_status count_wedges(leg first, leg second, uint64_t *count) {
    TRY(relation_measure(first.pairs, !first.from));
    TRY(relation_measure(second.pairs, second.from));
    const grouped arriving = first.pairs->by[!first.from], leaving = *rows_of(second);
    uint64_t total = 0;
    for (uint32_t node = 0, size = start_size(second); node < size; node++)
        total += (uint64_t)degree_in(&arriving, node) * degree_in(&leaving, node);
    *count = total;
    return GB_OK;
}

/* Threads write each node's entries at a place that has room for all its paths, and the gaps are closed afterwards.
 */
typedef struct joining {
    leg first;
    leg second;
    grouped to;
    uint32_t *places;             /* for each node, and then the end of the last */
    ways *sums[MAX_CREW_THREADS]; /* for each thread; all 0 between two nodes */
} joining;

/* One more than the entries that a node can have, since join_nodes() writes before it counts. */
static void measure_nodes(void *context, uint32_t thread, uint32_t first, uint32_t end) {
    const joining *const job = context;
    const grouped near = *rows_of(job->first), far = *rows_of(job->second);
    (void)thread;
    for (uint32_t node = first; node < end; node++) {
        uint64_t paths = 0;
        for (uint32_t at = near.starts[node], stop = near.starts[node + 1]; at < stop; at++)
            paths += degree_in(&far, near.others[at]);
        job->places[node + 1] = (uint32_t)min_u64(paths, end_size(job->second)) + (paths > 0);
    }
}

/* It leaves each node's number of entries in place of the next node's start. */
static void join_nodes(void *context, uint32_t thread, uint32_t first, uint32_t end) {
    const joining *const job = context;
    const grouped near = *rows_of(job->first), far = *rows_of(job->second), to = job->to;
    ways *const sums = job->sums[thread];
    for (uint32_t node = first; node < end; node++) {
        uint32_t place = job->places[node];
        for (uint32_t at = near.starts[node], stop = near.starts[node + 1]; at < stop; at++) {
            const uint32_t middle = near.others[at];
            const ways factor = ways_at(near.values, at) * ways_at(job->first.weights, middle);
            prefetch_onward(near, at, job->first.pairs->count, far);
            for (uint32_t next = far.starts[middle], last = far.starts[middle + 1]; next < last; next++) {
                const uint32_t reached = to.others[place] = far.others[next];
                const ways added = factor * ways_at(far.values, next);
                place += (sums[reached] == 0) & (added != 0);
                sums[reached] += added;
            }
        }
        for (uint32_t at = job->places[node]; at < place; at++) {
            to.values[at] = sums[to.others[at]];
            sums[to.others[at]] = 0;
        }
        to.starts[node + 1] = place - job->places[node];
    }
}

static void close_gaps(relation *joined, const uint32_t *places) {
    const grouped to = joined->by[0];
    for (uint32_t node = 0; node < joined->sizes[0]; node++) {
        memmove(to.others + joined->count, to.others + places[node], to.starts[node + 1] * sizeof *to.others);
        memmove(to.values + joined->count, to.values + places[node], to.starts[node + 1] * sizeof *to.values);
        to.starts[node + 1] = joined->count += to.starts[node + 1];
    }
}

gb_status join_legs(workplace in, leg first, leg second, relation **joined) {
    const uint32_t sizes[2] = {start_size(first), end_size(second)};
    const uint32_t threads = threads_for(in, (uint64_t)first.pairs->count + second.pairs->count);
    joining job = {.first = first, .second = second};
    uint64_t room = 0;
    TRY(relation_group(first.pairs, first.from));
    TRY(relation_group(second.pairs, second.from));
    STORE_NEW(in.memory, job.places, (size_t)sizes[0] + 1);
    TRY(crew_divide(in.run, threads, sizes[0], measure_nodes, &job, run_check));
    for (uint32_t node = 0; node < sizes[0]; node++)
        job.places[node + 1] = (uint32_t)(room += job.places[node + 1]);
    TRY(relation_new(in.memory, sizes, 0, room, joined));
    STORE_NEW(in.memory, (*joined)->by[0].values, room + LANES);
    job.to = (*joined)->by[0];
    for (uint32_t i = 0; i < threads; i++)
        STORE_NEW(in.memory, job.sums[i], sizes[1]);
    TRY(crew_divide(in.run, threads, sizes[0], join_nodes, &job, run_check));
    close_gaps(*joined, job.places);
    return GB_OK;
}

/* ---- Closing a cycle ---- */

typedef struct closing {
    const cycle *round;
    ways *marks[MAX_CREW_THREADS]; /* for each thread; all 0 between two nodes */
    ways *by_node;                 /* one of these two is NULL */
    ways *by_entry;
} closing;

static void mark_ends(const leg path[2], uint32_t node, ways *marks) {
    const grouped *const near = rows_of(path[0]);
    if (!path[1].pairs) {
        spread_row(*near, node, 1, path[0].weights, marks);
        return;
    }
    for (uint32_t at = near->starts[node]; at < near->starts[node + 1]; at++)
        spread_row(*rows_of(path[1]), near->others[at],
                   ways_at(near->values, at) * ways_at(path[0].weights, near->others[at]), path[1].weights, marks);
}

static void clear_ends(const leg path[2], uint32_t node, ways *marks) {
    const grouped *const near = rows_of(path[0]);
    if (!path[1].pairs)
        clear_row(*near, node, marks);
    for (uint32_t at = near->starts[node]; path[1].pairs && at < near->starts[node + 1]; at++)
        clear_row(*rows_of(path[1]), near->others[at], marks);
}

static ways probe_ends(const closing *job, uint32_t node, const ways *marks) {
    const cycle *const round = job->round;
    const leg *const path = round->probing;
    const grouped near = *rows_of(path[0]), far = path[1].pairs ? *rows_of(path[1]) : (grouped){0};
    const ways *const weights = job->by_node && path[1].pairs ? path[0].weights : NULL;
    const uint32_t count = path[0].pairs->count;
    const uint32_t too_long = round->takes == EVERY_MIDDLE ? UINT32_MAX
                                                           : degree_in(rows_of(round->marked[0]), node) +
                                                                 (round->takes == NO_LONGER_MIDDLES);
    ways total = 0;
    for (uint32_t at = near.starts[node], stop = near.starts[node + 1]; at < stop; at++) {
        const uint32_t middle = near.others[at];
        ways found = ways_at(near.values, at) * ways_at(weights, middle);
        if (far.starts) {
            prefetch_onward(near, at, count, far);
            found = found != 0 && degree_in(&far, middle) < too_long ? found * sum_row(far, middle, marks) : 0;
        } else {
            found *= marks[middle];
        }
        if (job->by_entry)
            job->by_entry[at] = found;
        total += found;
    }
    return total;
}

static void close_nodes(void *context, uint32_t thread, uint32_t first, uint32_t end) {
    const closing *const job = context;
    const cycle *const round = job->round;
    for (uint32_t node = first; node < end; node++) {
        if (degree_in(rows_of(round->marked[0]), node) == 0 || degree_in(rows_of(round->probing[0]), node) == 0)
            continue;
        mark_ends(round->marked, node, job->marks[thread]);
        const ways total = probe_ends(job, node, job->marks[thread]);
        clear_ends(round->marked, node, job->marks[thread]);
        if (job->by_node)
            job->by_node[node] = total;
    }
}

static gb_status close_cycle(workplace in, closing *job) {
    const cycle *const round = job->round;
    uint64_t work = 0;
    for (uint32_t i = 0; i < 4; i++) {
        const leg each = i < 2 ? round->marked[i] : round->probing[i - 2];
        if (!each.pairs)
            continue;
        TRY(relation_group(each.pairs, each.from));
        work += each.pairs->count;
    }
    const uint32_t threads = threads_for(in, work);
    for (uint32_t i = 0; i < threads; i++)
        STORE_NEW(in.memory, job->marks[i], end_size(round->marked[round->marked[1].pairs != NULL]));
    return crew_divide(in.run, threads, start_size(round->marked[0]), close_nodes, job, run_check);
}

gb_status close_by_node(workplace in, const cycle *round, ways **sums) {
    STORE_NEW(in.memory, *sums, start_size(round->marked[0]));
    return close_cycle(in, &(closing){round, .by_node = *sums});
}

gb_status close_by_entry(workplace in, const cycle *round, relation **closed) {
    const leg kept = round->probing[0];
    closing job = {.round = round};
    STORE_NEW(in.memory, job.by_entry, (size_t)kept.pairs->count + LANES);
    TRY(close_cycle(in, &job));
    STORE_NEW(in.memory, *closed, 1);
    **closed = (relation){in.memory,
                          {start_size(kept), end_size(kept)},
                          kept.pairs->count,
                          .by = {{rows_of(kept)->starts, rows_of(kept)->others, job.by_entry}}};
    return GB_OK;
}

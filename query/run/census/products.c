#include "query/run/census/products.h"

#include "base/machine.h"
#include "query/run/crew.h"

static const grouped *rows_of(leg any) { return &any.pairs->by[any.from]; }
static uint32_t start_size(leg any) { return any.pairs->sizes[any.from]; }
static uint32_t end_size(leg any) { return any.pairs->sizes[!any.from]; }

/* The sum, over the node's entries, of each one's value times the weight of its other end. */
static inline ways sum_row(const grouped *rows, uint32_t node, const ways *weights) {
    const uint32_t *const others = rows->others;
    const uint32_t stop = rows->starts[node + 1];
    uint32_t at = rows->starts[node];
    ways even = 0, odd = 0;
    if (rows->values) {
        for (; at < stop; at++)
            even += rows->values[at] * ways_at(weights, others[at]);
        return even;
    }
    for (; at + 1 < stop; at += 2) {
        even += weights[others[at]];
        odd += weights[others[at + 1]];
    }
    return even + odd + (at < stop ? weights[others[at]] : 0);
}

/* Adds each of the node's entries, times `factor` and the weight of its other end, to that end's sum. */
static inline void spread_row(const grouped *rows, uint32_t node, ways factor, const ways *weights, ways *sums) {
    const uint32_t *const others = rows->others;
    const uint32_t stop = rows->starts[node + 1];
    if (!rows->values && !weights)
        for (uint32_t at = rows->starts[node]; at < stop; at++)
            sums[others[at]] += factor;
    else
        for (uint32_t at = rows->starts[node]; at < stop; at++)
            sums[others[at]] += factor * ways_at(rows->values, at) * ways_at(weights, others[at]);
}

gb_status follow_leg(store *memory, leg only, ways **sums) {
    const grouped *const rows = rows_of(only), *const reversed = &only.pairs->by[!only.from];
    STORE_NEW(memory, *sums, start_size(only));
    if (rows->starts && !only.weights && !rows->values && !reversed->values)
        for (uint32_t node = 0; node < start_size(only); node++)
            (*sums)[node] = degree_in(rows, node);
    else if (rows->others)
        for (uint32_t node = 0; node < start_size(only); node++)
            (*sums)[node] = sum_row(rows, node, only.weights);
    else
        for (uint32_t node = 0; node < end_size(only); node++)
            spread_row(reversed, node, ways_at(only.weights, node), NULL, *sums);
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

/* Appends the node's entries from `count` on, and returns the new count. `sums` is all 0 before and after. */
static uint32_t join_row(leg first, leg second, uint32_t node, ways *sums, const grouped *to, uint32_t count) {
    const grouped near = *rows_of(first), far = *rows_of(second);
    const uint32_t start = count;
    for (uint32_t at = near.starts[node], stop = near.starts[node + 1]; at < stop; at++) {
        const uint32_t middle = near.others[at];
        const ways factor = ways_at(near.values, at) * ways_at(first.weights, middle);
        for (uint32_t next = far.starts[middle], last = far.starts[middle + 1]; next < last; next++) {
            const uint32_t end = to->others[count] = far.others[next];
            const ways added = factor * ways_at(far.values, next);
            count += (sums[end] == 0) & (added != 0);
            sums[end] += added;
        }
    }
    for (uint32_t at = start; at < count; at++) {
        to->values[at] = sums[to->others[at]];
        sums[to->others[at]] = 0;
    }
    return count;
}

gb_status join_legs(execution *run, store *memory, leg first, leg second, relation **joined) {
    const uint32_t sizes[2] = {start_size(first), end_size(second)};
    uint64_t room;
    ways *sums;
    TRY(count_wedges(first, second, &room));
    room = min_u64(room, (uint64_t)sizes[0] * sizes[1]);
    TRY(relation_new(memory, sizes, 0, room, joined));
    grouped *const to = &(*joined)->by[0];
    STORE_NEW(memory, to->values, room + 1);
    TRY(relation_group(first.pairs, first.from));
    TRY(relation_group(second.pairs, second.from));
    STORE_NEW(memory, sums, sizes[1]);
    for (uint32_t node = 0; node < sizes[0]; node++) {
        to->starts[node + 1] = join_row(first, second, node, sums, to, to->starts[node]);
        TRY(run_tick(run));
    }
    (*joined)->count = to->starts[sizes[0]];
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
        spread_row(near, node, 1, path[0].weights, marks);
        return;
    }
    for (uint32_t at = near->starts[node]; at < near->starts[node + 1]; at++)
        spread_row(rows_of(path[1]), near->others[at],
                   ways_at(near->values, at) * ways_at(path[0].weights, near->others[at]), path[1].weights, marks);
}

static inline void clear_row(const grouped *rows, uint32_t node, ways *marks) {
    for (uint32_t at = rows->starts[node], stop = rows->starts[node + 1]; at < stop; at++)
        marks[rows->others[at]] = 0;
}

static void clear_ends(const leg path[2], uint32_t node, ways *marks) {
    const grouped *const near = rows_of(path[0]);
    if (!path[1].pairs)
        clear_row(near, node, marks);
    for (uint32_t at = near->starts[node]; path[1].pairs && at < near->starts[node + 1]; at++)
        clear_row(rows_of(path[1]), near->others[at], marks);
}

static ways probe_ends(const closing *job, uint32_t node, const ways *marks) {
    enum { AHEAD = 8 };
    const leg *const path = job->round->probing;
    const grouped near = *rows_of(path[0]), far = path[1].pairs ? *rows_of(path[1]) : (grouped){0};
    const ways *const weights = job->by_node && path[1].pairs ? path[0].weights : NULL;
    const uint32_t count = path[0].pairs->count;
    ways total = 0;
    for (uint32_t at = near.starts[node], stop = near.starts[node + 1]; at < stop; at++) {
        const uint32_t middle = near.others[at];
        ways found = ways_at(near.values, at) * ways_at(weights, middle);
        if (far.starts && (uint64_t)at + AHEAD + AHEAD < count) {
            machine_prefetch(&far.starts[near.others[at + 2 * AHEAD]]);
            machine_prefetch(&far.others[far.starts[near.others[at + AHEAD]]]);
        }
        if (found != 0)
            found *= far.starts ? sum_row(&far, middle, marks) : marks[middle];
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

static gb_status close_cycle(execution *run, store *memory, closing *job) {
    const cycle *const round = job->round;
    uint64_t work = 0;
    for (uint32_t i = 0; i < 4; i++) {
        const leg each = i < 2 ? round->marked[i] : round->probing[i - 2];
        if (!each.pairs)
            continue;
        TRY(relation_group(each.pairs, each.from));
        work += each.pairs->count;
    }
    const uint32_t threads = round->may_share ? crew_threads_for(run, work) : 1;
    for (uint32_t i = 0; i < threads; i++)
        STORE_NEW(memory, job->marks[i], end_size(round->marked[round->marked[1].pairs != NULL]));
    return crew_divide(run, threads, start_size(round->marked[0]), close_nodes, job);
}

gb_status close_by_node(execution *run, store *memory, const cycle *round, ways **sums) {
    STORE_NEW(memory, *sums, start_size(round->marked[0]));
    return close_cycle(run, memory, &(closing){round, .by_node = *sums});
}

gb_status close_by_entry(execution *run, store *memory, const cycle *round, relation **closed) {
    const leg kept = round->probing[0];
    closing job = {.round = round};
    STORE_NEW(memory, job.by_entry, kept.pairs->count);
    TRY(close_cycle(run, memory, &job));
    STORE_NEW(memory, *closed, 1);
    **closed = (relation){memory,
                          {start_size(kept), end_size(kept)},
                          kept.pairs->count,
                          {{rows_of(kept)->starts, rows_of(kept)->others, job.by_entry}}};
    return GB_OK;
}

/* Verifies the precomputed values against their definitions in workload/snb/schema/schema.h. It trusts the copies
 * that lists carry, which gb_db_check() verifies. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "workload/snb/interactive/counts.h"
#include "workload/snb/plan/lookups.h"
#include "workload/snb/plan/pairs.h"

typedef struct checker {
    gb_db *db;
    gb_problem_fn report;
    void *context;
    pthread_mutex_t reporting;
    uint64_t problems;
    const struct label_check *current;
    uint32_t limit; /* of the current label's numbers */
} checker;

/* Reports a problem unless `is_right`. `other` is the edge's far end if the value is on an edge, or else
 * GB_NO_NODE. */
static void expect(checker *check, gb_txn *txn, bool is_right, const char *what, gb_node node, gb_node other) {
    if (is_right || gb_txn_status(txn) != GB_OK)
        return;
    const gb_schema *const schema = gb_txn_schema(txn);
    char far_end[64] = "";
    char problem[256];
    if (other != GB_NO_NODE)
        (void)snprintf(far_end, sizeof far_end, " to %s %" PRId64, gb_label_name(schema, gb_node_label(other)),
                       id_of(txn, other).integer);
    (void)snprintf(problem, sizeof problem, "%s %" PRId64 ": its precomputed %s%s is wrong",
                   gb_label_name(schema, gb_node_label(node)), id_of(txn, node).integer, what, far_end);
    pthread_mutex_lock(&check->reporting);
    check->problems++;
    if (check->report)
        check->report(check->context, problem);
    pthread_mutex_unlock(&check->reporting);
}

static void check_abroad(checker *check, gb_txn *txn, gb_node message) {
    const gb_node country = gb_follow(txn, kind_of(message)->is_located_in, message);
    const gb_node abroad = country == home_country_of(txn, creator_of(txn, message)) ? GB_NO_NODE : country;
    expect(check, txn, gb_follow(txn, kind_of(message)->sent_abroad, message) == abroad, "sentAbroad", message,
           GB_NO_NODE);
}

static bool are_same(tag_digest a, tag_digest b) { return a.low == b.low && a.high == b.high; }

static gb_status check_post(checker *check, gb_txn *txn, gb_node post) {
    const gb_edges tags = gb_out(txn, POST_HAS_TAG, post);
    expect(check, txn,
           are_same(snb_tag_digest_of(txn, post, POST_TAG_DIGEST), snb_tag_digest(tags.numbers, tags.count)),
           "tagDigest", post, GB_NO_NODE);
    check_abroad(check, txn, post);
    return GB_OK;
}

/* It is enough to compare each comment's root with its parent's: by induction all roots are then right. */
static gb_status check_comment(checker *check, gb_txn *txn, gb_node comment) {
    const gb_node post = gb_follow(txn, COMMENT_REPLY_OF_POST, comment);
    const gb_node parent = post != GB_NO_NODE ? post : gb_follow(txn, COMMENT_REPLY_OF_COMMENT, comment);
    expect(check, txn, root_of(txn, comment) == root_of(txn, parent), "hasRoot", comment, GB_NO_NODE);
    expect(check, txn, gb_follow(txn, COMMENT_ANSWERS, comment) == creator_of(txn, parent), "answers", comment,
           GB_NO_NODE);
    expect(check, txn,
           are_same(snb_tag_digest_of(txn, comment, COMMENT_PARENT_TAG_DIGEST),
                    snb_tag_digest_of(txn, post, POST_TAG_DIGEST)),
           "parentTagDigest", comment, GB_NO_NODE);
    check_abroad(check, txn, comment);
    return GB_OK;
}

static void check_replies(checker *check, gb_txn *txn, gb_node person) {
    const gb_edges friends = gb_out(txn, PERSON_KNOWS, person);
    const gb_mark mark = gb_txn_mark(txn);
    for (uint32_t i = 0; i < friends.count; i++) {
        const gb_node friend = gb_edges_node(&friends, i);
        if (friend <= person)
            continue;
        const reply_counts replies = count_replies_between(txn, person, friend);
        expect(check, txn,
               replies.to_posts == gb_edges_values(&friends, KNOWS_POST_REPLIES_COLUMN)[i] &&
                   replies.to_comments == gb_edges_values(&friends, KNOWS_COMMENT_REPLIES_COLUMN)[i],
               "count of replies", person, friend);
        gb_txn_rewind(txn, mark);
    }
}

static gb_status check_contributions(checker *check, gb_txn *txn, gb_node person, map *posts_by_forum) {
    const gb_edges posts = gb_in(txn, POST_HAS_CREATOR, person);
    for (uint32_t i = 0; i < posts.count; i++)
        TRY(map_add(posts_by_forum, gb_edges_links(&posts, CREATED_FORUM_LINK)[i], 1));
    const gb_edges stored = gb_out(txn, PERSON_CONTRIBUTES_TO, person);
    for (uint32_t i = 0; i < stored.count; i++) {
        const gb_node forum = gb_edges_node(&stored, i);
        const uint64_t *const count = map_find(posts_by_forum, stored.numbers[i]);
        expect(check, txn,
               count && (int64_t)*count == gb_edges_values(&stored, CONTRIBUTES_POST_COUNT_COLUMN)[i] &&
                   gb_edge_exists(txn, FORUM_HAS_MEMBER, forum, person) &&
                   date_at(&stored, i) ==
                       edge_int_of(txn, FORUM_HAS_MEMBER, forum, person, HAS_MEMBER_CREATION_DATE),
               "contributesTo", person, forum);
        map_remove(posts_by_forum, stored.numbers[i]);
    }
    const gb_edges joined = gb_in(txn, FORUM_HAS_MEMBER, person);
    for (uint32_t i = 0; i < joined.count; i++)
        expect(check, txn, !map_find(posts_by_forum, joined.numbers[i]), "contributesTo", person,
               gb_edges_node(&joined, i));
    return GB_OK;
}

static gb_status check_person(checker *check, gb_txn *txn, gb_node person) {
    check_replies(check, txn, person);
    map posts_by_forum = {0};
    const gb_status status = check_contributions(check, txn, person, &posts_by_forum);
    map_free(&posts_by_forum);
    return status;
}

static const struct label_check {
    gb_label label;
    uint32_t nodes_per_task;
    gb_status (*check_node)(checker *check, gb_txn *txn, gb_node node);
} label_checks[] = {
    {SNB_PERSON, 16, check_person},
    {SNB_POST, 4096, check_post},
    {SNB_COMMENT, 4096, check_comment},
};

/* Each task has a transaction of its own: a long one would stop a full cache from making room. */
static gb_status check_range(void *context, size_t task, uint32_t worker) {
    (void)worker;
    checker *const check = context;
    const struct label_check *const task_kind = check->current;
    const uint32_t first = (uint32_t)(task * task_kind->nodes_per_task);
    const uint32_t end = (uint32_t)min_u64((uint64_t)first + task_kind->nodes_per_task, check->limit);
    TRY(gb_db_warm_node_range(check->db, task_kind->label, first, end));
    if (task_kind->label == SNB_POST)
        TRY(gb_db_warm_edge_range(check->db, POST_HAS_TAG, GB_OUT, first, end));
    gb_txn *txn;
    TRY(gb_txn_begin(check->db, GB_TXN_READ_ONLY, &txn));
    const gb_mark mark = gb_txn_mark(txn);
    gb_status status = GB_OK;
    for (uint32_t number = first; status == GB_OK && number < end; number++) {
        const gb_node node = gb_node_at(task_kind->label, number);
        if (gb_node_exists(txn, node))
            status = task_kind->check_node(check, txn, node);
        gb_txn_rewind(txn, mark);
    }
    if (status == GB_OK)
        status = gb_txn_status(txn);
    gb_txn_abort(txn);
    return status;
}

static gb_status check_label(checker *check) {
    gb_txn *txn;
    TRY(gb_txn_begin(check->db, GB_TXN_READ_ONLY, &txn));
    const gb_status status = snb_schema_verify(gb_txn_schema(txn));
    check->limit = status == GB_OK ? gb_node_limit(txn, check->current->label) : 0;
    gb_txn_abort(txn);
    TRY(status);
    return parallel_for(check->limit / check->current->nodes_per_task + 1, machine_cores(), check_range, check);
}

gb_status gb_snb_check(gb_db *db, gb_problem_fn report, void *context) {
    checker check = {.db = db, .report = report, .context = context, .reporting = PTHREAD_MUTEX_INITIALIZER};
    for (check.current = label_checks; check.current < label_checks + COUNT_OF(label_checks); check.current++)
        TRY(check_label(&check));
    if (check.problems > 0)
        return FAIL(GB_DAMAGED, "precomputed SNB values are wrong: %" PRIu64 " of them", check.problems);
    return GB_OK;
}

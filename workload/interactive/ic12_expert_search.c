/* IC 12: friends by how often they replied directly to posts with a tag of a given class or one below it. A
 * person's list of comments carries each parent's tags. The tags are collected only for the friends who make the
 * result. */
#include "workload/plan/reading.h"

enum { START_ID, CLASS_NAME };

typedef VECTOR(gb_value) value_list;

static gb_status collect_tag_names(const tag_filter *wanted, gb_node friend, value_list *names) {
    gb_txn *const txn = wanted->txn;
    const gb_edges comments = gb_in(txn, COMMENT_HAS_CREATOR, friend);
    node_set found = node_set_start(txn, SNB_TAG);
    uint32_t replies[TAG_BATCH];
    for (uint32_t first = 0; first < comments.count; first += TAG_BATCH) {
        for (uint32_t i = tag_filter_select(wanted, &comments, first, replies); i-- > 0;) {
            post_tags tags;
            created_tags_read(txn, &comments, replies[i], &tags);
            for (uint32_t j = 0; j < tags.count; j++)
                if (tag_filter_has(wanted, tags.numbers[j]) && node_set_add(&found, tags.numbers[j]))
                    gb_prefetch_node(txn, gb_node_at(SNB_TAG, tags.numbers[j]));
        }
    }
    names->count = 0;
    FOR_EACH_MEMBER(tag, &found) { TRY(VECTOR_PUSH(names, gb_value_of(txn, gb_node_at(SNB_TAG, tag), TAG_NAME))); }
    return GB_OK;
}

static gb_status add_experts(const snb_query *query, const tag_filter *wanted, const ranking *best,
                             value_list *names) {
    const gb_mark mark = gb_txn_mark(query->txn);
    for (uint32_t i = 0; i < best->count; i++) {
        const gb_node friend = best->items[i].node;
        TRY(collect_tag_names(wanted, friend, names));
        TRY(SNB_ADD_ROW(query->result, PERSON_VALUES(query->txn, friend), gb_list(names->items, names->count),
                        gb_int(best->items[i].score)));
        gb_txn_rewind(query->txn, mark);
    }
    return GB_OK;
}

static gb_status plan(const snb_query *query) {
    gb_txn *const txn = query->txn;
    const gb_node tag_class = find_named(txn, TAG_CLASS_NAME, query->parameters[CLASS_NAME]);
    if (tag_class == GB_NO_NODE)
        return GB_OK;
    tag_filter wanted;
    TRY(tag_filter_start(txn, &wanted));
    TRY(tag_filter_add_descendants(&wanted, tag_class));
    const gb_edges friends = gb_out(txn, PERSON_KNOWS, find_node(txn, SNB_PERSON, query->parameters[START_ID]));
    ranking best = ranking_start(txn, query->limit, by_id);
    for (fan comments = fan_of_digests(txn, &friends, COMMENT_HAS_CREATOR); fan_next(&comments);) {
        const uint32_t replies = tag_filter_count(&wanted, &comments.edges);
        if (replies > 0)
            ranking_offer(&best, (ranked){.score = replies, .node = comments.node});
    }
    ranking_prefetch(&best);
    value_list names = {0};
    const gb_status status = add_experts(query, &wanted, &best, &names);
    VECTOR_FREE(&names);
    return status;
}

static const gb_snb_field parameters[] = {
    SNB_FIELD("personId", "personIdQ12", GB_INT, 0),
    SNB_FIELD("tagClassName", "tagClassName", GB_TEXT, 0),
    {0},
};

static const gb_snb_field columns[] = {
    USUAL_PERSON_COLUMNS("friend"),
    SNB_FIELD("tagNames", "tagNames", GB_TEXT, SNB_SET),
    SNB_FIELD("replyCount", "replyCount", GB_INT, 0),
    {0},
};

const snb_operation operation_IC12 = {
    .name = "ic12",
    .title = "expert search",
    .kind = SNB_COMPLEX_READ,
    .official = {"LdbcQuery12", "LdbcQuery12"},
    .limit = 20,
    .parameters = parameters,
    .columns = columns,
    .plan = plan,
};

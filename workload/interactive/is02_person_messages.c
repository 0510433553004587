/* IS 2: a person's latest messages, each with the post that its thread starts at and that post's author. */
#include "workload/plan/reading.h"

static int32_t by_id_descending(gb_txn *txn, const ranked *a, const ranked *b) { return by_id(txn, b, a); }

static gb_status plan(const snb_query *query) {
    gb_txn *const txn = query->txn;
    const gb_node person = find_node(txn, SNB_PERSON, query->parameters[0]);
    FOR_EACH_MESSAGE_KIND(kind) { gb_prefetch_edges(txn, kind->has_creator, GB_IN, person); }
    ranking best = ranking_start(txn, query->limit, by_id_descending);
    FOR_EACH_MESSAGE_KIND(kind) {
        const gb_edges messages = gb_in(txn, kind->has_creator, person);
        offer_latest(&best, &messages, messages.count, GB_NO_NODE);
    }
    ranking_prefetch(&best);
    ranking_follow(&best, root_of);
    for (uint32_t i = 0; i < best.count; i++)
        gb_prefetch_node(txn, creator_of(txn, best.items[i].other));
    for (uint32_t i = 0; i < best.count; i++) {
        const ranked *const message = &best.items[i];
        const gb_node author = creator_of(txn, message->other);
        TRY(SNB_ADD_ROW(query->result, id_of(txn, message->node), content_of(txn, message->node),
                        gb_timestamp(message->score), id_of(txn, message->other), PERSON_VALUES(txn, author)));
    }
    return GB_OK;
}

static const gb_snb_field parameters[] = {
    SNB_FIELD("personId", "personIdSQ2", GB_INT, 0),
    {0},
};

static const gb_snb_field columns[] = {
    SNB_FIELD("message.id", "messageId", GB_INT, GB_SNB_MESSAGE_ID),
    SNB_FIELD("message.content", "messageContent", GB_TEXT, 0),
    SNB_FIELD("message.creationDate", "messageCreationDate", GB_TIMESTAMP, 0),
    SNB_FIELD("post.id", "originalPostId", GB_INT, GB_SNB_MESSAGE_ID),
    PERSON_COLUMNS("originalPoster", "originalPostAuthorId", "originalPostAuthorFirstName",
                   "originalPostAuthorLastName"),
    {0},
};

const snb_operation operation_IS2 = {
    .name = "is2",
    .title = "recent messages of a person",
    .kind = SNB_SHORT_READ,
    .official = {"LdbcShortQuery2PersonPosts", "LdbcShortQuery2PersonPosts"},
    .limit = 10,
    .parameters = parameters,
    .columns = columns,
    .plan = plan,
};

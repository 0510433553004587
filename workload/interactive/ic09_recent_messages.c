/* IC 9: the latest messages of friends and friends of friends, before a date. */
#include "workload/interactive/recent_messages.h"

enum { START_ID, MAX_DATE };

static gb_status plan(const snb_query *query) {
    circle around;
    TRY(circle_around(query->txn, find_node(query->txn, SNB_PERSON, query->parameters[START_ID]), &around));
    return add_recent_messages(query, &around.persons, query->parameters[MAX_DATE].integer);
}

static const gb_snb_field parameters[] = {
    SNB_FIELD("personId", "personIdQ9", GB_INT, 0),
    SNB_FIELD("maxDate", "maxDate", GB_DATE, 0),
    {0},
};

static const gb_snb_field columns[] = {
    RECENT_MESSAGE_COLUMNS("otherPerson"),
    {0},
};

const snb_operation operation_IC9 = {
    .name = "ic9",
    .title = "recent messages by friends or friends of friends",
    .kind = SNB_COMPLEX_READ,
    .official = {"LdbcQuery9", "LdbcQuery9"},
    .limit = 20,
    .parameters = parameters,
    .columns = columns,
    .plan = plan,
};

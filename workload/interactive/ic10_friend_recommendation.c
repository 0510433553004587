/* IC 10: friends of friends born around a given month, by how many of their posts meet the person's interests, less
 * how many do not. The knows lists carry birthdays, and the post lists tags, so no node is read until the end. */
#include <inttypes.h>

#include "base/calendar.h"
#include "workload/plan/reading.h"

enum { START_ID, MONTH };

#define MEAN_YEAR_MS INT64_C(31556952000)

/* From the 21st of a month to the 21st of the next. */
typedef struct season {
    int32_t month;
    int64_t early_start_ms; /* in some year, and early enough for every year */
} season;

static season season_of(int32_t month) { return (season){month, calendar_time((civil_date){-40000, month, 18})}; }

/* Dates keep within two days of their place in the mean year, which rules most out for the cost of
 * one remainder. */
static bool is_in_season(const season *wanted, int64_t birthday) {
    if (birthday >= wanted->early_start_ms &&
        ((uint64_t)birthday - (uint64_t)wanted->early_start_ms) % MEAN_YEAR_MS > 38 * GB_MS_PER_DAY)
        return false;
    const civil_date date = calendar_date(birthday);
    return date.month == wanted->month ? date.day >= 21 : date.month == wanted->month % 12 + 1 && date.day < 22;
}

static gb_status find_candidates(gb_txn *txn, gb_node start, season wanted, number_list *candidates) {
    const gb_edges friends = gb_out(txn, PERSON_KNOWS, start);
    node_set passed = friends_of(txn, start);
    node_set_add(&passed, gb_node_number(start));
    for (fan theirs = fan_scanning(fan_out_from(txn, &friends, PERSON_KNOWS, GB_OUT), KNOWS_BIRTHDAY_COLUMN, 1);
         fan_next(&theirs);) {
        const int64_t *const birthdays = gb_edges_values(&theirs.edges, KNOWS_BIRTHDAY_COLUMN);
        for (uint32_t i = 0; i < theirs.edges.count; i++)
            if (is_in_season(&wanted, birthdays[i]) && node_set_add(&passed, theirs.edges.numbers[i]))
                TRY(VECTOR_PUSH(candidates, theirs.edges.numbers[i]));
    }
    return GB_OK;
}

static gb_status rank_candidates(gb_node start, const number_list *candidates, ranking *best) {
    gb_txn *const txn = best->txn;
    const gb_edges interests = gb_out(txn, PERSON_HAS_INTEREST, start);
    tag_filter interesting;
    TRY(tag_filter_start(txn, &interesting));
    tag_filter_add(&interesting, interests.numbers, interests.count);
    const gb_edges persons = {
        .numbers = candidates->items, .count = (uint32_t)candidates->count, .label = SNB_PERSON};
    for (fan posts = fan_of_digests(txn, &persons, POST_HAS_CREATOR); fan_next_or_empty(&posts);) {
        const int64_t count = posts.edges.count;
        const int64_t common = tag_filter_count(&interesting, &posts.edges);
        ranking_offer(best, (ranked){.score = common - (count - common), .node = posts.node});
    }
    return GB_OK;
}

static gb_status plan(const snb_query *query) {
    gb_txn *const txn = query->txn;
    const int64_t month = query->parameters[MONTH].integer;
    if (month < 1 || month > 12)
        return FAIL(GB_INVALID, "month must be from 1 to 12, not %" PRId64, month);
    const gb_node start = find_node(txn, SNB_PERSON, query->parameters[START_ID]);
    ranking best = ranking_start(txn, query->limit, by_id);
    number_list candidates = {0};
    gb_status status = find_candidates(txn, start, season_of((int32_t)month), &candidates);
    if (status == GB_OK)
        status = rank_candidates(start, &candidates, &best);
    VECTOR_FREE(&candidates);
    ranking_prefetch(&best);
    for (uint32_t i = 0; status == GB_OK && i < best.count; i++) {
        const gb_node person = best.items[i].node;
        status =
            SNB_ADD_ROW(query->result, PERSON_VALUES(txn, person), gb_int(best.items[i].score),
                        gb_value_of(txn, person, PERSON_GENDER), place_name_of(txn, PERSON_IS_LOCATED_IN, person));
    }
    return status;
}

static const gb_snb_field parameters[] = {
    SNB_FIELD("personId", "personIdQ10", GB_INT, 0),
    SNB_FIELD("month", "month", GB_INT, 0),
    {0},
};

static const gb_snb_field columns[] = {
    USUAL_PERSON_COLUMNS("foaf"),
    SNB_FIELD("commonInterestScore", "commonInterestScore", GB_INT, 0),
    SNB_FIELD("foaf.gender", "personGender", GB_TEXT, 0),
    SNB_FIELD("city.name", "personCityName", GB_TEXT, 0),
    {0},
};

const snb_operation operation_IC10 = {
    .name = "ic10",
    .title = "friend recommendation",
    .kind = SNB_COMPLEX_READ,
    .official = {"LdbcQuery10", "LdbcQuery10"},
    .limit = 10,
    .parameters = parameters,
    .columns = columns,
    .plan = plan,
};

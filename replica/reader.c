#include "replica/reader.h"

#include <inttypes.h>

#include "engine/graph/db.h"

enum { READ_WAIT_MS = 50 };

/* A topic that has nothing new is silent, as is one that is out of reach. So an idle reader asks for its end. */
#define ASK_AFTER_NS (500 * NS_PER_MS)
#define ASK_TIMEOUT_NS (500 * NS_PER_MS)
#define MAX_ANSWER_AGE_NS (ASK_AFTER_NS + 2 * ASK_TIMEOUT_NS) /* for which the reader still counts as current */

static const char *folder_of(const log_reader *reader) { return store_path(reader->commits.db->kv); }

/* ---- Lag ---- */

static void note_end(log_reader *reader, uint64_t end, uint64_t asked_ns) {
    reader->heard_ns = clock_now_ns();
    reader->known_end = max_u64(reader->known_end, end);
    if (reader->next_offset >= reader->known_end) {
        reader->current_ns = asked_ns;
    } else if (reader->next_offset >= reader->next_current_end) {
        reader->current_ns = max_u64(reader->current_ns, reader->next_current_ns);
        reader->next_current_ns = asked_ns;
        reader->next_current_end = reader->known_end;
    }
}

uint64_t reader_lag_messages(const log_reader *reader) {
    const uint64_t end = reader->known_end, next = reader->next_offset;
    return end > next ? end - next : 0;
}

uint64_t reader_lag_ms(const log_reader *reader) {
    const uint64_t current_ns = reader->current_ns, age_ns = clock_now_ns() - current_ns;
    return reader_lag_messages(reader) == 0 && age_ns < MAX_ANSWER_AGE_NS ? 0 : age_ns / NS_PER_MS;
}

/* ---- Refusals ---- */

static gb_status fail_unreachable(const log_reader *reader) {
    const uint64_t beyond = reader->commit_beyond_end;
    if (beyond > 0)
        return FAIL(GB_UNAVAILABLE,
                    "%s ends before commit %" PRIu64 " of %s: the broker that answers is cut off from "
                    "the others, or Kafka has lost commits",
                    reader->source->name, beyond, folder_of(reader));
    buffer reason = {0};
    reader->source->calls->explain(reader->source, &reason);
    status_record(GB_UNAVAILABLE, "%s", buffer_text(&reason));
    buffer_free(&reason);
    return GB_UNAVAILABLE;
}

gb_status reader_status(const log_reader *reader) {
    return reader->missed_ns > reader->heard_ns + reader->timeout_ns ? fail_unreachable(reader) : GB_OK;
}

static gb_status fail_foreign(const log_reader *reader) {
    return FAIL(GB_INVALID, "%s is that of another database than the one in %s", reader->source->name,
                folder_of(reader));
}

static gb_status fail_diverged(const log_reader *reader) {
    return FAIL(GB_INVALID,
                "%s does not have commit %" PRIu64
                " of %s: it is another database's log, or Kafka has lost commits",
                reader->source->name, reader->commits.place.commit, folder_of(reader));
}

static gb_status fail_overtaken(const log_reader *reader) {
    const uint64_t commit = reader->commits.place.commit;
    if (commit == 0)
        return FAIL(GB_INVALID,
                    "%s no longer goes back to the start, since retention has removed messages; begin %s "
                    "from a backup of a copy that follows it",
                    reader->source->name, folder_of(reader));
    return FAIL(GB_INVALID,
                "retention has removed messages of %s that %s lacks, after commit %" PRIu64
                "; replace the folder with a later backup",
                reader->source->name, folder_of(reader), commit);
}

/* ---- Checking messages ---- */

static bool is_foreign(const journal_place *place, const log_message *message) {
    static const uint8_t no_id[JOURNAL_ID_BYTES];
    return place->commit > 0 && memcmp(message->id, place->id, JOURNAL_ID_BYTES) != 0 &&
           memcmp(message->id, no_id, JOURNAL_ID_BYTES) != 0;
}

/* Whether no message can lie between the place's and that offset. The one offset that this allows for is the end of
 * a Kafka transaction, which must come before another writer's first message. */
static bool is_next_to_place(const log_reader *reader, uint64_t offset) {
    return reader->commits.place.commit > 0 && offset <= reader->commits.place.offset + 2;
}

/* Whether the message shows that retention has removed nothing that the folder lacks. */
static bool ends_doubt(const log_reader *reader, const log_message *message, uint64_t offset) {
    const uint64_t next = reader->commits.place.commit + 1;
    if (message->kind == MESSAGE_TAKEOVER)
        return is_next_to_place(reader, offset);
    return message->commit < next || (message->commit == next && message->part == 0);
}

static gb_status check_message(log_reader *reader, const log_message *message, uint64_t offset) {
    const journal_place *const place = &reader->commits.place;
    /* Two databases may race for an empty log, and the loser's TAKEOVER is then among the winner's messages. */
    if (is_foreign(place, message) && (message->kind != MESSAGE_TAKEOVER || !reader->has_read))
        return fail_foreign(reader);
    if (reader->expects_place && (offset != place->offset || message->checksum != place->checksum))
        return fail_diverged(reader);
    reader->expects_place = false;
    reader->has_read = true;
    reader->is_in_doubt &= !ends_doubt(reader, message, offset);
    if (message->kind == MESSAGE_TAKEOVER || message->commit <= place->commit + 1)
        return GB_OK;
    return reader->is_in_doubt
               ? fail_overtaken(reader)
               : FAIL(GB_DAMAGED, "%s lacks commit %" PRIu64, reader->source->name, place->commit + 1);
}

static gb_status within_message(const log_reader *reader, uint64_t offset, gb_status status) {
    if (status != GB_INVALID && status != GB_DAMAGED && status != GB_UNSUPPORTED)
        return status;
    return FAIL_WITHIN(status, "%s, at offset %" PRIu64, reader->source->name, offset);
}

static gb_status take_message(log_reader *reader, const topic_event *event) {
    log_message message;
    TRY(within_message(reader, event->offset, message_parse(event->bytes, &message)));
    TRY(check_message(reader, &message, event->offset));
    if (!reader->is_in_doubt)
        TRY(within_message(reader, event->offset, applier_take(&reader->commits, &message, event->offset)));
    if (reader->token && message.kind == MESSAGE_TAKEOVER &&
        memcmp(message.body.data, reader->token, TAKEOVER_BYTES) == 0)
        reader->token = NULL;
    reader->last_checksum = message.checksum;
    reader->next_offset = event->offset + 1;
    return GB_OK;
}

static gb_status check_end(const log_reader *reader, uint64_t end) {
    if (reader->expects_place)
        return fail_diverged(reader);
    return reader->is_in_doubt && !is_next_to_place(reader, end) ? fail_overtaken(reader) : GB_OK;
}

/* ---- Reading ---- */

void reader_stop(log_reader *reader) {
    reader->source->calls->stop_reading(reader->source);
    applier_drop_parts(&reader->commits);
    reader->is_placed = false;
}

static gb_status ask(log_reader *reader, uint64_t timeout_ns, uint64_t *first, uint64_t *end) {
    patience wait = patience_of(timeout_ns);
    const gb_status status = reader->source->calls->bounds(reader->source, &wait, first, end);
    if (status != GB_OK)
        reader->missed_ns = clock_now_ns();
    return status;
}

static gb_status ask_for_end(log_reader *reader, uint64_t timeout_ns) {
    const uint64_t asked_ns = clock_now_ns();
    uint64_t end;
    TRY(ask(reader, timeout_ns, NULL, &end));
    note_end(reader, end, asked_ns);
    return GB_OK;
}

/* Whether the last messages before `end` are another database's. Of three offsets, at least one is a message. */
static bool ends_as_foreign(log_reader *reader, uint64_t first, uint64_t end, uint64_t timeout_ns) {
    topic *const source = reader->source;
    const patience wait = patience_of(timeout_ns);
    topic_event event = {.kind = TOPIC_NOTHING};
    bool has_foreign = false, has_own = false;
    if (source->calls->start_reading(source, end - min_u64(end - first, 3)) != GB_OK)
        return false;
    while (event.kind != TOPIC_END && event.kind != TOPIC_LOST && !patience_is_over(&wait)) {
        log_message message;
        source->calls->read(source, READ_WAIT_MS, &event);
        if (event.kind == TOPIC_MESSAGE) {
            const bool is_read = message_parse(event.bytes, &message) == GB_OK;
            has_foreign |= !is_read || is_foreign(&reader->commits.place, &message);
            has_own |= is_read && memcmp(message.id, reader->commits.place.id, JOURNAL_ID_BYTES) == 0;
        }
    }
    source->calls->stop_reading(source);
    return has_foreign && !has_own;
}

/* A broker that is cut off from the others goes on answering as the leader, with the end that it last knew. So a
 * log that ends too soon is refused for good only if it is empty or another database's. */
static gb_status refuse_short_log(log_reader *reader, uint64_t first, uint64_t end, uint64_t timeout_ns) {
    if (end == 0)
        return fail_diverged(reader);
    if (first < end && ends_as_foreign(reader, first, end, timeout_ns))
        return fail_foreign(reader);
    clock_sleep_until(clock_now_ns() + READ_WAIT_MS * NS_PER_MS);
    reader->commit_beyond_end = reader->commits.place.commit;
    reader->missed_ns = clock_now_ns();
    return fail_unreachable(reader);
}

static gb_status go_to_place(log_reader *reader, uint64_t timeout_ns) {
    const journal_place *const place = &reader->commits.place;
    const uint64_t asked_ns = clock_now_ns();
    uint64_t first, end;
    TRY(ask(reader, timeout_ns, &first, &end));
    if (place->commit > 0 && place->offset >= end)
        return refuse_short_log(reader, first, end, timeout_ns);
    reader->commit_beyond_end = 0;
    reader->expects_place = place->commit > 0 && place->offset >= first;
    reader->is_in_doubt = first > place->offset + (place->commit > 0);
    reader->next_offset = max_u64(first, place->offset);
    reader->known_end = reader->next_current_end = 0;
    note_end(reader, end, asked_ns);
    TRY(reader->source->calls->start_reading(reader->source, reader->next_offset));
    reader->is_placed = true;
    reader->has_read = false;
    return GB_OK;
}

gb_status reader_step(log_reader *reader) {
    if (!reader->is_placed)
        return go_to_place(reader, 2 * ASK_TIMEOUT_NS);
    topic_event event;
    reader->source->calls->read(reader->source, READ_WAIT_MS, &event);
    const uint64_t read_ns = clock_now_ns();
    if (event.kind == TOPIC_END && reader->expects_place && event.end <= reader->commits.place.offset)
        event.kind = TOPIC_LOST;
    switch (event.kind) {
    case TOPIC_NOTHING:
        return read_ns - reader->heard_ns >= ASK_AFTER_NS ? ask_for_end(reader, ASK_TIMEOUT_NS) : GB_OK;
    case TOPIC_LOST:
        reader_stop(reader);
        return GB_OK;
    case TOPIC_MESSAGE:
        TRY(take_message(reader, &event));
        break;
    case TOPIC_END:
        TRY(check_end(reader, event.end));
        reader->next_offset = max_u64(reader->next_offset, event.end);
        break;
    }
    note_end(reader, event.end, read_ns);
    return GB_OK;
}

/* Reads up to `end`, and up to the token's message if there is one. */
static gb_status read_up_to(log_reader *reader, uint64_t end) {
    patience wait = patience_of(reader->timeout_ns);
    for (uint64_t furthest = reader->next_offset;
         !reader->is_placed || reader->next_offset < end || reader->token;) {
        const gb_status status = reader_step(reader);
        if (status != GB_OK && status != GB_UNAVAILABLE)
            return status;
        if (reader->next_offset > furthest)
            patience_renew(&wait);
        else if (patience_is_over(&wait))
            return fail_unreachable(reader);
        furthest = max_u64(furthest, reader->next_offset);
    }
    return check_end(reader, reader->next_offset);
}

gb_status reader_catch_up(log_reader *reader) {
    const patience wait = patience_of(reader->timeout_ns);
    gb_status status;
    do
        status = (reader->is_placed ? ask_for_end : go_to_place)(reader, reader->timeout_ns);
    while (status == GB_UNAVAILABLE && !patience_is_over(&wait));
    TRY(status);
    return read_up_to(reader, reader->known_end);
}

gb_status reader_find_takeover(log_reader *reader, const uint8_t token[TAKEOVER_BYTES]) {
    reader->token = token;
    const gb_status status = read_up_to(reader, 0);
    reader->token = NULL;
    return status;
}

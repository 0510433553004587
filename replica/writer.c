#include "replica/writer.h"

#include <sys/random.h>

#include "base/assert.h"
#include "txn/scan.h"

void writer_free(log_writer *writer) {
    buffer_free(&writer->message);
    buffer_free(&writer->pending_part);
    VECTOR_FREE(&writer->sent);
}

static gb_status make_random(uint8_t *bytes, size_t size) {
    return getrandom(bytes, size, 0) == (ssize_t)size ? GB_OK : FAIL_ERRNO("cannot get random bytes");
}

static size_t max_body_bytes(const log_writer *writer) { return writer->max_message_bytes - MESSAGE_HEADER_BYTES; }

static void start_message(log_writer *writer, log_message header, const journal_place *place) {
    memcpy(header.id, place->id, JOURNAL_ID_BYTES);
    message_start(&writer->message, &header);
}

static gb_status send_message(log_writer *writer, uint64_t last_commit, patience *wait) {
    sent_message sent = {.last_commit = last_commit};
    TRY(message_finish(&writer->message, &sent.checksum));
    TRY(VECTOR_PUSH(&writer->sent, sent));
    return writer->target->calls->send(writer->target, buffer_slice(&writer->message), wait);
}

/* Waits for all that was sent, and points each entry's place at the message in which its commit ends. Where Kafka
 * gave no offset, an earlier message serves as well. */
static gb_status flush(log_writer *writer, const journal_entry *entries, size_t count, patience *wait) {
    const uint64_t *offsets;
    TRY(writer->target->calls->flush(writer->target, wait, &offsets));
    for (size_t i = 0, at = 0; i < count; i++) {
        journal_place *const place = entries[i].place;
        while (writer->sent.items[at].last_commit < place->commit)
            at++;
        ASSERT(at < writer->sent.count);
        if (offsets[at] != TOPIC_NO_OFFSET) {
            place->offset = offsets[at];
            place->checksum = writer->sent.items[at].checksum;
        }
    }
    writer->sent.count = 0;
    return GB_OK;
}

/* ---- Split commits ---- */

static gb_status send_part(log_writer *writer, const journal_place *place, uint8_t flags, patience *wait) {
    const bool is_last = flags & PART_IS_LAST;
    start_message(writer, (log_message){MESSAGE_PART, flags, writer->next_part, .commit = place->commit}, place);
    TRY(buffer_status(&writer->pending_part));
    buffer_add(&writer->message, writer->pending_part.data, writer->pending_part.size);
    buffer_truncate(&writer->pending_part, 0);
    writer->next_part = is_last ? 0 : writer->next_part + 1;
    return send_message(writer, place->commit - !is_last, wait);
}

/* Sends the next bytes of a commit, and with PART_IS_LAST ends it. */
static gb_status send_split(log_writer *writer, journal_entry piece, uint8_t flags, patience *wait) {
    for (slice rest = piece.writes; rest.size > 0;) {
        if (writer->pending_part.size == max_body_bytes(writer))
            TRY(send_part(writer, piece.place, flags & PART_IS_BULK, wait));
        const size_t taken = min_u64(rest.size, max_body_bytes(writer) - writer->pending_part.size);
        buffer_add(&writer->pending_part, rest.data, taken);
        rest = slice_of(rest.data + taken, rest.size - taken);
    }
    return flags & PART_IS_LAST ? send_part(writer, piece.place, flags, wait)
                                : buffer_status(&writer->pending_part);
}

static gb_status append_bulk(void *context, journal_entry piece, bool is_last, patience *wait) {
    TRY(send_split(context, piece, PART_IS_BULK | (is_last ? PART_IS_LAST : 0), wait));
    return is_last ? flush(context, &piece, 1, wait) : GB_OK;
}

/* ---- Groups ---- */

/* Puts as many whole commits in a new message as fit, and returns how many. */
static size_t fill_message(log_writer *writer, const journal_entry *entries, size_t count) {
    start_message(writer, (log_message){MESSAGE_COMMITS, .commit = entries->place->commit}, entries->place);
    size_t taken = 0;
    for (; taken < count; taken++) {
        const slice writes = entries[taken].writes;
        if (writer->message.size + COMMIT_SIZE_BYTES + writes.size > writer->max_message_bytes)
            break;
        buffer_add(&writer->message, &(uint32_t){(uint32_t)writes.size}, COMMIT_SIZE_BYTES);
        buffer_add(&writer->message, writes.data, writes.size);
    }
    return taken;
}

static gb_status send_group(log_writer *writer, const journal_entry *entries, size_t count, patience *wait) {
    for (size_t done = 0; done < count;) {
        const size_t taken = fill_message(writer, entries + done, count - done);
        if (taken > 0)
            TRY(send_message(writer, entries[done + taken - 1].place->commit, wait));
        else
            TRY(send_split(writer, entries[done], PART_IS_LAST, wait));
        done += max_u64(taken, 1);
    }
    return flush(writer, entries, count, wait);
}

/* Whether the next writer's first message follows the one at `offset` directly. Kafka's refusal does not prove
 * that, since it may be that of a retry whose first try was stored. */
static bool is_followed_by_takeover(topic *target, uint64_t offset, uint64_t timeout_ns) {
    enum { READ_WAIT_MS = 50 };
    const patience wait = patience_of(timeout_ns);
    topic_event event = {.kind = TOPIC_NOTHING};
    log_message next = {0};
    if (target->calls->start_reading(target, offset + 1) != GB_OK)
        return false;
    while (event.kind != TOPIC_MESSAGE && event.kind != TOPIC_LOST && !patience_is_over(&wait))
        target->calls->read(target, READ_WAIT_MS, &event);
    const bool is_read = event.kind == TOPIC_MESSAGE && message_parse(event.bytes, &next) == GB_OK;
    target->calls->stop_reading(target);
    return is_read && next.kind == MESSAGE_TAKEOVER;
}

static gb_status append(void *context, const journal_entry *entries, size_t count, patience *wait) {
    log_writer *const writer = context;
    const gb_status status = send_group(writer, entries, count, wait);
    if (status != GB_FENCED)
        return status;
    failure cause = {0};
    failure_keep(&cause, status);
    patience_renew(wait);
    if (!is_followed_by_takeover(writer->target, entries->place->offset, wait->timeout_ns / 2))
        cause.status = GB_UNCERTAIN;
    return failure_raise(&cause);
}

static gb_status tend(void *context) {
    topic *const target = ((log_writer *)context)->target;
    return target->calls->tend(target);
}

static void explain(void *context, buffer *out) {
    topic *const target = ((log_writer *)context)->target;
    target->calls->explain(target, out);
}

journal_sink writer_sink(log_writer *writer, uint64_t timeout_ns) {
    return (journal_sink){append, append_bulk, tend, explain, writer, timeout_ns};
}

/* ---- Starting ---- */

gb_status writer_take_over(log_writer *writer, const journal_place *place, uint64_t timeout_ns,
                           uint8_t token[TAKEOVER_BYTES]) {
    patience wait = patience_of(timeout_ns);
    TRY(make_random(token, TAKEOVER_BYTES));
    TRY(writer->target->calls->fence(writer->target, &wait, &writer->max_message_bytes));
    ASSERT(writer->max_message_bytes >= MESSAGE_HEADER_BYTES + TAKEOVER_BYTES);
    writer->sent.count = 0;
    start_message(writer, (log_message){.kind = MESSAGE_TAKEOVER}, place);
    buffer_add(&writer->message, token, TAKEOVER_BYTES);
    patience_renew(&wait);
    TRY(send_message(writer, 0, &wait));
    return flush(writer, NULL, 0, &wait);
}

static gb_status send_scan(log_writer *writer, txn_scan *keys, buffer *writes, journal_place *place,
                           uint64_t timeout_ns) {
    for (bool is_last = false; !is_last;) {
        slice key, value;
        TRY(txn_scan_next(keys, &key, &value));
        is_last = !key.data;
        if (is_last)
            writes_end_run(writes);
        else
            writes_add(writes, TXN_PUT, key, value);
        if (!is_last && writes->size < writer->max_message_bytes)
            continue;
        patience wait = patience_of(timeout_ns);
        TRY(buffer_status(writes));
        TRY(append_bulk(writer, (journal_entry){buffer_slice(writes), place}, is_last, &wait));
        buffer_truncate(writes, 0);
    }
    return GB_OK;
}

gb_status writer_send_store(log_writer *writer, store *kv, uint64_t timeout_ns, journal_place *place) {
    txn *reader;
    txn_scan *keys;
    buffer writes = {0};
    place->commit = 1;
    TRY(make_random(place->id, JOURNAL_ID_BYTES));
    TRY(txn_begin(kv, true, &reader));
    gb_status status = txn_scan_open(reader, slice_of("", 0), place_key(), SCAN_BULK, &keys);
    if (status == GB_OK)
        status = send_scan(writer, keys, &writes, place, timeout_ns);
    txn_end(reader);
    buffer_free(&writes);
    return status;
}

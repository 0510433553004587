#include "replica/message.h"

#include "base/crc32c.h"

enum { AT_VERSION = 4, AT_CHECKSUM = 6, AT_KIND = 10, AT_FLAGS = 11, AT_PART = 12, AT_COMMIT = 16, AT_ID = 24 };

static const uint8_t magic[AT_VERSION] = {'G', 'B', 'L', 'G'};

static uint32_t checksum_of(slice bytes) { return crc32c(slice_of(bytes.data + AT_KIND, bytes.size - AT_KIND)); }

void message_start(buffer *out, const log_message *header) {
    uint8_t bytes[MESSAGE_HEADER_BYTES] = {[AT_KIND] = (uint8_t)header->kind, [AT_FLAGS] = header->flags};
    memcpy(bytes, magic, sizeof magic);
    store_u16(bytes + AT_VERSION, LOG_FORMAT_VERSION);
    store_u32(bytes + AT_PART, header->part);
    store_u64(bytes + AT_COMMIT, header->commit);
    memcpy(bytes + AT_ID, header->id, JOURNAL_ID_BYTES);
    buffer_truncate(out, 0);
    buffer_add(out, bytes, sizeof bytes);
}

gb_status message_finish(buffer *out, uint32_t *checksum) {
    TRY(buffer_status(out));
    *checksum = checksum_of(buffer_slice(out));
    store_u32(out->data + AT_CHECKSUM, *checksum);
    return GB_OK;
}

bool message_next_commit(slice *body, slice *writes) {
    if (body->size < COMMIT_SIZE_BYTES || load_u32(body->data) > body->size - COMMIT_SIZE_BYTES)
        return false;
    *writes = slice_of(body->data + COMMIT_SIZE_BYTES, load_u32(body->data));
    *body = slice_of(writes->data + writes->size, body->size - COMMIT_SIZE_BYTES - writes->size);
    return true;
}

static bool is_well_formed(const log_message *message) {
    if (message->kind == MESSAGE_TAKEOVER)
        return message->body.size == TAKEOVER_BYTES;
    if (message->kind == MESSAGE_PART)
        return message->commit > 0 && !(message->flags & ~(PART_IS_LAST | PART_IS_BULK));
    slice rest = message->body;
    for (slice writes; message_next_commit(&rest, &writes);)
        continue;
    return message->kind == MESSAGE_COMMITS && message->commit > 0 && rest.size == 0;
}

gb_status message_parse(slice bytes, log_message *message) {
    if (bytes.size < AT_CHECKSUM || memcmp(bytes.data, magic, sizeof magic) != 0)
        return FAIL(GB_INVALID, "Gabbro did not write it");
    const uint16_t version = load_u16(bytes.data + AT_VERSION);
    if (version > LOG_FORMAT_VERSION)
        return FAIL(GB_UNSUPPORTED, "it has format version %u, and this release reads only up to version %d",
                    version, LOG_FORMAT_VERSION);
    if (version == 0 || bytes.size < MESSAGE_HEADER_BYTES ||
        load_u32(bytes.data + AT_CHECKSUM) != checksum_of(bytes))
        return FAIL(GB_DAMAGED, "it fails its checksum");
    *message =
        (log_message){.kind = bytes.data[AT_KIND],
                      .flags = bytes.data[AT_FLAGS],
                      .part = load_u32(bytes.data + AT_PART),
                      .commit = load_u64(bytes.data + AT_COMMIT),
                      .checksum = load_u32(bytes.data + AT_CHECKSUM),
                      .body = slice_of(bytes.data + MESSAGE_HEADER_BYTES, bytes.size - MESSAGE_HEADER_BYTES)};
    memcpy(message->id, bytes.data + AT_ID, JOURNAL_ID_BYTES);
    return is_well_formed(message) ? GB_OK : FAIL(GB_DAMAGED, "it is malformed");
}

/* The log's format. Each Kafka message is a header and a body. Integers are little-endian.
 *
 *     "GBLG"  version:2  checksum:4  kind:1  flags:1  part:4  commit:8  id:16  body
 *
 * The checksum is the CRC-32C of all that follows it. The id is the database's. Commits are numbered from 1, and
 * the first is a bulk commit that holds the whole database.
 *
 *     kind       body
 *     TAKEOVER   16 random bytes, by which a new writer finds its own message. A split commit that is unfinished
 *                here will never be finished. `commit` is 0, and so is the id if the writer has none yet.
 *     COMMITS    (size:4 writes)..., whole commits that are numbered from `commit` on.
 *     PART       Some bytes of the writes of one commit. Its parts are numbered from 0, and the last is flagged.
 *
 * txn/writes.h has the layout of writes, and engine/format/ that of their keys and values. A release reads every
 * version up to its own, and tests/release/log1/ holds it to that. A new database format needs a new version. */
#ifndef REPLICA_MESSAGE_H
#define REPLICA_MESSAGE_H

#include "base/buffer.h"
#include "txn/journal_place.h"

enum { LOG_FORMAT_VERSION = 1, MESSAGE_HEADER_BYTES = 40, TAKEOVER_BYTES = 16, COMMIT_SIZE_BYTES = 4 };

typedef enum message_kind { MESSAGE_TAKEOVER = 1, MESSAGE_COMMITS = 2, MESSAGE_PART = 3 } message_kind;
enum part_flags { PART_IS_LAST = 1, PART_IS_BULK = 2 };

typedef struct log_message {
    message_kind kind;
    uint8_t flags;
    uint32_t part;
    uint64_t commit;
    uint8_t id[JOURNAL_ID_BYTES];
    uint32_t checksum;
    slice body;
} log_message;

/* Empties `out` and writes the header, for the caller to append the body. message_finish() then completes it. */
void message_start(buffer *out, const log_message *header);
gb_status message_finish(buffer *out, uint32_t *checksum);

/* GB_INVALID: it is not one of these messages. GB_UNSUPPORTED: it has a later version. GB_DAMAGED. */
gb_status message_parse(slice bytes, log_message *message);

/* Takes the first commit off the body of a COMMITS message that has been parsed. False at its end. */
bool message_next_commit(slice *body, slice *writes);

#endif

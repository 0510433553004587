/* Reading a log from a database's place on, and making sure that it is the right log and that nothing is missing.
 *
 * Reading resumes at the message that the place names, whose checksum shows that the log still has the history that
 * the folder was built from. If retention has removed that message, the reader is *in doubt* until it comes to the
 * next commit that the folder lacks. No message changes the folder before these checks have passed. */
#ifndef REPLICA_READER_H
#define REPLICA_READER_H

#include "replica/applier.h"
#include "replica/kafka/topic.h"

/* Set `source`, `timeout_ns` and `commits`, and zero the rest. One thread at a time uses it. Others may read the
 * atomic fields. */
typedef struct log_reader {
    topic *source;
    uint64_t timeout_ns;
    applier commits;

    bool is_placed;     /* the topic is being read */
    bool has_read;      /* a message, since it was placed */
    bool expects_place; /* the next message should be the one that the place names */
    bool is_in_doubt;
    uint32_t last_checksum; /* of the last message */
    const uint8_t *token;   /* of the TAKEOVER message that it is looking for; NULL once that has come */

    _Atomic uint64_t next_offset;
    _Atomic uint64_t known_end;         /* of the topic */
    _Atomic uint64_t heard_ns;          /* when the topic last answered */
    _Atomic uint64_t missed_ns;         /* when it last failed to */
    _Atomic uint64_t commit_beyond_end; /* the place's, while the topic ends before that; otherwise 0 */

    /* The database has every commit that the log had at `current_ns`. The same will hold for `next_current_ns` once
     * it has read up to `next_current_end`. */
    _Atomic uint64_t current_ns;
    uint64_t next_current_ns;
    uint64_t next_current_end;
} log_reader;

/* In these three, GB_UNAVAILABLE leaves the reader fit to go on, and any other failure is final. The first applies
 * all that the log has now. The second goes on up to the TAKEOVER message with that token. The third applies one
 * message, or waits a moment for one. */
gb_status reader_catch_up(log_reader *reader);
gb_status reader_find_takeover(log_reader *reader, const uint8_t token[TAKEOVER_BYTES]);
gb_status reader_step(log_reader *reader);

void reader_stop(log_reader *reader);

/* As GB_COUNTER_LAG_MS and GB_COUNTER_LAG_MESSAGES. */
uint64_t reader_lag_ms(const log_reader *reader);
uint64_t reader_lag_messages(const log_reader *reader);

/* GB_UNAVAILABLE if the topic has left the reader's questions unanswered for the timeout. Any thread. */
gb_status reader_status(const log_reader *reader);

#endif

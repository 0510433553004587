/* Replicas and failover: a database whose commits are kept in a *log* on Apache Kafka.
 *
 * Give gb_db_open() a log in gb_options. It first applies the commits that the folder lacks, and creates the folder
 * if it is missing and the log goes back to the start. Then the handle is the log's one *writer*, or with
 * GB_OPEN_REPLICA a *replica*, which goes on applying commits on a thread of its own and serves reads meanwhile.
 * The first writer of an empty log puts the whole database in it.
 *
 * Caveats:
 * - Every copy holds the whole graph.
 * - The folder then *belongs* to the log. Opened without it, it can be read and not written, until gb_db_detach().
 * - On a replica, and on a folder that is opened without its log, every transaction is read-only.
 * - Becoming the writer *fences* the writer before, which acknowledges nothing more. Gabbro does not detect a
 *   writer's death: you, or your supervisor, choose when to open another or to call gb_db_promote().
 * - librdkafka is loaded when a log is first created. A program that creates none does not need it.
 *
 * A writer's commit is acknowledged, and seen by read-only transactions, once Kafka's in-sync replicas have it. Its
 * transactions, imports and schema changes have three more statuses:
 *
 * GB_UNCERTAIN: Kafka did not confirm the commit in time, so it may or may not take effect. gb_db_wait() on its
 * ticket can be called again. GB_UNAVAILABLE: Kafka cannot be reached, and nothing was committed. The handle takes
 * commits again once Kafka has confirmed the earlier ones. GB_FENCED: nothing was committed, and this handle will
 * never commit again, because another writer has taken over or Kafka has refused it for good. Close it.
 *
 * With a log, gb_db_open() may also return GB_UNAVAILABLE; GB_INVALID if the log is another database's, or
 * retention has removed commits that the folder lacks; and GB_NOT_FOUND if both the log and the folder are empty,
 * unless a writer is asked to create a database. */
#ifndef GABBRO_LOG_H
#define GABBRO_LOG_H

#include <gabbro/db.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Initialise it with gb_log_options_default(). In every field but `size`, zero means the default. */
typedef struct gb_log_options {
    uint32_t size;       /* the size of this struct, which later releases extend */
    uint32_t timeout_ms; /* how long a call waits while Kafka makes no progress; by default 10 seconds */

    /* A file of librdkafka's settings, such as those for TLS and SASL, one `name=value` a line. No secret in it
     * appears in a message. */
    const char *settings_path;
} gb_log_options;

static inline gb_log_options gb_log_options_default(void) {
    gb_log_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    return options;
}

/* Describes the log at `url`, which is kafka://HOST:PORT[,HOST:PORT...]/TOPIC. It does not connect. `options` may
 * be NULL. Any number of databases may be opened with one log, and it may be freed while they are open.
 *
 * GB_INVALID: the URL or a setting is malformed. GB_UNSUPPORTED: librdkafka is not installed. */
gb_status gb_log_create(const char *url, const gb_log_options *options, gb_log **log);
void gb_log_free(gb_log *log); /* NULL is ignored */

/* Numbers the commits of a log from 1. Unlike a ticket, it means the same on every copy, and after reopening. */
typedef uint64_t gb_position;

/* The last commit that a read-only transaction would see now. After a commit has been acknowledged, this is at or
 * beyond it. Returns 0 if `db` is NULL or belongs to no log. */
gb_position gb_db_position(gb_db *db);

/* Waits until gb_db_position() has reached `position`. So a program reads its own writes from a replica.
 * GB_UNAVAILABLE: `timeout_ms` passed first. If the replica has stopped following, it returns the reason, as
 * gb_db_log_status() does. GB_MISUSE: the database was not opened with a log. */
gb_status gb_db_await(gb_db *db, gb_position position, uint32_t timeout_ms);

/* Makes a replica the writer, with its cache still warm. Transactions that are open stay read-only. It does nothing
 * to a writer that is in good health. GB_UNAVAILABLE: the handle is still a replica, though the old writer may have
 * been fenced. GB_MISUSE: the database was not opened with a log. */
gb_status gb_db_promote(gb_db *db);

/* Parts a database from the log that it belongs to, durably and for good. It then takes writes as any other. It
 * does nothing to one that belongs to no log. GB_MISUSE: the database was opened with its log. GB_READ_ONLY. */
gb_status gb_db_detach(gb_db *db);

typedef enum gb_role {
    GB_ROLE_NONE = 0,    /* the database belongs to no log */
    GB_ROLE_WRITER = 1,  /* it took over, and may since have been fenced: see gb_db_log_status() */
    GB_ROLE_REPLICA = 2, /* it follows its log */
    GB_ROLE_OFFLINE = 3  /* it belongs to a log, and was opened without it */
} gb_role;

gb_role gb_db_role(gb_db *db); /* GB_ROLE_NONE if `db` is NULL */

/* GB_OK, or what keeps the handle from its log. GB_UNAVAILABLE passes when Kafka is back. Any other is final:
 * GB_FENCED for a writer, and for a replica the statuses of gb_db_open(). Reads go on in every case. */
gb_status gb_db_log_status(gb_db *db);

#ifdef __cplusplus
}
#endif

#endif

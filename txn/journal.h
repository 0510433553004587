/* A *journal* keeps a store's commits outside its folder, for other stores to repeat. Users know it as the
 * database's log; here "log" is RocksDB's. replica/ provides one on Kafka.
 *
 * A store that has a place in a journal (journal_place.h) either *follows* it, and commits only what the journal
 * has, or is its *writer*. A writer's commit is published at once, as any other, and is *confirmed* once the
 * journal has it. A thread of the store's sends the unconfirmed commits as one group whenever somebody waits for
 * them.
 *
 * Invariants:
 * 1. RocksDB is given only confirmed commits. So a folder never holds a commit that its journal lacks, whenever its
 *    writer dies or is replaced. The durable snapshot is one that RocksDB has, so it is confirmed too.
 * 2. An unconfirmed commit cannot be taken back, since later ones may have read it. The thread therefore never
 * gives up by itself. Only those who wait for it do, once it has made no progress for the timeout. The journal is
 * then *stalled*, and new commits are refused until it moves again.
 * 3. If the sink fails, no later commit is confirmed or taken. The folder is sound, and reads go on. */
#ifndef TXN_JOURNAL_H
#define TXN_JOURNAL_H

#include "base/patience.h"
#include "txn/journal_place.h"
#include "txn/store.h"

/* ---- For the store's user ---- */

journal_place journal_durable_place(store *kv); /* of the durable snapshot */
bool journal_is_followed(const store *kv);
bool journal_is_written(const store *kv);

/* Makes the transaction's commit take the store to `place`, even if it writes nothing else. A zeroed place parts
 * the store from its journal. The store must not be a writer, and `place` must outlive the commit. */
void txn_follow(txn *tx, const journal_place *place);

typedef struct journal_entry {
    slice writes;         /* txn/writes.h */
    journal_place *place; /* has the commit's number, and the offset and checksum of an earlier message */
} journal_entry;

/* Where a writer's commits go. The store makes one call at a time, but for `explain`. A call that waits renews
 * `wait` as it makes progress, and fails if that is over. */
typedef struct journal_sink {
    /* Returns once the journal has the commits, and has then brought their places up to date. GB_FENCED: it has
     * none of them, and never will. After any other failure it may have some. */
    gb_status (*append)(void *context, const journal_entry *entries, size_t count, patience *wait);

    /* The same for the next bytes of a bulk commit. It need not wait for the journal until the last. */
    gb_status (*append_bulk)(void *context, journal_entry piece, bool is_last, patience *wait);

    gb_status (*tend)(void *context); /* is called about once a second while there is nothing to send */

    void (*explain)(void *context, buffer *out); /* says which journal is out of reach, and why if it knows */
    void *context;
    uint64_t timeout_ns;
} journal_sink;

/* Makes a store that follows its journal the writer. The sink must outlive the store. */
gb_status journal_start(store *kv, const journal_sink *sink);

/* GB_OK unless the store is a writer that refuses commits: GB_UNAVAILABLE while it is stalled, or else GB_FENCED.
 */
gb_status journal_status(store *kv);

/* ---- For txn/ ---- */

typedef struct journal {
    _Atomic bool is_followed;
    _Atomic bool is_written; /* all that follows is unused until this is set */
    journal_sink sink;
    pthread_t thread;
    pthread_mutex_t sink_lock; /* held during a call of the sink, and taken before `lock` */
    journal_entry *group;
    patience sending; /* its deadline is 0 between groups */

    pthread_mutex_t lock; /* held to change what follows */
    pthread_cond_t wanted;
    pthread_cond_t progressed;
    _Atomic(struct snapshot *) confirmed; /* the last that is, which is no older than the durable one */
    _Atomic uint64_t confirmed_commit;
    uint64_t wanted_commit; /* the last that somebody has waited for */
    uint64_t sent_commit;   /* the last that the sink may have stored */
    _Atomic bool is_stopping;
    _Atomic bool has_failed;
    failure cause; /* constant once `has_failed` is set */
} journal;

void journal_init(journal *state);
void journal_stop(store *kv); /* abandons the commits that are not confirmed */
void journal_free(journal *state);

/* Waits until the commit is confirmed; a store that is no writer has nothing to wait for. Its status says whether
 * the commit may yet take effect: GB_UNCERTAIN, or else GB_FENCED. */
gb_status journal_confirm(store *kv, uint64_t commit);

/* The same, for a caller that needs earlier commits confirmed before it can go on, and has committed nothing
 * itself. It fails as journal_status() does. */
gb_status journal_require(store *kv, uint64_t commit);

void journal_hasten(store *kv); /* has the commits so far sent, and does not wait */

/* The last snapshot that RocksDB may be given now, and the last commit that it may ever be given. */
struct snapshot *journal_last_confirmed(store *kv);
uint64_t journal_last_possible(store *kv);

/* A writer's bulk commit. The caller holds the commit lock, and every earlier commit is confirmed. `piece.place` is
 * as for the sink. A failure is final. */
gb_status journal_send_bulk(store *kv, journal_entry piece, bool is_last);

/* As snapshots_publish(), for any store's bulk commit. It is confirmed from the start. */
void journal_publish_bulk(store *kv, struct snapshot *fresh, const void *attachment);

#endif

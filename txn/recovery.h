/* Opening a store after a crash: tells a torn tail, which is cut off silently, from damage, which is an error.
 *
 * RocksDB cannot tell them apart, because its log does not say how much of it was synced. So the file SYNCED
 * keeps a *mark*: a sequence number up to which every write is on disk.
 *
 * 1. The mark is written after a sync of the log and before that sync's commits are acknowledged. It is never
 *    ahead of the disk, so it needs no sync of its own. It gets one about once a second, and on closing.
 * 2. Before RocksDB opens the folder, the manifest and the logs are read as far as their checksums hold and
 *    their sequence numbers have no gap. Falling short of the mark is damage. Anything else was never synced.
 * 3. A writer cuts off that rest first, so that RocksDB cannot replay what lies beyond a hole.
 *
 * This holds for a store with one column family, whose logs are in its folder, neither recycled nor compressed,
 * that flushes during recovery (the default) and before it ingests files, and that logs every write. */
#ifndef TXN_RECOVERY_H
#define TXN_RECOVERY_H

#include <stdbool.h>
#include <stdint.h>

#include "base/status.h"

typedef struct recovery recovery;

typedef struct recovery_opener {
    /* Opens RocksDB with point-in-time recovery, and gives its latest sequence number. */
    gb_status (*open)(void *context, uint64_t *sequence);
    void (*close)(void *context); /* undoes an open() that succeeded */
    void *context;
} recovery_opener;

/* Takes the writer's lock (flock on `folder`, which must exist but need not hold a store yet), cuts off a torn
 * tail, and opens. GB_BUSY: another writer, of this process or any other, has the lock. GB_DAMAGED names the file
 * and offset, and nothing is changed; with `salvage`, the damaged file is copied to NAME.damaged and cut. */
gb_status recovery_open_writer(const char *folder, bool salvage, const recovery_opener *opener, recovery **opened);

/* Opens without changing anything, while a writer may be at work. It opens again if the writer replaced files
 * meanwhile, and syncs the logs, so that what was read is durable and holds all that had been acknowledged.
 * GB_DAMAGED: as above, unless `salvage`. GB_READ_ONLY: the tail is torn in a way that only a writer can mend. */
gb_status recovery_open_reader(const char *folder, bool salvage, const recovery_opener *opener);

/* Moves the mark. `sequence` is RocksDB's latest, taken before a sync of the log that has now succeeded. One thread
 * at a time. It costs one small write. A failure only leaves the mark behind, so there is none to report. */
void recovery_note_synced(recovery *writer, uint64_t sequence);

/* Call it once RocksDB is closed; `clean` says that no write or sync failed. Frees the lock. NULL is ignored. */
void recovery_close(recovery *writer, bool clean);

/* Gives a mark to a complete, synced store that no one has open, such as a backup just made. */
gb_status recovery_seal(const char *folder);

#endif

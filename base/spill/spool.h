/* Temporary data on disk, for work that is larger than memory.
 *
 * A scratch file has no name, so it vanishes with the process. Any number of threads write and read it at once.
 * A spool is a sequence of entries in it, written by one thread and then read in order by any. While the machine
 * has memory to spare, the kernel never writes these pages out. */
#ifndef BASE_SPILL_SPOOL_H
#define BASE_SPILL_SPOOL_H

#include <stdatomic.h>

#include "base/bytes.h"
#include "base/vector.h"

typedef struct scratch {
    int descriptor;
    const char *folder; /* for messages */
    _Atomic uint64_t size;
} scratch;

/* `folder` must outlive the file, but is used only in messages after this call, so it may be relative.
 * scratch_close() is safe even if this fails. */
gb_status scratch_open(scratch *file, const char *folder);
void scratch_close(scratch *file);

/* Reserves `size` bytes for the caller, and returns their offset. They read as zeros until they are written. */
uint64_t scratch_reserve(scratch *file, uint64_t size);
gb_status scratch_write(scratch *file, uint64_t offset, const void *data, size_t size);
gb_status scratch_read(scratch *file, uint64_t offset, void *data, size_t size);

typedef struct spool_block {
    uint64_t offset;
    size_t size;
} spool_block;

/* Set `file`, and zero the rest. Entries gather in a block of `block_bytes`, and none is split between two. */
typedef struct spool {
    scratch *file;
    size_t block_bytes; /* 0 for SPOOL_BLOCK_BYTES */
    VECTOR(spool_block) blocks;
    uint8_t *pending;
    size_t pending_size;
    size_t pending_capacity;
    spool_block room; /* reserved for its next blocks */
} spool;

enum { SPOOL_BLOCK_BYTES = 128 * 1024 };

gb_status spool_make_room(spool *entries, size_t size); /* for spool_extend(), when the block is full */

/* Appends `size` bytes, which the caller fills before the next call. */
static inline gb_status spool_extend(spool *entries, size_t size, uint8_t **entry) {
    if (UNLIKELY(size > entries->pending_capacity - entries->pending_size))
        TRY(spool_make_room(entries, size));
    *entry = entries->pending + entries->pending_size;
    entries->pending_size += size;
    return GB_OK;
}

/* Writes out what is pending and frees its memory. Call it before reading. */
gb_status spool_finish(spool *entries);
void spool_free(spool *entries);

/* As spool_free(), for a spool that ends well before its file does. If the file has grown to MIN_DISCARDING_BYTES,
 * the spool's disk space is given back. A smaller file is not worth the calls. */
#define MIN_DISCARDING_BYTES (2 * GIB)
void spool_discard(spool *entries);

/* Set `source`, and zero the rest; or set `source` and `next_block` again, to keep the memory. */
typedef struct spool_reader {
    const spool *source;
    size_t next_block;
    uint8_t *data;
    size_t capacity;
} spool_reader;

/* The next block, aligned as by malloc(), which lives until the next call. It is empty at the end. */
gb_status spool_read(spool_reader *reader, slice *block);
void spool_reader_free(spool_reader *reader);

/* Calls `visit` with each block in turn, until it fails. */
typedef gb_status (*spool_visit_fn)(void *context, slice block);
gb_status spool_visit(const spool *entries, spool_visit_fn visit, void *context);

#endif

/* A commit's writes, packed end to end. The backlog keeps them so, and the journal stores the same bytes, which
 * makes this layout a part of the log's format:
 *
 *     action:1  key_size:4  value_size:4  key  value
 *
 * A key appears at most once in a commit. In a bulk commit the writes are puts and deletes in ascending runs, and a
 * write with no action and no key ends each run. */
#ifndef TXN_WRITES_H
#define TXN_WRITES_H

#include "base/buffer.h"

typedef enum txn_action { TXN_NOTHING = 0, TXN_PUT = 1, TXN_DELETE = 2, TXN_MERGE = 3 } txn_action;

enum { WRITE_HEADER_BYTES = 9 };

typedef struct packed_write {
    txn_action action;
    slice key;
    slice value; /* what is put, or the operand that is merged */
} packed_write;

static inline packed_write write_at(const uint8_t *packed) {
    const slice key = slice_of(packed + WRITE_HEADER_BYTES, load_u32(packed + 1));
    return (packed_write){(txn_action)packed[0], key, slice_of(key.data + key.size, load_u32(packed + 5))};
}

/* Takes the first write off `*writes`. False if they do not hold a whole one. */
static inline bool writes_next(slice *writes, packed_write *next) {
    if (writes->size < WRITE_HEADER_BYTES)
        return false;
    const size_t size = WRITE_HEADER_BYTES + (size_t)load_u32(writes->data + 1) + load_u32(writes->data + 5);
    if (size > writes->size)
        return false;
    *next = write_at(writes->data);
    *writes = slice_of(writes->data + size, writes->size - size);
    return true;
}

static inline void writes_add(buffer *writes, txn_action action, slice key, slice value) {
    uint8_t *const packed = (uint8_t *)buffer_extend(writes, WRITE_HEADER_BYTES + key.size + value.size);
    if (!packed)
        return;
    packed[0] = (uint8_t)action;
    store_u32(packed + 1, (uint32_t)key.size);
    store_u32(packed + 5, (uint32_t)value.size);
    copy_bytes(packed + WRITE_HEADER_BYTES, key.data, key.size);
    copy_bytes(packed + WRITE_HEADER_BYTES + key.size, value.data, value.size);
}

static inline void writes_end_run(buffer *writes) {
    writes_add(writes, TXN_NOTHING, slice_of(NULL, 0), slice_of(NULL, 0));
}

#endif

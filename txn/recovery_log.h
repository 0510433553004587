/* Reads the record format that RocksDB's logs and manifest share, as far as it is sound. */
#ifndef TXN_RECOVERY_LOG_H
#define TXN_RECOVERY_LOG_H

#include "base/bytes.h"
#include "base/status.h"

/* Receives the first bytes of each whole record, at most LOG_HEAD_BYTES. False refuses it and ends the scan. */
enum { LOG_HEAD_BYTES = 256 };
typedef bool (*log_record_fn)(void *context, slice head);

typedef enum log_ending {
    LOG_WHOLE,
    LOG_CUT_SHORT, /* within a record, as when a writer is at work */
    LOG_GARBLED,   /* a record fails its checksum */
    LOG_REFUSED
} log_ending;

typedef struct log_extent {
    uint64_t sound_bytes; /* to the end of the last accepted record */
    log_ending ending;
} log_extent;

/* GB_NOT_FOUND if the file is missing. */
gb_status log_scan(const char *path, log_record_fn accept, void *context, log_extent *extent);

/* Whether a record with a good checksum starts anywhere after the byte at `offset`. */
gb_status log_resumes_after(const char *path, uint64_t offset, bool *resumes);

#endif

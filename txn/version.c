#include <gabbro/version.h>

const char *gb_version(void) { return GB_VERSION; }

uint32_t gb_format_version(void) { return GB_FORMAT_VERSION; }

/* RocksDB's C API does not tell its version, so the build passes it in. */
const char *gb_storage_version(void) { return "RocksDB " ROCKSDB_VERSION; }

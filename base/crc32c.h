/* CRC-32C (Castagnoli), the checksum of RocksDB's logs. */
#ifndef BASE_CRC32C_H
#define BASE_CRC32C_H

#include "base/bytes.h"

uint32_t crc32c(slice bytes);

#endif

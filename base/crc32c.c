/* Eight bytes a step, by tables. */
#include "base/crc32c.h"

#include <pthread.h>

#define REVERSED_POLYNOMIAL UINT32_C(0x82f63b78)

/* tables[k][b] is the remainder of the byte b followed by k zero bytes. */
static uint32_t tables[8][256];

static void fill_tables(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (uint32_t k = 0; k < 8; k++) {
            for (uint32_t bit = 0; bit < 8; bit++)
                remainder = remainder >> 1 ^ (remainder & 1 ? REVERSED_POLYNOMIAL : 0);
            tables[k][byte] = remainder;
        }
    }
}

uint32_t crc32c(slice bytes) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    uint32_t crc = UINT32_MAX;
    size_t at = 0;
    for (; at + 8 <= bytes.size; at += 8) {
        const uint64_t word = load_u64(bytes.data + at) ^ crc;
        crc = 0;
#pragma GCC unroll 8
        for (uint32_t k = 0; k < 8; k++)
            crc ^= tables[7 - k][word >> 8 * k & 0xff];
    }
    for (; at < bytes.size; at++)
        crc = crc >> 8 ^ tables[0][(crc ^ bytes.data[at]) & 0xff];
    return ~crc;
}

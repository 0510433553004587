/* What the process may use, container limits included. */
#ifndef BASE_MACHINE_H
#define BASE_MACHINE_H

#include <stdint.h>

enum { CACHE_LINE_BYTES = 64 };

uint32_t machine_cores(void);
uint64_t machine_memory_bytes(void);

/* `requested_bytes`, or the default budget if that is 0. */
uint64_t machine_budget_bytes(uint64_t requested_bytes);

/* Starts to load a cache line. To GCC the builtin alone has no effect, so it drops a function that does no more. */
static inline void machine_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

/* One round of a spin. */
static inline void machine_pause(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif

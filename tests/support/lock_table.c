/* OptimisticTransactionDB allocates 2^20 mutexes on opening, one by one, which under a sanitizer takes longer than
 * most tests do. Only RocksDB's own validation locks them, and Gabbro does not use that. So these replace C++'s
 * `new` and `delete`, and answer such a run of requests with one block. The plain command keeps the real ones. */
#include <dlfcn.h>
#include <pthread.h>
#include <rocksdb/c.h>
#include <stdbool.h>
#include <stddef.h>

#ifndef __SANITIZE_THREAD__
enum { LONG_RUN = 4096 };

static pthread_mutex_t shared_block;
static _Thread_local bool is_opening;
static _Thread_local int run_length;

void *replaced_new(size_t size) __asm__("_Znwm");
void replaced_delete(void *block, size_t size) __asm__("_ZdlPvm");

void *replaced_new(size_t size) {
    static void *(*_Atomic real)(size_t);
    run_length = is_opening && size == sizeof shared_block ? run_length + 1 : 0;
    if (run_length > LONG_RUN)
        return &shared_block;
    if (!real)
        real = (void *(*)(size_t))dlsym(RTLD_NEXT, "_Znwm");
    return real(size);
}

void replaced_delete(void *block, size_t size) {
    static void (*_Atomic real)(void *, size_t);
    run_length = 0;
    if (block == &shared_block)
        return;
    if (!real)
        real = (void (*)(void *, size_t))dlsym(RTLD_NEXT, "_ZdlPvm");
    real(block, size);
}

rocksdb_optimistictransactiondb_t *rocksdb_optimistictransactiondb_open(const rocksdb_options_t *options,
                                                                        const char *name, char **errptr) {
    __typeof__(rocksdb_optimistictransactiondb_open) *const real = dlsym(RTLD_NEXT, __func__);
    is_opening = true;
    rocksdb_optimistictransactiondb_t *const opened = real(options, name, errptr);
    is_opening = false;
    return opened;
}
#endif

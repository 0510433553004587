/* OptimisticTransactionDB allocates 2^20 mutexes on opening, one by one, which takes longer than most tests do.
 * Only RocksDB's own validation locks them, and Gabbro does not use that. The C API cannot ask for fewer, so this
 * replaces the C++ function through which the option passes. Where it does not apply, the tests are only slower.
 * build/gabbro and the libraries, and so the tests of those, keep the whole table. */
#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/resource.h>

#ifdef __x86_64__ /* where the address for a returned object is the first argument */
#define OPEN_SYMBOL                                                                                              \
    "_ZN7rocksdb23OptimisticTransactionDB4OpenERKNS_9DBOptionsERKNS_30OptimisticTransactionDBOptionsERKNSt7__cx" \
    "x1112basic_stringIcSt11char_traitsIcESaIcEEERKSt6vectorINS_22ColumnFamilyDescriptorESaISG_EEPSF_IPNS_18Col" \
    "umnFamilyHandleESaISM_EEPPS0_"

enum { USUAL_LOCKS = 1 << 20, FEW_LOCKS = 16 };

/* The first members of OptimisticTransactionDBOptions. The caller passes a temporary. */
typedef struct lock_options {
    int32_t validate_policy;
    uint32_t lock_count;
} lock_options;

typedef void *open_fn(void *status, const void *db_options, lock_options *locks, const void *name,
                      const void *families, void *handles, void *db);

open_fn open_with_few_locks __asm__(OPEN_SYMBOL);

/* The tests of limits on memory are about what the product really allocates. */
static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void *open_with_few_locks(void *status, const void *db_options, lock_options *locks, const void *name,
                          const void *families, void *handles, void *db) {
    open_fn *const real = (open_fn *)dlsym(RTLD_NEXT, OPEN_SYMBOL);
    if (locks->lock_count == USUAL_LOCKS && !is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA))
        locks->lock_count = FEW_LOCKS;
    return real(status, db_options, locks, name, families, handles, db);
}
#endif

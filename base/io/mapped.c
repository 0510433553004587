#include "base/io/mapped.h"

#include <sys/mman.h>
#include <sys/stat.h>

gb_status file_use_mapped(int descriptor, const char *path, mapped_fn use, void *context) {
    struct stat facts;
    if (fstat(descriptor, &facts) != 0)
        return FAIL_ERRNO("cannot read %s", path);
    const size_t size = (size_t)facts.st_size;
    if (size == 0)
        return use(context, slice_of("", 0));
    void *const content = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (content == MAP_FAILED)
        return FAIL_ERRNO("cannot map %s", path);
    (void)madvise(content, size, MADV_SEQUENTIAL);
    const gb_status status = use(context, slice_of(content, size));
    munmap(content, size);
    return status;
}

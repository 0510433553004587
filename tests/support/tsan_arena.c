/* Criterion maps the memory that it shares with each test at 0x200000000000 + (rand_r() % 2^22 << 24), which is
 * mostly where ThreadSanitizer allows no mapping. These numbers put it at 0x55..., which it does allow. */
#include <stdlib.h>

#ifdef __SANITIZE_THREAD__
int rand_r(unsigned *seed) {
    *seed = *seed * 1103515245U + 12345U;
    return (int)(0x350000 + (*seed >> 18));
}
#endif

#include "acid/target.h"

const char *const acid_level_names[ACID_LEVELS + 1] = {"read-committed", "snapshot", "serializable", NULL};

static const acid_target *const targets[] = {&acid_target_gabbro, &acid_target_raw, &acid_target_postgresql};

gb_status acid_find_target(const char *address, const acid_target **target) {
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        *target = targets[i];
        if (targets[i]->accepts(address))
            return GB_OK;
    }
    /* The address is not repeated: it may hold a password. */
    return FAIL(GB_INVALID, "unknown target: choose gabbro, raw, or a URL that starts with postgresql://");
}

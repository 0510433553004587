/* Where an embedded target keeps its files. */
#ifndef ACID_TARGETS_SCRATCH_H
#define ACID_TARGETS_SCRATCH_H

#include <stdlib.h>

#include "base/files.h"

/* A new folder in $TMPDIR, or /tmp. */
static inline gb_status create_scratch_folder(path_name *folder) {
    const char *const parent = getenv("TMPDIR");
    path_name prefix;
    TRY(path_format(&prefix, "%s/gabbro", parent && *parent ? parent : "/tmp"));
    return folder_create_unique(prefix.text, "acid", folder);
}

#endif

/* All that a database holds, as text, read through the public API. The fixtures keep this text, so its form is as
 * fixed as they are. */
#ifndef TESTS_RELEASE_DUMP_H
#define TESTS_RELEASE_DUMP_H

#include <gabbro/gabbro.h>

#include "base/buffer.h"

/* Every declaration, node, index entry, adjacency list with its columns, edge property and count; the fixtures'
 * notes; and for an SNB database, the answers of some reads for every person. `flags` are gb_open_flags. */
gb_status dump_database(const char *path, uint32_t flags, buffer *out);

/* What stands for a dump that is too long to keep: its size and checksum. */
void dump_summarise(buffer *text);

#endif

/* A commit that renames or drops something changes nodes and edges that it does not write. The tables and edge
 * types where that may have happened are *altered*, and must be compared whole. Such a commit creates no node or
 * edge. */
#ifndef ENGINE_CHANGES_ALTERED_H
#define ENGINE_CHANGES_ALTERED_H

#include "engine/changes/changes.h"

/* Each sets bits in a zeroed bitmap: of GB_MAX_LABELS bits, and of GB_MAX_OPEN_EDGE_TYPES. */
gb_status find_altered_tables(const applied_commit *commit, uint64_t *tables);
void find_altered_edge_types(const applied_commit *commit, uint64_t *types);

#endif

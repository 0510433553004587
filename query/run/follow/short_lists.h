/* Following an edge from nodes that have few such edges each, in a few tight passes over the whole batch. */
#ifndef QUERY_RUN_FOLLOW_SHORT_LISTS_H
#define QUERY_RUN_FOLLOW_SHORT_LISTS_H

#include "query/run/run.h"

/* For a step that needs only the neighbours, or their number. It does nothing, and `*is_done` is false, unless
 * nearly every row has a link, or a list that is in a dense block. */
gb_status expand_short_lists(execution *run, const step *self, selection rows, bool *is_done);

#endif

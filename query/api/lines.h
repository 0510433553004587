/* The lines of memory that running a plan reads. Other statements have often pushed them out of the processor's
 * cache, and a short statement would then spend most of its time waiting for one after another. */
#ifndef QUERY_API_LINES_H
#define QUERY_API_LINES_H

#include "base/machine.h"
#include "query/plan/plan.h"
#include "query/run/execution.h"

typedef LIST(const uint8_t *) line_list;

/* Of a large plan, it lists only the first. */
gb_status list_plan_lines(arena *memory, const program *planned, const execution *run, line_list *lines);

static inline void prefetch_lines(line_list lines) {
    for (uint32_t i = 0; i < lines.count; i++)
        machine_prefetch(lines.items[i]);
}

#endif

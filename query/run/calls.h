/* Calling functions and comparing values, a column at a time. Each fills `out`, a new column. */
#ifndef QUERY_RUN_CALLS_H
#define QUERY_RUN_CALLS_H

#include "query/run/run.h"

gb_status call_columns(execution *run, const expr *call, const column *arguments, selection rows, column out);
gb_status compare_columns(compare_kind kind, column left, column right, selection rows, column out);

/* Lists in `kept`, which may be `rows.rows`, the rows for which the comparison is true, and returns how many. */
uint32_t select_compared(compare_kind kind, column left, column right, selection rows, uint16_t *kept);

/* The same moment as a GB_TIMESTAMP, if it is a datetime that equals one; otherwise the value as it is. */
gb_value narrow_datetime(gb_value value);

#endif

/* A result whose rows can be read more than once. */
#ifndef CLI_CYPHER_RESULTS_ROWS_H
#define CLI_CYPHER_RESULTS_ROWS_H

#include <gabbro/log.h>
#include <gabbro/query.h>

#include "base/vector.h"

/* Zeroed, it has no columns and no rows. */
typedef struct result_rows {
    gb_result *result;
    uint32_t columns;
    VECTOR(uint32_t) batch_sizes;
    VECTOR(const gb_value *) arrays; /* `columns` of them for each batch */
    gb_position position;            /* in the log, of what the statement wrote; or 0. The caller sets it */
} result_rows;

/* Takes `result` over, even on failure. */
gb_status result_rows_take(gb_result *result, result_rows *rows);
void result_rows_free(result_rows *rows);

/*     for (row_cursor row = {.rows = rows}; row_next(&row);)
 *         use(row_value(&row, column)); */
typedef struct row_cursor {
    const result_rows *rows;
    size_t batch;
    uint32_t passed; /* how many of the batch's rows, the current one included */
} row_cursor;

bool row_next(row_cursor *row);

static inline gb_value row_value(const row_cursor *row, uint32_t column) {
    return row->rows->arrays.items[row->batch * row->rows->columns + column][row->passed - 1];
}

static inline gb_value node_as_value(gb_node node) { return (gb_value){.type = GB_NODE, .node = node}; }

#endif

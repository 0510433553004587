/* A statement's answer in JSON, with values in the forms that docs/pipe.md lists. The caller opens and closes the
 * answer's object, and so can add members of its own. */
#ifndef CLI_CYPHER_RESULTS_ANSWER_H
#define CLI_CYPHER_RESULTS_ANSWER_H

#include "base/text/json_writer.h"
#include "cli/cypher/results/rows.h"

/* Adds "columns" and "rows"; and "changes", "position", "warnings" and "plan" if there are any. The writer's buffer
 * goes through stream_advance(). */
gb_status answer_add_rows(json_writer *json, const result_rows *rows);

/* Adds "error", "type" and "detail"; and "offset" if the error has a place. */
void answer_add_error(json_writer *json, const char *message, const gb_query_failure *error);

/* One value of the result, which may be NULL if the value holds no node or edge. Nothing is written out meanwhile.
 */
void answer_add_value(json_writer *json, const char *key, const gb_result *result, gb_value value);

#endif

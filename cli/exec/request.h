/* One line of the pipe protocol (docs/pipe.md), parsed: its id, its connection, and what it asks for. */
#ifndef CLI_EXEC_REQUEST_H
#define CLI_EXEC_REQUEST_H

#include <gabbro/log.h>

#include "base/text/json_reader.h"
#include "base/text/json_writer.h"

typedef enum request_kind {
    REQUEST_CYPHER,
    REQUEST_BEGIN,
    REQUEST_COMMIT,
    REQUEST_ABORT,
    REQUEST_STATUS,
    REQUEST_PROMOTE,
    REQUEST_SNB /* a line that has none of the other kinds' keys */
} request_kind;

typedef struct pipe_request {
    const json_node *id;         /* or NULL */
    const json_node *connection; /* an integer or text; NULL for the default connection */
    request_kind kind;
    const json_node *argument; /* the value of the key that gives the kind; NULL for REQUEST_SNB */
    const json_node *progress; /* for REQUEST_SNB, the value of "progress"; or NULL */
    json_node body;            /* the line; for REQUEST_SNB, with only the operation's own keys */
    gb_position after;         /* the position in the log to wait for first; or 0 */
} pipe_request;

/* The request lives in `memory`. After a failure, `id`, `connection` and `kind` hold what could be made out, so
 * that the error reaches whoever waits for it. */
gb_status pipe_request_parse(const buffer *line, arena *memory, pipe_request *request);

/* Whether it has neither an id nor a connection. */
static inline bool pipe_request_is_plain(const pipe_request *request) {
    return !request->id && !request->connection;
}

/* Opens the object of the request's answer, and repeats the id in it. */
void pipe_request_open_answer(const pipe_request *request, json_writer *json);

#endif

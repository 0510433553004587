/* How a query fails: a status and a message as everywhere, and also openCypher's type and detail of the error, and
 * the place in the query's text. Like the message, these are kept for each thread. */
#ifndef QUERY_VALUES_ERROR_H
#define QUERY_VALUES_ERROR_H

#include <stdint.h>

#include "base/status.h"

typedef enum error_type {
    SYNTAX_ERROR,
    SEMANTIC_ERROR,
    PARAMETER_MISSING,
    TYPE_ERROR,
    ARGUMENT_ERROR,
    ARITHMETIC_ERROR,
    PROCEDURE_ERROR,
    ENTITY_NOT_FOUND,
    CONSTRAINT_VERIFICATION_FAILED
} error_type;

#define NO_PLACE UINT32_MAX

typedef struct query_error {
    const char *type;   /* such as "SyntaxError" */
    const char *detail; /* such as "UndefinedVariable"; or "" */
    uint32_t place;     /* a byte offset in the query's text, or NO_PLACE */
} query_error;

static inline gb_status error_status(error_type type) {
    return type == ENTITY_NOT_FOUND                 ? GB_NOT_FOUND
           : type == CONSTRAINT_VERIFICATION_FAILED ? GB_CONSTRAINT
                                                    : GB_INVALID;
}

void error_classify(error_type type, const char *detail, uint32_t place);

/* These record an error and yield its status, as FAIL() does. `detail` is a string literal. */
#define QUERY_FAIL_AT(place, type, detail, ...) \
    (error_classify(type, detail, place), FAIL(error_status(type), __VA_ARGS__))
#define QUERY_FAIL(type, detail, ...) QUERY_FAIL_AT(NO_PLACE, type, detail, __VA_ARGS__)
#define SYNTAX_FAIL(place, detail, ...) QUERY_FAIL_AT(place, SYNTAX_ERROR, detail, __VA_ARGS__)

/* Gives the current error a place, unless it has one or `status` is GB_OK. Returns `status`. */
void error_locate(uint32_t place); /* for error_at() */
static inline gb_status error_at(gb_status status, uint32_t place) {
    if (status != GB_OK)
        error_locate(place);
    return status;
}

/* Makes another thread's error this thread's latest. */
void error_adopt(query_error error, gb_status status);

/* Forgets the last error. Every public call starts with this. */
void error_clear(void);

/* What is known of the failure that gave `status`. One that came from the engine gets its type from the status. */
query_error error_describe(gb_status status);

#endif

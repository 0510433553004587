#include "query/values/error.h"

#include <stddef.h>

static _Thread_local query_error latest = {.place = NO_PLACE};
static _Thread_local gb_status latest_status;

void error_classify(error_type type, const char *detail, uint32_t place) {
    static const char *const names[] = {
        [SYNTAX_ERROR] = "SyntaxError",
        [SEMANTIC_ERROR] = "SemanticError",
        [PARAMETER_MISSING] = "ParameterMissing",
        [TYPE_ERROR] = "TypeError",
        [ARGUMENT_ERROR] = "ArgumentError",
        [ARITHMETIC_ERROR] = "ArithmeticError",
        [PROCEDURE_ERROR] = "ProcedureError",
        [ENTITY_NOT_FOUND] = "EntityNotFound",
        [CONSTRAINT_VERIFICATION_FAILED] = "ConstraintVerificationFailed",
    };
    latest = (query_error){names[type], detail, place};
    latest_status = error_status(type);
}

void error_locate(uint32_t place) {
    if (latest.place == NO_PLACE)
        latest.place = place;
}

void error_adopt(query_error error, gb_status status) {
    latest = error;
    latest_status = status;
}

void error_clear(void) {
    latest = (query_error){.place = NO_PLACE};
    latest_status = GB_OK;
}

static const char *type_of_status(gb_status status) {
    switch (status) {
    case GB_OK:
        return "";
    case GB_NOT_FOUND:
    case GB_MISSING_NODE:
        return "EntityNotFound";
    case GB_CONFLICT:
        return "Conflict";
    case GB_DUPLICATE:
    case GB_CONSTRAINT:
        return "ConstraintValidationFailed";
    case GB_INVALID:
        return "SemanticError";
    case GB_MISUSE:
        return "Misuse";
    case GB_READ_ONLY:
        return "ReadOnly";
    case GB_NO_MEMORY:
        return "OutOfMemory";
    case GB_CANCELLED:
        return "Cancelled";
    case GB_UNAVAILABLE:
        return "Unavailable";
    case GB_UNCERTAIN:
        return "Uncertain";
    case GB_FENCED:
        return "Fenced";
    default:
        return "DatabaseError";
    }
}

query_error error_describe(gb_status status) {
    if (latest.type && latest_status == status)
        return latest;
    return (query_error){type_of_status(status), "", status == GB_OK ? NO_PLACE : latest.place};
}

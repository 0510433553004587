#include "cli/exit_status.h"

const exit_meaning exit_meanings[] = {
    {EXIT_DONE, "done, and every check passed"},
    {EXIT_CHECK_FAILED, "it ran, and a check failed"},
    {EXIT_BAD_INPUT, "bad usage or bad input"},
    {EXIT_STORAGE,
     "an I/O error, no memory, a failed log, or a database that is damaged, in use or of a later format"},
    {EXIT_INTERRUPTED, "interrupted"},
    {0},
};

int32_t exit_status_of(gb_status status) {
    switch (status) {
    case GB_OK:
        return EXIT_DONE;
    case GB_IO_ERROR:
    case GB_DAMAGED:
    case GB_UNSUPPORTED:
    case GB_BUSY:
    case GB_NO_MEMORY:
    case GB_UNAVAILABLE:
    case GB_UNCERTAIN:
    case GB_FENCED:
        return EXIT_STORAGE;
    case GB_CANCELLED:
        return EXIT_INTERRUPTED;
    default:
        return EXIT_BAD_INPUT;
    }
}

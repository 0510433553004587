/* A command declares itself as `const command command_NAME` in cli/commands/NAME.c; the build lists them. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/status.h"

typedef struct flag {
    const char *name;  /* without the dashes; NULL ends a list of flags */
    const char *value; /* its placeholder in the help, or NULL for a switch */
    const char *help;
} flag;

typedef struct given_flag {
    const char *name;
    const char *value; /* "" for a switch */
} given_flag;

typedef struct invocation {
    const struct command *command;
    const char **arguments;
    size_t argument_count;
    given_flag *flags; /* in the order given, repeats included */
    size_t flag_count;
    bool json;         /* --json was given */
    bool check_failed; /* set by a command that ran and found a fault: exit status 1 */
} invocation;

enum { COMMAND_FLAG_LISTS = 4 };

typedef struct command {
    const char *name;
    const char *arguments; /* such as "DB [FILE]" */
    size_t least_arguments;
    size_t most_arguments;
    const char *summary; /* one line; NULL hides a command that the program runs for itself */
    const char *details; /* lines for --help, or NULL */
    const char *example; /* what follows "gabbro " */
    const flag *flags[COMMAND_FLAG_LISTS];
    gb_status (*run)(invocation *call); /* main() prints a failure and picks the exit status */
} command;

extern const command *const all_commands[]; /* ends with NULL */
extern const flag common_flags[];           /* of every command */

/* Sorts `words` into arguments and flags; `call` has room for `count` of each. */
gb_status invocation_parse(invocation *call, char *const *words, size_t count);

/* A flag's last value, or NULL. */
const char *flag_text(const invocation *call, const char *name);
bool flag_given(const invocation *call, const char *name);

/* These leave `*value` as it is when the flag is absent. Bounds are included. Error: GB_INVALID. */
gb_status flag_count(const invocation *call, const char *name, uint64_t least, uint64_t most, uint64_t *value);
gb_status flag_real(const invocation *call, const char *name, double least, double most, double *value);
gb_status flag_bytes(const invocation *call, const char *name, uint64_t least, uint64_t *value); /* 512M, 1.5G */

/* The position of the value among `choices`, which end with NULL. */
gb_status flag_choice(const invocation *call, const char *name, const char *const *choices, uint32_t *value);

#endif

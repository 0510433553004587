/* Commands, their flags, and the parsing of a command line. A command declares itself as `const command
 * command_NAME` in cli/commands/NAME.c, and the build lists them all in all_commands. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <gabbro/log.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/status.h"

/* A flag that a command accepts. */
typedef struct flag {
    const char *name;  /* without the dashes; NULL ends a list of flags */
    const char *value; /* its placeholder in the help, or NULL for a switch */
    const char *help;
} flag;

/* A flag as it was given on the command line. */
typedef struct given_flag {
    const char *name;
    const char *value; /* "" for a switch */
} given_flag;

/* One parsed command line. */
typedef struct invocation {
    const struct command *command;
    const char **arguments;
    size_t argument_count;
    given_flag *flags; /* in the order given, repeats included */
    size_t flag_count;
    bool json;         /* --json was given */
    bool check_failed; /* set by a command that ran and found a fault: exit status 1 */
    gb_log *log;       /* what --log names, or NULL (log_flags.h) */
    gb_log_options log_options;
} invocation;

enum { COMMAND_FLAG_LISTS = 5 };

typedef struct command {
    const char *name;
    const char *arguments; /* such as "DB [FILE]" */
    size_t min_arguments;
    size_t max_arguments;
    const char *summary;                   /* one line; NULL hides an internal command from the help */
    const char *details;                   /* lines for --help, or NULL */
    const char *example;                   /* what follows "gabbro " */
    const flag *flags[COMMAND_FLAG_LISTS]; /* its own list, and those that it shares with other commands */
    gb_status (*run)(invocation *call);    /* main() prints a failure and picks the exit status */
} command;

extern const command *const all_commands[]; /* ends with NULL */
extern const flag common_flags[];           /* the flags that every command accepts */

/* Splits `words` into the arguments and flags of `call->command`. The two arrays of `call` must have room for
 * `count` items each. GB_INVALID: bad usage. */
gb_status invocation_parse(invocation *call, char *const *words, size_t count);

/* A flag's value, or NULL if it was not given. If it was repeated, the last value. */
const char *flag_text(const invocation *call, const char *name);
bool flag_given(const invocation *call, const char *name);

/* Each parses a flag's value, and leaves `*value` unchanged if the flag was not given. The bounds are inclusive.
 * GB_INVALID: the value is malformed or out of range. */
gb_status flag_count(const invocation *call, const char *name, uint64_t min, uint64_t max, uint64_t *value);
gb_status flag_real(const invocation *call, const char *name, double min, double max, double *value);
gb_status flag_bytes(const invocation *call, const char *name, uint64_t min, uint64_t *value); /* 512M, 1.5G */

/* Likewise, for a value that must be one of `choices`, which end with NULL. `*value` is its position among them. */
gb_status flag_choice(const invocation *call, const char *name, const char *const *choices, uint32_t *value);

#endif

/* Finds the command, runs it, and turns its outcome into a message and an exit status. */
#include <stdlib.h>

#include "base/chars.h"
#include "cli/exit_status.h"
#include "cli/help.h"
#include "cli/log_flags.h"
#include "cli/terminal.h"

static gb_status find_command(const char *name, const command **found) {
    suggestion nearest = {0};
    for (const command *const *each = all_commands; *each; each++) {
        *found = *each;
        if (strcmp((*each)->name, name) == 0)
            return GB_OK;
        if ((*each)->summary)
            suggestion_offer(&nearest, name, (*each)->name);
    }
    suggestion_offer(&nearest, name, "--help");
    suggestion_offer(&nearest, name, "--version");
    if (nearest.name)
        return FAIL(GB_INVALID, "there is no command \"%s\"; did you mean \"%s\"?", name, nearest.name);
    return FAIL(GB_INVALID, "there is no command \"%s\"; `gabbro --help` lists them", name);
}

static gb_status dispatch(invocation *call, char *const *words, size_t count) {
    const bool wants_help = !strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help");
    if (strcmp(words[0], "--version") == 0) {
        help_print_version();
        return GB_OK;
    }
    if (wants_help && count == 1) {
        help_print_overview(stdout);
        return GB_OK;
    }
    TRY(find_command(words[wants_help], &call->command));
    if (!wants_help)
        TRY(invocation_parse(call, words + 1, count - 1));
    if (wants_help || flag_given(call, "help")) {
        help_print_command(call->command);
        return GB_OK;
    }
    TRY(log_flags_read(call));
    return call->command->run(call);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        help_print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    const size_t count = (size_t)argc - 1;
    invocation call = {.arguments = calloc(count, sizeof(const char *)),
                       .flags = calloc(count, sizeof(given_flag))};
    gb_status status = call.arguments && call.flags ? dispatch(&call, argv + 1, count) : FAIL_NO_MEMORY();
    gb_log_free(call.log);
    free(call.arguments);
    free(call.flags);
    terminal_clear_line();
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == GB_OK)
        status = FAIL_ERRNO("cannot write the output");
    if (status == GB_OK)
        return call.check_failed ? EXIT_CHECK_FAILED : EXIT_DONE;
    fprintf(stderr, "gabbro: %s\n", gb_status_message(status));
    return exit_status_of(status);
}

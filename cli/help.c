#include "cli/help.h"

#include <gabbro/version.h>
#include <inttypes.h>

enum { FLAG_COLUMN_WIDTH = 28 };

void help_print_overview(FILE *out) {
    fputs("Gabbro, an embedded transactional property-graph store\n\nusage: gabbro COMMAND [ARGUMENTS] [FLAGS]\n\n",
          out);
    for (const command *const *each = all_commands; *each; each++)
        if ((*each)->summary)
            fprintf(out, "  %-10s %s\n", (*each)->name, (*each)->summary);
    fputs("\n`gabbro COMMAND --help` gives a command's flags and an example; `gabbro --version` the versions.\n"
          "Exit status: 0 done; 1 a check failed; 2 bad usage or input; 3 I/O error or damaged database.\n",
          out);
}

static void print_flags(const flag *list) {
    for (; list && list->name; list++) {
        const int32_t width = printf("  --%s %s", list->name, list->value ? list->value : "");
        printf("%*s%s\n", width + 2 > FLAG_COLUMN_WIDTH ? 2 : FLAG_COLUMN_WIDTH - width, "", list->help);
    }
}

void help_print_command(const command *subject) {
    printf("usage: gabbro %s %s%s[FLAGS]\n\n", subject->name, subject->arguments, subject->arguments[0] ? " " : "");
    if (subject->summary)
        printf("%s.\n\n", subject->summary);
    if (subject->details)
        printf("%s\n\n", subject->details);
    puts("flags:");
    for (size_t list = 0; list < COMMAND_FLAG_LISTS; list++)
        print_flags(subject->flags[list]);
    print_flags(common_flags);
    printf("\nexample:\n  gabbro %s\n", subject->example);
}

void help_print_version(void) {
    printf("gabbro %s (format %" PRIu32 ", %s)\n", gb_version(), gb_format_version(), gb_storage_version());
}

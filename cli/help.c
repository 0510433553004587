#include "cli/help.h"

#include <gabbro/version.h>
#include <inttypes.h>

#include "cli/exit_status.h"

enum { FLAG_COLUMN_WIDTH = 28 };

void help_print_overview(FILE *out) {
    fputs("Gabbro, an embedded transactional property-graph store\n\nusage: gabbro COMMAND [ARGUMENTS] [FLAGS]\n\n",
          out);
    for (const command *const *each = all_commands; *each; each++)
        if ((*each)->summary)
            fprintf(out, "  %-10s %s\n", (*each)->name, (*each)->summary);
    fputs("\n`gabbro COMMAND --help` gives a command's flags and an example; `gabbro --version` the versions.\n"
          "\nexit status:\n",
          out);
    for (const exit_meaning *each = exit_meanings; each->meaning; each++)
        fprintf(out, "  %-10" PRId32 " %s\n", each->status, each->meaning);
}

void command_each_flag(const command *subject, void (*visit)(const command *subject, const flag *each)) {
    for (size_t list = 0; list <= COMMAND_FLAG_LISTS; list++) {
        const flag *each = list < COMMAND_FLAG_LISTS ? subject->flags[list] : common_flags;
        for (; each && each->name; each++)
            visit(subject, each);
    }
}

static void print_flag(const command *subject, const flag *each) {
    (void)subject;
    const int32_t width = printf("  --%s %s", each->name, each->value ? each->value : "");
    printf("%*s%s\n", width + 2 > FLAG_COLUMN_WIDTH ? 2 : FLAG_COLUMN_WIDTH - width, "", each->help);
}

void help_print_command(const command *subject) {
    printf("usage: gabbro %s %s%s[FLAGS]\n\n", subject->name, subject->arguments, subject->arguments[0] ? " " : "");
    if (subject->summary)
        printf("%s.\n\n", subject->summary);
    if (subject->details)
        printf("%s\n\n", subject->details);
    puts("flags:");
    command_each_flag(subject, print_flag);
    printf("\nexample:\n  gabbro %s\n", subject->example);
}

void help_print_version(void) {
    printf("gabbro %s (format %" PRIu32 ", %s)\n", gb_version(), gb_format_version(), gb_storage_version());
}

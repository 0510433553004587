/* describe manual|completion|promises
 * Prints what the build generates from the commands' declarations: gabbro(1), the table that bash completion
 * reads, or the command's part of tests/release/baseline/promises.txt. */
#include <gabbro/snb.h>
#include <gabbro/version.h>
#include <inttypes.h>

#include "base/bytes.h"
#include "cli/exit_status.h"
#include "cli/help.h"

static void each_command(void (*visit)(const command *subject)) {
    for (const command *const *each = all_commands; *each; each++)
        if ((*each)->summary)
            visit(*each);
}

/* ---- The manual ---- */

/* Escaped so that a flag or an example, copied from the page, can be typed. */
static void put_roff(const char *before, const char *text, const char *after) {
    printf("%s\\&", before);
    for (; *text; text++) {
        static const char special[] = "\\-'`~^\n";
        static const char *const escapes[] = {"\\e", "\\-", "\\(aq", "\\(ga", "\\(ti", "\\(ha", "\n\\&"};
        const char *const found = strchr(special, *text);
        if (found)
            fputs(escapes[found - special], stdout);
        else
            putchar(*text);
    }
    fputs(after, stdout);
}

static void manual_flag(const command *subject, const flag *each) {
    (void)subject;
    put_roff(".TP\n\\fB\\-\\-", each->name, "\\fR");
    if (each->value)
        put_roff(" \\fI", each->value, "\\fR");
    put_roff("\n", each->help, "\n");
}

static void manual_command(const command *subject) {
    put_roff(".SS gabbro ", subject->name, " ");
    put_roff("", subject->arguments, "\n");
    put_roff("", subject->summary, ".\n");
    if (subject->details)
        put_roff(".PP\n", subject->details, "\n");
    command_each_flag(subject, manual_flag);
    put_roff(".PP\nExample:\n.B gabbro ", subject->example, "\n");
}

static void print_manual(void) {
    puts(".TH GABBRO 1 \"\" \"Gabbro " GB_VERSION "\"\n.nh\n.ad l\n"
         ".SH NAME\ngabbro \\- an embedded transactional property-graph store, and the LDBC suites that test it\n"
         ".SH SYNOPSIS\n.B gabbro\n.IR COMMAND \" [\" ARGUMENTS \"] [\" FLAGS ]\n.br\n"
         ".B gabbro \\-\\-help\n|\n.B \\-\\-version\n"
         ".SH DESCRIPTION\nDB is a database's folder, and DATA a data set's.\n"
         "Results go to standard output; progress and errors go to standard error.\n"
         ".SH COMMANDS");
    each_command(manual_command);
    puts(".SH EXIT STATUS");
    for (const exit_meaning *each = exit_meanings; each->meaning; each++)
        printf(".TP\n.B %" PRId32 "\n%s\n", each->status, each->meaning);
    puts(".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nno colour, even on a terminal\n"
         ".TP\n.B TMPDIR\nwhere temporary folders go\n"
         ".TP\n.B GABBRO_NO_URING\nread and write data files without io_uring\n"
         ".SH SEE ALSO\n.BR gabbro (3),\nand the pages in share/doc/gabbro under the installation's prefix.");
}

/* ---- Completion. A key is a command, or a command and a flag that takes a value. ---- */

static void completion_name(const command *subject) { printf(" %s", subject->name); }

static void completion_flag(const command *subject, const flag *each) {
    (void)subject;
    printf(" --%s", each->name);
}

static void completion_value(const command *subject, const flag *each) {
    if (each->value)
        printf("    ['%s --%s']='%s'\n", subject->name, each->name, each->value);
}

static void completion_command(const command *subject) {
    printf("    ['%s']='", subject->name);
    command_each_flag(subject, completion_flag);
    puts("'");
    command_each_flag(subject, completion_value);
}

static void print_completion(void) {
    fputs("declare -g _gabbro_commands='", stdout);
    each_command(completion_name);
    fputs("'\ndeclare -g _gabbro_operations='", stdout);
    for (uint32_t op = 0; op < gb_snb_op_count(); op++)
        printf(" %s", gb_snb_op_name((gb_snb_op)op));
    puts("'\ndeclare -gA _gabbro_words=(");
    each_command(completion_command);
    puts(")");
}

/* ---- Promises. An addition adds a line, so a line goes missing only after a breaking change. ---- */

static void promise_flag(const command *subject, const flag *each) {
    printf("gabbro %s --%s%s\n", subject->name, each->name, each->value ? " VALUE" : "");
}

static void promise_command(const command *subject) {
    enum { STANDS_FOR_ANY_MORE = 6 };
    for (size_t count = subject->min_arguments; count <= min_u64(subject->max_arguments, STANDS_FOR_ANY_MORE);
         count++)
        printf("gabbro %s with %zu arguments\n", subject->name, count);
    command_each_flag(subject, promise_flag);
}

static void print_promises(void) {
    each_command(promise_command);
    printf("exit %d after a failed check\n", EXIT_CHECK_FAILED);
    for (gb_status status = GB_OK; status <= GB_FENCED; status++)
        printf("exit %" PRId32 " after status %d\n", exit_status_of(status), (int)status);
    for (gb_snb_op op = 0; op < gb_snb_op_count(); op++) {
        for (uint32_t i = 0; i < gb_snb_parameter_count(op); i++)
            printf("%s parameter %" PRIu32 " %s\n", gb_snb_op_name(op), i, gb_snb_parameter(op, i)->name);
        for (uint32_t i = 0; i < gb_snb_column_count(op); i++)
            printf("%s column %" PRIu32 " %s\n", gb_snb_op_name(op), i, gb_snb_column(op, i)->name);
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*print)(void);
    } forms[] = {{"manual", print_manual}, {"completion", print_completion}, {"promises", print_promises}};
    for (size_t i = 0; argc == 2 && i < COUNT_OF(forms); i++)
        if (strcmp(argv[1], forms[i].name) == 0) {
            forms[i].print();
            return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_DONE : EXIT_STORAGE;
        }
    fputs("usage: describe manual|completion|promises\n", stderr);
    return EXIT_BAD_INPUT;
}

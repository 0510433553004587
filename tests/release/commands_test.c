/* What every command has in common: help, suggestions and exit statuses. */
#include <gabbro/version.h>
#include <wordexp.h>

#include "cli/help.h"
#include "tests/support/support.h"

static const char *help_text;

static void check_flag_is_shown(const command *subject, const flag *each) {
    cr_assert(each->help && each->help[0], "%s --%s has no help", subject->name, each->name);
    assert_contains(help_text, formatted("\n  --%s ", each->name));
}

Test(commands, each_has_help_with_its_flags_and_an_example_and_is_in_the_manual) {
    const char *const overview = assert_exit(run_gabbro("--help"), 0).out;
    const char *const manual = file_content("docs/cli.md");
    for (const command *const *each = all_commands; *each; each++) {
        if (!(*each)->summary)
            continue;
        const char *const name = (*each)->name;
        help_text = assert_exit(run_gabbro("%s --help", name), 0).out;
        assert_contains(help_text, formatted("usage: gabbro %s ", name));
        assert_contains(help_text, formatted("example:\n  gabbro %s", name));
        command_each_flag(*each, check_flag_is_shown);
        assert_contains(overview, formatted("\n  %s ", name));
        assert_contains(manual,
                        formatted("\n| `%s%s%s` |", name, *(*each)->arguments ? " " : "", (*each)->arguments));
    }
    cr_assert_str_eq(run_gabbro("help stats").out, run_gabbro("stats -h").out);
}

Test(commands, each_example_has_arguments_and_flags_that_its_command_takes) {
    for (const command *const *each = all_commands; *each; each++) {
        if (!(*each)->summary)
            continue;
        const char *const example = (*each)->example;
        wordexp_t words;
        const char *const before_redirection = formatted("%.*s", (int)strcspn(example, "<>|"), example);
        cr_assert_eq(wordexp(before_redirection, &words, WRDE_NOCMD), 0, "%s", example);
        const char *arguments[words.we_wordc];
        given_flag flags[words.we_wordc];
        invocation call = {.command = *each, .arguments = arguments, .flags = flags};
        assert_ok(invocation_parse(&call, words.we_wordv + 1, words.we_wordc - 1));
        wordfree(&words);
    }
}

Test(commands, a_mistyped_command_or_flag_gets_the_nearest_name) {
    const char *const slips[][2] = {
        {"stast db", "did you mean \"stats\"?"},
        {"neighbours db", "did you mean \"neighbors\"?"},
        {"help laod", "did you mean \"load\"?"},
        {"--verison", "did you mean \"--version\"?"},
        {"run db data --thread 2", "did you mean --threads?"},
        {"acid --isolaton=snapshot", "did you mean --isolation?"},
        {"stats db --jsno", "did you mean --json?"},
        {"xylophone", "`gabbro --help` lists them"},
        {"stats db --xylophone", "see `gabbro stats --help`"},
    };
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        const outcome result = assert_exit(run_gabbro("%s", slips[i][0]), 2);
        assert_contains(result.err, slips[i][1]);
        cr_assert_str_empty(result.out);
    }
}

Test(commands, version_names_the_format_and_rocksdb) {
    cr_assert_str_eq(
        assert_exit(run_gabbro("--version"), 0).out,
        formatted("gabbro " GB_VERSION " (format %d, RocksDB " ROCKSDB_VERSION ")\n", GB_FORMAT_VERSION));
}

Test(commands, bad_usage_exits_with_2_and_storage_trouble_with_3) {
    assert_contains(assert_exit(run_gabbro(""), 2).err, "usage: gabbro COMMAND");
    assert_contains(assert_exit(run_gabbro("stats"), 2).err, "example: gabbro stats");
    assert_exit(run_gabbro("stats %s", scratch_path("missing")), 2);
    scratch_file("later/FORMAT", "Gabbro format 999\n");
    assert_contains(assert_exit(run_gabbro("stats %s", scratch_path("later")), 3).err, "999");
    assert_exit(run_gabbro("--version >/dev/full"), 3);
}

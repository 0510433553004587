/* A user's own graph at the command line: init, files as they are saved, get and neighbors. */
#include "tests/support/support.h"

#define in_scratch(commands) \
    run_shell("cd %s && gabbro() { \"$GABBRO\" \"$@\"; } && %s", scratch_path(""), commands)

static void write_schema(void) {
    scratch_file("schema.json",
                 "{\"labels\": [{\"name\": \"Person\", \"properties\": [{\"name\": \"id\", \"type\": \"int\", "
                 "\"key\": true},\n"
                 "  {\"name\": \"name\", \"type\": \"text\"}, {\"name\": \"born\", \"type\": \"date\"},\n"
                 "  {\"name\": \"größe\", \"type\": \"double\"}]}],\n"
                 " \"edges\": [{\"name\": \"follows\", \"from\": \"Person\", \"to\": \"Person\",\n"
                 "  \"properties\": [{\"name\": \"since\", \"type\": \"timestamp\"}]}]}\n");
}

static void create_graph(void) {
    write_schema();
    scratch_file("people.csv",
                 "id,name,born,größe\n1,José,1990-02-01,1.75\n9007199254740993,=<script>\x1b,1985-12-25,\n");
    scratch_file("follows.csv", "from,to,since\n1,9007199254740993,2020-01-01T00:30:00+01:00\n");
    assert_exit(
        in_scratch(
            "gabbro init db schema.json && gabbro import db --nodes Person=people.csv --edges follows=follows.csv"),
        0);
}

static const char *output_of(const char *commands) { return assert_exit(in_scratch(commands), 0).out; }
static const char *refusal_of(const char *commands) { return assert_exit(in_scratch(commands), 2).err; }

Test(own_graph, get_shows_a_node_and_its_edge_counts) {
    create_graph();
    cr_assert_str_eq(output_of("gabbro get db person 1"), "property  value\n"
                                                          "id        1\n"
                                                          "name      José\n"
                                                          "born      1990-02-01\n"
                                                          "größe     1.75\n"
                                                          "\n"
                                                          "edge     direction  label   count\n"
                                                          "follows  out        Person      1\n");
    assert_contains(output_of("gabbro get db Person"), "=<script>\\x1b");
    cr_assert_null(strstr(output_of("gabbro get db Person --limit 1"), "script"));
    scratch_file("more.csv", "id,name\n2,\xc2\x9b\xc2\xa9\n");
    assert_exit(in_scratch("gabbro import db --nodes Person=more.csv"), 0);
    assert_contains(output_of("gabbro get db Person 2"), "\\x9b\xc2\xa9");
}

Test(own_graph, neighbors_follow_the_direction_asked_for) {
    create_graph();
    assert_contains(output_of("gabbro neighbors db Person 9007199254740993"),
                    "follows  in         Person    1  since=2019-12-31T23:30:00.000+00:00");
    assert_contains(output_of("gabbro neighbors db Person 1 follows --direction out --json"), "\"count\": 1");
    assert_contains(output_of("gabbro neighbors db Person 1 follows --direction in --json"), "\"count\": 0");
}

Test(own_graph, ids_above_2_to_the_53_are_exact_in_json) {
    create_graph();
    assert_contains(output_of("gabbro get db Person 9007199254740993 --json"), "\"id\": 9007199254740993");
    assert_contains(output_of("gabbro neighbors db Person 1 --json"), "\"key\": 9007199254740993");
}

Test(own_graph, a_wrong_name_is_answered_with_the_right_ones) {
    create_graph();
    assert_contains(refusal_of("gabbro get db People 1"), "the labels are: Person");
    assert_contains(refusal_of("gabbro get db Person 2"), "no Person has the id 2");
    assert_contains(refusal_of("gabbro get db Person José"), "named by its id");
    assert_contains(refusal_of("gabbro neighbors db Person 1 knows"), "follows (out, Person)");
}

/* With LOCPATH set, glibc's newlocale() leaks a copy of it, so leaks are not looked for here. */
Test(own_graph, the_time_zone_and_locale_change_nothing) {
    create_graph();
    assert_exit(
        in_scratch(
            "mkdir locales && localedef -i de_DE -f UTF-8 locales/de_DE.UTF-8 && "
            "show() { gabbro get $1 Person; gabbro neighbors $1 Person 1 --json; gabbro export $1 $1.csv >&2; } && "
            "show db >plain && export TZ=Asia/Kolkata LOCPATH=$PWD/locales LC_ALL=de_DE.UTF-8 && "
            "export ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 && "
            "test $(locale decimal_point) = , && gabbro init other schema.json && "
            "gabbro import other --nodes Person=people.csv --edges follows=follows.csv && "
            "show other | cmp - plain && diff -r db.csv other.csv"),
        0);
}

Test(own_graph, a_spreadsheets_files_give_the_same_graph) {
    create_graph();
    scratch_file("saved.csv", "Leute;;;\r\n;;;\r\nName;GR\xd6\xdf"
                              "E;Born;ID\r\n Jos\xe9 ;1,75;01.02.1990; 1\r\n;;;\r\n"
                              "=<script>\x1b;;25.12.1985;9007199254740993\r\n");
    const outcome result = assert_exit(in_scratch("iconv -f utf-8 -t utf-16 schema.json >wide.json && tr , '\\t' "
                                                  "<follows.csv | iconv -t utf-16 >wide.txt && "
                                                  "gabbro init other wide.json && gabbro import other --nodes "
                                                  "Person=saved.csv --edges follows=wide.txt && "
                                                  "gabbro export db a && gabbro export other b && diff -r a b >&2"),
                                       0);
    assert_contains(result.err, "saved.csv: not UTF-8, so read as Windows-1252");
    assert_contains(result.err, "saved.csv: the header is on line 3");
}

Test(own_graph, the_flag_that_a_refusal_names_settles_it) {
    create_graph();
    scratch_file("more.csv", "id,born\n1.09951E+13,01/02/2024\n");
    assert_contains(refusal_of("gabbro import db --nodes Person=more.csv"),
                    "more.csv:2: column 1 (id): \"1.09951E+13\" looks rounded");
    assert_contains(refusal_of("gabbro import db --nodes Person=more.csv --accept-rounded"), "--dates month-first");
    assert_contains(output_of("gabbro import db --nodes Person=more.csv --accept-rounded --dates month-first && "
                              "gabbro get db Person 10995100000000"),
                    "2024-01-02");
}

Test(own_graph, init_changes_an_existing_database_only_when_asked) {
    create_graph();
    output_of("sed '3s/],$/, {\"name\": \"City\"}],/' schema.json >more.json");
    assert_contains(refusal_of("gabbro init db more.json"), "--extend");
    assert_contains(output_of("gabbro init db more.json --extend"), "2 labels and 1 edge type");
    assert_contains(output_of("gabbro get db Person 1"), "José");
}

Test(own_graph, a_bad_schema_is_named_and_creates_nothing) {
    scratch_file("bad.json", "{\"labels\": [\n{\"name\": }]}");
    assert_contains(refusal_of("gabbro init db bad.json"), "bad.json: line 2");
    assert_contains(refusal_of("gabbro init db /dev/zero"), "larger than the limit");
    assert_contains(refusal_of("gabbro init db none.json"), "none.json does not exist");
    assert_exit(in_scratch("test ! -e db"), 0);
}

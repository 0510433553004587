/* gabbro validate: replays a validation file on a scratch copy, and shows each difference. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/output.h"
#include "cli/target.h"
#include "workload/forms.h"
#include "workload/validation/validate.h"

static gb_status add_difference(void *context, const validation_entry *entry, const gb_snb_result *actual,
                                const char *difference) {
    json_writer *const json = context;
    json_open_object(json, NULL);
    json_add_count(json, "entry", entry->number);
    json_add_count(json, "line", entry->line);
    json_add_text(json, "name", gb_snb_op_name(entry->call.op));
    json_add_text(json, "difference", difference);
    snb_call_to_json(json, "operation", &entry->call, SNB_V2);
    snb_result_to_json(json, "expected", entry->call.op, entry->expected);
    if (actual)
        snb_result_to_json(json, "actual", entry->call.op, actual);
    json_close_object(json);
    return buffer_status(json->out);
}

/* Through a table, which keeps the data's control characters from the terminal. */
static gb_status print_difference(void *context, const validation_entry *entry, const gb_snb_result *actual,
                                  const char *difference) {
    (void)context, (void)actual;
    buffer operation = {0};
    snb_call_to_json(&(json_writer){.out = &operation}, NULL, &entry->call, SNB_V1);
    text_table table = {.columns = 1};
    table_add(&table, "line %" PRIu64 ": %s %s", entry->line, gb_snb_op_name(entry->call.op),
              buffer_text(&operation));
    table_add(&table, "    %s", difference);
    table.text.failed |= operation.failed;
    buffer_free(&operation);
    return table_print(&table);
}

static void add_counts(json_writer *json, const validation_counts *counts) {
    json_add_count(json, "entries", counts->entries);
    json_add_count(json, "differences", counts->differences);
}

static gb_status print_json(json_writer *json, const validation *outcome) {
    json_close_array(json);
    json_add_bool(json, "passed", outcome->total.differences == 0);
    add_counts(json, &outcome->total);
    json_open_object(json, "by_operation");
    for (uint32_t op = 0; op < SNB_OPS; op++) {
        if (outcome->by_operation[op].entries == 0)
            continue;
        json_open_object(json, gb_snb_op_name(op));
        add_counts(json, &outcome->by_operation[op]);
        json_close_object(json);
    }
    json_close_object(json);
    json_close_object(json);
    return json_print(json);
}

static gb_status print_summary(const validation *outcome) {
    text_table table = {.columns = 3};
    table_add_headings(&table, (const char *const[]){"operation", "entries", "differences"});
    for (uint32_t op = 0; op < SNB_OPS; op++) {
        const validation_counts *const counts = &outcome->by_operation[op];
        if (counts->entries == 0)
            continue;
        table_add(&table, "%s", gb_snb_op_name(op));
        table_add(&table, "%" PRIu64, counts->entries);
        table_add(&table, "%" PRIu64, counts->differences);
        table_set_tone(&table, counts->differences ? TONE_BAD : TONE_PLAIN);
    }
    const bool passed = outcome->total.differences == 0;
    fputs(passed ? "" : "\n", stdout);
    TRY(table_print(&table));
    printf("\n%s%s%s: %" PRIu64 " of %" PRIu64 " entries agree\n", terminal_tone(passed ? TONE_GOOD : TONE_BAD),
           passed ? "passed" : "FAILED", terminal_tone(TONE_PLAIN),
           outcome->total.entries - outcome->total.differences, outcome->total.entries);
    return GB_OK;
}

static gb_status replay(invocation *call, entry_reader *entries, json_writer *json) {
    validation outcome = {
        .on_difference = call->json ? add_difference : print_difference,
        .context = json,
        .listener = terminal_progress(),
    };
    json_open_object(json, NULL);
    json_open_array(json, "failed");
    opened_target opened;
    TRY(target_open(call, call->arguments[0], ACCESS_SCRATCH, &opened));
    TRY(target_close(&opened, validation_replay(&outcome, entries, opened.system)));
    call->check_failed = outcome.total.differences > 0;
    return call->json ? print_json(json, &outcome) : print_summary(&outcome);
}

static gb_status run(invocation *call) {
    entry_reader *entries;
    TRY(entries_open(call->arguments[1], &entries));
    buffer text = {0};
    const gb_status status = replay(call, entries, &(json_writer){.out = &text, .style = JSON_INDENTED});
    buffer_free(&text);
    entries_close(entries);
    return status;
}

const command command_validate = {
    .name = "validate",
    .arguments = "DB FILE",
    .least_arguments = 2,
    .most_arguments = 2,
    .summary = "Replay an LDBC validation file on a scratch copy, and show each difference",
    .details = "FILE is a v1 validation_params.csv, a v2 validation_params.json or a BI results.csv, plain or\n"
               "gzipped. DB holds the graph that the file starts from, and is not changed. DB may be a\n"
               "postgresql:// URL.",
    .example = "validate db validation_params.json.gz",
    .flags = {database_flags},
    .run = run,
};

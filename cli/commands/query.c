/* gabbro query: one SNB operation, with its parameters on the command line. */
#include <stdio.h>

#include "cli/log_flags.h"
#include "cli/output.h"
#include "cli/target.h"
#include "workload/snb/forms.h"
#include "workload/snb/result.h"

static gb_status print_operations(void) {
    buffer text = {0};
    for (uint32_t op = 0; op < gb_snb_op_count(); op++) {
        snb_add_usage(&text, op);
        buffer_printf(&text, "\n    %s\n", gb_snb_op_title(op));
    }
    const gb_status status = buffer_status(&text);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    return status;
}

static gb_status print_result(const invocation *call, gb_snb_op op, const gb_snb_result *result) {
    if (call->json) {
        buffer text = {0};
        json_writer json = {.out = &text};
        snb_result_to_json(&json, NULL, op, result);
        return json_print(&json);
    }
    if (gb_snb_op_writes(op)) {
        printf("%s: committed\n", gb_snb_op_name(op));
        return GB_OK;
    }
    text_table table = {.columns = gb_snb_column_count(op)};
    for (uint32_t i = 0; i < table.columns; i++)
        table_add(&table, "%s", gb_snb_column(op, i)->name);
    for (size_t row = 0; row < gb_snb_result_count(result); row++)
        for (uint32_t i = 0; i < table.columns; i++)
            table_add_value(&table, gb_snb_result_row(result, row)[i]);
    return table_print(&table);
}

static gb_status run_once(const invocation *call, const snb_call *operation, gb_snb_result *result) {
    opened_target opened;
    TRY(target_open(call, call->arguments[0], gb_snb_op_writes(operation->op) ? ACCESS_WRITE : ACCESS_READ,
                    &opened));
    target_session *session;
    gb_status status = opened.system->connect(opened.system, &session);
    if (status == GB_OK) {
        status = target_run(session, operation, result);
        opened.system->disconnect(session);
    }
    TRY(target_close(&opened, status));
    return print_result(call, operation->op, result);
}

static gb_status run(invocation *call) {
    if (flag_given(call, "list"))
        return print_operations();
    if (call->argument_count < 2)
        return FAIL(GB_INVALID, "usage: gabbro query DB OP [name=value ...]; `gabbro query --list` shows each OP");
    gb_snb_op op;
    TRY(gb_snb_op_find(call->arguments[1], &op));
    arena memory = {0};
    gb_snb_result result = {0};
    snb_call operation;
    gb_status status = snb_call_from_words(op, call->arguments + 2, call->argument_count - 2, &memory, &operation);
    if (status == GB_OK)
        status = run_once(call, &operation, &result);
    snb_result_release(&result);
    arena_free(&memory);
    return status;
}

static const flag own_flags[] = {
    {"list", NULL, "show every operation with its parameters"},
    PLANS_FLAG,
    {0},
};

const command command_query = {
    .name = "query",
    .arguments = "DB OP [name=value ...]",
    .min_arguments = 0,
    .max_arguments = SIZE_MAX,
    .summary = "Run one SNB operation",
    .details =
        "Operations and parameters have the specification's names. A date is ISO 8601 or epoch milliseconds.\n"
        "Join a list's items with ; and a pair with a comma: 'workAt=603,2004;604,2006'.\n"
        "With --json the result is as LDBC's drivers write it. DB may be a postgresql:// URL.",
    .example = "query db ic2 personId=14 maxDate=2012-06-01",
    .flags = {own_flags, database_flags, log_flags},
    .run = run,
};

#include "cli/target.h"

#include "base/clock.h"
#include "cli/file_flags.h"
#include "cli/output.h"
#include "remote/pipe.h"
#include "remote/postgres.h"
#include "workload/harness/targets/pipe/piped.h"
#include "workload/harness/targets/postgres/postgres.h"
#include "workload/harness/targets/postgres/sql.h"

bool target_is_other_system(const char *where) { return postgres_is_url(where) || pipe_command_of(where); }

gb_status target_check_flags(const invocation *call, const char *where) {
    const bool is_piped = pipe_command_of(where) != NULL;
    if (flag_given(call, "clear") && !is_piped)
        return FAIL(GB_INVALID, "--clear is only for a pipe:COMMAND");
    if (!target_is_other_system(where))
        return GB_OK;
    if (call->log)
        return FAIL(GB_INVALID, "--log is for a Gabbro database%s",
                    is_piped ? "; a pipe's command has its own flags" : "");
    if (flag_given(call, "plans"))
        return FAIL(GB_INVALID, "--plans is for a Gabbro database; %s",
                    is_piped ? "over a pipe, what the command holds decides"
                             : "PostgreSQL runs the operations in SQL");
    for (const flag *given = database_flags; given->name; given++)
        if (flag_given(call, given->name))
            return FAIL(GB_INVALID, "--%s is for a Gabbro database; %s", given->name,
                        is_piped ? "a pipe's command has its own flags" : "PostgreSQL has its server's settings");
    return GB_OK;
}

/* ---- Loading ---- */

static gb_status load_piped(const char *command_line, const piped_consent *consent) {
    target *system;
    TRY(target_open_piped(command_line, &system));
    failure outcome = {0};
    failure_keep(&outcome,
                 piped_content_of(system) == PIPED_EMPTY || consent->clears
                     ? piped_prepare(system, consent)
                     : FAIL(GB_DUPLICATE, "the target holds data already: give --clear to delete all of it"));
    system->close(system);
    return failure_raise(&outcome);
}

gb_status target_load_other(const invocation *call, const char *where, const char *data) {
    const uint64_t start_ns = clock_now_ns();
    const char *const piped = pipe_command_of(where);
    file_format format;
    TRY(file_flags_read(call, &format));
    const piped_consent consent = {data, &format, terminal_progress(), .clears = flag_given(call, "clear")};
    TRY(piped ? load_piped(piped, &consent) : postgres_load(where, data, &format, consent.listener));
    const double seconds = clock_seconds_since(start_ns);
    terminal_note("loaded %s in %.2f s", piped ? "over the pipe" : "into the schema " POSTGRES_SCHEMA, seconds);
    if (!call->json)
        return GB_OK;
    buffer text = {0};
    json_writer json = {.out = &text};
    json_open_object(&json, NULL);
    if (!piped)
        json_add_text(&json, "schema", POSTGRES_SCHEMA);
    json_add_double(&json, "seconds", seconds);
    json_close_object(&json);
    return json_print(&json);
}

/* ---- Opening ---- */

/* Returns `status` with its message. */
static gb_status drop_copy(opened_target *opened, gb_status status) {
    failure work = {0};
    failure_keep(&work, status);
    const gb_status dropped = opened->copy ? postgres_scratch_drop(opened->copy) : GB_OK;
    if (dropped != GB_OK)
        terminal_note("gabbro: %s", gb_status_message(dropped));
    opened->copy = NULL;
    return failure_raise(&work);
}

static gb_status open_postgres(const char *url, database_access access, opened_target *opened) {
    TRY(target_open_postgres(url, &opened->system));
    if (access != ACCESS_SCRATCH)
        return GB_OK;
    /* Opening the original has shown that it is loaded, and so is worth copying. */
    opened->system->close(opened->system);
    opened->system = NULL;
    terminal_progress(); /* so that Ctrl-C lets the copy be dropped */
    TRY(postgres_scratch_create(url, &opened->copy));
    const gb_status status = target_open_postgres(postgres_scratch_url(opened->copy), &opened->system);
    return status == GB_OK ? GB_OK : drop_copy(opened, status);
}

void target_note_no_scratch(void) {
    terminal_note("There is no scratch copy over a pipe: the updates change the database itself.");
}

static gb_status open_piped(const invocation *call, const char *command_line, database_access access,
                            const char *data, opened_target *opened) {
    file_format format;
    TRY(file_flags_read(call, &format));
    TRY(target_open_piped(command_line, &opened->system));
    const piped_consent consent = {data, &format, data ? terminal_progress() : NULL, flag_given(call, "clear"),
                                   .uses_foreign = access != ACCESS_SCRATCH};
    failure outcome = {0};
    if (failure_keep(&outcome, piped_prepare(opened->system, &consent)) != GB_OK)
        opened->system->close(opened->system);
    else if (access == ACCESS_SCRATCH)
        target_note_no_scratch();
    return failure_raise(&outcome);
}

gb_status target_plans(const invocation *call, plan_kind *plans) {
    uint32_t choice = PLANS_C;
    TRY(flag_choice(call, "plans", plan_kind_names, &choice));
    *plans = (plan_kind)choice;
    return GB_OK;
}

gb_status target_open_for(const invocation *call, const char *where, database_access access, const char *data,
                          opened_target *opened) {
    *opened = (opened_target){0};
    plan_kind plans;
    TRY(target_plans(call, &plans));
    TRY(target_check_flags(call, where));
    if (pipe_command_of(where))
        return open_piped(call, pipe_command_of(where), access, data, opened);
    if (postgres_is_url(where))
        return open_postgres(where, access, opened);
    TRY(database_open(call, where, access, &opened->database));
    const gb_status status = target_open_gabbro_with(opened->database.db, plans, &opened->system);
    return status == GB_OK ? GB_OK : database_close(&opened->database, status);
}

gb_status target_close(opened_target *opened, gb_status status) {
    opened->system->close(opened->system);
    opened->system = NULL;
    return database_close(&opened->database, drop_copy(opened, status));
}

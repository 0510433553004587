/* One client's transaction: the operations that tests are written with, and how an attempt ends. */
#include "acid/trial.h"

static const acid_target *target_of(const client *self) { return self->trial->bed->target; }

const acid_rows *perform(client *self, acid_op op) {
    self->rows.count = 0;
    if (self->status == GB_OK)
        self->status = target_of(self)->execute(self->session, &op, &self->rows);
    if (self->status != GB_OK)
        self->rows.count = 0;
    return &self->rows;
}

acid_rows keep_rows(client *self) {
    const acid_rows kept = self->rows;
    self->rows = (acid_rows){0};
    return kept;
}

void pause_here(client *self) {
    if (self->status == GB_OK)
        self->pause(self);
}

void roll_back(client *self) { self->now->end = ENDED_ROLLED_BACK; }
void decline(client *self) { self->now->end = ENDED_DECLINED; }

int64_t value_of(client *self, int64_t person) {
    if (node_exists(self, PERSON, person))
        return self->rows.items[0];
    if (self->status == GB_OK)
        self->status = FAIL(GB_NOT_FOUND, "person %" PRId64 " was loaded, and is not there", person);
    return 0;
}

bool rows_hold(const acid_rows *rows, int64_t wanted) {
    for (size_t i = 0; i < rows->count; i++)
        if (rows->items[i] == wanted)
            return true;
    return false;
}

void load_pair(client *self, uint32_t subject, int64_t first_value, int64_t second_value) {
    create_node(self, PERSON, pair_member(subject, 0), first_value);
    create_node(self, PERSON, pair_member(subject, 1), second_value);
}

void load_zeroed_pair(client *self, uint32_t subject) { load_pair(self, subject, 0, 0); }

client client_of(const trial *running, size_t position, void (*pause)(client *self)) {
    return (client){.trial = running,
                    .session = running->bed->sessions.items[position],
                    .random = rng_seeded(running->options->seed, running->rounds << 32 | position),
                    .is_forced = running->form == ACID_FORCED,
                    .pause = pause};
}

gb_status run_attempt(client *self, attempt_log *log, uint32_t role_at, uint32_t subject, uint32_t side) {
    const role *const played = &self->trial->test->roles[role_at];
    const size_t position = atomic_fetch_add(&log->started, 1);
    attempt *const made = &log->attempts[position];
    *made = (attempt){.id = (int64_t)position + 1, .role = role_at, .subject = subject, .side = side};
    self->now = made;
    self->status = target_of(self)->begin(self->session, self->trial->level, played->read_only);
    played->run(self);
    if (self->status == GB_OK && made->end == ENDED_COMMITTED)
        self->status = target_of(self)->commit(self->session);
    if (self->status != GB_OK)
        made->end = ENDED_REFUSED;
    if (made->end != ENDED_COMMITTED)
        target_of(self)->rollback(self->session);
    made->last_rival = (int64_t)atomic_load(&log->started);
    return self->status == GB_CONFLICT ? GB_OK : self->status;
}

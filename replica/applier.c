#include "replica/applier.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/io/files.h"
#include "base/io/mapped.h"
#include "engine/db/replay.h"
#include "txn/scan.h"

void applier_drop_parts(applier *state) {
    if (state->has_file)
        close(state->file);
    state->has_file = false;
    state->next_part = 0;
}

void applier_free(applier *state) { applier_drop_parts(state); }

gb_status applier_move(applier *state, const journal_place *place) {
    TRY(replay_commit(state->db, slice_of("", 0), place, &state->ticket));
    state->place = *place;
    return GB_OK;
}

/* ---- One commit ---- */

typedef struct whole_commit {
    applier *state;
    journal_place place;
    bool is_bulk;
} whole_commit;

static gb_status compare_with_scan(txn_scan *keys, slice writes, bool *is_same) {
    slice key, value;
    packed_write write = {0};
    do {
        TRY(txn_scan_next(keys, &key, &value));
        *is_same = writes_next(&writes, &write) && slice_equal(key, write.key) &&
                   (!key.data || slice_equal(value, write.value));
    } while (*is_same && key.data);
    return GB_OK;
}

/* A folder with data and no place joins a log only if it holds just what the log starts with. It is then a copy
 * from before the first writer, or that writer's own folder after a crash. */
static gb_status adopt(const whole_commit *commit, slice writes) {
    store *const kv = commit->state->db->kv;
    txn *reader;
    txn_scan *keys;
    bool is_same = false;
    TRY(txn_begin(kv, true, &reader));
    gb_status status = txn_scan_open(reader, slice_of("", 0), place_key(), SCAN_BULK, &keys);
    if (status == GB_OK)
        status = compare_with_scan(keys, writes, &is_same);
    txn_end(reader);
    TRY(status);
    if (!is_same)
        return FAIL(GB_INVALID, "it starts with another database than the one in %s", store_path(kv));
    return applier_move(commit->state, &commit->place);
}

static gb_status replay(const whole_commit *commit, slice writes) {
    applier *const state = commit->state;
    TRY(commit->is_bulk ? replay_bulk(state->db, writes, &commit->place)
                        : replay_commit(state->db, writes, &commit->place, &state->ticket));
    state->place = commit->place;
    return GB_OK;
}

static gb_status begin_reading(const applier *state, gb_txn **tx) {
    TRY(store_wait(state->db->kv, state->ticket));
    return gb_db_schema(state->db) ? gb_txn_begin(state->db, GB_TXN_READ_ONLY, tx) : GB_OK;
}

static gb_status replay_watched(const whole_commit *commit, slice writes) {
    const applier *const state = commit->state;
    watched_commit seen = {commit->place.commit, commit->is_bulk, writes, NULL, NULL};
    gb_status status = begin_reading(state, &seen.before);
    if (status == GB_OK)
        status = replay(commit, writes);
    if (status == GB_OK)
        status = begin_reading(state, &seen.after);
    if (status == GB_OK)
        status = state->watcher(state->watcher_context, &seen);
    gb_txn_abort(seen.before);
    gb_txn_abort(seen.after);
    return status;
}

static gb_status apply(void *context, slice writes) {
    const whole_commit *const commit = context;
    if (commit->state->place.commit == 0 && gb_db_schema(commit->state->db))
        return adopt(commit, writes);
    const gb_status status = (commit->state->watcher ? replay_watched : replay)(commit, writes);
    return status == GB_DAMAGED ? FAIL_WITHIN(status, "commit %" PRIu64, commit->place.commit) : status;
}

/* ---- Messages ---- */

static whole_commit commit_in(applier *state, const log_message *message, uint64_t offset) {
    whole_commit commit = {state,
                           {.commit = message->commit, .offset = offset, .checksum = message->checksum},
                           message->flags & PART_IS_BULK};
    memcpy(commit.place.id, message->id, JOURNAL_ID_BYTES);
    return commit;
}

static gb_status take_commits(applier *state, const log_message *message, uint64_t offset) {
    whole_commit commit = commit_in(state, message, offset);
    slice body = message->body;
    for (slice writes; message_next_commit(&body, &writes); commit.place.commit++)
        if (commit.place.commit > state->place.commit)
            TRY(apply(&commit, writes));
    return GB_OK;
}

/* The file is on the database's own disk, and has no name, so a crash leaves nothing behind. */
static gb_status open_file(applier *state) {
    path_name path;
    TRY(path_format(&path, "%s/parts.tmp", store_path(state->db->kv)));
    state->file = open(path.text, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (state->file < 0)
        return FAIL_ERRNO("cannot create %s", path.text);
    state->has_file = true;
    (void)unlink(path.text);
    return GB_OK;
}

static gb_status take_part(applier *state, const log_message *message, uint64_t offset) {
    const char *const folder = store_path(state->db->kv);
    if (message->commit <= state->place.commit)
        return GB_OK;
    if (message->part != state->next_part)
        return FAIL(GB_DAMAGED, "part %u of commit %" PRIu64 " is missing", state->next_part, message->commit);
    if (message->part == 0)
        TRY(open_file(state));
    TRY(file_write_all(state->file, message->body, folder));
    state->next_part++;
    if (!(message->flags & PART_IS_LAST))
        return GB_OK;
    whole_commit commit = commit_in(state, message, offset);
    const gb_status status = file_use_mapped(state->file, folder, apply, &commit);
    applier_drop_parts(state);
    return status;
}

gb_status applier_take(applier *state, const log_message *message, uint64_t offset) {
    if (message->kind == MESSAGE_PART)
        return take_part(state, message, offset);
    if (message->kind == MESSAGE_COMMITS)
        return state->next_part == 0 ? take_commits(state, message, offset)
                                     : FAIL(GB_DAMAGED, "it comes within a split commit");
    applier_drop_parts(state);
    journal_place place = state->place;
    place.offset = offset;
    place.checksum = message->checksum;
    return place.commit > 0 && offset > state->place.offset ? applier_move(state, &place) : GB_OK;
}

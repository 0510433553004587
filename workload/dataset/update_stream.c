#include "workload/dataset/update_stream.h"

#include <inttypes.h>

#include "base/calendar.h"
#include "workload/dataset/update_batches.h"
#include "workload/dataset/update_merge.h"

#define DEFAULT_MEMORY_BYTES (256 * MIB)

enum { INSERT_SLOTS = 1 << 18, UPDATES_PER_REPORT = 1 << 12 };

struct update_stream {
    const progress *listener;
    update_files all;
    update_merge merge;
    update_batches batches;
    stream_update current;
    uint64_t position; /* of the next */
    int64_t latest_ms;
    failure failed;

    /* When each node was inserted, by a hash of its id. Nodes that share a slot see the latest of their times,
     * which is never too early, so the table need not grow with the stream. */
    int64_t inserted_ms[INSERT_SLOTS];
};

static const stream_options default_options;

gb_status update_stream_open(const dataset *data, const stream_options *options, update_stream **opened) {
    options = options ? options : &default_options;
    *opened = NULL;
    update_stream *const stream = calloc(1, sizeof *stream);
    if (!stream)
        return FAIL_NO_MEMORY();
    stream->listener = options->listener;
    stream->merge.all = stream->batches.all = &stream->all;
    stream->batches.memory_bytes = options->memory_bytes ? options->memory_bytes : DEFAULT_MEMORY_BYTES;
    const gb_status status = update_files_find(data, options->format, &stream->all);
    if (status == GB_OK)
        *opened = stream;
    else
        update_stream_close(stream);
    return status;
}

void update_stream_close(update_stream *stream) {
    if (!stream)
        return;
    update_merge_free(&stream->merge);
    update_batches_free(&stream->batches);
    update_files_free(&stream->all);
    free(stream);
}

static int64_t *slot_of(update_stream *stream, snb_entity node, int64_t id) {
    return &stream->inserted_ms[hash_u64((uint64_t)id * ENTITY_COUNT + node) % INSERT_SLOTS];
}

static int64_t work_out_dependency(update_stream *stream, const stream_update *update) {
    const update_form *const form = update_form_of(update->call.op);
    const gb_value *const parameters = update->call.parameters;
    if (form->part == PART_DELETES)
        return stream->latest_ms;
    const bool inserts_node = update_form_inserts_node(form);
    int64_t dependency_ms = 0;
    for (uint32_t i = inserts_node; form->fields[i].name; i++) {
        if (form->fields[i].names == NO_ENTITY || parameters[i].type == GB_NULL)
            continue;
        const int64_t inserted_ms = *slot_of(stream, form->fields[i].names, parameters[i].integer);
        dependency_ms = inserted_ms > dependency_ms ? inserted_ms : dependency_ms;
    }
    if (inserts_node)
        *slot_of(stream, form->entity, parameters[0].integer) = update->time_ms;
    return dependency_ms;
}

gb_status update_stream_next(update_stream *stream, const stream_update **update) {
    stream_update *const next = &stream->current;
    *update = NULL;
    TRY(failure_raise(&stream->failed));
    TRY(failure_keep(&stream->failed, stream->all.kind == UPDATES_IN_BATCHES
                                          ? update_batches_next(&stream->batches, next)
                                          : update_merge_next(&stream->merge, next)));
    if (!next->path)
        return GB_OK;
    next->position = stream->position++;
    if (next->position > 0 && next->time_ms < stream->latest_ms)
        next->time_ms = stream->latest_ms;
    if (stream->all.kind != UPDATES_V1)
        next->dependency_ms = work_out_dependency(stream, next);
    stream->latest_ms = next->time_ms;
    *update = next;
    return GB_OK;
}

gb_status update_stream_skip_to(update_stream *stream, uint64_t position) {
    while (stream->position < position) {
        const stream_update *update;
        if (stream->position % UPDATES_PER_REPORT == 0)
            TRY(progress_report(stream->listener, "skipping applied updates", stream->position, position));
        TRY(update_stream_next(stream, &update));
        if (!update)
            return FAIL(GB_INVALID,
                        "the data set has %" PRIu64 " updates, so the first %" PRIu64 " cannot be skipped",
                        stream->position, position);
    }
    return GB_OK;
}

/* ---- Surveying ---- */

/* `counts` maps each midnight to its number of updates. */
static gb_status count_rows(const update_reader *reader, map *counts, stream_span *span) {
    for (;;) {
        const csv_row *row;
        int64_t time_ms;
        TRY(csv_next(reader->csv, &row));
        if (!row)
            return GB_OK;
        TRY(update_integer_read(reader->csv, reader->time_column, GB_TIMESTAMP, &time_ms));
        uint64_t *const count = map_put(counts, (uint64_t)calendar_midnight(time_ms), NULL);
        if (!count)
            return FAIL_NO_MEMORY();
        ++*count;
        span->first_ms = span->count == 0 || time_ms < span->first_ms ? time_ms : span->first_ms;
        span->last_ms = span->count == 0 || time_ms > span->last_ms ? time_ms : span->last_ms;
        span->count++;
    }
}

static gb_status count_files(const update_files *all, const progress *listener, map *counts, stream_span *span) {
    for (size_t i = 0; i < all->files.count; i++) {
        if (!update_file_is_primary(&all->files.items[i]))
            continue;
        TRY(progress_report(listener, "counting updates", i, all->files.count));
        update_reader reader;
        gb_status status = update_file_open(all, &all->files.items[i], &reader);
        if (status == GB_OK)
            status = count_rows(&reader, counts, span);
        csv_close(reader.csv);
        TRY(status);
    }
    return GB_OK;
}

static int by_midnight(const void *a, const void *b) {
    return compare_i64(((const stream_day *)a)->midnight_ms, ((const stream_day *)b)->midnight_ms);
}

static gb_status list_days(const map *counts, stream_span *span) {
    size_t position = 0;
    for (const map_slot *day; (day = map_next(counts, &position));)
        TRY(VECTOR_PUSH(&span->days, ((stream_day){.midnight_ms = (int64_t)day->key, .count = day->value})));
    VECTOR_SORT(&span->days, by_midnight);
    for (size_t i = 1; i < span->days.count; i++)
        span->days.items[i].first = span->days.items[i - 1].first + span->days.items[i - 1].count;
    return GB_OK;
}

gb_status update_stream_survey(const dataset *data, const stream_options *options, stream_span *span) {
    options = options ? options : &default_options;
    *span = (stream_span){0};
    update_files all;
    map counts = {0};
    gb_status status = update_files_find(data, options->format, &all);
    if (status == GB_OK)
        status = count_files(&all, options->listener, &counts, span);
    if (status == GB_OK)
        status = list_days(&counts, span);
    if (status != GB_OK)
        VECTOR_FREE(&span->days);
    map_free(&counts);
    update_files_free(&all);
    return status;
}

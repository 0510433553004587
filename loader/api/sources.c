/* Creating an import, describing its sources, and reading its results. */
#include "base/sized.h"
#include "loader/api/state.h"
#include "loader/arrow/source.h"
#include "loader/csv/format_options.h"

enum { IMPORT_FLAGS = GB_IMPORT_DRY_RUN | GB_IMPORT_SKIP_BAD_ROWS | GB_IMPORT_NEW };

/* ---- The import ---- */

/* `text` may be NULL. */
static gb_status keep_text(gb_import *import, const char *text, const char **kept) {
    *kept = text ? arena_text(&import->memory, text, strlen(text)) : NULL;
    return *kept || !text ? GB_OK : FAIL_NO_MEMORY();
}

static gb_status read_options(gb_import *import, const gb_import_options *given) {
    gb_import_options *const options = &import->options;
    TRY(sized_read(given, sizeof *options, "gb_import_options", options, sizeof *options));
    if (options->flags & ~(uint32_t)IMPORT_FLAGS)
        return FAIL(GB_MISUSE, "%#x has a flag that gb_import_create() does not know", options->flags);
    TRY(keep_text(import, options->skip_hint, &options->skip_hint));
    return keep_text(import, options->bad_rows_path, &options->bad_rows_path);
}

gb_status gb_import_create(const gb_import_options *options, gb_import **import) {
    REQUIRE_ARGUMENT(import);
    *import = calloc(1, sizeof **import);
    const gb_status status = *import ? read_options(*import, options) : FAIL_NO_MEMORY();
    if (status != GB_OK) {
        gb_import_free(*import);
        *import = NULL;
    }
    return status;
}

static void free_settings(source_settings *settings) {
    VECTOR_FREE(&settings->format);
    VECTOR_FREE(&settings->renames);
}

void gb_import_free(gb_import *import) {
    if (!import)
        return;
    for (size_t i = 0; i < import->sources.count; i++) {
        gb_source *const source = import->sources.items[i];
        source_close(source->rows);
        free_settings(&source->own);
        VECTOR_FREE(&source->columns);
    }
    free_settings(&import->shared);
    VECTOR_FREE(&import->sources);
    buffer_free(&import->report);
    arena_free(&import->memory);
    free(import);
}

gb_status gb_import_set_rules(gb_import *import, const gb_import_rules *rules) {
    TRY(require_unrun(import));
    REQUIRE_ARGUMENT(rules);
    return sized_read(rules, sizeof *rules, "gb_import_rules", &import->rules, sizeof import->rules);
}

/* ---- Adding sources ---- */

static gb_status add_source(gb_import *import, gb_source described, gb_source **source) {
    described.owner = import;
    gb_source *const added = arena_copy(&import->memory, &described, sizeof described);
    if (!added)
        return FAIL_NO_MEMORY();
    TRY(VECTOR_PUSH(&import->sources, added));
    if (source)
        *source = added;
    return GB_OK;
}

static gb_status begin_adding(const gb_import *import, bool is_known_kind, gb_source **source) {
    if (source)
        *source = NULL;
    TRY(require_unrun(import));
    return is_known_kind ? GB_OK : FAIL(GB_MISUSE, "this call does not take that kind of source");
}

static gb_status name_file(gb_import *import, const char *name, const char *path, gb_source *described) {
    if (name && described->kind == GB_SOURCE_GRAPH)
        return FAIL(GB_MISUSE, "a GB_SOURCE_GRAPH has no name");
    described->file.kind = described->kind == GB_SOURCE_EDGES ? MAPPING_EDGES : MAPPING_NODES;
    TRY(keep_text(import, name, &described->file.name));
    return keep_text(import, path, &described->file.path);
}

gb_status gb_import_add_file(gb_import *import, gb_source_kind kind, const char *name, const char *path,
                             gb_source **source) {
    gb_source described = {.kind = kind};
    TRY(begin_adding(import, (uint32_t)kind <= GB_SOURCE_GRAPH, source));
    REQUIRE_ARGUMENT(path);
    TRY(name_file(import, name, path, &described));
    return add_source(import, described, source);
}

static gb_status open_stream(gb_import *import, const char *name, struct ArrowArrayStream *stream,
                             gb_source *described) {
    if (!stream || !stream->release)
        return FAIL(GB_MISUSE, "the stream is NULL, or has been released");
    const char *const shown = mapping_text(&import->memory, "table %zu", import->sources.count + 1);
    TRY(shown ? name_file(import, name, shown, described) : FAIL_NO_MEMORY());
    TRY(arrow_source_open(stream, &described->rows));
    described->file.source = described->rows;
    return GB_OK;
}

gb_status gb_import_add_arrow(gb_import *import, gb_source_kind kind, const char *name,
                              struct ArrowArrayStream *stream, gb_source **source) {
    gb_source described = {.kind = kind};
    gb_status status = begin_adding(import, (uint32_t)kind <= GB_SOURCE_EDGES, source);
    if (status == GB_OK)
        status = open_stream(import, name, stream, &described);
    if (status == GB_OK)
        status = add_source(import, described, source);
    if (status != GB_OK)
        source_close(described.rows);
    if (stream && stream->release)
        stream->release(stream);
    return status;
}

static gb_status keep_texts(gb_import *import, const char *const *texts, size_t count, const char **kept) {
    for (size_t i = 0; i < count; i++)
        TRY(texts && texts[i] ? keep_text(import, texts[i], &kept[i]) : FAIL(GB_MISUSE, "a path or name is NULL"));
    return GB_OK;
}

gb_status gb_import_add_mapped(gb_import *import, gb_source_kind kind, uint32_t subject, const char *folder,
                               const char *const *paths, size_t path_count, gb_source **source) {
    TRY(begin_adding(import, (uint32_t)kind <= GB_SOURCE_ITEMS && kind != GB_SOURCE_GRAPH, source));
    REQUIRE_ARGUMENT(source);
    const char **const kept = arena_zeroed(&import->memory, path_count + 1, sizeof *kept);
    TRY(kept ? keep_texts(import, paths, path_count, kept) : FAIL_NO_MEMORY());
    if (!import->folder)
        TRY(keep_text(import, folder, &import->folder));
    const table_mapping table = {.kind = kind == GB_SOURCE_NODES   ? MAPPING_NODES
                                         : kind == GB_SOURCE_EDGES ? MAPPING_EDGES
                                                                   : MAPPING_ITEMS,
                                 .label = subject,
                                 .type = subject,
                                 .is_generated = true,
                                 .paths = kept,
                                 .path_count = path_count};
    return add_source(import, (gb_source){.kind = kind, .is_mapped = true, .table = table}, source);
}

/* ---- Describing sources ---- */

static gb_status require_own(const gb_import *import, const gb_source *source) {
    TRY(require_unrun(import));
    return !source || source->owner == import ? GB_OK : FAIL(GB_MISUSE, "the source is another import's");
}

static gb_status require_mapped(const gb_import *import, const gb_source *source) {
    TRY(require_own(import, source));
    REQUIRE_ARGUMENT(source);
    return source->is_mapped ? GB_OK : FAIL(GB_MISUSE, "the source is not from gb_import_add_mapped()");
}

gb_status gb_import_map_column(gb_import *import, gb_source *source, gb_column_role role, uint32_t handle,
                               const char *const *names, size_t name_count) {
    static const column_role roles[] = {[GB_COLUMN_IGNORED] = COLUMN_IGNORED,
                                        [GB_COLUMN_PROPERTY] = COLUMN_PROPERTY,
                                        [GB_COLUMN_LINK] = COLUMN_LINK,
                                        [GB_COLUMN_FROM] = COLUMN_FROM,
                                        [GB_COLUMN_TO] = COLUMN_TO};
    TRY(require_mapped(import, source));
    if ((uint32_t)role >= COUNT_OF(roles) || name_count == 0 || name_count > 1 + COLUMN_ALIASES)
        return FAIL(GB_MISUSE, "a column has a gb_column_role, and from 1 to %d names", 1 + COLUMN_ALIASES);
    column_mapping column = {
        .role = roles[role], .property = handle, .link = handle, .is_optional = role == GB_COLUMN_IGNORED};
    TRY(keep_texts(import, names, 1, &column.name));
    TRY(keep_texts(import, names + 1, name_count - 1, column.aliases));
    return VECTOR_PUSH(&source->columns, column);
}

gb_status gb_import_keep_times(gb_import *import, gb_source *source, int64_t first_ms, int64_t last_ms) {
    TRY(require_mapped(import, source));
    if (source->columns.count == 0)
        return FAIL(GB_MISUSE, "the source has no column yet");
    column_mapping *const column = &source->columns.items[source->columns.count - 1];
    column->kept_times = (time_range){true, first_ms, last_ms};
    column->is_optional = false;
    return GB_OK;
}

/* The member that an option of this source alone sets; or NULL. */
static const char **own_option(gb_source *source, const char *option) {
    named_file *const file = &source->file;
    const bool is_of_edges = source->kind == GB_SOURCE_EDGES;
    const struct {
        const char *name;
        bool applies;
        const char **member;
    } options[] = {{"header", !source->rows, &file->header},
                   {"key", !is_of_edges, &file->key},
                   {"from-column", is_of_edges, &file->ends[GB_OUT].column},
                   {"to-column", is_of_edges, &file->ends[GB_IN].column},
                   {"from-label", is_of_edges, &file->ends[GB_OUT].label},
                   {"to-label", is_of_edges, &file->ends[GB_IN].label}};
    for (size_t i = 0; !source->is_mapped && source->kind != GB_SOURCE_GRAPH && i < COUNT_OF(options); i++)
        if (options[i].applies && strcmp(option, options[i].name) == 0)
            return options[i].member;
    return NULL;
}

static gb_status refuse_option(const gb_source *source, const char *option) {
    buffer known = {0};
    if (source && !source->is_mapped && source->kind != GB_SOURCE_GRAPH)
        buffer_printf(&known, "%s, %s",
                      source->kind == GB_SOURCE_NODES ? "key" : "from-column, to-column, from-label, to-label",
                      source->rows ? "" : "header, ");
    for (const char *const *name = format_options; *name; name++)
        buffer_printf(&known, name[1] ? "%s, " : "and %s", *name);
    status_record(GB_INVALID, "%s is not an option of %s; those are %s", option,
                  source ? "this source" : "all sources", buffer_text(&known));
    buffer_free(&known);
    return GB_INVALID;
}

gb_status gb_import_set(gb_import *import, gb_source *source, const char *option, const char *value) {
    TRY(require_own(import, source));
    REQUIRE_ARGUMENT(option);
    REQUIRE_ARGUMENT(value);
    const char **const member = source ? own_option(source, option) : NULL;
    if (member)
        return keep_text(import, value, member);
    if (!is_format_option(option))
        return refuse_option(source, option);
    format_setting setting;
    TRY(format_option_set(&(file_format){0}, option, value));
    TRY(keep_text(import, option, &setting.option));
    TRY(keep_text(import, value, &setting.value));
    source_settings *const settings = source ? &source->own : &import->shared;
    return VECTOR_PUSH(&settings->format, setting);
}

gb_status gb_import_rename(gb_import *import, gb_source *source, const char *header, const char *name) {
    TRY(require_own(import, source));
    REQUIRE_ARGUMENT(header);
    column_rename rename;
    TRY(keep_text(import, header, &rename.header));
    TRY(keep_text(import, name ? name : "", &rename.name));
    source_settings *const settings = source ? &source->own : &import->shared;
    return VECTOR_PUSH(&settings->renames, rename);
}

/* ---- Results ---- */

const char *gb_import_report(const gb_import *import) { return import ? buffer_text(&import->report) : ""; }

uint64_t gb_import_count(const gb_import *import, gb_import_counter counter) {
    if (!import)
        return 0;
    const uint64_t *const skipped = import->skipped.counts;
    const uint64_t counts[] = {[GB_IMPORTED_NODES] = import->result.nodes,
                               [GB_IMPORTED_EDGES] = import->result.edges,
                               [GB_IMPORTED_BYTES] = import->result.input_bytes,
                               [GB_IMPORT_THREADS] = import->result.threads,
                               [GB_SKIPPED_ROWS] = skipped[REJECT_BAD_ROW] + skipped[REJECT_BAD_VALUE] +
                                                   skipped[REJECT_MISSING_END] + skipped[REJECT_REPEAT],
                               [GB_SKIPPED_WRONG_WIDTH] = skipped[REJECT_BAD_ROW],
                               [GB_SKIPPED_BAD_VALUE] = skipped[REJECT_BAD_VALUE],
                               [GB_SKIPPED_MISSING_END] = skipped[REJECT_MISSING_END],
                               [GB_SKIPPED_REPEAT] = skipped[REJECT_REPEAT]};
    return (uint32_t)counter < COUNT_OF(counts) ? counts[counter] : 0;
}

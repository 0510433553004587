/* A record: the links, labels and properties of a node, or the properties of an edge. It is read in place.
 *
 *     L:2  P:2  link:4 * L  present:ceil(P / 8)  cell:8 * P  [extras]  heap
 *
 * A link is the number of the node that it leads to, or GB_NONE. Bit i of `present` is set if property i has its
 * value in cell i; otherwise the cell is 0. A cell is a number's 8 bytes, or `offset:4 length:4`, the offset
 * counting from the record's start. In the heap, text is its bytes and a NUL, and a list is its `length` items:
 * 8 bytes each, or `length:4 bytes NUL` each.
 *
 * A cell has no type of its own: it has its property's. A value that cannot go in its cell goes in the *extras*,
 * which are there if the top bit of P is set:
 *
 *     N:2  V:2  label:2 * N  (position:2 offset:4) * V
 *
 * The labels are the node's, ascending; N is FFFF if it has just that of its table. The V entries, by ascending
 * position, lead to tagged values in the heap (tagged.h). Those are the values of another type than their
 * property's, those of the types after GB_LIST, and those of learned properties beyond the first 32, so that a
 * table with thousands of properties still has small records.
 *
 * Links and properties that a record does not mention are absent, so a schema grows without rewriting records. */
#ifndef ENGINE_FORMAT_RECORD_H
#define ENGINE_FORMAT_RECORD_H

#include "engine/schema/schema.h"

enum { RECORD_HEADER_BYTES = 4, RECORD_HAS_EXTRAS = 0x8000 };

static inline uint32_t record_link_count(const uint8_t *record) { return load_u16(record); }
static inline uint32_t record_property_count(const uint8_t *record) {
    return load_u16(record + 2) & (RECORD_HAS_EXTRAS - 1U);
}
static inline bool record_has_extras(const uint8_t *record) { return load_u16(record + 2) & RECORD_HAS_EXTRAS; }

static inline size_t record_link_offset(uint32_t position) { return RECORD_HEADER_BYTES + 4 * (size_t)position; }

static inline size_t record_cell_offset(uint32_t links, uint32_t properties, uint32_t position) {
    return record_link_offset(links) + (properties + 7) / 8 + 8 * (size_t)position;
}

static inline uint32_t record_link(const uint8_t *record, uint32_t position) {
    return position < record_link_count(record) ? load_u32(record + record_link_offset(position)) : GB_NONE;
}

/* Whether the property has its value in a cell. */
static inline bool record_has(const uint8_t *record, uint32_t position) {
    const uint8_t *const present = record + record_link_offset(record_link_count(record));
    return position < record_property_count(record) && present[position / 8] >> position % 8 & 1;
}

/* The bits in a cell; 0 if it is not in use. */
static inline int64_t record_cell(const uint8_t *record, uint32_t position) {
    const uint32_t properties = record_property_count(record);
    if (position >= properties)
        return 0;
    return (int64_t)load_u64(record + record_cell_offset(record_link_count(record), properties, position));
}

/* The value in the cell of a property that is not a list; or null. */
static inline gb_value record_scalar(const uint8_t *record, uint32_t position, gb_type type) {
    if (!record_has(record, position))
        return gb_null();
    const int64_t cell = record_cell(record, position);
    if (type != GB_TEXT)
        return gb_integer_as(type, cell);
    return gb_text_n((const char *)record + (uint32_t)cell, (uint32_t)((uint64_t)cell >> 32));
}

/* Any property. What the value needs beside the record is put in `memory`. A dropped property is null. */
gb_status record_value(const uint8_t *record, const property_info *property, arena *memory, gb_value *value);

/* Whether the record holds a value at that position, even if the property has been dropped. */
bool record_mentions(const uint8_t *record, uint32_t position);

/* A bound above the position of every property that the record has a cell or a value for. */
uint32_t record_position_limit(const uint8_t *record);

/* A node's labels, 2 bytes each; `data` is NULL if it has just that of its table. */
slice record_labels(const uint8_t *record);

typedef struct sparse_value {
    uint32_t position;
    gb_value value;
} sparse_value;

/* A decoded record, or one that is to be encoded. Each value has passed property_accepts(). */
typedef struct record_content {
    const property_info *properties; /* those of the table or edge type; more may be learned later */
    gb_value *values;                /* one for each of the first `count`, which include all that can have a cell */
    uint32_t count;
    uint32_t link_count;
    slice labels; /* as record_labels() gives them */

    /* The values of the next `sparse_span` properties, by ascending position. None is null. */
    sparse_value *sparse;
    uint32_t sparse_count;
    uint32_t sparse_span;
} record_content;

/* Decodes the labels and properties, but not the links, into `memory`. A NULL record gives nulls. Every property
 * has its place in `values`. */
gb_status record_read(const uint8_t *record, const property_list *properties, arena *memory,
                      record_content *content);

/* The same, at a cost that does not grow with the learned properties that the record lacks. The content has room
 * for `changes` calls of content_set(). */
gb_status record_read_sparse(const uint8_t *record, const property_list *properties, size_t changes, arena *memory,
                             record_content *content);

void content_set_sparse(record_content *content, uint32_t position, gb_value value);
static inline void content_set(record_content *content, uint32_t position, gb_value value) {
    if (LIKELY(position < content->count))
        content->values[position] = value;
    else
        content_set_sparse(content, position, value);
}

/* How many of each part a content needs. It holds until the content's values or labels change. */
typedef struct record_layout {
    uint32_t cell_count;
    uint32_t extra_count;
    size_t extras_bytes; /* without the values */
    size_t heap_bytes;
} record_layout;

record_layout record_lay_out(const record_content *content);

/* The caller must refuse a size beyond GB_MAX_RECORD_BYTES. */
static inline size_t record_size(const record_layout *layout, uint32_t link_count) {
    return record_cell_offset(link_count, layout->cell_count, layout->cell_count) + layout->extras_bytes +
           layout->heap_bytes;
}

/* With `links` NULL, every link is GB_NONE. */
void record_write(uint8_t *out, const record_content *content, const record_layout *layout, const uint32_t *links);

/* Whether `record`, which may be damaged, is well-formed for these properties, so that no read goes out of bounds.
 * The other functions here take only records that are. */
bool record_is_readable(slice record, const property_list *properties);

#endif

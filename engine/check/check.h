/* What the parts of the integrity check share. The check reads storage, and compares the cache with it. */
#ifndef ENGINE_CHECK_CHECK_H
#define ENGINE_CHECK_CHECK_H

#include "engine/check/ledger.h"
#include "engine/format/counts.h"
#include "engine/graph/sides.h"

/* What the members of a fact (ledger.h) hold, and the two places from which it is entered:
 *
 *     kind          subject    first, second     credit                   debit
 *     EDGE          type       from, to          the start's side         the end's side
 *     INLINE        type       from, to          one list's values        the other's, or the link's record
 *     COPY          table      node, neighbour   what the list carries    the neighbour's record
 *     EDGE_RECORD   type       from, to          an edge that needs one   the record
 *     INDEX         index id   table, number     the node's record        the index
 *     GUEST         label      table, number     the node's record        its key under the label */
typedef enum fact_kind { FACT_EDGE, FACT_INLINE, FACT_COPY, FACT_EDGE_RECORD, FACT_INDEX, FACT_GUEST } fact_kind;

typedef struct check {
    gb_txn *tx;
    gb_problem_fn report;
    void *context;
    uint64_t problem_count;
    failure first_problem;
    uint64_t counts[FIRST_SERIAL_COUNTER + GB_MAX_OPEN_EDGE_TYPES]; /* what each counter should be */
    uint64_t *found[GB_MAX_LABELS]; /* for each table, NULL or a bitmap of nodes that are known to exist */
    uint32_t found_limit[GB_MAX_LABELS];
    buffer key;
    ledger book;
} check;

/* Reports a problem, except in the ledger's second pass, which would report each again. */
void check_report(check *job, const char *format, ...) PRINTF_LIKE(2);

/* Sets `*fault` to the name of a property that has an invalid value, or is required and null; or to NULL. With
 * `skips_inline`, inline properties may be null, since the lists hold them. */
gb_status check_values(check *job, const uint8_t *record, const property_list *properties, bool skips_inline,
                       const char **fault);

/* Whether every edge of the type has a record. */
bool edge_needs_record(const edge_info *edge);

/* The hash of a link's inline values, as its list would give it. */
uint64_t check_hash_inline(const side_info *side, const uint8_t *record);
uint64_t hash_columns(const side_info *side, const list_entry *entry, uint32_t first_value, uint32_t end_value,
                      uint32_t links);

#endif

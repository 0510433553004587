/* The state that the files of a bulk load share.
 *
 * Invariants:
 * 1. Whatever grows with the graph is in a spool or a paged array, except for the one adjacency list that each
 *    thread is sorting.
 * 2. A load reads only as much of the database as it must. Stored keys, unique values and lists are looked up one
 *    by one (stored.h). Tables and edge types whose links or carried columns it needs are *adopted* instead: read
 *    whole, into batches like any other (adopt.h). A load only adds, so each key of the graph that it writes is new
 *    or replaces an old one.
 * 3. A node's number is its batch's `first` plus its row. Only adopted batches skip rows, for deleted nodes.
 * 4. Likewise, a parallel edge's serial is its batch's `first` plus its own `serial`. An adopted edge keeps its
 *    serial, and new ones get higher ones. */
#ifndef ENGINE_BULK_STATE_H
#define ENGINE_BULK_STATE_H

#include <pthread.h>

#include "base/spill/paged_map.h"
#include "engine/bulk/bulk.h"
#include "engine/graph/db.h"
#include "txn/ingest.h"

typedef VECTOR(bulk_batch *) batch_list;

/* A node property that adjacency lists carry, or that is derived, kept as an array by node number. */
typedef struct kept_property {
    gb_property property;
    bool is_derived;
    paged cells;
} kept_property;

/* The keys or edges that have been claimed. It is absent until the first is. */
typedef struct claim_set {
    paged_map entries;
    uint64_t count;
} claim_set;

/* How the keys of a table's stored nodes are found: see stored.c. */
typedef struct stored_keys {
    _Atomic uint64_t lookups;
    atomic_bool is_read; /* `numbers` has them all */
    paged_map numbers;
} stored_keys;

typedef struct bulk_label {
    uint64_t stored_count; /* of the table's nodes before the load */
    bool has_stored_guests;
    stored_keys stored;
    uint32_t first_new; /* the lowest number that the load gives out; set by bulk_end_nodes() */
    bool is_adopted;
    claim_set claims;
    const label_info *info; /* may be out of date, or NULL for a new label, until bulk_end_nodes() */
    batch_list batches;
    batch_list items; /* the batches of list items */
    VECTOR(kept_property) kept;
    paged_map keys; /* from a new node's key to its number plus 1 */
    uint32_t limit; /* above every number */
    uint64_t count;
    _Atomic uint64_t guests, leavers;   /* see engine/graph/labels.h */
    _Atomic uint32_t unwritten_indexes; /* which may still read its batches */
    atomic_bool has_new;                /* the load adds nodes that have the label, or are in its table */
    atomic_bool is_lossy;               /* some were skipped after a fault */
} bulk_label;

typedef struct bulk_type {
    const edge_info *info; /* may be out of date, or NULL for a new type, until bulk_end_edges() */
    claim_set claims;
    batch_list batches;
    paged links;

    /* The next type in the link's group, of which a node may have only one edge; or NULL. */
    struct bulk_type *next_alternative;

    /* For a link, all its edges, set by bulk_write(). For another type, the stored edges that were not adopted. */
    uint64_t count;
    bool is_adopted;
    uint32_t first_new_serial, next_serial; /* set by bulk_end_edges() */

    atomic_bool has_new;  /* the load adds or changes edges */
    atomic_bool is_lossy; /* some were skipped after a fault */
} bulk_type;

struct bulk {
    gb_db *db;
    const gb_schema *schema; /* the draft */
    gb_schema *new_schema;   /* what the commit stores; NULL if the draft added nothing. Set by bulk_write() */
    bulk_settings settings;
    bulk_rules rules;
    uint32_t threads;
    uint64_t work_bytes; /* that each thread may take for sorting */
    ingest *files;
    scratch file;
    page_pool *pool;
    bulk_label *labels; /* with room for those that an open database may learn */
    bulk_type *types;
    pthread_mutex_t lock;        /* guards the lists of batches */
    pthread_mutex_t stored_lock; /* is held to read a table's keys, and guards the failure */
    failure stored_failure;
    atomic_bool has_faults;
    atomic_bool has_new_guests;

    const char *stage; /* for progress, with the counts below */
    _Atomic uint64_t done;
    uint64_t total;
};

static inline const char *stand_in_key(const bulk *graph, gb_label table) {
    return graph->settings.key_names ? graph->settings.key_names[table] : NULL;
}

static inline bool type_is_dropped(const edge_info *edge) { return is_dropped(edge->name); }
static inline bool type_is_parallel(const edge_info *edge) { return edge->flags & GB_PARALLEL; }

/* False for a dropped link, though that keeps its slot in its owners' records. */
static inline bool type_is_link(const edge_info *edge) { return edge->link_slot != GB_NONE; }

/* The side of a link's owner. */
static inline const side_info *owner_side(const edge_info *link) { return &link->sides[link->link_side]; }

/* The owner's side of a link has no columns, so this looks at both sides. */
static inline uint32_t type_inline_count(const edge_info *edge) {
    return (uint32_t)max_u64(edge->sides[GB_OUT].inline_count, edge->sides[GB_IN].inline_count);
}
static inline size_t type_edge_bytes(const edge_info *edge) {
    return sizeof(bulk_edge) + sizeof(int64_t) * type_inline_count(edge);
}

/* Whether the type's lists are built from batches of edges. A link's are built from its array instead, unless they
 * have inline values, which the array lacks. */
static inline bool type_needs_batches(const edge_info *edge) {
    if (!type_is_link(edge))
        return true;
    const side_info *const far = &edge->sides[edge->link_side == GB_OUT ? GB_IN : GB_OUT];
    return far->kind == SIDE_LIST && far->inline_count > 0;
}

/* Reports work done in the current stage. GB_CANCELLED: the listener asks to stop. */
gb_status bulk_advance(bulk *graph, uint64_t amount);
void bulk_start_stage(bulk *graph, const char *stage, uint64_t total);

/* Reports the fault, with the thread's latest GB_INVALID as its message. */
void bulk_report(bulk *graph, bulk_fault fault);

#endif

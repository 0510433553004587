/* A plan: a chain of steps, each of which takes batches of rows from the one before it. It does not change once it
 * is made. The first step is given one row, which has the plan's imports. The last is a STEP_OUTPUT. */
#ifndef QUERY_PLAN_STEPS_H
#define QUERY_PLAN_STEPS_H

#include "query/parse/tree.h"

typedef struct plan plan;
typedef struct step step;
typedef LIST(const label_test *) label_test_list;

/* The comments say what each kind has in the `reads`, `values` and `defines` of its step. */
typedef enum step_kind {
    STEP_FIND,      /* pairs each row with the nodes of some sources */
    STEP_EXPAND,    /* follows one edge */
    STEP_TRAILS,    /* follows edges repeatedly, never the same one twice */
    STEP_REACH,     /* as STEP_TRAILS, but gives each end once, and no edges */
    STEP_CHEAPEST,  /* a path of least cost between two nodes. The cost is its last value */
    STEP_SHORTEST,  /* the shortest paths between two nodes */
    STEP_FILTER,    /* values: the conditions */
    STEP_PROJECT,   /* gives defines[i] the value of values[i] */
    STEP_UNWIND,    /* values: the list. defines: its item */
    STEP_AGGREGATE, /* reads: the keys. Gives defines[i] the result of the aggregate values[i] */
    STEP_DISTINCT,  /* reads: the keys */
    STEP_SORT,      /* reads: the keys. values: none, or a SKIP and a LIMIT, beyond which no row is kept */
    STEP_BUFFER,    /* takes all its rows before it passes any on, to keep reads and writes apart */
    STEP_SLICE,     /* values: SKIP, and perhaps LIMIT */
    STEP_APPLY,     /* runs each subplan for each row. defines: what they output */
    STEP_CENSUS,    /* counts what its subplan would. defines: the count, and any node that it is for */
    STEP_PROCEDURE, /* values: the arguments */
    STEP_CREATE,
    STEP_MERGE, /* defines: what its subplan, which matches the pattern, outputs */
    STEP_SET,
    STEP_DELETE,  /* values: what to delete */
    STEP_FOREACH, /* values: the list. defines: its item, for the subplan */
    STEP_OUTPUT,  /* reads: the columns */
    STEP_KIND_COUNT
} step_kind;

/* ---- Finding nodes ---- */

typedef enum source_kind {
    SCAN_NODES,    /* of a label, or all */
    SEEK_KEY,      /* the label's key */
    SEEK_PROPERTY, /* the index that a property declares */
    SEEK_INDEX,    /* a named index */
    SEEK_BY_HASH,  /* a hash table of the label's nodes by a property, which is built while the query runs */
    SEEK_NODE,     /* the value is the node itself */
    SEEK_ID
} source_kind;

/* Any seek but that of one key may give too many nodes: the conditions that it came from are still tested. */
typedef struct source {
    source_kind kind;
    const char *label; /* or NULL */
    const char *name;  /* of the property or the index */
    uint32_t handle;   /* of the same */
    expr_list equals;  /* what the leading properties equal */
    bool last_is_list; /* the last of those is a list, of which any item will do */
    expr *low;         /* bounds of the next property, both included; either may be NULL */
    expr *high;
    bool is_prefix; /* `low` is how the text starts */
    expr *sought;   /* for a scan: what a condition says that the property `name` equals; or NULL */
} source;
typedef LIST(source) source_list;

typedef struct finding {
    slot node;
    source_list sources;          /* one for each label of `:A|B` */
    const label_test *edge_types; /* if not NULL, only nodes that can have such an edge are wanted */
} finding;

/* ---- Following edges ---- */

/* A condition that the step tests itself: `property test value`. */
typedef struct fetch_bound {
    compare_kind test;
    expr *value; /* NULL if there is none */
} fetch_bound;

/* A property of the edge or of the node that it leads to, which a list may hold in a column. */
typedef struct fetch {
    const char *name;
    bool is_of_edge;
    bool is_only_tested; /* no later step needs it */
    slot slot;

    /* If a list is ordered by it, the entries beyond these are never looked at. */
    fetch_bound bounds[2]; /* the lower and the upper. An equality is both */
    const step *sort;      /* keeps a limited number of rows, with this as its first key */
} fetch;

/* A property of the edge or of the node that it leads to, which no list holds, and by which later steps drop rows.
 * The step may drop those rows itself. The later steps still test the rest. */
typedef struct screen {
    const char *name; /* NULL if there is none */
    bool is_of_edge;
    expr *bounds[2];  /* the lower and the upper, taken as included; either may be NULL */
    const step *sort; /* as for a fetch; or NULL */
} screen;

/* A later step follows a link from the node that this one leads to, and a list may hold that link in a column. The
 * slot then has the link's type and the neighbour's number in one integer, and otherwise null. */
typedef struct link_fetch {
    const struct traversal *reader;
    slot slot;
} link_fetch;

enum { MAX_CLOSERS = 3, MAX_PURE_FETCHES = 2 };

/* How a variable's value may differ among the rows of one run of a plan. */
typedef enum variation {
    NEVER_VARIES,
    VARIES_BY_ADDRESS, /* its values last for the whole run, so a list is known by where its items are */
    VARIES_FREELY
} variation;

typedef struct traversal {
    const hop *hop;
    arrow arrow;         /* as seen from `from` */
    bool runs_backwards; /* `from` is on the pattern's right */
    bool is_for_merge;   /* an undirected type matches whichever way the arrow points */
    bool joins;          /* `to` has its value already */
    bool gives_all;      /* all shortest paths, not one */
    slot from;
    slot to;
    slot edge;              /* NO_SLOT if no later step needs it */
    slot_list other_edges;  /* edges, and lists of them, that the same MATCH has used and so this must not */
    label_test_list labels; /* of `to` */
    LIST(fetch) fetches;
    LIST(link_fetch) links;
    slot fetched_link; /* the slot of an earlier step's link_fetch; or NO_SLOT */
    expr *among;       /* a list that `to` must be in; or NULL */
    variation among_varies;
    expr *unlike; /* a variable that `to` must differ from; or NULL */

    /* It takes nothing from a list but the neighbour and perhaps the edge, and may read dense blocks. */
    bool is_simple;
    screen screen;

    bool needs_only_one; /* it counts, and no later step asks how many */

    /* A step that joins may look in a set of one end's neighbours. It is then a *closer* of the step that found its
     * other end, which drops the nodes outside that set before it makes rows of them. */
    bool joins_by_set;
    LIST(const step *) closers;

    /* Of a search: the earlier slots that its values use; and whether they use nothing else but its fetches. */
    slot_list captured;
    bool is_pure;
} traversal;

/* ---- Writing ---- */

/* A node, an edge, or the path that they make. */
typedef struct creation {
    gb_type type;
    slot slot;
    uint32_t place;
    name_list labels;    /* or an edge's one type */
    expr *value;         /* the properties, or NULL; or the path */
    update_list updates; /* of its properties, which were to follow at once and are done in the making */
    slot from;
    slot to;
} creation;
typedef LIST(creation) creation_list;

struct step {
    step_kind kind;
    uint32_t number; /* among all the steps of the statement */
    step *next;
    step *previous;
    const plan *plan;
    double estimate;    /* of the rows that it passes on */
    bool has_one_input; /* at most one row comes to it in a run of its plan */
    bool is_shareable;  /* threads may each push part of a batch to it */

    slot_list reads;
    expr_list values; /* every expression that it evaluates */
    slot_list defines;
    slot_list carried; /* what later steps need of its input, besides constant imports */
    LIST(plan *) subplans;
    const clause *clause; /* that it came from, if it calls or writes */

    /* Unless it is NO_SLOT, a STEP_FIND or STEP_EXPAND passes on one row in place of all that come from one input
     * row, and this has their number. */
    slot count;

    union {
        finding find;
        traversal follow;
        struct {
            LIST(bool) is_descending;

            /* A sort that only spares a later one work. It keeps every row that ties with its last, and may keep
             * more, in any order. */
            bool keeps_ties;
        };
        creation_list creations;
        const struct census *census;
        struct {
            bool is_optional; /* a row for which the subplans give none goes on, with nulls */
            bool is_unit;     /* every row goes on once, whatever they give */
        };
    };
};

struct plan {
    step *first;
    step *last;
    slot_list imports;

    /* Unless it is NO_SLOT, the plan runs once for a whole batch, whose rows its first step is given. Its steps
     * then carry the imports like any column, and in this slot the row of that batch from which each row came. */
    slot origin;
    bool is_finished;
};

#endif

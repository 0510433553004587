/* A statement as a tree. The parser builds it in one arena. The members that are marked "bound" are filled in by
 * the binder, which gives every variable a *slot*: the number of its column in the batches that the executor passes
 * on. */
#ifndef QUERY_PARSE_TREE_H
#define QUERY_PARSE_TREE_H

#include "query/functions/aggregate.h"
#include "query/functions/function.h"

/* ---- Building in an arena. These return GB_NO_MEMORY from the calling function if there is none. ---- */

#define NEW_ARRAY(memory, pointer, count)                                        \
    do {                                                                         \
        (pointer) = arena_zeroed(memory, count, sizeof(__typeof__(*(pointer)))); \
        if (!(pointer))                                                          \
            return FAIL_NO_MEMORY();                                             \
    } while (0)
#define NEW(memory, pointer) NEW_ARRAY(memory, pointer, 1)

/* An array that grows in an arena. Zeroed, it is empty. */
#define LIST(type)      \
    struct {            \
        type *items;    \
        uint32_t count; \
    }

gb_status list_make_room(arena *memory, void *items, uint32_t count, size_t item_size); /* for APPEND() */

#define APPEND(memory, list, ...)                                                                       \
    do {                                                                                                \
        TRY(list_make_room(memory, &(list)->items, (list)->count, sizeof(__typeof__(*(list)->items)))); \
        (list)->items[(list)->count] = (__VA_ARGS__);                                                   \
        (list)->count++;                                                                                \
    } while (0)

/* `item` points to each item in turn. The list must not grow meanwhile. */
#define FOR_EACH(item, list) \
    for (__typeof__(*(list).items) *(item) = (list).items; (item) && (item) < (list).items + (list).count; (item)++)

typedef uint32_t slot;
#define NO_SLOT UINT32_MAX

typedef struct expr expr;
typedef struct query query;
typedef LIST(expr *) expr_list;
typedef LIST(slot) slot_list;
typedef LIST(const char *) name_list;

/* ---- Expressions ---- */

/* A test of a node's labels or of an edge's type, such as `:A`, `:A|B` or `:A&!B`. */
typedef struct label_test {
    enum { LABEL_NAMED, LABEL_ANY, LABEL_NOT, LABEL_AND, LABEL_OR } kind;
    uint32_t place;
    const char *name;
    LIST(struct label_test *) parts;
} label_test;

/* The comments name the operands, in order. */
typedef enum expr_kind {
    EXPR_CONSTANT,
    EXPR_PARAMETER,
    EXPR_VARIABLE,
    EXPR_PROPERTY,   /* owner */
    EXPR_HAS_LABELS, /* node or edge */
    EXPR_LIST,       /* the items */
    EXPR_MAP,        /* the value of each of `keys` */
    EXPR_PROJECTION, /* owner, a map of the listed members. With `has_all`, the owner's properties come too */
    EXPR_AND,        /* two or more */
    EXPR_OR,
    EXPR_NOT,
    EXPR_IS_NULL,
    EXPR_COMPARE,       /* left, right */
    EXPR_CALL,          /* the arguments of a function or an operator */
    EXPR_AGGREGATE,     /* the arguments; none for count(*). The binder replaces each with a variable */
    EXPR_CASE,          /* with `has_subject` the subject; a WHEN and a THEN for each branch; the ELSE */
    EXPR_COMPREHENSION, /* list, condition, result */
    EXPR_QUANTIFIER,    /* list, condition */
    EXPR_REDUCE,        /* list, first total, next total */
    EXPR_PATH,          /* first node, and then an edge or a list of edges for each hop of the pattern */
    EXPR_SUBQUERY       /* bound: the outer variables that it uses */
} expr_kind;

typedef enum compare_kind { EQUAL, NOT_EQUAL, LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL } compare_kind;
typedef enum quantifier_kind { FOR_ALL, FOR_ANY, FOR_NONE, FOR_SINGLE } quantifier_kind;
typedef enum subquery_kind { SUBQUERY_EXISTS, SUBQUERY_COUNT, SUBQUERY_COLLECT } subquery_kind;

struct expr {
    expr_kind kind;
    uint32_t place; /* a byte offset in the text, as every `place` is */
    uint32_t depth;
    slot slot;           /* bound: of a variable, or of a loop's variable. A parameter's position among them */
    type_set types;      /* bound: those that it may have */
    type_set item_types; /* bound: those that its items may have, if it is a list */
    expr_list operands;
    slot_list captured; /* planned: the slots that a loop uses from outside it */

    /* Of a parameter, variable, property, function or loop variable. Of a subquery, its text. */
    const char *name;
    union {
        gb_value constant;
        bool is_local; /* bound: the variable is a loop's */

        /* The executor's: the last two handles that the property's name was found to have, each plus 1. They hold
         * for as long as the plan does. */
        _Atomic uint64_t handles;
        const label_test *labels;
        name_list keys;
        bool has_all;
        bool has_subject;
        compare_kind compare;
        quantifier_kind quantifier;
        struct {
            const function *callee; /* bound, unless it is an operator */
            const aggregate *aggregator;
            bool is_distinct;
            bool has_star;
        };
        struct {
            const char *total_name;
            slot total_slot;
        };
        struct {
            query *query;
            struct plan *plan;
            subquery_kind subquery;
            bool is_bare_pattern; /* a pattern that stands as a condition */
        };
    };
};

/* ---- Patterns ---- */

typedef struct element {
    const char *name; /* or NULL */
    uint32_t place;
    const label_test *labels; /* each of these three may be NULL */
    expr *properties;
    expr *where;
    slot slot;   /* bound */
    bool is_new; /* bound: this is where its variable gets its value */
} element;

typedef enum arrow { POINTS_RIGHT, POINTS_LEFT, POINTS_EITHER_WAY } arrow;

static inline arrow reverse_arrow(arrow way) {
    return way == POINTS_EITHER_WAY ? way : way == POINTS_LEFT ? POINTS_RIGHT : POINTS_LEFT;
}

#define UNLIMITED_HOPS UINT32_MAX

typedef struct hop {
    element edge;
    element node; /* on the edge's right */
    arrow arrow;
    bool is_repeated; /* it has a `*`, and so its variable holds a list */
    uint32_t min_hops;
    uint32_t max_hops;
    expr *cost; /* of each edge of a cheapest path; or NULL */

    /* Bound, if it is repeated: what each edge, and each node between two of them, must meet. The conditions find
     * those in the two slots. */
    expr_list edge_conditions;
    expr_list node_conditions;
    slot each_edge;
    slot each_node;
} hop;

typedef enum path_selector { EVERY_PATH, ONE_SHORTEST, ALL_SHORTEST, ONE_CHEAPEST } path_selector;

typedef struct pattern {
    const char *name; /* or NULL */
    uint32_t place;
    path_selector selector;
    element first;
    LIST(hop) hops;
    slot slot;  /* bound, if it has a name */
    expr *path; /* bound, if it has a name */
} pattern;

typedef LIST(pattern) pattern_list;

/* ---- Clauses ---- */

typedef struct assignment {
    slot slot;
    expr *value;
} assignment;
typedef LIST(assignment) assignment_list;

/* An item of WITH, RETURN or YIELD. */
typedef struct item {
    expr *value;
    const char *name;
    bool has_alias;
    slot slot; /* bound */
} item;
typedef LIST(item) item_list;

typedef struct sort_key {
    expr *value;
    bool is_descending;
} sort_key;
typedef LIST(sort_key) sort_key_list;

typedef struct projection {
    bool is_distinct;
    bool has_star;
    item_list items;
    sort_key_list order;
    expr *skip;
    expr *limit;

    /* Bound, if any item aggregates: the grouping keys and the aggregates. The items then use only their slots. */
    assignment_list keys;
    assignment_list aggregates;
} projection;

/* An item of SET or REMOVE. */
typedef struct update {
    enum { SET_PROPERTY, REPLACE_PROPERTIES, ADD_PROPERTIES, ADD_LABELS, REMOVE_LABELS } kind;
    expr *target;
    expr *key; /* for SET_PROPERTY */
    expr *value;
    name_list labels;
} update;
typedef LIST(update) update_list;

typedef enum clause_kind {
    CLAUSE_MATCH,
    CLAUSE_UNWIND,
    CLAUSE_WITH,
    CLAUSE_RETURN,
    CLAUSE_PROCEDURE,
    CLAUSE_SUBQUERY,
    CLAUSE_CREATE, /* from here on, they write */
    CLAUSE_MERGE,
    CLAUSE_SET,
    CLAUSE_DELETE,
    CLAUSE_FOREACH
} clause_kind;

typedef struct clause {
    clause_kind kind;
    uint32_t place;
    bool is_optional;
    bool is_detaching;
    bool has_arguments; /* a CALL has its parentheses */
    bool imports_all;   /* CALL (*) {...} */
    bool is_implied;    /* it was not written: its `*` may follow YIELD, and keeps the order of the columns */
    bool writes;        /* bound */

    pattern_list patterns;
    expr *where;
    expr_list conditions;  /* bound: all that a match must meet, from its patterns and its WHERE */
    projection projection; /* of WITH or RETURN; the items are also those of a YIELD */
    expr_list operands;    /* what is unwound, iterated, deleted, imported, or passed to a procedure */
    const char *name;      /* of the variable of UNWIND or FOREACH, or of a procedure */
    slot slot;             /* bound: that variable's */
    update_list updates;   /* of SET and REMOVE, or ON MATCH */
    update_list on_create;
    query *body;                       /* of CALL {} or FOREACH */
    const struct procedure *procedure; /* bound */
    slot_list outputs;                 /* bound: the slot of each output of the procedure, or NO_SLOT */
} clause;

typedef LIST(clause *) clause_list;

struct query {
    LIST(clause_list) branches; /* of a UNION, or just one */
    bool is_distinct;
    bool writes;       /* bound */
    item_list columns; /* bound: what it returns, as variables */
    slot_list imports; /* bound: the outer variables that it uses */
};

/* CREATE or DROP of an index or a constraint. */
typedef struct schema_command {
    bool drops;
    bool is_constraint;
    bool is_lenient;  /* IF EXISTS, or IF NOT EXISTS */
    const char *name; /* or NULL */
    const char *label;
    name_list properties;
    uint32_t flags; /* as gb_db_create_index() takes them */
} schema_command;

typedef struct statement {
    enum { RUN_IT, EXPLAIN_IT, PROFILE_IT } mode;
    query *query; /* one of these two is NULL */
    schema_command *command;
    name_list parameters;
    uint32_t slot_count; /* bound */
    item_list variables; /* bound: the name and slot of each, for drawing plans */
} statement;

/* ---- Making and inspecting expressions ---- */

gb_status expr_new(arena *memory, expr_kind kind, uint32_t place, expr **made);
gb_status expr_add_operand(arena *memory, expr *parent, expr *child); /* refuses to nest too deeply */

/* `right` may be NULL. */
gb_status expr_of(arena *memory, expr_kind kind, uint32_t place, expr *left, expr *right, expr **made);
gb_status expr_constant(arena *memory, gb_value value, uint32_t place, expr **made);
gb_status expr_variable(arena *memory, const char *name, slot variable, uint32_t place, expr **made);

static inline expr *operand(const expr *parent, uint32_t position) { return parent->operands.items[position]; }

static inline bool expr_is_loop(const expr *any) {
    return any->kind == EXPR_COMPREHENSION || any->kind == EXPR_QUANTIFIER || any->kind == EXPR_REDUCE;
}
static inline bool expr_is_slot(const expr *any, slot variable) {
    return any->kind == EXPR_VARIABLE && any->slot == variable;
}

gb_status fail_too_deep(uint32_t place);

/* The rest are for bound expressions. */

bool expr_same(const expr *a, const expr *b);
bool expr_contains(const expr *whole, expr_kind kind);
bool expr_is_volatile(const expr *whole);

/* Appends the slots that it reads and does not itself define. One may be appended several times. */
gb_status expr_list_slots(arena *memory, const expr *whole, slot_list *slots);
bool expr_uses(const expr *whole, slot variable);

bool slot_list_has(slot_list slots, slot wanted);

/* Whether something with exactly one label or type, `name`, passes. With NULL it has none. */
bool label_test_passes(const label_test *test, const char *name);

/* The first `|`, `!` or `%` in the test. NULL if it only lists names, as what writes labels requires. */
const label_test *label_test_find_operator(const label_test *test);
gb_status label_test_list_names(arena *memory, const label_test *test, name_list *names);

/* If the test is `:A` or `:A|B|...`, the number of names; otherwise 0. */
uint32_t label_test_choices(const label_test *test);
static inline const char *label_test_choice(const label_test *test, uint32_t position) {
    return test->kind == LABEL_NAMED ? test->name : test->parts.items[position]->name;
}

#endif

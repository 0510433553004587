/* Cypher. docs/cypher.md describes the language.
 *
 *     gb_result *result;
 *     if (gb_cypher(db, "MATCH (p:Person) RETURN p.name", &result) == GB_OK)
 *         while (gb_result_step(result))
 *             puts(gb_result_value(result, 0).text);
 *     gb_result_free(result);
 *
 * A statement is atomic: one that fails changes nothing, and the transaction that it ran in goes on. It reads one
 * snapshot, even at read committed. It runs to its end before its first row is read, so a result depends on no
 * transaction. One thread at a time uses a gb_query or a gb_result. Either may be freed after its database has been
 * closed, and a result can still be read then.
 *
 * GB_INVALID: the statement is wrong, or met a value that it cannot use. GB_DUPLICATE and GB_CONSTRAINT: it would
 * break a constraint. GB_NOT_FOUND: it used a node or edge that it had deleted. GB_NO_MEMORY: it needs more than
 * the budget leaves for queries. gb_query_error() tells more. */
#ifndef GABBRO_QUERY_H
#define GABBRO_QUERY_H

#include <gabbro/arrow.h>
#include <gabbro/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

#define GB_MAX_QUERY_BYTES (UINT32_C(1) << 20)
#define GB_MAX_QUERY_DEPTH 500 /* of expressions and subqueries within one another */
#define GB_MAX_QUERY_PARAMETERS 10000
#define GB_MAX_QUERY_VARIABLES 20000 /* in scope at once */
#define GB_MAX_QUERY_STEPS 1000      /* that a row passes through without a pause: about one a clause or a hop */

typedef struct gb_query gb_query;
typedef struct gb_result gb_result;

/* Prepares and runs one statement that has no parameters, as a transaction of its own. */
gb_status gb_cypher(gb_db *db, const char *text, gb_result **result);

/* ---- Prepared statements ---- */

/* `text` is one statement in UTF-8, with or without a final semicolon. The database caches plans by their text, so
 * preparing a statement again is cheap. */
gb_status gb_query_prepare(gb_db *db, const char *text, gb_query **prepared);
void gb_query_free(gb_query *prepared); /* NULL is ignored */

/* The parameters that the statement uses, without their `$`. NULL after the last. */
const char *gb_query_parameter(const gb_query *prepared, uint32_t position);

/* Copies the value, which stays bound until it is replaced. A map's pairs may be in any order. Binding a name that
 * the statement does not use is no error. */
gb_status gb_query_bind(gb_query *prepared, const char *name, gb_value value);

/* Whether the statement can change the graph or the schema. */
bool gb_query_writes(const gb_query *prepared);

/* Runs the statement in `tx`, where it sees the transaction's writes, and they see its. With NULL, it is a
 * transaction of its own at snapshot isolation, which is retried on conflicts and is on disk when this returns. A
 * statement that changes the schema takes only NULL. `result` may be NULL; after a failure, `*result` is NULL. */
gb_status gb_query_run(gb_query *prepared, gb_txn *tx, gb_result **result);

/* Makes the run that is in progress fail soon with GB_CANCELLED; between runs it does nothing. Any thread, or a
 * signal handler, may call this. */
void gb_query_cancel(gb_query *prepared);

/* Each later run fails with GB_CANCELLED once it has taken this long. 0, the default, is no limit. */
void gb_query_set_timeout(gb_query *prepared, uint64_t timeout_ms);

/* Optimisations, which never change which rows a statement may give. */
enum gb_optimisations {
    GB_OPTIMISE_ORDER = 1 << 0,      /* match patterns in the cheapest order, not as written */
    GB_OPTIMISE_INDEXES = 1 << 1,    /* find nodes by key and index */
    GB_OPTIMISE_FILTERS = 1 << 2,    /* test each condition as early as it can be */
    GB_OPTIMISE_HASH_JOINS = 1 << 3, /* join on equal values, and close cycles, through hash tables */
    GB_OPTIMISE_COLUMNS = 1 << 4,    /* read properties from adjacency lists, and use the lists' order */
    GB_OPTIMISE_TOP = 1 << 5,        /* keep only the rows within a LIMIT, and read the other properties after it */
    GB_OPTIMISE_COUNTS = 1 << 6,     /* count by degrees and stored counts */
    GB_OPTIMISE_REACH = 1 << 7,      /* where only a path's end matters, visit each node once */
    GB_OPTIMISE_BATCHES = 1 << 8,    /* run a subquery once for many rows */
    GB_OPTIMISE_THREADS = 1 << 9,    /* share a large read in a read-only transaction among the cores */
    GB_OPTIMISE_CENSUS = 1 << 10     /* count a pattern over the whole graph by products of sparse matrices */
};

/* Turns off the given optimisations for later runs, and turns on the others. For tests and comparisons. */
void gb_query_disable(gb_query *prepared, uint32_t optimisations);

/* ---- Errors ---- */

/* Later releases may add members at the end. */
typedef struct gb_query_failure {
    const char *type;     /* as openCypher names it, such as "SyntaxError"; "Conflict" calls for a retry */
    const char *detail;   /* such as "UndefinedVariable"; or "" */
    uint32_t offset;      /* in bytes, of the place in the statement; or GB_NONE */
    bool at_compile_time; /* it was found before the statement began to run */
} gb_query_failure;

/* More about a failure of one of the calls above, under the rules of gb_status_message(). That message names the
 * line and column, and shows the line with a mark under the place. */
const gb_query_failure *gb_query_error(gb_status status);

/* ---- Results. Given NULL, or a column or position out of range, these return 0, NULL, false or null. ---- */

void gb_result_free(gb_result *result); /* NULL is ignored */

uint32_t gb_result_column_count(const gb_result *result);
const char *gb_result_column_name(const gb_result *result, uint32_t position);
uint64_t gb_result_row_count(const gb_result *result);

/* Moves to the next row, which at first is the first. False at the end. */
bool gb_result_step(gb_result *result);

/* A value of the current row. It lives until the result is freed, and its text ends in a NUL. A DATETIME may be a
 * GB_DATETIME or a GB_TIMESTAMP. */
gb_value gb_result_value(const gb_result *result, uint32_t position);

/* Moves past the next batch of rows, and returns how many it has: 0 at the end. gb_result_column() then gives that
 * many values of a column, as an array that lives until the result is freed. */
uint32_t gb_result_next_batch(gb_result *result);
const gb_value *gb_result_column(const gb_result *result, uint32_t position);

enum gb_arrow_flags {
    GB_ARROW_PORTABLE = 1 << 30 /* use no intervals and no fixed offsets, which some readers lack: text and UTC */
};

/* Gives all the rows, whatever the current row, as a stream of Arrow batches. docs/api.md lists the columns' types.
 * The caller releases the stream, and each schema and batch that it gives, in any order and on any thread, before
 * or after it frees the result. The batches are outside the memory budget. A large result is converted on several
 * cores. After a failure, the stream is released.
 */
gb_status gb_result_to_arrow(gb_result *result, uint32_t flags, struct ArrowArrayStream *stream);

/* Draws the first 1,000 nodes and 3,000 edges that occur in the result as one HTML page, which fetches nothing.
 * `caption`, which may be NULL, is shown above the drawing. Free `*html` with free(). If the result has more than
 * that, or nothing to draw, `*note` is a static sentence that says so, and otherwise NULL. `note` may be NULL. */
gb_status gb_result_draw(const gb_result *result, const char *caption, char **html, const char **note);

/* Of a node or an edge that occurs anywhere in the result, as it was when the statement ended: what id() gives; a
 * list of the node's labels, or of the edge's one type; and a map of its properties. The ends of such an edge
 * have ids too. */
gb_value gb_result_id(const gb_result *result, gb_value entity);
gb_value gb_result_labels(const gb_result *result, gb_value entity);
gb_value gb_result_properties(const gb_result *result, gb_value entity);

typedef enum gb_change {
    GB_NODES_CREATED = 0,
    GB_NODES_DELETED = 1, /* cascades included */
    GB_EDGES_CREATED = 2,
    GB_EDGES_DELETED = 3,  /* those that the statement named or detached; not those of nodes that cascaded */
    GB_PROPERTIES_SET = 4, /* or removed */
    GB_LABELS_ADDED = 5,
    GB_LABELS_REMOVED = 6,
    GB_INDEXES_ADDED = 7, /* or constraints */
    GB_INDEXES_REMOVED = 8
} gb_change;

uint64_t gb_result_changes(const gb_result *result, gb_change change);

/* Such as for a label or a property that the database does not have. NULL after the last. */
const char *gb_result_warning(const gb_result *result, uint32_t position);

/* The plan of an EXPLAIN or PROFILE statement, drawn as lines of text; otherwise NULL. */
const char *gb_result_plan(const gb_result *result);

#ifdef __cplusplus
}
#endif

#endif

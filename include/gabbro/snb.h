/* The operations of the LDBC Social Network Benchmark, on a database with the SNB schema.
 *
 *     gb_snb_result *result;
 *     gb_snb_result_create(&result);
 *     const gb_value parameters[] = {gb_int(person_id), gb_text("Jun")};
 *     if (gb_snb_run(db, GB_SNB_IC1, parameters, 2, result) == GB_OK)
 *         for (size_t i = 0; i < gb_snb_result_count(result); i++)
 *             puts(gb_snb_result_row(result, i)[1].text);
 *     gb_snb_result_free(result);
 *
 * Parameters and result columns have the names, order and types of the specification; docs/snb.md lists them. The
 * schema holds precomputed values that only the SNB updates maintain, so change an SNB graph only through those. */
#ifndef GABBRO_SNB_H
#define GABBRO_SNB_H

#include <gabbro/txn.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values count up from 0 without gaps. Later releases add new operations at the end. */
/* clang-format off */
typedef enum gb_snb_op {
    GB_SNB_IC1, GB_SNB_IC2, GB_SNB_IC3, GB_SNB_IC4, GB_SNB_IC5, GB_SNB_IC6, GB_SNB_IC7, GB_SNB_IC8, GB_SNB_IC9,
    GB_SNB_IC10, GB_SNB_IC11, GB_SNB_IC12, GB_SNB_IC13, GB_SNB_IC14V1, GB_SNB_IC14V2,
    GB_SNB_IS1, GB_SNB_IS2, GB_SNB_IS3, GB_SNB_IS4, GB_SNB_IS5, GB_SNB_IS6, GB_SNB_IS7,
    GB_SNB_INS1, GB_SNB_INS2, GB_SNB_INS3, GB_SNB_INS4, GB_SNB_INS5, GB_SNB_INS6, GB_SNB_INS7, GB_SNB_INS8,
    GB_SNB_DEL1, GB_SNB_DEL2, GB_SNB_DEL3, GB_SNB_DEL4, GB_SNB_DEL5, GB_SNB_DEL6, GB_SNB_DEL7, GB_SNB_DEL8,
    GB_SNB_BI1, GB_SNB_BI2, GB_SNB_BI3, GB_SNB_BI4, GB_SNB_BI5, GB_SNB_BI6, GB_SNB_BI7, GB_SNB_BI8, GB_SNB_BI9,
    GB_SNB_BI10, GB_SNB_BI11, GB_SNB_BI12, GB_SNB_BI13, GB_SNB_BI14, GB_SNB_BI15, GB_SNB_BI16, GB_SNB_BI17,
    GB_SNB_BI18, GB_SNB_BI19, GB_SNB_BI20
} gb_snb_op;
/* clang-format on */

enum gb_snb_field_flags {
    GB_SNB_LIST = 1 << 0,      /* a list of the field's type */
    GB_SNB_UNORDERED = 1 << 1, /* a list whose order is not significant */
    GB_SNB_OPTIONAL = 1 << 2,  /* may be null; in a parameter, "" and the id -1 also mean null */
    GB_SNB_PERSON_ID = 1 << 3, /* a result column of ids that the driver passes to the short reads */
    GB_SNB_MESSAGE_ID = 1 << 4
};

/* A parameter or result column. Only the library creates this struct, and later releases may add members to it. */
typedef struct gb_snb_field {
    const char *name;                   /* as in the specification; NULL ends an array of fields */
    const char *key;                    /* its key in the JSON of LDBC's drivers */
    gb_type type;                       /* GB_LIST means a tuple, whose fields are `members` */
    uint32_t flags;                     /* gb_snb_field_flags */
    const struct gb_snb_field *members; /* private: use gb_snb_member() */
} gb_snb_field;

/* ---- Describing operations. Any thread may call these, and what they return is static. An unknown operation or
 * position gives 0 or NULL. ---- */

uint32_t gb_snb_op_count(void);
const char *gb_snb_op_name(gb_snb_op op);  /* "ic1", "ic14v2", "ins3" */
const char *gb_snb_op_title(gb_snb_op op); /* what it does, in a few words */
bool gb_snb_op_writes(gb_snb_op op);

/* Finds an operation by its name, in upper or lower case. GB_NOT_FOUND: no operation has that name. */
gb_status gb_snb_op_find(const char *name, gb_snb_op *op);

uint32_t gb_snb_parameter_count(gb_snb_op op);
uint32_t gb_snb_column_count(gb_snb_op op);
const gb_snb_field *gb_snb_parameter(gb_snb_op op, uint32_t position);
const gb_snb_field *gb_snb_column(gb_snb_op op, uint32_t position);
const gb_snb_field *gb_snb_member(const gb_snb_field *tuple, uint32_t position);

/* ---- Results. Only one thread at a time may use a result. Reusing a result saves allocations. ---- */

typedef struct gb_snb_result gb_snb_result;

gb_status gb_snb_result_create(gb_snb_result **result);
void gb_snb_result_free(gb_snb_result *result); /* NULL is ignored */

/* The number of rows from the latest run. It is 0 if that failed or was an update, or if `result` is NULL. */
size_t gb_snb_result_count(const gb_snb_result *result);

/* Returns a row's gb_snb_column_count() values, or NULL if there is no such row. The values are copies, so they
 * outlive the transaction. They are valid until the result is used for another run, or freed. */
const gb_value *gb_snb_result_row(const gb_snb_result *result, size_t row);

/* ---- Running. `result` may be NULL for an update. A date is accepted for a timestamp, and the reverse.
 *
 * A read that names an unknown id or name gives no rows, except that IC 13 and BI 15 give their row for "no path",
 * which is -1. A BI read in a read-only snapshot uses every core. Deleting something that does not exist succeeds.
 * An update that is refused changes nothing.
 *
 * GB_INVALID: a parameter is missing or has the wrong type, or the schema is not SNB's.
 * GB_MISSING_NODE: an insert names a node that does not exist.
 * GB_DUPLICATE: the node or edge to insert exists already.
 * GB_READ_ONLY: the operation is an update, and the database or the transaction is read-only. ---- */

/* Runs the operation in a transaction of its own, which is retried on conflict. An update is on disk when this
 * returns. Any thread may call it. */
gb_status gb_snb_run(gb_db *db, gb_snb_op op, const gb_value *parameters, size_t count, gb_snb_result *result);

/* Runs the operation in the caller's transaction, at any isolation level, on that transaction's thread. Call it
 * from a function given to gb_txn_run_async() to commit without waiting for the disk. The scratch memory that it
 * allocates is freed when the transaction ends. */
gb_status gb_snb_run_in(gb_txn *txn, gb_snb_op op, const gb_value *parameters, size_t count, gb_snb_result *result);

/* ---- The schema. Any thread may call these. ---- */

/* Creates a copy of the SNB schema, to pass to gb_db_open(). Free it with gb_schema_free(). */
gb_status gb_snb_schema(gb_schema **schema);

/* Whether `schema` is the SNB schema or an extension of it. False for NULL. */
bool gb_snb_is_schema(const gb_schema *schema);

/* Recomputes every precomputed value, and compares it with the one stored in the same snapshot. `report` may be
 * NULL. GB_DAMAGED: a stored value is wrong. GB_INVALID: the schema is not SNB's. */
gb_status gb_snb_check(gb_db *db, gb_problem_fn report, void *context);

#ifdef __cplusplus
}
#endif

#endif

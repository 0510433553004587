/* Opening, writing and comparing the copies of a database that has a log. */
#ifndef TESTS_REPLICA_COPIES_H
#define TESTS_REPLICA_COPIES_H

#include <gabbro/gabbro.h>

#include "tests/support/memory_log.h"
#include "tests/support/support.h"

/* The first is never reached in a test that passes. The second is for a test whose link is down. */
enum { PATIENT_MS = 120000, IMPATIENT_MS = 30 };

/* `name` is that of a folder in the test's own. */
gb_status try_copy(const char *name, const gb_log *log, uint32_t flags, gb_db **db);
gb_db *open_copy(const char *name, const gb_log *log, uint32_t flags);
#define open_writer(name, log) open_copy(name, log, GB_OPEN_CREATE)
#define open_replica(name, log) open_copy(name, log, GB_OPEN_REPLICA)

gb_status try_statement(gb_db *db, const char *text);
#define run_statement(db, ...) assert_ok(try_statement(db, formatted(__VA_ARGS__)))
int64_t number_from(gb_db *db, const char *query); /* the first value of its first row */
#define count_nodes(db) number_from(db, "MATCH (n) RETURN count(n)")

/* Waits for the replica to reach the writer. Then both must store the same keys, and the replica must pass its
 * integrity check, which compares its cache with its storage. */
void assert_same_copy(gb_db *writer, gb_db *replica);

gb_status await_log_failure(gb_db *db, gb_status wanted); /* until gb_db_log_status() is that, which it returns */

#endif

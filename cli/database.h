/* Opening a database as the command line asks. */
#ifndef CLI_DATABASE_H
#define CLI_DATABASE_H

#include <gabbro/db.h>

#include "base/io/files.h"
#include "cli/command.h"

extern const flag database_flags[]; /* the flags of every command that opens a database */

/* The default options, changed as database_flags, --log and --replica ask. */
gb_status database_options(const invocation *call, gb_options *options);

typedef enum database_access {
    ACCESS_READ,  /* works while another process is writing. With --log it is a replica, and so fences no writer */
    ACCESS_WRITE, /* with --log, as the log's writer. Without, a folder that belongs to a log is refused */
    ACCESS_MAINTAIN, /* the same, for work that commits nothing, and so needs no log */
    ACCESS_SCRATCH   /* opens a copy beside the database, which belongs to no log, and which closing removes */
} database_access;

typedef struct database {
    gb_db *db;
    path_name path; /* of the database that is open: the copy, if there is one */
    bool is_scratch;
} database;

gb_status database_open(const invocation *call, const char *path, database_access access, database *opened);

/* Returns `status`, the outcome of the work; or, if that is GB_OK, the outcome of closing. */
gb_status database_close(database *opened, gb_status status);

/* Opens DB for statements that may read or write. A folder that belongs to a log takes no writes without it; so if
 * another process has it, it is opened read-only, and `options` says so. */
gb_status database_open_for_statements(const invocation *call, gb_options *options, gb_db **db);

/* For a command that makes DB with no log, to call before and after. With --log, the first returns GB_DUPLICATE if
 * the log has a database already, and the second puts DB in the log. Without, they do nothing. */
gb_status database_require_empty_log(const invocation *call);
gb_status database_put_in_log(const invocation *call);

/* Makes the copy that ACCESS_SCRATCH opens. The caller removes it with database_remove_scratch(). */
gb_status database_make_scratch(const char *path, const gb_options *options, path_name *scratch);

/* Removes a working folder. If some of it remains, names it on standard error. */
void database_remove_scratch(const char *folder);

#endif

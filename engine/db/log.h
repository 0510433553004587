/* What opening and closing a database need of its log. replica/ provides it, so the engine knows nothing of Kafka.
 */
#ifndef ENGINE_DB_LOG_H
#define ENGINE_DB_LOG_H

#include "engine/graph/db.h"

/* The start of the struct that gb_log_create() makes. */
struct gb_log {
    /* Sets `db->log`, even if it then fails, and applies the commits that the folder lacks. */
    gb_status (*join)(const gb_log *log, gb_db *db, bool is_replica);
};

/* The start of the struct that ties an open database to its log. */
typedef struct db_log db_log;
struct db_log {
    gb_status (*take_role)(db_log *log); /* starts following, or becomes the writer. The database has a schema */

    /* Between these two, a replica has no transaction of its own open. Pausing twice is harmless. */
    void (*pause)(db_log *log);
    void (*resume)(db_log *log);

    uint64_t (*lag)(db_log *log, gb_counter counter);
    void (*close)(db_log *log); /* after the store has closed */
};

#endif

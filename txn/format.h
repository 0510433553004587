/* The file FORMAT, which says that a folder is a database, and of which format version. It is read before RocksDB
 * is given the folder, so one that is foreign or from a later release is left untouched. */
#ifndef TXN_FORMAT_H
#define TXN_FORMAT_H

#include <stdbool.h>

#include "base/status.h"

/* Accepts a database of this format. With `may_create` it also accepts, and marks, a folder that is missing, empty,
 * or left by a creation that did not finish; `*is_new` then says so. */
gb_status format_admit(const char *folder, bool may_create, bool *is_new);

gb_status format_write(const char *folder);

#endif

/* Reading a whole file as memory. The system pages it in and out, so it may be larger than memory. */
#ifndef BASE_IO_MAPPED_H
#define BASE_IO_MAPPED_H

#include "base/bytes.h"
#include "base/status.h"

typedef gb_status (*mapped_fn)(void *context, slice content);

/* Calls `use` with the content of an open file, for reading from start to end, and returns its status. `path` names
 * the file in messages. */
gb_status file_use_mapped(int descriptor, const char *path, mapped_fn use, void *context);

#endif

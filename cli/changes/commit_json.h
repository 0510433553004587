/* A commit as the line of JSON that docs/changes.md describes. */
#ifndef CLI_CHANGES_COMMIT_JSON_H
#define CLI_CHANGES_COMMIT_JSON_H

#include "base/buffer.h"
#include "replica/watch.h"

/* Takes all the text out of `pending`. */
typedef gb_status (*text_drain_fn)(buffer *pending);

/* Composes the line in `pending`, and drains that whenever it is full enough, and at the end. */
gb_status commit_write_json(const watched_commit *commit, buffer *pending, text_drain_fn drain);

#endif

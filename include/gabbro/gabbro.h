/* Gabbro, an embedded transactional property-graph store. Include this header; link with -lgabbro.
 *
 * Read in this order: status.h (errors), value.h, schema.h, db.h, txn.h, graph.h, named.h, alter.h, traverse.h.
 * For Cypher, db.h and query.h are enough; procedure.h extends it.
 * For data in bulk, see import.h and export.h; derive.h extends an import.
 * For replicas and failover, see log.h.
 * The LDBC Social Network Benchmark's operations are apart, in snb.h.
 *
 * Caveats:
 * - One process at a time writes a database. Others may open it with GB_OPEN_READ_ONLY.
 * - A gb_db serves any number of threads. A gb_txn, with its cursors, serves one thread at a time.
 * - Writers are optimistic: any commit may return GB_CONFLICT. gb_txn_run() retries for you.
 * - Reads hand out views, not copies. They live until their transaction ends, and are never written to.
 * - A declared edge type refuses a second edge between the same ends, unless it is GB_PARALLEL.
 * - A handle does not survive fork(2).
 * - Each family of flags has bits of its own, so one given to the wrong call is refused.
 * - A struct that starts with `size` may grow in later releases. Every other one is fixed for good.
 */
#ifndef GABBRO_GABBRO_H
#define GABBRO_GABBRO_H

#include <gabbro/alter.h>
#include <gabbro/db.h>
#include <gabbro/derive.h>
#include <gabbro/export.h>
#include <gabbro/graph.h>
#include <gabbro/import.h>
#include <gabbro/log.h>
#include <gabbro/named.h>
#include <gabbro/procedure.h>
#include <gabbro/query.h>
#include <gabbro/schema.h>
#include <gabbro/status.h>
#include <gabbro/traverse.h>
#include <gabbro/txn.h>
#include <gabbro/value.h>
#include <gabbro/version.h>

#endif

/* Choosing how to find a pattern's node without following an edge: by a scan, or by a seek that a condition allows.
 */
#ifndef QUERY_PLAN_SOURCES_H
#define QUERY_PLAN_SOURCES_H

#include "query/plan/builder.h"

/* A condition, seen as a restriction on one node. */
typedef struct restriction {
    enum { ON_PROPERTY, ON_NODE, ON_ID } subject;
    enum { IS_VALUE, IS_IN_LIST, IS_AT_LEAST, IS_AT_MOST, HAS_PREFIX } relation;
    const char *property;
    expr *value; /* it does not use the node */
    const expr *condition;
} restriction;
typedef LIST(restriction) restriction_list;

bool as_restriction(const expr *condition, slot node, restriction *found);

typedef struct access_path {
    source_list sources;
    const label_test *implied; /* a test that all the nodes found pass; or NULL */
    double rows;               /* for each input row */
    double cost;               /* likewise */
    double setup_cost;
    bool gives_one; /* at most, for each input row */
} access_path;

/* `usable` are the restrictions whose values are known by then, and `labels` the tests of the form `:A|B` that the
 * node must pass. `lookups` estimates how often it will be looked for. */
gb_status choose_access(const builder *out, label_test_list labels, restriction_list usable, double lookups,
                        access_path *best);

/* Whether every node that is found meets that condition, so that it need not be tested. */
bool access_settles(const access_path *chosen, const expr *condition);

/* Whether the seek uses that condition, so that its estimate includes it. */
bool access_uses(const access_path *chosen, const expr *condition);

#endif

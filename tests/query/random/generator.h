/* Random graphs and random queries over them. Each query has exactly one right answer, up to the order of its rows.
 *
 * Nodes have the labels A, B and C, a unique `id`, a small integer `x`, a string `s`, and perhaps `y`. Edges have
 * the types R, S, T and U, a unique `k`, and a small integer `w`. */
#ifndef TESTS_QUERY_RANDOM_GENERATOR_H
#define TESTS_QUERY_RANDOM_GENERATOR_H

#include <gabbro/schema.h>

#include "base/buffer.h"
#include "base/random.h"

/* It has keys, an index, links, an undirected type, parallel edges, and ordered lists with carried columns. */
gb_schema *declared_schema(void);

/* One CREATE statement. For an open database, nodes have any number of labels, and `y` is of any type. */
void random_graph(rng *random, bool is_declared, uint32_t node_count, buffer *out);

void random_read(rng *random, buffer *out);
void random_count(rng *random, buffer *out); /* of a pattern with conditions only on its shape */
void random_write(rng *random, buffer *out); /* for an open database */

#endif

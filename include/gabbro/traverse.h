/* Searches over one edge type. */
#ifndef GABBRO_TRAVERSE_H
#define GABBRO_TRAVERSE_H

#include <gabbro/graph.h>

#endif

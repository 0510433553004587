/* Copying the edges that a census needs out of their adjacency lists, into relations. Each is read once. */
#ifndef QUERY_RUN_CENSUS_EDGE_SETS_H
#define QUERY_RUN_CENSUS_EDGE_SETS_H

#include "query/run/census/relation.h"

enum { MAX_CENSUS_TYPES = 64 };

/* The edges of some types between two tables. */
typedef struct edge_set {
    uint64_t types;     /* a bit for each of the reader's */
    gb_label tables[2]; /* the edges point from the first to the second, unless they may point either way */
    bool points_either_way;
    bool is_distinct; /* parallel edges count as one */
} edge_set;

typedef struct edge_reader {
    execution *run;
    store *memory;
    uint32_t table_count;
    uint32_t *table_sizes; /* a bound on the numbers of each table's nodes */
    gb_edge_type types[MAX_CENSUS_TYPES];
    uint32_t type_count;
    struct known_set *known;
} edge_reader;

gb_status edge_reader_start(edge_reader *reader, execution *run, store *memory);

/* Sets `types` to those that pass the test, which may be NULL, and that join the set's tables. */
gb_status edge_set_choose_types(edge_reader *reader, const label_test *test, edge_set *edges);

gb_status edge_set_read(edge_reader *reader, edge_set edges, relation **pairs);

/* As relation_loops(), for a set whose tables are the same. */
gb_status edge_set_read_loops(edge_reader *reader, edge_set edges, const ways **loops);

#endif

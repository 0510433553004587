/* Reading the labels and properties of nodes and edges, a column at a time. */
#ifndef QUERY_RUN_ENTITIES_H
#define QUERY_RUN_ENTITIES_H

#include "query/run/run.h"

/* What a label test gives for the nodes of one table. */
typedef enum verdict { NONE_PASS, ALL_PASS, EACH_DIFFERS } verdict;
verdict table_verdict(const execution *run, const label_test *test, gb_label table);

/* The label of that name, or GB_NONE. A serializable commit then depends on its staying unused. */
gb_label find_label(execution *run, const char *name);

bool node_passes(execution *run, const label_test *test, gb_node node);

/* Keeps all of the rows or none, if their owners are nodes of one table, and that decides the test. */
bool select_by_table(const execution *run, const label_test *test, column owners, selection *rows);

/* These fill `out`, a new column. */
gb_status test_labels(execution *run, const expr *test, column owners, selection rows, column out);
gb_status read_property(execution *run, const expr *property, column owners, selection rows, column out);

#endif

/* A small schema that has every kind of edge, and helpers to build graphs in it. */
#ifndef TESTS_ENGINE_TOWN_H
#define TESTS_ENGINE_TOWN_H

#include <gabbro/gabbro.h>

#include "tests/support/support.h"

enum { PERSON, NOTE, TOPIC, TOWN_LABELS };

/* Every label starts with these: a key, and a required int that lists carry. */
#define ID(label) GB_NODE_PROPERTY(label, 0)
#define RANK(label) GB_NODE_PROPERTY(label, 1)
#define NAME GB_NODE_PROPERTY(PERSON, 2)  /* optional, indexed text */
#define BADGE GB_NODE_PROPERTY(PERSON, 3) /* optional, unique int */

enum {
    KNOWS,      /* Person -- Person; inline weight, by which it is ordered; carries rank; optional remark */
    WROTE,      /* Person -> Note; the note's required link; cascades; carries rank (its order) and REPLIES_TO */
    REPLIES_TO, /* Note -> Note; a link; cascades backward; an alternative of ANSWERS */
    ANSWERS,    /* Note -> Person; a link with the same name, and with an inline weight and a remark */
    LIKES,      /* Person -> Note; inline weight; the person's list carries the note's WROTE link */
    ABOUT,      /* Note -> Topic; inline weight; not stored at the topic */
    LIVES_IN,   /* Person -> Topic; a link, not stored at the topic, from which it cascades */
    MARRIED,    /* Person -- Person; at most one */
    CURATES,    /* Person -> Topic; one to one; cascades forward */
    TOWN_EDGE_TYPES
};

#define WEIGHT(type) GB_EDGE_PROPERTY(type, 0)
#define REMARK(type) GB_EDGE_PROPERTY(type, 1)

extern const uint32_t isolation_levels[3];

gb_schema *town_schema(void);

/* At scratch_path("db"), creating it if need be. */
gb_db *town_open(void);
gb_db *town_open_with(uint32_t flags, uint64_t cache_bytes);

/* Checks the database and closes it. */
void town_close(gb_db *db);

gb_txn *begin(gb_db *db, uint32_t flags);
gb_node add_node(gb_txn *txn, gb_label label, int64_t id);                 /* whose rank is its id */
gb_node add_note(gb_txn *txn, int64_t id, gb_node author, gb_node parent); /* `parent` may be GB_NO_NODE */
gb_status try_edge(gb_txn *txn, gb_edge_type type, gb_node from, gb_node to, int64_t weight);
void add_edge(gb_txn *txn, gb_edge_type type, gb_node from, gb_node to);

/* Each in a transaction of its own. */
gb_node committed_node(gb_db *db, gb_label label, int64_t id);
uint64_t node_count(gb_db *db, gb_label label);
uint64_t edge_count(gb_db *db, gb_edge_type type);

/* The ids, in order, as "1 5 7". */
const char *ids_of_edges(gb_txn *txn, gb_edges edges);
const char *ids_of_cursor(gb_txn *txn, gb_cursor *cursor);
const char *ids_of_label(gb_txn *txn, gb_label label);
const char *ids_between(gb_txn *txn, gb_property property, gb_value low, gb_value high);

#endif

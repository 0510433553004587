/* A database as a folder: opening, copying, growing its schema, and its memory. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/io/files.h"
#include "tests/engine/town.h"

static gb_status try_open(const char *name, uint32_t flags, const gb_schema *schema, gb_db **db) {
    gb_options options = gb_options_default();
    options.flags = flags;
    options.schema = schema;
    return gb_db_open(scratch_path(name), &options, db);
}

Test(db, what_is_not_a_database_is_refused_and_left_alone) {
    gb_schema *const schema = town_schema();
    gb_db *db;
    assert_fails(try_open("missing", 0, NULL, &db), GB_NOT_FOUND, "no database at");
    cr_assert_eq(path_kind_of(scratch_path("missing")), PATH_MISSING);
    scratch_file("photos/cat.jpg", "a cat");
    assert_fails(try_open("photos", 0, schema, &db), GB_INVALID, "not a Gabbro database");
    assert_fails(try_open("photos/cat.jpg", 0, schema, &db), GB_INVALID, "is a file");
    cr_assert_eq(folder_bytes(scratch_path("photos")), 5);
    gb_schema_free(schema);
}

Test(db, an_unknown_format_is_refused_by_its_number) {
    town_close(town_open());
    cr_assert_str_eq(file_content(scratch_path("db/FORMAT")), "Gabbro format 2\n");
    scratch_file("db/FORMAT", "Gabbro format 7\n");
    gb_db *db;
    assert_fails(try_open("db", 0, NULL, &db), GB_UNSUPPORTED, "format version 7");
    assert_contains(assert_exit(run_gabbro("stats %s", scratch_path("db")), 3).err, "format version 7");
}

Test(db, one_that_has_lost_a_file_is_not_made_anew) {
    town_close(town_open());
    gb_schema *const schema = town_schema();
    gb_db *db;
    assert_fails(try_open("db", GB_OPEN_NEW, schema, &db), GB_DUPLICATE, "already");
    unlink(scratch_path("db/CURRENT"));
    assert_fails(try_open("db", 0, schema, &db), GB_DAMAGED, "CURRENT is missing");
    gb_schema_free(schema);
}

Test(db, files_are_created_under_the_umask) {
    umask(077);
    gb_db *const db = town_open();
    committed_node(db, PERSON, 1);
    assert_ok(gb_db_backup(db, scratch_path("copy")));
    town_close(db);
    cr_assert_str_eq(
        assert_exit(run_shell("find %s %s -perm /077", scratch_path("db"), scratch_path("copy")), 0).out, "");
}

static void assert_holds_people(const char *name, uint64_t count) {
    gb_db *db;
    assert_ok(try_open(name, 0, NULL, &db));
    cr_assert_eq(node_count(db, PERSON), count);
    committed_node(db, PERSON, -1);
    town_close(db);
}

Test(db, a_reader_and_a_backup_have_all_that_a_live_writer_has_acknowledged) {
    gb_db *const writer = town_open(), *reader;
    committed_node(writer, PERSON, 1);
    assert_ok(gb_db_checkpoint(writer));
    committed_node(writer, PERSON, 2);
    assert_status(try_open("db", 0, NULL, &reader), GB_BUSY);
    assert_ok(try_open("db", GB_OPEN_READ_ONLY, NULL, &reader));
    assert_status(gb_txn_begin(reader, 0, &(gb_txn *){0}), GB_READ_ONLY);
    assert_status(gb_db_compact(reader), GB_READ_ONLY);

    assert_ok(gb_db_backup(reader, scratch_path("by reader")));
    committed_node(writer, PERSON, 3);
    assert_exit(run_gabbro("backup %s %s", scratch_path("db"), scratch_path("new/by-command")), 0);
    assert_ok(gb_db_backup(writer, scratch_path("by writer")));
    assert_fails(gb_db_backup(writer, scratch_path("by reader")), GB_DUPLICATE, "exists already");
    assert_ok(gb_db_compact(writer));
    cr_assert_eq(node_count(reader, PERSON), 2);
    town_close(reader);

    assert_holds_people("by reader", 2);
    assert_holds_people("new/by-command", 3);
    assert_holds_people("by writer", 3);
    cr_assert_eq(node_count(writer, PERSON), 3);
    town_close(writer);
}

Test(db, a_filled_one_takes_a_new_label_edge_type_property_and_index) {
    gb_db *db = town_open();
    const gb_node ann = committed_node(db, PERSON, 1), bob = committed_node(db, PERSON, 2);
    gb_schema *const schema = town_schema();
    gb_label pet;
    gb_edge_type walks;
    gb_property age;
    gb_schema_add_label(schema, "Pet", &pet);
    gb_schema_add_edge_type(schema, "walks", PERSON, pet, GB_ONE_OUT, &walks);
    gb_schema_add_property(schema, PERSON, "age", GB_INT, GB_INDEXED, &age);
    gb_schema_add_index(schema, RANK(PERSON), GB_INDEXED);
    gb_txn *const older = begin(db, 0);
    add_node(older, PERSON, 3);
    assert_ok(gb_db_extend(db, schema));
    assert_fails(gb_txn_commit(older), GB_CONFLICT, "schema changed");

    gb_txn *txn = begin(db, 0);
    gb_node dog;
    assert_ok(gb_node_create(txn, pet, NULL, 0, &dog));
    add_edge(txn, walks, ann, dog);
    assert_ok(gb_node_set(txn, bob, age, gb_int(30)));
    assert_ok(gb_txn_commit(txn));
    town_close(db);

    db = town_open(); /* as an older program would, with the older schema */
    txn = begin(db, GB_TXN_READ_ONLY);
    cr_assert(gb_follow(txn, walks, ann) == dog && gb_value_of(txn, ann, age).type == GB_NULL);
    cr_assert_str_eq(ids_between(txn, age, gb_null(), gb_null()), "2");
    cr_assert_str_eq(ids_between(txn, RANK(PERSON), gb_int(1), gb_int(1)), "1");
    gb_txn_abort(txn);
    town_close(db);
    gb_schema_free(schema);
}

Test(db, a_unique_index_is_refused_until_the_values_are) {
    gb_db *const db = town_open();
    gb_txn *txn = begin(db, 0);
    for (int id = 0; id <= 10000; id++)
        assert_ok(gb_node_set(txn, add_node(txn, PERSON, id), NAME, gb_text(formatted("%d", id % 10000))));
    assert_ok(gb_txn_commit(txn));
    gb_schema *const schema = town_schema();
    gb_schema_add_index(schema, NAME, GB_UNIQUE);
    assert_fails(gb_db_extend(db, schema), GB_DUPLICATE,
                 "Person.name cannot have that index: a Person with name 0");

    txn = begin(db, 0);
    assert_ok(gb_node_delete(txn, gb_node_at(PERSON, 0)));
    assert_ok(gb_txn_commit(txn));
    assert_ok(gb_db_extend(db, schema));
    txn = begin(db, 0);
    cr_assert_str_eq(ids_between(txn, NAME, gb_text("0"), gb_text("0")), "10000");
    assert_status(gb_node_set(txn, gb_node_at(PERSON, 1), NAME, gb_text("2")), GB_DUPLICATE);
    gb_txn_abort(txn);
    town_close(db);
    gb_schema_free(schema);
}

enum { CROWD = 20000 };

static void make_ring(void) {
    gb_db *const db = town_open();
    gb_txn *const txn = begin(db, 0);
    for (int id = 0; id < CROWD; id++)
        add_node(txn, PERSON, id);
    for (uint32_t id = 0; id < CROWD; id++)
        add_edge(txn, KNOWS, gb_node_at(PERSON, id), gb_node_at(PERSON, (id + 1) % CROWD));
    assert_ok(gb_txn_commit(txn));
    assert_ok(gb_db_close(db));
}

/* Returns how many reads went to storage. */
static uint64_t read_people(gb_db *db, int count) {
    const uint64_t misses = gb_db_counter(db, GB_COUNTER_CACHE_MISSES);
    for (int id = 0; id < count; id++) {
        gb_txn *const txn = begin(db, GB_TXN_READ_ONLY);
        const gb_node node = gb_node_at(PERSON, id);
        if (gb_int_of(txn, node, ID(PERSON)) != id || gb_out(txn, KNOWS, node).count != 2)
            cr_assert_fail("person %d reads wrong", id);
        assert_ok(gb_txn_commit(txn));
    }
    return gb_db_counter(db, GB_COUNTER_CACHE_MISSES) - misses;
}

Test(db, a_warm_cache_answers_everything) {
    make_ring();
    gb_db *const db = town_open();
    assert_ok(gb_db_warm(db));
    const uint64_t hits = gb_db_counter(db, GB_COUNTER_CACHE_HITS);
    cr_assert_eq(read_people(db, CROWD), 0);
    cr_assert_eq(gb_db_counter(db, GB_COUNTER_CACHE_HITS), hits + 2 * CROWD);
    town_close(db);
}

static void assert_keys_are_known(gb_db *db, int first, int end) {
    gb_txn *const txn = begin(db, GB_TXN_READ_ONLY);
    for (int id = -100; id < CROWD + 100; id++)
        assert_status(gb_node_find(txn, PERSON, gb_int(id), &(gb_node){0}),
                      id >= first && id < end ? GB_OK : GB_NOT_FOUND);
    gb_txn_abort(txn);
}

Test(db, no_key_is_taken_for_absent_however_much_was_warmed) {
    make_ring();
    for (uint64_t cache_bytes = 1 << 18; cache_bytes <= 1 << 24; cache_bytes <<= 2) {
        gb_db *const db = town_open_with(0, cache_bytes);
        assert_ok(gb_db_warm_nodes(db, PERSON));
        assert_keys_are_known(db, 0, CROWD);
        assert_ok(gb_db_close(db));
    }
    gb_db *const db = town_open();
    gb_txn *const earlier = begin(db, GB_TXN_READ_ONLY), *const txn = begin(db, 0);
    assert_ok(gb_node_delete(txn, gb_node_at(PERSON, 0)));
    add_node(txn, PERSON, CROWD);
    assert_ok(gb_txn_commit(txn));
    assert_ok(gb_db_warm(db));
    assert_ok(gb_node_find(earlier, PERSON, gb_int(0), &(gb_node){0}));
    gb_txn_abort(earlier);
    assert_keys_are_known(db, 1, CROWD + 1);
    town_close(db);
}

Test(db, opening_often_leaves_no_litter) {
    for (int i = 0; i < 3; i++)
        town_close(town_open());
    cr_assert_str_eq(run_shell("ls %s | grep tmp", scratch_path("db")).out, "");
}

Test(db, a_small_cache_keeps_to_its_budget_and_to_what_is_read_now) {
    enum { BUDGET = 1 << 20, FEW = 500 };
    make_ring();
    gb_db *const db = town_open_with(0, BUDGET);
    assert_ok(gb_db_warm(db));
    cr_assert_gt(read_people(db, CROWD), CROWD);
    cr_assert_leq(gb_db_counter(db, GB_COUNTER_CACHE_BYTES), BUDGET);
    read_people(db, FEW);
    cr_assert_eq(read_people(db, FEW), 0);
    town_close(db);
}

Test(db, warming_each_range_in_turn_reads_a_graph_larger_than_the_cache_with_no_miss) {
    enum { BUDGET = 1 << 20, BATCH = 100 };
    make_ring();
    gb_db *const db = town_open_with(0, BUDGET);
    for (uint32_t first = 0; first < CROWD; first += BATCH) {
        assert_ok(gb_db_warm_node_range(db, PERSON, first, first + BATCH));
        assert_ok(gb_db_warm_edge_range(db, KNOWS, GB_OUT, first, first + BATCH));
        const uint64_t misses = gb_db_counter(db, GB_COUNTER_CACHE_MISSES);
        gb_txn *const txn = begin(db, GB_TXN_READ_ONLY);
        for (uint32_t id = first; id < first + BATCH && id < CROWD; id++)
            if (gb_int_of(txn, gb_node_at(PERSON, id), ID(PERSON)) != id ||
                gb_out(txn, KNOWS, gb_node_at(PERSON, id)).count != 2)
                cr_assert_fail("person %u reads wrong", id);
        assert_ok(gb_txn_commit(txn));
        cr_assert_eq(gb_db_counter(db, GB_COUNTER_CACHE_MISSES), misses);
    }
    cr_assert_leq(gb_db_counter(db, GB_COUNTER_CACHE_BYTES), BUDGET);
    assert_ok(gb_db_warm_node_range(db, PERSON, CROWD, UINT32_MAX));
    assert_ok(gb_db_warm_node_range(db, PERSON, 9, 3));
    assert_status(gb_db_warm_node_range(db, 999, 0, 1), GB_MISUSE);
    assert_status(gb_db_warm_edge_range(db, 999, GB_OUT, 0, 1), GB_MISUSE);
    town_close(db);
}

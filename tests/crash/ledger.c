#include "tests/crash/ledger.h"

#include <inttypes.h>
#include <signal.h>

#include "base/random.h"

gb_status ledger_schema(gb_schema **schema) {
    TRY(gb_schema_create(schema));
    gb_schema_add_label(*schema, "Book", NULL);
    gb_schema_add_property(*schema, BOOK, "id", GB_INT, GB_KEY, NULL);
    gb_schema_add_property(*schema, BOOK, "entries", GB_INT, GB_REQUIRED, NULL);
    gb_schema_add_label(*schema, "Entry", NULL);
    gb_schema_add_property(*schema, ENTRY, "id", GB_INT, GB_KEY, NULL);
    gb_schema_add_property(*schema, ENTRY, "text", GB_TEXT, GB_REQUIRED, NULL);
    gb_schema_add_edge_type(*schema, "holds", BOOK, ENTRY, GB_CASCADE_FORWARD, NULL);
    return GB_OK;
}

gb_status ledger_try_open(const scene *now, uint32_t flags, gb_db **db) {
    gb_options options = gb_options_default();
    options.flags = now->open_flags | flags;
    gb_schema *schema = NULL;
    if (!(options.flags & GB_OPEN_READ_ONLY))
        TRY(ledger_schema(&schema));
    options.schema = schema;
    const gb_status status = gb_db_open(now->path, &options, db);
    gb_schema_free(schema);
    return status;
}

gb_db *ledger_open(const scene *now, uint32_t flags) {
    gb_db *db = NULL;
    require_ok(ledger_try_open(now, flags, &db));
    return db;
}

static char letter_at(uint64_t entry, size_t position) {
    return (char)('a' + hash_u64(entry << 32 | position / 2) % 26);
}

typedef struct addition {
    size_t text_bytes;
    uint64_t entry;
} addition;

static gb_status add_entry(gb_txn *txn, void *context) {
    addition *const added = context;
    gb_node book = GB_NO_NODE;
    gb_status status = gb_node_find(txn, BOOK, gb_int(1), &book);
    if (status == GB_NOT_FOUND)
        status = gb_node_create(txn, BOOK, (gb_field[]){{BOOK_ID, gb_int(1)}, {BOOK_ENTRIES, gb_int(0)}}, 2, &book);
    TRY(status);
    added->entry = gb_int_of(txn, book, BOOK_ENTRIES) + 1;
    char *const text = gb_txn_alloc(txn, added->text_bytes, 1);
    TRY(gb_txn_status(txn));
    for (size_t i = 0; i < added->text_bytes; i++)
        text[i] = letter_at(added->entry, i);
    const gb_field fields[] = {{ENTRY_ID, gb_int((int64_t)added->entry)},
                               {ENTRY_TEXT, gb_text_n(text, added->text_bytes)}};
    gb_node entry;
    TRY(gb_node_create(txn, ENTRY, fields, COUNT_OF(fields), &entry));
    TRY(gb_edge_create(txn, HOLDS, book, entry, NULL, 0));
    return gb_node_set(txn, book, BOOK_ENTRIES, gb_int((int64_t)added->entry));
}

gb_status ledger_add(scene *now, gb_db *db, uint64_t count, size_t text_bytes) {
    for (addition added = {.text_bytes = text_bytes}; count > 0; count--) {
        TRY(gb_txn_run(db, GB_TXN_SNAPSHOT, add_entry, &added));
        now->acknowledged = added.entry;
    }
    return GB_OK;
}

gb_status ledger_add_async(gb_db *db, uint64_t count, size_t text_bytes, gb_ticket *ticket) {
    for (addition added = {.text_bytes = text_bytes}; count > 0; count--)
        TRY(gb_txn_run_async(db, GB_TXN_SNAPSHOT, add_entry, &added, ticket));
    return GB_OK;
}

static gb_status read_entry(gb_txn *txn, uint64_t number) {
    gb_node entry;
    gb_value text;
    const gb_status status = gb_node_find(txn, ENTRY, gb_int((int64_t)number), &entry);
    require(status != GB_NOT_FOUND, "entry %" PRIu64 " is missing", number);
    TRY(status);
    TRY(gb_node_get(txn, entry, ENTRY_TEXT, &text));
    require(text.length >= LEDGER_TEXT_BYTES, "entry %" PRIu64 " is short", number);
    for (size_t i = 0; i < text.length; i++)
        require(text.text[i] == letter_at(number, i), "entry %" PRIu64 " is wrong at %zu", number, i);
    return GB_OK;
}

static gb_status read_all(gb_txn *txn, void *context) {
    uint64_t *const entries = context;
    TRY(gb_node_count(txn, ENTRY, entries));
    gb_node book;
    const gb_status status = gb_node_find(txn, BOOK, gb_int(1), &book);
    require(status != GB_NOT_FOUND || *entries == 0, "%" PRIu64 " entries have no book", *entries);
    if (status != GB_OK)
        return status == GB_NOT_FOUND ? GB_OK : status;
    const uint64_t counted = gb_int_of(txn, book, BOOK_ENTRIES);
    const uint64_t held = gb_out(txn, HOLDS, book).count;
    TRY(gb_txn_status(txn));
    require(counted == *entries && held == *entries,
            "of %" PRIu64 " entries, the book counts %" PRIu64 " and holds %" PRIu64, *entries, counted, held);
    for (uint64_t number = 1; number <= *entries; number++)
        TRY(read_entry(txn, number));
    return GB_OK;
}

gb_status ledger_read(gb_db *db, uint64_t *entries) { return gb_txn_run(db, GB_TXN_READ_ONLY, read_all, entries); }

void ledger_verify(scene *now, gb_db *db) {
    require_ok(ledger_read(db, &now->found));
    require(now->found >= now->acknowledged, "%" PRIu64 " entries were acknowledged, and %" PRIu64 " are there",
            (uint64_t)now->acknowledged, now->found);
    require_ok(gb_db_check(db, NULL, NULL));
}

void recover_and_verify(scene *now) {
    gb_db *const db = ledger_open(now, 0);
    ledger_verify(now, db);
    require_ok(gb_db_close(db));
}

void write_and_die(scene *now) {
    gb_db *const db = ledger_open(now, 0);
    ledger_verify(now, db);
    require_ok(ledger_add(now, db, 20, LEDGER_TEXT_BYTES));
    (void)raise(SIGKILL);
}

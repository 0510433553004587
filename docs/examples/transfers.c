/* Threads move money between accounts in bank.db. An account may be overdrawn while its partner covers it.
 *
 * That rule reads an account that the transfer does not write. Under snapshot isolation, two transfers could each
 * count on the other's account (write skew). At serializable one of them conflicts, and gb_txn_run() repeats it. */
#include <gabbro/gabbro.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <threads.h>

enum { ACCOUNTS = 8, OPENING_BALANCE = 100, TELLERS = 4, TRANSFERS_EACH = 100 };

static gb_db *db;
static gb_label account;
static gb_property number, balance;
static gb_edge_type partner;

typedef struct transfer {
    int64_t from, to, amount;
} transfer;

static void check(gb_status status) {
    if (status != GB_OK) {
        fprintf(stderr, "%s\n", gb_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static gb_status open_accounts(gb_txn *tx, void *context) {
    (void)context;
    gb_node nodes[ACCOUNTS];
    for (int64_t i = 0; i < ACCOUNTS; i++) {
        const gb_field fields[] = {{number, gb_int(i)}, {balance, gb_int(OPENING_BALANCE)}};
        GB_TRY(gb_node_create(tx, account, fields, 2, &nodes[i]));
    }
    for (int64_t i = 0; i < ACCOUNTS; i++)
        GB_TRY(gb_edge_create(tx, partner, nodes[i], nodes[i ^ 1], NULL, 0));
    return GB_OK;
}

static int64_t joint_balance(gb_txn *tx, gb_node node) {
    return gb_int_of(tx, node, balance) + gb_int_of(tx, gb_follow(tx, partner, node), balance);
}

/* It may run several times, so it changes nothing outside the transaction. */
static gb_status move_money(gb_txn *tx, void *context) {
    const transfer *const order = context;
    gb_node from, to;
    GB_TRY(gb_node_find(tx, account, gb_int(order->from), &from));
    GB_TRY(gb_node_find(tx, account, gb_int(order->to), &to));
    if (joint_balance(tx, from) < order->amount)
        return GB_CANCELLED; /* any status but GB_OK rolls back */
    GB_TRY(gb_node_set(tx, from, balance, gb_int(gb_int_of(tx, from, balance) - order->amount)));
    return gb_node_set(tx, to, balance, gb_int(gb_int_of(tx, to, balance) + order->amount));
}

static int teller(void *context) {
    const int64_t first = *(const int64_t *)context;
    for (int64_t i = 0; i < TRANSFERS_EACH; i++) {
        transfer order = {.from = (first + i) % ACCOUNTS, .to = (first + i * i) % ACCOUNTS, .amount = 50 + i};
        const gb_status status = gb_txn_run(db, GB_TXN_SERIALIZABLE, move_money, &order);
        if (status != GB_CANCELLED)
            check(status);
    }
    return 0;
}

static gb_status print_books(gb_txn *tx, void *context) {
    (void)context;
    int64_t total = 0, uncovered = 0;
    gb_cursor *accounts;
    GB_TRY(gb_scan_label(tx, account, &accounts));
    for (gb_node node; gb_cursor_next(accounts, &node);) {
        total += gb_int_of(tx, node, balance);
        uncovered += joint_balance(tx, node) < 0;
    }
    printf("total %" PRId64 ", uncovered accounts %" PRId64 "\n", total, uncovered);
    return gb_cursor_close(accounts);
}

static void open_bank(void) {
    gb_schema *schema;
    check(gb_schema_create(&schema));
    gb_schema_add_label(schema, "Account", &account);
    gb_schema_add_property(schema, account, "number", GB_INT, GB_KEY, &number);
    gb_schema_add_property(schema, account, "balance", GB_INT, GB_REQUIRED, &balance);
    gb_schema_add_edge_type(schema, "partner", account, account, GB_ONE_OUT, &partner);
    gb_options options = gb_options_default();
    options.schema = schema;
    options.flags = GB_OPEN_NEW;
    check(gb_db_open("bank.db", &options, &db));
    gb_schema_free(schema);
}

int main(void) {
    open_bank();
    check(gb_txn_run(db, GB_TXN_SNAPSHOT, open_accounts, NULL));
    thrd_t threads[TELLERS];
    int64_t firsts[TELLERS];
    for (int64_t i = 0; i < TELLERS; i++) {
        firsts[i] = i;
        if (thrd_create(&threads[i], teller, &firsts[i]) != thrd_success)
            check(GB_NO_MEMORY);
    }
    for (int64_t i = 0; i < TELLERS; i++)
        thrd_join(threads[i], NULL);
    check(gb_txn_run(db, GB_TXN_READ_ONLY, print_books, NULL));
    printf("%" PRIu64 " commits, %" PRIu64 " conflicts retried, %" PRIu64 " syncs\n",
           gb_db_counter(db, GB_COUNTER_COMMITS), gb_db_counter(db, GB_COUNTER_CONFLICTS),
           gb_db_counter(db, GB_COUNTER_SYNCS));
    check(gb_db_close(db));
    return EXIT_SUCCESS;
}

/* A throw-away PostgreSQL server for one test. */
#ifndef TESTS_SUPPORT_POSTGRES_H
#define TESTS_SUPPORT_POSTGRES_H

/* Starts one with scripts/postgres.sh and returns its URL, which needs quotes in a shell. `settings` is such as
 * "work_mem=64MB jit=off", or "". It does not sync, and it ends with the test, however that ends. Starting takes
 * about a second, so let one test ask one server many things. */
const char *throwaway_postgres(const char *settings);

#endif

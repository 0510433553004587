/* Graphs that are large enough for threads to share the loops of a census. */
#include "tests/query/plan/counting.h"

TestSuite(query_census_concurrent, .init = open_db, .fini = close_db);

Test(query_census_concurrent, threads_count_the_cycles_that_ordinary_steps_find) {
    add_ring(3200, 5);
    assert_as_listed(TRIANGLES);
    assert_as_listed("MATCH (a)-->()-->()<--()<--(a) RETURN count(*)");
}

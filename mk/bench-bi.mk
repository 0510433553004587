# The BI queries beside DuckDB; docs/performance.md describes it.
#
#   make bench-bi SF=1     compares every query's results, and then its time
#   make bench-bi-docs     puts the latest results in docs/performance.md

.PHONY: bench-bi bench-bi-docs test-bench-bi

bench-bi: bench-node
	@scripts/packages.sh install build
	@$(MAKE) $(JOBS) build/gabbro
	@node bench/bi/main.mjs '$(or $(SF),1)' '$(BENCH_DATA)'

bench-bi-docs: bench-node
	@node bench/bi/publish.mjs

MORE_TESTS += test-bench-bi
test-bench-bi: bench-node
	@node --test tests/bench/bi.test.mjs

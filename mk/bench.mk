# The benchmark beside other systems; docs/performance.md describes it.
#
#   make bench SF=1                        every phase but the next two
#   make bench SF=1 PHASES='load latency'  those phases or groups alone, reported with the saved results of the others
#   make bench-scale                       ten times the data: SF10 against SF1
#   make bench-sf30                        generates, loads, runs and crashes SF30, and deletes it
#   make bench-docs                        puts the latest results in docs/performance.md and the README
#
# BENCH_DATA names the folder of generated data sets (sf0.1, sf1, ...), if it is not build/bench/data.

build/bench/measure: $(patsubst %.c,build/obj/%.o,$(call sources_in,bench/measure)) build/obj/cli/main.o build/obj/all.a
	@mkdir -p $(@D)
	$(call SHOW,LD) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

.PHONY: bench bench-scale bench-sf30 bench-docs bench-tools test-bench

BENCH_PACKAGES = duckdb ladybug neug bolt

bench-tools:
	@scripts/packages.sh install build bench python
	@$(MAKE) $(JOBS) build/gabbro build/bench/measure python-package

bench: bench-tools
	@python=$$(scripts/python.sh $(BENCH_PACKAGES)) && $(WITH_PACKAGE) "$$python" -m bench --sf '$(or $(SF),1)' \
		$(if $(BENCH_DATA),--data '$(BENCH_DATA)') $(PHASES)

bench-scale:
	@$(MAKE) bench PHASES=scale BENCH_PACKAGES=

bench-sf30:
	@$(MAKE) bench PHASES=thirtyfold BENCH_PACKAGES=

bench-docs:
	@python=$$(scripts/python.sh) && $(WITH_PACKAGE) "$$python" -m bench --publish

MORE_TESTS += test-bench
test-bench: build/gabbro build/bench/measure
	@python=$$(scripts/python.sh pytest) && $(WITH_PACKAGE) "$$python" -m pytest --quiet tests/bench

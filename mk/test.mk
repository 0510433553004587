# Criterion tests. TESTS=tests/engine builds only those files; FILTER='cascade/*' runs only those tests.

TESTS ?= tests
TEST_WARNINGS := -Wno-conversion -Wno-missing-prototypes -Wno-shadow -Wno-vla
TEST_SUPPORT := $(filter-out %_test.c tests/fuzz/%,$(call sources_in,tests))
TEST_SOURCES := $(filter %_test.c,$(call sources_in,$(TESTS)))
CONCURRENT_TEST_SOURCES := $(filter %_concurrent_test.c,$(TEST_SOURCES))

# Our allocations pass through tests/support/allocation.c, which can make them fail.
TEST_LIBS := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc -lcriterion -lcjson $(COMMAND_LIBS)

# These replace functions of other libraries, so nothing of ours would pull them from an archive.
ALWAYS_LINKED := allocation lock_table tsan_arena

# $(call test_variant,FOLDER,FLAGS,SOURCES,TARGET)
define test_variant
$(1)/obj/tests/%.o: OWN_FLAGS := -O0 $$(TEST_WARNINGS)

$(1)/obj/support.a: $$(TEST_SUPPORT:%.c=$(1)/obj/%.o)
	@rm -f $$@
	$$(call SHOW,AR) $$(AR) rcs --thin $$@ $$^

$(1)/tests: $$(patsubst %.c,$(1)/obj/%.o,$(3)) $$(ALWAYS_LINKED:%=$(1)/obj/tests/support/%.o) $(1)/obj/support.a $(1)/obj/all.a FORCE
	$$(call SHOW,LD) $$(CC) $(2) $$(LDFLAGS) $$(filter-out FORCE,$$^) $$(TEST_LIBS) -o $$@

$(1)/gabbro: $(1)/obj/tests/support/lock_table.o

.PHONY: $(4)
$(4): $(1)/tests $(1)/gabbro
	@scripts/run-tests.sh $(1) $$(if $$(FILTER),--filter '$$(FILTER)',$$(DEFAULT_FILTER))
endef

$(eval $(call test_variant,build/checked,$$(CHECKED_FLAGS),$$(TEST_SOURCES),test-plain))
$(eval $(call test_variant,build/asan,$$(ASAN_FLAGS),$$(TEST_SOURCES),test-asan))
$(eval $(call test_variant,build/tsan,$$(TSAN_FLAGS),$$(CONCURRENT_TEST_SOURCES),test-tsan))

# $(call any_of,FILE): the patterns that FILE lists, as the alternatives of one Criterion filter.
any_of = $(shell sed '/^\#/d; /^$$/d' $(1) | paste -sd '|')
LONG_SUITES := *_long/*

test-asan: DEFAULT_FILTER = $(if $(LONG),,--filter '!($(LONG_SUITES)|$(call any_of,tests/support/long.txt))')
test-tsan: DEFAULT_FILTER = $(if $(LONG),,--filter '!($(LONG_SUITES))')

# test-quick and test-slow share out the tests of test-plain. The first leaves out the long suites, and skips each
# test that would start a server or a browser, adding its name to $(DEFERRED). The second runs exactly those.
DEFERRED := build/checked/deferred.txt

.PHONY: test-quick test-slow
test-quick: build/checked/tests build/checked/gabbro
	@echo '$(LONG_SUITES)' >$(DEFERRED)
	@GABBRO_DEFERRED_TESTS=$(abspath $(DEFERRED)) scripts/run-tests.sh build/checked --filter '!($(LONG_SUITES))'

test-slow: build/checked/tests build/checked/gabbro
	@test -s $(DEFERRED) || { echo 'Run `make test` first: it lists the tests that it leaves out.' >&2; exit 1; }
	@scripts/run-tests.sh build/checked --filter '@($(call any_of,$(DEFERRED)))'

.PHONY: test test-more test-all
test:
	@scripts/packages.sh install build test
	@$(MAKE) $(JOBS) all build/checked/tests build/checked/gabbro
	@$(MAKE) test-quick
	@$(MAKE) test-product

# $(call in_turn,TARGETS): a command that makes each, and stops at the first that fails.
in_turn = (for target in $(1); do echo "== make $$target"; $(MAKE) $(JOBS) $$target || exit; done)
SANITIZED := $(foreach variant,build/asan build/tsan,$(variant)/tests $(variant)/gabbro)

# Each other file of mk/ adds its own targets to MORE_TESTS. Those mostly use one core, so the sanitizers' programs
# are compiled meanwhile.
test-more:
	+@nice $(MAKE) -s $(JOBS) $(SANITIZED) & \
	$(call in_turn,$(MORE_TESTS)); status=$$?; wait $$! && exit $$status

test-all: test
	@scripts/packages.sh install test-all fuzz
	+@$(call in_turn,test-more test-slow test-asan test-tsan)

# Compiles the tree in four variants: build/ is the product, and build/checked/, asan/ and tsan/ assert its invariants.

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
LANGUAGE := -std=c11 -D_GNU_SOURCE -pthread -I. -Iinclude -isystem /usr/include/postgresql \
	-DROCKSDB_VERSION='"$(shell pkg-config --modversion rocksdb 2>/dev/null)"'
CODE := -fPIC -fno-semantic-interposition -ffp-contract=off
LIBRARY_LIBS := -lrocksdb -luring -lz -lsnappy -lzstd -llz4 -lpcre2-8 -lutf8proc -lexpat -lm -pthread
COMMAND_LIBS := $(LIBRARY_LIBS) -lpq -ledit

# $(call sources_in,PATHS): a path that is missing is an error, so that no rule goes on quietly without what has moved.
must_exist = $(foreach path,$(1),$(or $(wildcard $(path)),$(error $(path) does not exist)))
sources_in = $(sort $(shell find $(call must_exist,$(1)) -name '*.c'))
SOURCES := $(call sources_in,base txn engine query loader replica remote workload acid cli)
LIBRARY_SOURCES := $(call sources_in,base txn engine query loader replica workload/snb)
COMMANDS := $(basename $(notdir $(filter cli/commands/%,$(SOURCES))))

VARIANTS := build build/checked build/asan build/tsan
ASSERTIONS := -DGABBRO_ASSERTIONS
CHECKED_FLAGS = $(CFLAGS) $(ASSERTIONS)
ASAN_FLAGS := -O1 -g1 $(ASSERTIONS) -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
TSAN_FLAGS := -O1 -g1 $(ASSERTIONS) -fsanitize=thread

SHOW = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '  $(1) $@';))

.PHONY: build-packages FORCE
build-packages:
	@scripts/packages.sh check build

# Rewritten only when the list of commands changes. Two makes may run this at once.
build/commands.c: FORCE
	@mkdir -p $(@D)
	@new=$@.$$$$; { echo '#include "cli/command.h"'; \
	   for name in $(COMMANDS); do echo "extern const command command_$$name;"; done; \
	   echo 'const command *const all_commands[] = {$(COMMANDS:%=&command_%,) NULL};'; } >$$new; \
	cmp -s $$new $@ && rm $$new || mv $$new $@

# $(call variant,FOLDER,FLAGS). Its archive holds all but main(), for the command, tests and benchmarks to link.
define variant
$(1)/obj/%.o: %.c mk/build.mk | build-packages
	@mkdir -p $$(@D)
	$$(call SHOW,CC) $$(CC) $$(LANGUAGE) $$(WARNINGS) $$(CODE) $$(CPPFLAGS) $(2) $$(OWN_FLAGS) -MMD -MP -c $$< -o $$@

$(1)/obj/all.a: $$(patsubst %.c,$(1)/obj/%.o,$$(filter-out cli/main.c,$$(SOURCES)) build/commands.c)
	@rm -f $$@
	$$(call SHOW,AR) $$(AR) rcs --thin $$@ $$^

$(1)/gabbro: $(1)/obj/cli/main.o $(1)/obj/all.a
	$$(call SHOW,LD) $$(CC) $(2) $$(LDFLAGS) $$^ $$(COMMAND_LIBS) -o $$@
endef

$(eval $(call variant,build,$$(CFLAGS)))
$(eval $(call variant,build/checked,$$(CHECKED_FLAGS)))
$(eval $(call variant,build/asan,$$(ASAN_FLAGS)))
$(eval $(call variant,build/tsan,$$(TSAN_FLAGS)))

-include $(shell find $(VARIANTS:=/obj) -name '*.d' 2>/dev/null)

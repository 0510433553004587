# Linters. ONLY='engine tests/engine' narrows them to some folders or files.

ONLY ?= $(filter-out build,$(wildcard *)) .ci
lint_files = $(sort $(shell find $(ONLY) -name node_modules -prune -o -type f \( $(1) \) -print))
LINT_C = $(call lint_files,-name '*.c')
LINT_H = $(call lint_files,-name '*.h')
LINT_SHELL = $(call lint_files,-name '*.sh' -o -name '*.bash' -o -path .ci/run)

# How many states the analyser explores in each function. Its own 225000 takes far too long for CI.
ANALYSER_NODES ?= 10000
TIDY_FLAGS = -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_NODES)

.PHONY: lint lint-format lint-tidy lint-shell lint-layers typecheck format
lint:
	@scripts/packages.sh install build lint
	@$(MAKE) $(JOBS) lint-format lint-shell lint-layers typecheck lint-tidy $(MORE_LINTS)

format:
	@clang-format -i $(LINT_C) $(LINT_H)

lint-format:
	@clang-format --dry-run -Werror $(LINT_C) $(LINT_H) </dev/null

lint-tidy:
	@printf '%s\n' $(LINT_C) | xargs -r -P $(shell nproc) -I {} clang-tidy --quiet {} -- $(LANGUAGE) $(TIDY_FLAGS)

lint-shell:
	@printf '%s\n' $(LINT_SHELL) | xargs -r shellcheck -x

lint-layers:
	@scripts/check-layers.sh

# The source alone, tests apart, with warnings as errors.
typecheck:
	@printf '%s\n' $(filter-out tests/%,$(LINT_C)) | xargs -r $(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only

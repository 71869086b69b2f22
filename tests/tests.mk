# make test           every suite, under AddressSanitizer and UndefinedBehaviorSanitizer
# make test-SUITE     the suite in tests/SUITE; ONLY='group/name' picks among its tests
# make lint           clang-format and clang-tidy; FILES='a.c b.h' picks the files
# make format         clang-format, in place

TOOL_PACKAGES += libcriterion-dev:criterion/criterion.h g++:g++ git:git jq:jq srecord:srec_cat \
                 mandoc:mandoc clang-format:clang-format clang-tidy:clang-tidy

# A folder with a *_test.c file is a suite: one program, made of all the folder's C files.
SUITES := $(sort $(patsubst tests/%/,%,$(dir $(wildcard tests/*/*_test.c))))
HARNESS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/harness/*.c))
CHECKED := $(BUILD)/check
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
CHECKED_BUILD = BUILD=$(CHECKED) CFLAGS='-Og -g $(SANITIZE)' LDFLAGS= WERROR=-Werror
# Without abort_on_error, Criterion lets a leak pass.
run_suite = ASAN_OPTIONS=abort_on_error=1 CCDTC_ROOT='$(CURDIR)' CCDTC_BUILD='$(abspath $(1))' \
            CCDTC_RELEASE='$(abspath $(BUILD))/ccdtc' $(1)/tests/$(2)/suite $(if $(ONLY),--filter '$(ONLY)')

.PHONY: test tools suites lint format

tools: | $(AFTER_SETUP)
	@$(call require,$(BUILD_PACKAGES) $(TOOL_PACKAGES))

test: all tools
	@$(MAKE) $(CHECKED_BUILD) all suites
	@failed=; for suite in $(SUITES); do echo "== $$suite"; \
	  $(call run_suite,$(CHECKED),$$suite) || failed="$$failed $$suite"; done; \
	[ -z "$$failed" ] || { echo "Suites that failed:$$failed" >&2; exit 1; }

test-%: all
	@$(MAKE) $(CHECKED_BUILD) all $(CHECKED)/tests/$*/suite
	@$(call run_suite,$(CHECKED),$*)

suites: $(SUITES:%=$(BUILD)/tests/%/suite)

# Criterion's macros are not strict C, so tests get fewer warnings than the source.
$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra -Wshadow $(WERROR)
$(BUILD)/libharness.a: $(HARNESS)
suite_objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/$(1)/*.c))
.SECONDEXPANSION:
$(BUILD)/tests/%/suite: $$(call suite_objects,$$*) $(BUILD)/libharness.a $(BUILD)/libccdtc.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) -lcriterion

FILES ?= $(sort $(shell find compiler grammar backends tests examples -name '*.[ch]' -not -path 'tests/data/*'))
# Firmware needs its generated header to compile, so the suite that builds it also lints it.
TIDIED = $(patsubst %,$(BUILD)/%.tidy,$(filter-out examples/% tests/firmware/programs/%,$(filter %.c,$(FILES))))

lint: tools
	clang-format --dry-run --Werror $(FILES)
	@$(MAKE) $(TIDIED)

$(BUILD)/%.c.tidy: $(BUILD)/%.o .clang-tidy
	@echo "  TIDY $*.c"
	@clang-tidy --quiet $*.c -- $(LANGUAGE) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

format:
	clang-format -i $(FILES)

-include $(wildcard tests/*/*.mk $(BUILD)/tests/*/*.d)

# make test           every suite, under AddressSanitizer and UndefinedBehaviorSanitizer
# make test-SUITE     the suite in the folder of that name; ONLY='group/name' picks among its tests
# make lint           the order of includes, names defined twice, all headers in one file, and then
#                     clang-format and clang-tidy, for which FILES='a.c b.h' picks the files
# make format         clang-format, in place

TOOL_PACKAGES += libcriterion-dev:criterion/criterion.h g++:g++ git:git jq:jq srecord:srec_cat \
                 mandoc:mandoc clang-format:clang-format clang-tidy:clang-tidy

# A folder with a *_test.c file is a suite: one program, made of all the folder's C files.
SUITE_FOLDERS := $(sort $(patsubst %/,%,$(dir $(wildcard tests/*/*_test.c tests/*/*/*_test.c))))
SUITES := $(notdir $(SUITE_FOLDERS))
HARNESS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/harness/*.c tests/harness/*/*.c))
CHECKED := $(BUILD)/check
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
CHECKED_BUILD = BUILD=$(CHECKED) CFLAGS='-Og -g $(SANITIZE)' LDFLAGS= WERROR=-Werror \
                RELEASE='$(abspath $(BUILD))/ccdtc'

.PHONY: test tools run-suites lint lint-structure format

tools: | $(AFTER_SETUP)
	@$(call require,$(BUILD_PACKAGES) $(TOOL_PACKAGES))

test: all tools
	@$(MAKE) $(CHECKED_BUILD) --keep-going --output-sync run-suites

test-%: all
	@$(MAKE) $(CHECKED_BUILD) run-$*

run-suites: $(SUITES:%=run-%)

# Suites run side by side, and their tests in turn: harness/quiet_fork.c says why. Without
# abort_on_error, Criterion lets a leak pass.
.SECONDEXPANSION:
suite_program = $(BUILD)/$(filter %/$(1),$(SUITE_FOLDERS))/suite
run-%: $$(call suite_program,$$*) $(BUILD)/ccdtc
	@echo "== $*"
	@ASAN_OPTIONS=abort_on_error=1 CCDTC_ROOT='$(CURDIR)' CCDTC_BUILD='$(abspath $(BUILD))' \
	  CCDTC_RELEASE='$(RELEASE)' timeout 1800 $< --jobs 1 $(if $(ONLY),--filter '$(ONLY)') 2>&1

# Criterion's macros are not strict C, so tests get fewer warnings than the source.
$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra -Wshadow $(WERROR)
$(BUILD)/libharness.a: $(HARNESS)
suite_objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/$(1)/*.c))
$(BUILD)/tests/%/suite: $$(call suite_objects,$$*) $(BUILD)/tests/harness/quiet_fork.o \
                        $(BUILD)/libharness.a $(BUILD)/libccdtc.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) -lcriterion

FILES ?= $(sort $(shell find compiler grammar backends runtime tests examples -name '*.[ch]' -not -path 'tests/data/*'))
# Firmware needs its generated header to compile, so the suite that builds it also lints it.
TIDIED = $(patsubst %,$(BUILD)/%.tidy,$(filter-out examples/% tests/runtime/programs/%,$(filter %.c,$(FILES))))

PRODUCT_FILES = $(sort $(shell find compiler grammar backends -name '*.[chly]'))

lint-structure: $(BUILD)/grammar/parser.c
	@awk -f tests/layers.awk $(PRODUCT_FILES)
	@awk -f tests/names.awk $(filter-out %.l,$(PRODUCT_FILES))
	@printf '#include "%s"\n' $(filter %.h,$(PRODUCT_FILES)) | \
	  $(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only -x c -

lint: tools lint-structure
	clang-format --dry-run --Werror $(FILES)
	@$(MAKE) $(TIDIED)

$(BUILD)/%.c.tidy: $(BUILD)/%.o .clang-tidy
	@echo "  TIDY $*.c"
	@clang-tidy --quiet $*.c -- $(LANGUAGE) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

format:
	clang-format -i $(FILES)

-include $(wildcard tests/*/*.mk tests/*/*/*.mk $(BUILD)/tests/*/*.d $(BUILD)/tests/*/*/*.d)

# make              build build/ccdtc
# make setup GOAL   first install the Debian packages that GOAL needs
# make demo         build an example and show the result
# tests/tests.mk adds test, lint, bench, fuzz and coverage; packaging/package.mk adds
# install, uninstall, dist and deb.

VERSION := 1.1.0
BUILD ?= build
CFLAGS ?= -O2
LDLIBS += -lcyaml -lyaml -ljansson -lpng -lz -lm -pthread

LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -I. -I$(BUILD) -DCCDTC_VERSION='"$(VERSION)"'
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wvla \
            -Wmissing-prototypes -Wwrite-strings -Wundef -Wformat=2 $(WERROR)

# As PACKAGE:PROOF, where the proof that it is installed is a command, a header or a path.
BUILD_PACKAGES := gcc:$(firstword $(CC)) libc6-dev:stdio.h flex:flex bison:bison \
                  libcyaml-dev:cyaml/cyaml.h libyaml-dev:yaml.h libjansson-dev:jansson.h \
                  libpng-dev:png.h zlib1g-dev:zlib.h

MAINS := compiler/cli/main.c compiler/formats/chip/generator.c
SOURCES := $(filter-out $(MAINS),$(sort $(shell find compiler grammar backends -name '*.c')))
# Text that ccdtc carries inside it: each file becomes a list of bytes for an #include.
EMBEDDED := $(patsubst %,$(BUILD)/%.inc,$(shell find compiler -path '*/embedded/[!.]*') $(wildcard runtime/*) man/tdl.5 \
            $(wildcard examples/*/sensor.tdl examples/*/board.tdl) $(addprefix examples/project/,main.c Makefile timing.yml))
GENERATED := $(BUILD)/grammar/parser.o $(BUILD)/grammar/scanner.o $(BUILD)/chip_tables.o
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
CHIP_FILES := $(sort $(wildcard backends/*/ad*.yaml))

MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all demo setup clean

all: $(BUILD)/ccdtc

# Starting a process is most of what a build costs, and a static one starts soonest. Not every
# system has static libraries, and the link itself is the one sure probe. Set LDFLAGS to choose.
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)
TRY_STATIC = $(if $(findstring -fsanitize,$(CFLAGS)),,$(filter undefined,$(origin LDFLAGS)))
$(BUILD)/ccdtc: $(BUILD)/compiler/cli/main.o $(BUILD)/libccdtc.a
	$(if $(TRY_STATIC),$(LINK) -static 2>/dev/null || )$(LINK)

$(BUILD)/libccdtc.a: $(OBJECTS) $(GENERATED)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c | $(BUILD)/packages-found $(EMBEDDED)
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(GENERATED): %.o: %.c | $(BUILD)/grammar/parser.c
	@$(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(filter $(BUILD)/grammar/%,$(OBJECTS)): | $(BUILD)/grammar/parser.c
$(BUILD)/grammar/parser.c: grammar/parser.y | $(BUILD)/packages-found
	@mkdir -p $(@D)
	bison -Wall -Werror --header=$(@:.c=.h) -o $@ $<

$(BUILD)/grammar/scanner.c: grammar/scanner.l | $(BUILD)/packages-found
	@mkdir -p $(@D)
	flex -o $@ $<

$(BUILD)/%.inc: %
	@mkdir -p $(@D)
	@od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' > $@

# The runtime's files follow each other in a header, so there they need not include each other.
$(BUILD)/runtime/%.inc: runtime/%
	@mkdir -p $(@D)
	@sed '/^#include "/d' $< | cat -s | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g' > $@

# The chips' YAML becomes C tables through the loader that --chip-file uses.
$(BUILD)/libloader.a: $(filter $(foreach folder,base model/chip formats/chip,$(BUILD)/compiler/$(folder)/%),$(OBJECTS))
$(BUILD)/chip-generator: $(BUILD)/compiler/formats/chip/generator.o $(BUILD)/libloader.a
	@$(LINK)

$(BUILD)/chip_tables.c: $(BUILD)/chip-generator $(wildcard backends/*/*.yaml)
	$< $(CHIP_FILES) > $@

demo: $(BUILD)/ccdtc
	$(BUILD)/ccdtc build examples/sensor.tdl --chip ad9925 -o $(BUILD)/sensor.h
	$(BUILD)/ccdtc report examples/sensor.tdl --chip ad9925
	@echo; echo "The firmware header is $(BUILD)/sensor.h."

clean:
	rm -rf $(BUILD)

# A shell fragment that leaves in $$missing those of the packages $(1) that are not installed.
find_missing = missing=; for entry in $(1); do proof=$${entry\#*:}; case $$proof in \
	  /*) ls -d $$proof ;; \
	  *.h) echo "\#include <$$proof>" | $(CC) $(CPPFLAGS) -E - ;; \
	  *) command -v $$proof ;; \
	esac >/dev/null 2>&1 || missing="$$missing $${entry%%:*}"; done
require = $(call find_missing,$(1)); [ -z "$$missing" ] || \
	{ echo "Missing Debian packages:$$missing. 'make setup' installs them." >&2; exit 1; }
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

$(BUILD)/packages-found: | $(AFTER_SETUP)
	@$(call require,$(BUILD_PACKAGES))
	@mkdir -p $(@D) && touch $@

setup:
	@$(call find_missing,$(BUILD_PACKAGES) $(if $(filter-out setup all demo install,$(MAKECMDGOALS)),$(TOOL_PACKAGES))); \
	[ -z "$$missing" ] || { root=; [ "$$(id -u)" = 0 ] || root=sudo; $$root apt-get update && \
	  $$root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; }

-include tests/tests.mk packaging/package.mk
-include $(patsubst %.o,%.d,$(OBJECTS) $(GENERATED)) $(MAINS:%.c=$(BUILD)/%.d)

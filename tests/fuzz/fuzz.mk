# make fuzz                             every libFuzzer target in turn, under ASan and UBSan
# make fuzz TARGET=table SECONDS=20     one or more of them, for that long each (default 300)
#
# A target's corpus grows in build/fuzz/corpus/TARGET. An input that fails is left in build/fuzz/;
# build/fuzz/tests/fuzz/TARGET FILE runs it again.

FUZZ_TARGETS := sheet chip bits image hex table array spi_export capture pins player fmt lsp scene
FUZZED := $(BUILD)/fuzz
TARGET ?= $(FUZZ_TARGETS)
SECONDS ?= 300
# The arena goes by a macro that gcc defines and clang does not.
FUZZ_FLAGS = -O1 -g $(SANITIZE) -fsanitize=fuzzer-no-link -D__SANITIZE_ADDRESS__

# `make setup fuzz` installs these. The tests do not need them.
FUZZ_PACKAGES := clang:clang 'libclang-rt-dev:/usr/lib/llvm-*/lib/clang/*/lib/linux/libclang_rt.fuzzer-*'
TOOL_PACKAGES += $(if $(filter fuzz,$(MAKECMDGOALS)),$(FUZZ_PACKAGES))

.PHONY: fuzz
fuzz: all
	@$(call require,$(FUZZ_PACKAGES))
	@$(MAKE) BUILD=$(FUZZED) CC=clang CFLAGS='$(FUZZ_FLAGS)' LDFLAGS= $(TARGET:%=$(FUZZED)/tests/fuzz/%)
	@sh tests/fuzz/seeds.sh $(BUILD)/ccdtc $(FUZZED)/seeds
	@for target in $(TARGET); do \
	  echo "== $$target"; mkdir -p $(FUZZED)/corpus/$$target; \
	  $(FUZZED)/tests/fuzz/$$target -max_total_time=$(SECONDS) -timeout=20 -verbosity=0 \
	    -print_funcs=0 -print_final_stats=1 -artifact_prefix=$(FUZZED)/$$target- \
	    $(FUZZED)/corpus/$$target $(FUZZED)/seeds/$$target || exit 1; \
	done

$(FUZZ_TARGETS:%=$(BUILD)/tests/fuzz/%): %: %.o $(BUILD)/tests/fuzz/fuzz.o $(BUILD)/libccdtc.a
	@$(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LDLIBS)

$(BUILD)/tests/fuzz/player: $(BUILD)/examples/firmware/reader/ccdt_image.o

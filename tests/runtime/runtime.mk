TOOL_PACKAGES += gcc-arm-none-eabi:arm-none-eabi-gcc qemu-system-arm:qemu-system-arm gcc-avr:avr-gcc \
                 avr-libc:/usr/lib/avr/include simavr:simavr cmake:cmake clang:clang \
                 libsimavr-dev:/usr/include/simavr arduino-core-avr:/usr/share/arduino/hardware/arduino/avr

# The suite runs the image reader under the sanitizers.
READER := examples/firmware/reader
$(BUILD)/tests/runtime/suite: $(BUILD)/$(READER)/ccdt_image.o

# Firmware is linted against a header that is built for the purpose, and for its own processor.
LINT_HEADERS := $(BUILD)/lint-headers
FIRMWARE_TIDIED := $(patsubst %,$(BUILD)/%.tidy,$(wildcard examples/firmware/*/*.c examples/firmware/arduino/simulator/*.c tests/runtime/programs/*.c))
$(BUILD)/examples/firmware/cortex-m3/%.tidy: TIDY_TARGET := --target=thumbv7m-none-eabi -ffreestanding

$(LINT_HEADERS)/camera.h: $(BUILD)/ccdtc $(wildcard examples/firmware/timing/*.tdl)
	@mkdir -p $(@D)
	@$< build examples/firmware/timing/camera.tdl -o $@
	@echo 0 > $(@D)/camera.inc

$(FIRMWARE_TIDIED): $(BUILD)/%.tidy: % $(LINT_HEADERS)/camera.h .clang-tidy
	@mkdir -p $(@D)
	@echo "  TIDY $<"
	@clang-tidy --quiet --header-filter='camera\.h|examples/' $< -- -std=c99 $(TIDY_TARGET) \
	  -I$(LINT_HEADERS) -I$(READER) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

lint: $(filter $(FILES:%=$(BUILD)/%.tidy),$(FIRMWARE_TIDIED))

# The runtime is linted as the C99 that it is. take.h includes the rest of it.
$(BUILD)/runtime.tidy: $(wildcard runtime/*.h) .clang-tidy
	@mkdir -p $(@D)
	@echo "  TIDY runtime"
	@clang-tidy --quiet --header-filter=runtime/ runtime/take.h -- -x c -std=c99 -I. > $@.log 2>&1 || \
	  { cat $@.log; exit 1; }
	@mv $@.log $@

lint: $(if $(filter runtime/%,$(FILES)),$(BUILD)/runtime.tidy)

# make other-builds     the demo, built with clang, and built where a static link fails

TOOL_PACKAGES += clang:clang

# An archive that is found first, and is not one, stands for a system without static libraries.
# The linker prefers the shared library beside it, unless it is told -static.
NO_STATIC := $(BUILD)/shared/libraries

.PHONY: other-builds
other-builds: all tools
	$(MAKE) BUILD=$(BUILD)/clang CC=clang WERROR=-Werror demo
	@mkdir -p $(NO_STATIC) && echo 'not an archive' > $(NO_STATIC)/libcyaml.a
	@ln -sf "$$($(CC) -print-file-name=libcyaml.so)" $(NO_STATIC)
	$(MAKE) BUILD=$(BUILD)/shared CFLAGS='-O0 -L$(NO_STATIC)' demo
	ldd $(BUILD)/shared/ccdtc | grep libcyaml
	cmp $(BUILD)/clang/sensor.h $(BUILD)/shared/sensor.h

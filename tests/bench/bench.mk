# make bench          speed and memory, as ratios from one run; docs/performance.md has the method

TOOL_PACKAGES += device-tree-compiler:dtc valgrind:valgrind

.PHONY: bench
bench: $(BUILD)/ccdtc $(BUILD)/tests/bench/bench
	@$(call require,device-tree-compiler:dtc valgrind:valgrind)
	@rm -rf $(BUILD)/bench && mkdir -p $(BUILD)/bench
	@sh tests/bench/inputs.sh tests/data/icx285.tdl $(BUILD)/bench
	@$< wave tests/data/icx285.tdl --pin-levels -f vcd -o - | \
	  awk -f tests/bench/long_capture.awk > $(BUILD)/bench/pins.vcd
	@cp -r examples/six-phase tests/bench/tall.tdl $(BUILD)/bench
	@cd $(BUILD)/bench && $(abspath $(lastword $^)) $(abspath $<) "$$(command -v dtc)"

$(BUILD)/tests/bench/bench: $(BUILD)/tests/bench/bench.o $(BUILD)/libccdtc.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

# make coverage       the share of our own lines that the tests run; under 95% fails

TOOL_PACKAGES += gcovr:gcovr
COVERED := $(BUILD)/coverage

# `check` runs on several threads, whose counts would otherwise be lost or turn negative.
.PHONY: coverage
coverage: all tools
	@[ ! -d $(COVERED) ] || find $(COVERED) -name '*.gcda' -delete
	@rm -f $(COVERED)/chip_tables.c
	@$(MAKE) BUILD=$(COVERED) CFLAGS='-O0 --coverage -fprofile-update=atomic' LDFLAGS= RELEASE='$(abspath $(BUILD))/ccdtc' \
	  --output-sync run-suites
	gcovr --filter compiler/ --filter backends/ --filter grammar/ --sort-uncovered --print-summary \
	  --fail-under-line 95 --txt $(COVERED)/lines.txt $(COVERED)/compiler $(COVERED)/backends $(COVERED)/grammar
	@echo "$(COVERED)/lines.txt lists the lines that nothing ran."

# make rules-page     rewrite man/ccdtc-rules.7 from compiler/tools/explain/embedded
.PHONY: rules-page
rules-page: $(BUILD)/ccdtc
	$< explain --man > man/ccdtc-rules.7

# make vsix        the extension for VS Code, in build/

TOOL_PACKAGES += zip:zip
EXTENSION := $(BUILD)/vsix
VSIX := $(BUILD)/ccdtc-$(VERSION).vsix

.PHONY: vsix
vsix: | $(AFTER_SETUP)
	@$(call require,zip:zip)
	@rm -rf $(EXTENSION) $(VSIX) && mkdir -p $(EXTENSION)/extension
	@cp packaging/vscode/*.js packaging/vscode/*.json $(EXTENSION)/extension
	@cp packaging/vscode/extension.vsixmanifest $(EXTENSION)
	@cp packaging/vscode/content-types.xml '$(EXTENSION)/[Content_Types].xml'
	@sed -i 's/@VERSION@/$(VERSION)/' $(EXTENSION)/extension.vsixmanifest $(EXTENSION)/extension/package.json
	@find $(EXTENSION) -type f -exec touch -d @$(SOURCE_DATE_EPOCH) {} +
	@cd $(EXTENSION) && find . -type f | LC_ALL=C sort | TZ=UTC zip -q -X -nw -@ $(abspath $(VSIX))
	@echo "The extension is $(VSIX)."

# The waveform tests' tools, and the checks of the page's JavaScript.

TOOL_PACKAGES += chromium:chromium sigrok-cli:sigrok-cli libxml2-utils:xmllint node-typescript:tsc \
                 fonts-dejavu-core:/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf

WAVE_SCRIPTS := $(sort $(wildcard compiler/tools/wave/embedded/*.js)) $(sort $(wildcard tests/tools/wave/*.js))
SCRIPT_STYLE := --style=file:compiler/tools/wave/embedded/.clang-format

.PHONY: format-scripts
lint: $(BUILD)/scripts-checked

# The files share one global scope, as they do in the page.
$(BUILD)/scripts-checked: $(WAVE_SCRIPTS) | tools
	clang-format $(SCRIPT_STYLE) --dry-run --Werror $^
	tsc --noEmit --strict --checkJs --noUnusedLocals --noUnusedParameters --target es2021 \
	    --skipLibCheck --typeRoots compiler/tools/wave/embedded $^
	@mkdir -p $(@D) && touch $@

format-scripts:
	clang-format $(SCRIPT_STYLE) -i $(WAVE_SCRIPTS)

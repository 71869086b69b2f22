TOOL_PACKAGES += ninja-build:ninja

TOOL_PACKAGES += sigrok-cli:sigrok-cli

TOOL_PACKAGES += pre-commit:pre-commit

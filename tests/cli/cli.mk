TOOL_PACKAGES += strace:strace bsdutils:script

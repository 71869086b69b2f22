TOOL_PACKAGES += netpbm:pnmtopng

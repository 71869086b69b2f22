TOOL_PACKAGES += dpkg:dpkg-deb vim:vim

TOOL_PACKAGES += neovim:nvim nodejs:node unzip:unzip time:/usr/bin/time

# make install     into DESTDIR and PREFIX (/usr/local); make uninstall takes it out again
# make dist        a tarball of the source, in build/
# make deb         a Debian package, in build/

PREFIX ?= /usr/local
MAINTAINER ?= The ccdtc project <ccdtc@example.invalid>
PACKAGE := packaging
CMAKE_VERSION := $(BUILD)/CcdtcConfigVersion.cmake
# The documents link to the examples as their neighbours, which they are in the source.
EXAMPLES_LINK := share/doc/ccdtc/examples

# The project's own files among $(1): git leaves out what building an example has left behind.
own_files = $(sort $(wildcard $(shell { test -e .git && git ls-files -co --exclude-standard $(1); } \
              2>/dev/null || find $(1) -type f -not -path 'build/*' -not -path '$(BUILD)/*')))

# What goes where under PREFIX, besides the program, as SOURCE:DESTINATION.
INSTALLED = $(foreach page,$(wildcard man/*.[1-8]), \
              $(page):share/man/man$(subst .,,$(suffix $(page)))/$(notdir $(page))) \
            $(foreach file,$(filter-out %.gitignore,$(call own_files,examples)),$(file):share/ccdtc/$(file)) \
            $(foreach file,$(call own_files,$(wildcard README.md docs)),$(file):share/doc/ccdtc/$(file)) \
            $(PACKAGE)/CcdtcConfig.cmake:share/cmake/Ccdtc/CcdtcConfig.cmake \
            $(CMAKE_VERSION):share/cmake/Ccdtc/CcdtcConfigVersion.cmake \
            man/ccdtc-ad9849.7:share/man/man7/ccdtc-ad9848.7 \
            $(PACKAGE)/completion.bash:share/bash-completion/completions/ccdtc \
            $(PACKAGE)/syntax.vim:share/vim/vimfiles/syntax/tdl.vim \
            $(PACKAGE)/ftdetect.vim:share/vim/vimfiles/ftdetect/tdl.vim \
            $(PACKAGE)/neovim.lua:share/ccdtc/neovim.lua

# Shell commands that install under the directory $(1).
install_under = install -D -m 755 $(BUILD)/ccdtc "$(1)/bin/ccdtc" && \
	for pair in $(INSTALLED); do source=$${pair%:*}; mode=644; [ ! -x $$source ] || mode=755; \
	  install -D -m $$mode $$source "$(1)/$${pair\#*:}" || exit; done && \
	ln -sfn ../../ccdtc/examples "$(1)/$(EXAMPLES_LINK)"

.PHONY: install uninstall dist deb

$(CMAKE_VERSION): $(PACKAGE)/CcdtcConfigVersion.cmake.in Makefile
	@mkdir -p $(@D) && sed 's|@VERSION@|$(VERSION)|' $< > $@

install: $(BUILD)/ccdtc $(CMAKE_VERSION)
	@$(call install_under,$(DESTDIR)$(PREFIX))
	@echo "Installed ccdtc in $(DESTDIR)$(PREFIX)."

uninstall:
	@for pair in :bin/ccdtc :$(EXAMPLES_LINK) $(INSTALLED); do rm -f "$(DESTDIR)$(PREFIX)/$${pair#*:}" || exit; done
	@for own in ccdtc doc/ccdtc cmake/Ccdtc; do own="$(DESTDIR)$(PREFIX)/share/$$own"; \
	  [ ! -d "$$own" ] || find "$$own" -type d -empty -delete; done

# Archives carry the last commit's time and no owner, so that they can be made again bit for bit.
SOURCE_DATE_EPOCH ?= $(shell { test -e .git && git log -1 --format=%ct; } 2>/dev/null || stat -c %Y Makefile)
TARBALL := $(BUILD)/ccdtc-$(VERSION).tar.gz

dist:
	@mkdir -p $(BUILD)
	@tar --create --file $(TARBALL) --use-compress-program 'gzip -n' --owner 0 --group 0 \
	  --numeric-owner --mode u+w,go=rX --mtime @$(SOURCE_DATE_EPOCH) \
	  --transform 's|^|ccdtc-$(VERSION)/|S' $(call own_files,$(filter-out . .. .git,$(wildcard * .*)))
	@echo "The tarball is $(TARBALL)."

STAGE := $(BUILD)/deb
ARCHITECTURE = $(shell dpkg --print-architecture)
DEB = $(BUILD)/ccdtc_$(VERSION)_$(ARCHITECTURE).deb

deb: $(BUILD)/ccdtc $(CMAKE_VERSION)
	@rm -rf $(STAGE) && install -d -m 755 $(STAGE) $(STAGE)/DEBIAN
	@$(call install_under,$(STAGE)/usr)
	@strip $(STAGE)/usr/bin/ccdtc && gzip -9n $(STAGE)/usr/share/man/*/*
	@sed -e 's|@VERSION@|$(VERSION)|; s|@ARCHITECTURE@|$(ARCHITECTURE)|; s|@MAINTAINER@|$(MAINTAINER)|' \
	  -e "s|@SIZE@|$$(du -sk --apparent-size $(STAGE)/usr | cut -f 1)|" \
	  -e "$$(ldd $< > /dev/null 2>&1 || echo /^Depends:/d)" $(PACKAGE)/control > $(STAGE)/DEBIAN/control
	@SOURCE_DATE_EPOCH=$(SOURCE_DATE_EPOCH) dpkg-deb --root-owner-group --build $(STAGE) $(DEB) > /dev/null
	@echo "The package is $(DEB)."

include $(PACKAGE)/vscode/vscode.mk

# Builds and installs dynhuff on an ELF system. `make install` after `make` does not need cargo.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target

# A folder can also be given by its GNU name, on the command line.
given = $(if $(filter command line,$(origin $(1))),$($(1)))

# These would have to be quoted differently for the shell, sed, pkg-config and CMake.
AWKWARD := ' " \ | & ; ` \#
check = $(foreach mark,$(AWKWARD),$(if $(findstring $(mark),$(1)),$(error \
	cannot install to $(1): its name has a $(mark) in it)))

# $(call absolute,PATH,BASE) puts a relative PATH under BASE. Some shells leave a ~ in an
# argument as it is, so that is expanded too.
starts_with = $(filter $(1)%,$(firstword $(2)))
with_home = $(if $(call starts_with,~/,$(1)/),$(HOME)$(shell echo '$(1)' | cut -c 2-),$(1))
under = $(if $(call starts_with,/,$(1)),$(1),$(shell realpath -ms -- '$(2)/$(1)'))
absolute = $(strip $(call check,$(1)))$(if $(1),$(call under,$(call with_home,$(1)),$(2)))

# The prefix is made absolute first, because the other folders may be given in terms of it.
PREFIX ?= /usr/local
override PREFIX := $(call absolute,$(or $(call given,prefix),$(PREFIX)),$(CURDIR))
override prefix := $(PREFIX)
override exec_prefix := $(or $(call absolute,$(call given,exec_prefix),$(CURDIR)),$(PREFIX))
override DESTDIR := $(call absolute,$(DESTDIR),$(CURDIR))
BINDIR ?= $(or $(call given,bindir),$(exec_prefix)/bin)
LIBDIR ?= $(or $(call given,libdir),$(exec_prefix)/lib)
INCLUDEDIR ?= $(or $(call given,includedir),include)
DATADIR ?= $(or $(call given,datadir),$(call given,datarootdir),share)
MANDIR ?= $(or $(call given,mandir),$(DATADIR)/man)

final_lib := $(call absolute,$(LIBDIR),$(PREFIX))
final_include := $(call absolute,$(INCLUDEDIR),$(PREFIX))
bin := $(DESTDIR)$(call absolute,$(BINDIR),$(PREFIX))
lib := $(DESTDIR)$(final_lib)
inc := $(DESTDIR)$(final_include)
data := $(DESTDIR)$(call absolute,$(DATADIR),$(PREFIX))
man := $(DESTDIR)$(call absolute,$(MANDIR),$(PREFIX))/man1
bash_completion := $(data)/bash-completion/completions/dynhuff
zsh_completion := $(data)/zsh/site-functions/_dynhuff
fish_completion := $(data)/fish/vendor_completions.d/dynhuff.fish

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# No release breaks the ABI, so this never changes.
SONAME := libdynhuff.so.1
LEGACY_COMMANDS := fgkc fgkd fgkz vitc vitd vitter
HEADERS := dynhuff.h dynhuff_legacy.h fgk.c fgk2.c vit.c

BUILD := $(CARGO_TARGET_DIR)/install
SOURCES := Cargo.toml Cargo.lock capi/Cargo.toml capi/build.rs packaging/build.sh \
	$(shell find src capi/src -name '*.rs')

# Cargo judges what is stale, wherever it can be run. Under sudo it is not asked, because it would
# leave files that belong to root; then the sources' times decide.
HAS_CARGO := $(shell $(CARGO) --version > /dev/null 2>&1 && echo yes)
IS_SUDO_INSTALL := $(and $(SUDO_USER),$(filter install,$(MAKECMDGOALS)))
ifeq ($(IS_SUDO_INSTALL),)
ASK_CARGO := $(if $(HAS_CARGO),always)
endif

fill_in = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@PREFIX@|$(PREFIX)|' \
	-e 's|@LIBDIR@|$(final_lib)|' -e 's|@INCLUDEDIR@|$(final_include)|' \
	-e 's|dir=$(PREFIX)/|dir=$${prefix}/|' -e '/^prefix=\|^[a-z]*dir=/s| |\\ |g' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to='$(final_lib)' '$(final_include)')|" \
	-e "s|@STATIC_NEEDS@|$$(cat $(BUILD)/static-needs)|"

# $(call install_filled_in,FILE,FOLDER) installs packaging/FILE.in as FOLDER/FILE.
install_filled_in = install -d "$(2)" && $(fill_in) packaging/$(1).in > "$(2)/$(1)" && chmod 644 "$(2)/$(1)"

.PHONY: all install uninstall header clean always

all: $(BUILD)/complete

$(BUILD)/complete: $(SOURCES) $(ASK_CARGO)
	$(if $(HAS_CARGO),,$(error dynhuff needs building, and there is no cargo here; run make first, as a user who has it))
	CARGO='$(CARGO)' SONAME=$(SONAME) sh packaging/build.sh $(BUILD)

install: all
	install -D -m 755 $(BUILD)/libdynhuff.so "$(lib)/libdynhuff.so.$(VERSION)"
	ln -sf libdynhuff.so.$(VERSION) "$(lib)/$(SONAME)"
	ln -sf $(SONAME) "$(lib)/libdynhuff.so"
	install -m 644 $(BUILD)/libdynhuff.a "$(lib)"
	install -D -m 644 -t "$(inc)" $(addprefix include/,$(HEADERS))
	@$(call install_filled_in,dynhuff.pc,$(lib)/pkgconfig)
	@$(call install_filled_in,dynhuff-config.cmake,$(lib)/cmake/dynhuff)
	@$(call install_filled_in,dynhuff-config-version.cmake,$(lib)/cmake/dynhuff)
	install -D -m 755 -t "$(bin)" $(addprefix $(BUILD)/bin/,dynhuff $(LEGACY_COMMANDS))
	install -D -m 644 -t "$(man)" docs/dynhuff.1
	for name in $(LEGACY_COMMANDS); do ln -sf dynhuff.1 "$(man)/$$name.1" || exit; done
	if [ -e $(BUILD)/completions/bash ]; then \
		install -D -m 644 $(BUILD)/completions/bash "$(bash_completion)" && \
		install -D -m 644 $(BUILD)/completions/zsh "$(zsh_completion)" && \
		install -D -m 644 $(BUILD)/completions/fish "$(fish_completion)"; fi
	@# Only root can refresh the loader's cache, and a staged tree is not in it.
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi

uninstall:
	rm -f $(foreach name,libdynhuff.so.$(VERSION) $(SONAME) libdynhuff.so libdynhuff.a,"$(lib)/$(name)")
	rm -f $(foreach name,$(HEADERS),"$(inc)/$(name)") "$(lib)/pkgconfig/dynhuff.pc"
	rm -f $(foreach name,dynhuff $(LEGACY_COMMANDS),"$(bin)/$(name)" "$(man)/$(name).1")
	rm -f "$(bash_completion)" "$(zsh_completion)" "$(fish_completion)"
	rm -rf "$(lib)/cmake/dynhuff"

header:
	DYNHUFF_WRITE_HEADER=1 $(CARGO) test --test c_library the_committed_header

clean:
	$(CARGO) clean --target-dir $(CARGO_TARGET_DIR)

# Builds and installs dynhuff. `make install` after `make` does not need cargo.
# TARGET names a Rust target other than this machine, such as x86_64-pc-windows-gnu.
# SMALL=1 and CODERS="…" make a smaller library: see docs/install.md.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
comma := ,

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
under = $(if $(call starts_with,/,$(1)),$(1),$(shell realpath -ms -- '$(2)/$(1)' 2> /dev/null || echo '$(2)/$(1)'))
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
final_bin := $(call absolute,$(BINDIR),$(PREFIX))
bin := $(DESTDIR)$(final_bin)
lib := $(DESTDIR)$(final_lib)
inc := $(DESTDIR)$(final_include)
data := $(DESTDIR)$(call absolute,$(DATADIR),$(PREFIX))
man := $(DESTDIR)$(call absolute,$(MANDIR),$(PREFIX))/man1
bash_completion := $(data)/bash-completion/completions/dynhuff
zsh_completion := $(data)/zsh/site-functions/_dynhuff
fish_completion := $(data)/fish/vendor_completions.d/dynhuff.fish

VERSION := $(firstword $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml))

# Other programs set TARGET in the environment, and mean something else by it.
override TARGET := $(or $(call given,TARGET),$(CARGO_BUILD_TARGET))
override SMALL := $(filter-out 0,$(or $(call given,SMALL),$(DYNHUFF_SMALL)))
override CODERS := $(or $(call given,CODERS),$(DYNHUFF_CODERS))
PLATFORM := $(or $(TARGET),$(shell uname -s | tr A-Z a-z))

# SHARED_FILE is the installed library, SONAME what a program asks for, and LINK_NAME what the
# linker looks for. No release breaks the ABI, so SONAME never changes.
ifneq ($(findstring darwin,$(PLATFORM)),)
SYSTEM := macos
LINK_NAME := libdynhuff.dylib
SONAME := libdynhuff.1.dylib
SHARED_FILE := libdynhuff.$(VERSION).dylib
else ifneq ($(findstring windows,$(PLATFORM)),)
SYSTEM := windows
LINK_NAME := libdynhuff.dll.a
SONAME := dynhuff.dll
EXE := .exe
else ifneq ($(findstring -none-,$(PLATFORM)),)
SYSTEM := none
SONAME := none
override SMALL := 1
else
SYSTEM := elf
LINK_NAME := libdynhuff.so
SONAME := libdynhuff.so.1
SHARED_FILE := libdynhuff.so.$(VERSION)
endif

# A small build has only the static library.
ifdef SMALL
SHARED_FILE :=
endif
DROP_UNUSED := $(if $(filter macos,$(SYSTEM)),-Wl$(comma)-dead_strip,-Wl$(comma)--gc-sections)

# On macOS, a program records this name, and the loader looks there.
INSTALL_NAME ?= $(if $(filter macos,$(SYSTEM)),$(final_lib)/)$(SONAME)

LEGACY_COMMANDS := fgkc fgkd fgkz vitc vitd vitter
COMMANDS := $(addsuffix $(EXE),dynhuff $(LEGACY_COMMANDS))
HEADERS := dynhuff.h dynhuff_inline.h dynhuff_legacy.h fgk.c fgk2.c vit.c

BUILD := $(CARGO_TARGET_DIR)/install$(addprefix -,$(TARGET))
COMPLETE := $(BUILD)/complete-$(firstword $(shell echo '$(SMALL) $(CODERS)' | cksum))
SOURCES := Cargo.toml Cargo.lock capi/Cargo.toml build.rs capi/build.rs $(wildcard packaging/*.sh) \
	$(shell find src capi/src -name '*.rs')

# Cargo judges what is stale, wherever it can be run. Under sudo it is not asked, because it would
# leave files that belong to root; then the sources' times decide.
HAS_CARGO := $(shell $(CARGO) --version > /dev/null 2>&1 && echo yes)
IS_SUDO_INSTALL := $(and $(SUDO_USER),$(filter install,$(MAKECMDGOALS)))
ifeq ($(IS_SUDO_INSTALL),)
ASK_CARGO := $(if $(HAS_CARGO),always)
endif

fill_in = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(INSTALL_NAME)|' -e 's|@PREFIX@|$(PREFIX)|' \
	-e 's|@LIBDIR@|$(final_lib)|' -e 's|@INCLUDEDIR@|$(final_include)|' \
	-e 's|@BINDIR@|$(final_bin)|' -e 's|@SYSTEM@|$(SYSTEM)|' -e 's|@SHARED_FILE@|$(SHARED_FILE)|' \
	-e 's|dir=$(PREFIX)/|dir=$${prefix}/|' -e '/^prefix=/s| |\\ |g' -e '/^[a-z]*dir=/s| |\\ |g' \
	-e "s|@STATIC_NEEDS@|$$(cat $(BUILD)/static-needs) $(DROP_UNUSED)|" -e 's|@SMALL@|$(SMALL)|' \
	$(if $(SMALL),-e '/^Libs:/{N;s|\nLibs.private:||;}' -e 's|@STATIC_NEEDS@|$(DROP_UNUSED)|') \
	-e "s|@POINTER_BITS@|$$(cat $(BUILD)/pointer-bits)|"

# $(call install_filled_in,FILE,FOLDER) installs packaging/FILE.in as FOLDER/FILE.
install_filled_in = install -d "$(2)" && $(fill_in) packaging/$(1).in > "$(2)/$(1)" && chmod 644 "$(2)/$(1)"

# $(call install_as,FILE,PATH) also makes the folder.
install_as = install -d "$$(dirname "$(2)")" && install -m 644 $(1) "$(2)"

build = CARGO='$(CARGO)' TARGET=$(TARGET) SYSTEM=$(SYSTEM) SONAME=$(SONAME) DYNHUFF_SMALL='$(SMALL)' \
	DYNHUFF_CODERS='$(CODERS)' sh packaging/build.sh '$(BUILD)' '$(CARGO_TARGET_DIR)'

.PHONY: all libraries install uninstall dist sizes playground header clean always

all: $(COMPLETE)

$(COMPLETE): $(SOURCES) $(ASK_CARGO)
	$(if $(HAS_CARGO),,$(error dynhuff needs building, and there is no cargo here; run make first, with the same switches, as a user who has it))
	$(build) $(if $(SMALL),,commands)
	touch $@

libraries:
	$(build)

# BSD's install has neither -D nor -t.
install: all
	install -d "$(lib)" "$(inc)"
	install -m 644 $(BUILD)/libdynhuff.a "$(lib)"
	install -m 644 $(addprefix include/,$(HEADERS)) "$(inc)"
	@$(call install_filled_in,dynhuff.pc,$(lib)/pkgconfig)
	@$(call install_filled_in,dynhuff-config.cmake,$(lib)/cmake/dynhuff)
	@$(call install_filled_in,dynhuff-config-version.cmake,$(lib)/cmake/dynhuff)
ifndef SMALL
	install -d "$(bin)" "$(man)"
	install -m 644 docs/dynhuff.1 "$(man)"
ifeq ($(SYSTEM),windows)
	install -m 755 $(addprefix $(BUILD)/bin/,$(COMMANDS)) $(BUILD)/$(SONAME) "$(bin)"
	install -m 644 $(BUILD)/$(LINK_NAME) "$(lib)"
endif
endif
ifdef SHARED_FILE
	install -m 755 $(BUILD)/$(LINK_NAME) "$(lib)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(lib)/$(SONAME)"
	ln -sf $(SONAME) "$(lib)/$(LINK_NAME)"
	install -m 755 $(BUILD)/bin/dynhuff "$(bin)"
	for name in $(LEGACY_COMMANDS); do \
		ln -sf dynhuff "$(bin)/$$name" && ln -sf dynhuff.1 "$(man)/$$name.1" || exit; done
	if [ -e $(BUILD)/completions/bash ]; then \
		$(call install_as,$(BUILD)/completions/bash,$(bash_completion)) && \
		$(call install_as,$(BUILD)/completions/zsh,$(zsh_completion)) && \
		$(call install_as,$(BUILD)/completions/fish,$(fish_completion)); fi
ifeq ($(SYSTEM),macos)
	install_name_tool -id "$(INSTALL_NAME)" "$(lib)/$(SHARED_FILE)"
endif
ifeq ($(SYSTEM),elf)
	@# Only root can refresh the loader's cache, and a staged tree is not in it.
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi
endif
endif

uninstall:
	rm -f $(foreach name,$(SHARED_FILE) $(SONAME) $(LINK_NAME) libdynhuff.a,"$(lib)/$(name)")
	rm -f $(foreach name,$(HEADERS),"$(inc)/$(name)") "$(lib)/pkgconfig/dynhuff.pc"
	rm -f $(foreach name,$(COMMANDS) $(SONAME),"$(bin)/$(name)")
	rm -f $(foreach name,dynhuff $(LEGACY_COMMANDS),"$(man)/$(name).1")
	rm -f "$(bash_completion)" "$(zsh_completion)" "$(fish_completion)"
	rm -rf "$(lib)/cmake/dynhuff"

# An archive in dist/ that a C user can unpack anywhere.
dist: DIST_TARGET = $(or $(TARGET),$(shell rustc --print host-tuple))
dist: NAME = dynhuff-$(VERSION)-$(DIST_TARGET)$(if $(filter-out none,$(SYSTEM)),$(if $(SMALL),-small))
dist:
	rm -rf $(BUILD)/dist
	$(MAKE) install DESTDIR=$(BUILD)/dist PREFIX=/$(NAME) \
		$(if $(filter macos,$(SYSTEM)),INSTALL_NAME=@rpath/$(SONAME))
	SYSTEM=$(SYSTEM) TARGET=$(DIST_TARGET) sh packaging/dist.sh $(BUILD)/dist/$(NAME)

sizes:
	@bash benches/sizes/run

playground:
	npm --prefix bindings/js run playground

header:
	$(CARGO) check --package dynhuff-capi --features header

clean:
	$(CARGO) clean --target-dir $(CARGO_TARGET_DIR)

# Builds and installs dynhuff on an ELF system. `make install` after `make` does not need cargo.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
CARGO ?= cargo
CARGO_TARGET_DIR ?= target

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# No release breaks the ABI, so this never changes.
SONAME := libdynhuff.so.1
LEGACY_COMMANDS := fgkc fgkd fgkz vitc vitd vitter
HEADERS := dynhuff.h dynhuff_legacy.h fgk.c fgk2.c vit.c

SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
COMMANDS_BUILD := $(CARGO_TARGET_DIR)/release
LIBRARY_BUILD := $(CARGO_TARGET_DIR)/library/release
STATIC_NEEDS := $(LIBRARY_BUILD)/native-static-libs

# A relative LIBDIR, such as lib64, is under PREFIX.
libdir := $(if $(filter /%,$(firstword $(LIBDIR))),,$(PREFIX)/)$(LIBDIR)
bin := $(DESTDIR)$(BINDIR)
lib := $(DESTDIR)$(libdir)
inc := $(DESTDIR)$(INCLUDEDIR)
man := $(DESTDIR)$(DATADIR)/man/man1
bash_completion := $(DESTDIR)$(DATADIR)/bash-completion/completions/dynhuff
zsh_completion := $(DESTDIR)$(DATADIR)/zsh/site-functions/_dynhuff
fish_completion := $(DESTDIR)$(DATADIR)/fish/vendor_completions.d/dynhuff.fish

# Installs standard input.
put := install -D -m 644 /dev/stdin
fill_in = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@PREFIX@|$(PREFIX)|' \
	-e 's|@LIBDIR@|$(libdir)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	-e 's|dir=$(PREFIX)/|dir=$${prefix}/|' -e '/^prefix=\|^[a-z]*dir=/s| |\\ |g' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to='$(libdir)' '$(INCLUDEDIR)')|" \
	-e "s|@STATIC_NEEDS@|$$(sed 's/-lgcc_s //' $(STATIC_NEEDS))|"

.PHONY: all install uninstall header clean

all: $(LIBRARY_BUILD)/libdynhuff.so $(COMMANDS_BUILD)/dynhuff

# Apart from the commands: with a soname, and without their dependencies.
$(LIBRARY_BUILD)/libdynhuff.so: $(SOURCES)
	$(CARGO) rustc --locked --release --lib --no-default-features --crate-type cdylib,staticlib \
		--config profile.release.lto=true --target-dir $(CARGO_TARGET_DIR)/library -- \
		-C link-arg=-Wl,-soname,$(SONAME) --print "native-static-libs=$(abspath $(STATIC_NEEDS))"
	@touch $@

$(COMMANDS_BUILD)/dynhuff: $(SOURCES)
	$(CARGO) build --locked --release --bins --target-dir $(CARGO_TARGET_DIR)
	@touch $@

install: all
	install -D -m 755 $(LIBRARY_BUILD)/libdynhuff.so "$(lib)/libdynhuff.so.$(VERSION)"
	ln -sf libdynhuff.so.$(VERSION) "$(lib)/$(SONAME)"
	ln -sf $(SONAME) "$(lib)/libdynhuff.so"
	install -m 644 $(LIBRARY_BUILD)/libdynhuff.a "$(lib)"
	install -D -m 644 -t "$(inc)" $(addprefix include/,$(HEADERS))
	@$(fill_in) packaging/dynhuff.pc.in | $(put) "$(lib)/pkgconfig/dynhuff.pc"
	@for file in dynhuff-config.cmake dynhuff-config-version.cmake; do \
		$(fill_in) packaging/$$file.in | $(put) "$(lib)/cmake/dynhuff/$$file" || exit; done
	install -D -m 755 -t "$(bin)" $(addprefix $(COMMANDS_BUILD)/,dynhuff $(LEGACY_COMMANDS))
	install -D -m 644 -t "$(man)" docs/dynhuff.1
	for name in $(LEGACY_COMMANDS); do ln -sf dynhuff.1 "$(man)/$$name.1" || exit; done
	$(COMMANDS_BUILD)/dynhuff --completions bash | $(put) "$(bash_completion)"
	$(COMMANDS_BUILD)/dynhuff --completions zsh | $(put) "$(zsh_completion)"
	$(COMMANDS_BUILD)/dynhuff --completions fish | $(put) "$(fish_completion)"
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

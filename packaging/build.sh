#!/bin/sh
# Builds what `make install` installs, and gathers it in the folder $1. Cargo's own files go to $2.
# The commands are built only if $3 is given.
#
# Cargo decides what is stale, and says where its files are. So this works with any target folder,
# and with a target from TARGET or from cargo's configuration.
set -eu
out=$1 cargo_folder=$2
: "${CARGO:=cargo}" "${SONAME:?}" "${SYSTEM:?}"
mkdir -p "$out/bin" "$out/completions"
out=$(cd "$out" && pwd)
rm -f "$out"/complete*
# To cargo, an empty variable differs from none, and it would build again what `cargo build` has built.
[ -n "${DYNHUFF_SMALL:-}" ] || unset DYNHUFF_SMALL
[ -n "${DYNHUFF_CODERS:-}" ] || unset DYNHUFF_CODERS
. packaging/rust_flags.sh
if [ -n "${TARGET:-}" ]; then
    . packaging/toolchain.sh
    export CARGO_BUILD_TARGET="$TARGET"
fi

target_cfg() { "${RUSTC:-rustc}" --print cfg ${CARGO_BUILD_TARGET:+--target "$CARGO_BUILD_TARGET"}; }

# For musl, Rust links the C library statically by default, and then makes no shared library.
if target_cfg | grep -q crt-static; then add_rust_flag -Ctarget-feature=-crt-static; fi

# Debian's compiler for musl has no libgcc_s, so GCC's static unwinder stands in for it.
if [ -z "${DYNHUFF_SMALL:-}" ] && [ "${tools:-}" = x86_64-linux-musl- ] &&
    ! "${tools}gcc" -shared -lgcc_s -o /dev/null 2> /dev/null; then
    unwinder=$out/unwinder/libgcc_s.a
    mkdir -p "$out/unwinder"
    "${tools}gcc" -O2 -Wall -Wextra -Werror -fPIC -c packaging/musl_unwinder.c -o "$out/unwinder/find.o"
    cp "$("${tools}gcc" -print-file-name=libgcc_eh.a)" "$unwinder"
    ar rsD "$unwinder" "$out/unwinder/find.o"
    add_rust_flag "-Lnative=$out/unwinder"
fi

# Prints the paths in cargo's messages that end in the pattern $1.
built() {
    tr '"' '\n' < "$out/messages" | grep -E "^/.*/$1\$" | sort -u | grep . ||
        { echo "$0: cargo built no $1 for this target" >&2; return 1; }
}

# The libraries are built apart from the commands, and are optimised as a whole. Cargo does not know
# that the list of system libraries is an output, so it is kept in cargo's folder.
build_libraries() {
    mkdir -p "$cargo_folder/library"
    needs=$(cd "$cargo_folder/library" && pwd)/native-static-libs-${CARGO_BUILD_TARGET:-default}
    $CARGO rustc --locked --release --package dynhuff-capi --lib --config profile.release.lto=true \
        --target-dir "$cargo_folder/library" --message-format=json-render-diagnostics "$@" \
        --print "native-static-libs=$needs" > "$out/messages"
    archive=$(built 'libdynhuff\.a')
    sed 's/-lgcc_s //' "$needs" > "$out/static-needs"
    target_cfg | sed -n 's/^target_pointer_width="\(.*\)"/\1/p' > "$out/pointer-bits"
}

# Rust's archive also defines its runtime's symbols and some of libm's, which would replace the
# program's own or clash with another Rust library. So link what we need into one object, and make
# every symbol local but ours. This works only for ELF.
hide_other_symbols() {
    # For a target from cargo's configuration, aarch64-unknown-linux-gnu has aarch64-linux-gnu-ld.
    tools=${tools:-$(basename "${archive%/release/*}" | sed 's/-unknown-/-/')-}
    command -v "${tools}objcopy" > /dev/null || tools=
    undefined=$(sed -n 's/^[a-z].*[ *]\(dynhuff_[a-z_]*\)(.*/--undefined=\1/p' include/dynhuff.h)
    # shellcheck disable=SC2086
    "${LD:-${tools}ld}" -r --gc-sections --force-group-allocation --unique $undefined "$archive" \
        ${unwinder:+"$unwinder"} -o "$out/dynhuff.o"
    # A small build never unwinds, and lacks the FILE functions that ld was just asked for.
    not_in_small='-R .eh_frame -N dynhuff_compress_file -N dynhuff_decompress_file -N dynhuff_prepare_to_append'
    # shellcheck disable=SC2086
    "${OBJCOPY:-${tools}objcopy}" --wildcard --keep-global-symbol='dynhuff_*' \
        --remove-section=.llvmbc --remove-section=.llvmcmd ${DYNHUFF_SMALL:+$not_in_small} "$out/dynhuff.o"
    archive=$out/hidden/libdynhuff.a
    mkdir -p "$out/hidden"
    rm -f "$archive"
    "${AR:-${tools}ar}" rcsD "$archive" "$out/dynhuff.o"
}

# Where there are links, one program serves for all the commands.
build_commands() {
    case $SYSTEM in
        windows) programs=--bins names='(dynhuff|fgk[cdz]|vit[cd]|vitter)\.exe' ;;
        *) programs=--bin=dynhuff names=dynhuff ;;
    esac
    $CARGO build --locked --release --package dynhuff $programs --target-dir "$cargo_folder" \
        --message-format=json-render-diagnostics > "$out/messages"
    files=$(built "release/$names")
    echo "$files" | while read -r file; do cp "$file" "$out/bin/"; done

    # A command that was built for another machine cannot print its completions here.
    rm -f "$out"/completions/*
    if "$out/bin/dynhuff" --version > /dev/null 2>&1; then
        for shell in bash zsh fish; do
            "$out/bin/dynhuff" --completions $shell > "$out/completions/$shell"
        done
    fi
}

# A file that has not changed keeps its time, so that nothing is linked again for it.
keep() { cmp -s "$1" "$out/$(basename "$1")" || cp "$1" "$out/"; }
keep_built() { file=$(built "$1") && keep "$file"; }

case ${DYNHUFF_SMALL:+small}$SYSTEM in
    small*)
        rm -f "$out"/libdynhuff.[ds]* "$out/dynhuff.dll"
        build_libraries --crate-type staticlib --config 'profile.release.opt-level="s"' \
            --config 'profile.release.panic="abort"' --
        ;;
    elf)
        # The hot loops are unrolled and inlined by hand. To do much of that elsewhere would only add to the size.
        build_libraries -- -C "link-arg=-Wl,-soname,$SONAME" \
            -C 'llvm-args=-unroll-runtime=false -inline-threshold=100 -inlinehint-threshold=200'
        keep_built 'libdynhuff\.so'
        ln -sf libdynhuff.so "$out/$SONAME"
        ;;
    macos)
        # `make install` puts the real folder in place of @rpath, which needs room in the header.
        build_libraries -- -C "link-arg=-Wl,-install_name,@rpath/$SONAME,-headerpad_max_install_names"
        keep_built 'libdynhuff\.dylib'
        ln -sf libdynhuff.dylib "$out/$SONAME"
        ;;
    windows)
        build_libraries --
        keep_built 'dynhuff\.dll'
        keep_built 'libdynhuff\.dll\.a'
        ;;
esac
case $SYSTEM in elf | none) hide_other_symbols ;; esac
keep "$archive"
[ $# -lt 3 ] || build_commands

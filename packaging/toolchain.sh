# Sourced at the top of the source tree, with TARGET set. It points cargo at a compiler and a linker
# for that target, and sets `tools` to the prefix of the target's GNU tools.

. packaging/rust_flags.sh

case $TARGET in
    x86_64-pc-windows-gnu) tools=x86_64-w64-mingw32- ;;
    thumb*-none-*) tools=arm-none-eabi- ;;
    *) tools=$(echo "$TARGET" | sed 's/-unknown-/-/')- ;;
esac
if command -v "${tools}gcc" > /dev/null; then
    linker=CARGO_TARGET_$(echo "$TARGET" | tr 'a-z-' 'A-Z_')_LINKER
    printenv "$linker" > /dev/null || export "$linker=${tools}gcc"
else
    tools=
fi

# Without `rustup target add`, Debian's Rust can build the standard library from its source.
has_standard_library() { [ -d "$("${RUSTC:-rustc}" --print target-libdir --target "$TARGET")" ]; }
has_debians_source() { [ -d "$(/usr/bin/rustc --print sysroot 2> /dev/null)/lib/rustlib/src/rust/library" ]; }

build_standard_library() {
    # To a plain "std", cargo would add proc_macro, which only the host needs.
    case $TARGET in
        *-none-*) crates=core,alloc ;;
        *) crates=core,std@0.0.0 ;;
    esac
    scratch=$(mktemp -d)
    mkdir "$scratch/src"
    printf '[package]\nname = "empty"\nedition = "2024"\n' > "$scratch/Cargo.toml"
    echo '#![no_std]' > "$scratch/src/lib.rs"
    echo "building Rust's standard library for $TARGET" >&2
    # The bitcode lets our library be optimised together with it. Symbols in backtraces are left out.
    RUSTC_BOOTSTRAP=1 CARGO_ENCODED_RUSTFLAGS=-Cembed-bitcode=yes "$CARGO" build -q --release \
        -Zbuild-std=$crates -Zbuild-std-features=panic-unwind --target "$TARGET" \
        --manifest-path "$scratch/Cargo.toml" --target-dir "$scratch"
    mkdir -p "$sysroot/lib/rustlib/$TARGET/unfinished"
    cp "$scratch/$TARGET"/release/deps/*.rlib "$sysroot/lib/rustlib/$TARGET/unfinished"
    mv "$sysroot/lib/rustlib/$TARGET/unfinished" "$sysroot/lib/rustlib/$TARGET/lib"
    rm -rf "$scratch"
}

if ! has_standard_library && has_debians_source; then
    # Debian's Rust has no linker for WebAssembly, but rustup's has.
    lld=$(rustc --print target-libdir)/../bin/rust-lld
    [ ! -x "$lld" ] || export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$lld"
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc
    sysroot=$PWD/target/sysroot-$($RUSTC --version | cut -d ' ' -f 2)
    [ -d "$sysroot/lib/rustlib/$TARGET/lib" ] || build_standard_library
    case ${CARGO_ENCODED_RUSTFLAGS:-} in
        *--sysroot=*) ;;
        *) add_rust_flag "--sysroot=$sysroot" ;;
    esac
elif ! has_standard_library; then
    echo "Rust's standard library for $TARGET is missing. Run: rustup target add $TARGET" >&2
    echo "Or install Debian's packages rustc-web, cargo-web and rust-web-src, to build it from source." >&2
    exit 1
fi

# Sourced with TARGET set. It points cargo at a compiler and a linker for that target, and sets
# `tools` to the prefix of the target's GNU tools. What the caller has set already stays.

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
if ! has_standard_library && has_debians_source; then
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    case $TARGET in
        *-none-*) export CARGO_UNSTABLE_BUILD_STD=core,alloc ;;
        wasm*) export CARGO_UNSTABLE_BUILD_STD=std,panic_abort ;;
        *) export CARGO_UNSTABLE_BUILD_STD=std ;;
    esac
fi

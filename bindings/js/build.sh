#!/bin/sh
# Compiles the C library to WebAssembly, and the TypeScript around it, into dist/.
set -eu
cd "$(dirname "$0")"
package=$PWD
[ -x node_modules/.bin/tsc ] || npm ci >&2

cd ../..
TARGET=wasm32-unknown-unknown
. packaging/toolchain.sh
# Nobody could see a panic's message. Without Rust's standard library, the linker's own optimisation drops them all.
export DYNHUFF_FOR_JAVASCRIPT=1
set -- -Clinker-plugin-lto -Clink-arg=--compress-relocations

# Less inlining and unrolling keep the module small. Optimising for size would halve its speed.
export CARGO_PROFILE_BINDINGS_OPT_LEVEL=2
for flag in target-feature=+simd128 no-vectorize-loops no-vectorize-slp; do add_rust_flag "-C$flag"; done
for flag in unroll-runtime=false inline-threshold=5 inlinehint-threshold=100; do
    add_rust_flag "-Cllvm-args=-$flag"
    set -- "$@" "-Clink-arg=-mllvm=-$flag"
done
"${CARGO:-cargo}" rustc --locked --profile bindings --target $TARGET --package dynhuff-capi --lib \
    --crate-type cdylib --target-dir target/wasm -- "$@" -Clink-arg=-mllvm=-vectorize-loops=false \
    -Clink-arg=-mllvm=-vectorize-slp=false

cd "$package"
rm -rf dist
node_modules/.bin/tsc
cp ../../target/wasm/$TARGET/bindings/dynhuff.wasm dist
node embed.js dist/dynhuff.wasm

#!/bin/sh
# Compiles the C library to WebAssembly, and the TypeScript around it, into dist/.
set -eu
cd "$(dirname "$0")"
package=$PWD
[ -x node_modules/.bin/tsc ] || npm ci >&2

cd ../..
TARGET=wasm32-unknown-unknown
. packaging/toolchain.sh
# Less inlining and unrolling keep the module small. Optimising for size would halve its speed.
export CARGO_PROFILE_BINDINGS_OPT_LEVEL=2
for flag in target-feature=+simd128 no-vectorize-loops no-vectorize-slp llvm-args=-unroll-runtime=false \
    llvm-args=-inline-threshold=5 llvm-args=-inlinehint-threshold=100; do
    add_rust_flag "-C$flag"
done
"${CARGO:-cargo}" rustc --locked --profile bindings --target $TARGET --package dynhuff-capi --lib \
    --crate-type cdylib --target-dir target/wasm -- -Clink-arg=--compress-relocations

cd "$package"
rm -rf dist
node_modules/.bin/tsc
cp ../../target/wasm/$TARGET/bindings/dynhuff.wasm dist
node embed.js dist/dynhuff.wasm

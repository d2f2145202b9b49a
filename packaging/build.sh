#!/bin/sh
# Builds what `make install` installs, and gathers it in the folder $1.
#
# Cargo decides what is stale, and says where its files are. So this works with any target folder,
# and with a target from CARGO_BUILD_TARGET or from cargo's configuration.
set -eu
out=$1
: "${CARGO:=cargo}" "${SONAME:?}"
mkdir -p "$out/bin" "$out/completions"
out=$(cd "$out" && pwd)
rm -f "$out/complete"

# Prints the paths in cargo's messages that end in the pattern $1.
built() {
    tr '"' '\n' < "$out/messages" | grep -E "^/.*/$1\$" | sort -u | grep . ||
        { echo "$0: cargo built no $1 for this target" >&2; return 1; }
}

# The libraries are built apart from the commands: with a soname, and optimised as a whole. Cargo
# does not know that the list of system libraries is an output, so it is kept in cargo's folder.
library_folder=$(dirname "$out")/library
needs=$library_folder/native-static-libs-${CARGO_BUILD_TARGET:-default}
$CARGO rustc --locked --release --package dynhuff-capi --lib --config profile.release.lto=true \
    --target-dir "$library_folder" --message-format=json-render-diagnostics -- \
    -C "link-arg=-Wl,-soname,$SONAME" --print "native-static-libs=$needs" > "$out/messages"
shared=$(built 'libdynhuff\.so')
archive=$(built 'libdynhuff\.a')
cp "$shared" "$out/libdynhuff.so"
sed 's/-lgcc_s //' "$needs" > "$out/static-needs"

# For a cross build, aarch64-unknown-linux-gnu has its tools under aarch64-linux-gnu-.
tools=$(basename "${archive%/release/*}" | sed 's/-unknown-/-/')-
command -v "${tools}objcopy" > /dev/null || tools=

# Rust's archive also defines its runtime's symbols and some of libm's, which would replace the
# program's own or clash with another Rust library. So link what we need into one object, and make
# every symbol local but ours.
undefined=$("${NM:-${tools}nm}" -DP --defined-only "$shared" | awk '{ print "--undefined=" $1 }')
# shellcheck disable=SC2086
"${LD:-${tools}ld}" -r --gc-sections --force-group-allocation $undefined "$archive" -o "$out/dynhuff.o"
"${OBJCOPY:-${tools}objcopy}" --wildcard --keep-global-symbol='dynhuff_*' \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$out/dynhuff.o"
rm -f "$out/libdynhuff.a"
"${AR:-${tools}ar}" rcs "$out/libdynhuff.a" "$out/dynhuff.o"

$CARGO build --locked --release --package dynhuff --bins --target-dir "$(dirname "$out")" \
    --message-format=json-render-diagnostics > "$out/messages"
commands=$(built 'release/dynhuff')
for name in dynhuff fgkc fgkd fgkz vitc vitd vitter; do
    cp "$(dirname "$commands")/$name" "$out/bin/"
done

# A command that was built for another machine cannot print its completions here.
rm -f "$out"/completions/*
if "$out/bin/dynhuff" --version > /dev/null 2>&1; then
    for shell in bash zsh fish; do
        "$out/bin/dynhuff" --completions $shell > "$out/completions/$shell"
    done
fi
touch "$out/complete"

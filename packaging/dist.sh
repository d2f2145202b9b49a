#!/bin/sh
# Packs the tree that `make dist` has installed in the folder $1 into an archive in dist/.
set -eu
tree=$1 name=$(basename "$1")
: "${SYSTEM:?}" "${TARGET:?}"
. packaging/toolchain.sh

# The pkg-config file then finds the tree wherever it is unpacked.
pc=$tree/lib/pkgconfig/dynhuff.pc
[ "$SYSTEM" != macos ] || rpath=' -Wl,-rpath,${libdir}'
sed -e 's|^prefix=.*|prefix=${pcfiledir}/../..|' -e "s|^Libs: .*|&${rpath:-}|" "$pc" > "$pc.new" && mv "$pc.new" "$pc"

manual=$tree/share/doc/dynhuff
mkdir -p "$manual/docs" "$manual/examples" "$manual/include"
cp README.md CHANGELOG.md "$manual"
cp docs/*.* "$manual/docs"
cp -R examples/*.c examples/bare_metal "$manual/examples"
cp include/dynhuff.h "$manual/include"
if [ "$SYSTEM" = windows ]; then
    # Windows has no man command.
    MANWIDTH=100 LC_ALL=C.UTF-8 man -l docs/dynhuff.1 > "$manual/commands.txt"
fi

if [ -d "$tree/bin" ] && [ "$SYSTEM" != macos ]; then
    find "$tree/bin" "$tree/lib" -type f -perm -100 -exec "${STRIP:-${tools}strip}" {} +
fi

mkdir -p dist
dist=$PWD/dist
cd "$tree/.."
if [ "$SYSTEM" = windows ]; then
    rm -f "$dist/$name.zip"
    zip -qr "$dist/$name.zip" "$name"
else
    tar -czf "$dist/$name.tar.gz" "$name"
fi
ls "$dist/$name".*

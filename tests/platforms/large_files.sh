# Files past 4 GiB on a 32-bit target. .ci/cross sources this after commands.sh.

step "more than 4 GiB"
size=$(((4 << 30) + 5))
truncate -s $size sparse
refuses "too long for a 32-bit header" dynhuff --format fgk32 sparse
{ dynhuff -c --format fgk sparse || true; } | head -c 16 > header
printf 'FGK\0\0\0\0\0\5\0\0\0\1\0\0\0' | cmp - header
dynhuff --fast sparse
dynhuff -dc sparse.dh | cmp - sparse
rm sparse sparse.dh

# The commands of any target. .ci/cross sources this.

for name in dynhuff fgkc fgkd fgkz vitc vitd vitter; do
    eval "$name() { \"\${run[@]}\" \"\$tree/bin/$name\$exe\" \"\$@\"; }"
done

# refuses MESSAGE COMMAND… expects an exit status of 1, and that message.
refuses() {
    local status=0
    "${@:2}" 2> errors || status=$?
    ((status == 1)) && grep -qi -e "$1" errors || { echo "${*:2}: $status"; cat errors; return 1; } >&2
}

mkdir files
cd files
legacy=$source/tests/vectors/legacy
cp "$legacy/every-byte.in" data

step "the commands read and write the originals' files"
[[ $system == Windows ]] && width=32 || width=
for stem in "$legacy"/{empty,every-byte,text}; do
    fgkc "$stem.in" out; cmp out "$stem.fgk$width"
    vitc "$stem.in" out; cmp out "$stem.vtr$width"
    fgkz c "$stem.in" out; cmp out "$stem.fgk"
    fgkd "$stem.fgk32" out; cmp out "$stem.in"
    vitd "$stem.vtr" out; cmp out "$stem.in"
done
vitter -c data
cmp data.v "$legacy/every-byte.v"
vitter -d data.v
cmp deVitter_data data

step "pipes carry every byte, in every format"
for format in fgk vtr32 v; do
    cat data | dynhuff --format $format | cmp - "$legacy/every-byte.$format"
    cat "$legacy/every-byte.$format" | dynhuff -d --format $format | cmp - data
done
dynhuff < data > redirected.dh
dynhuff -d < redirected.dh | cmp - data
for _ in {1..50}; do cat "$source"/tests/vectors/deployed/long.in data; done > long
for flags in --fast --best "--fast -T2"; do
    cat long | dynhuff $flags | dynhuff -d -T2 | cmp - long
done

step "the user's files are safe"
cp data 'ünï 名前'
touch -d 2001-02-03 'ünï 名前'
dynhuff --rm 'ünï 名前'
test ! -e 'ünï 名前'
dynhuff -d 'ünï 名前.dh'
cmp data 'ünï 名前'
test "$(date -r 'ünï 名前' +%F)" = 2001-02-03
echo precious > kept
ln kept link
head -c 100 'ünï 名前.dh' > cut.dh
refuses exists dynhuff data -o kept
refuses input dynhuff -f kept -o link
refuses input fgkc kept ./kept
refuses input dynhuff -c kept >> kept
refuses truncated dynhuff -df --rm cut.dh -o kept
refuses directory dynhuff .
test "$(cat kept)" = precious -a -e cut.dh
# This is longer than Windows's old limit of 260 characters.
inner=folder/$(printf 'a%.0s' {1..150})/$(printf 'b%.0s' {1..150})
mkdir -p "$inner"
cp data "$inner/file"
dynhuff -r --rm folder
test "$(find folder -type f)" = "$inner/file.dh"
dynhuff -dr --rm folder
test "$(find folder -type f)" = "$inner/file"
cmp data "$inner/file"
test -z "$(find . -name '.?*')"

step "a log is repaired, recovered and read from its end"
seq 1000 | dynhuff --log log.dh --restart 1K
truncate -s -1 log.dh
seq 1001 2000 | dynhuff --log log.dh --restart 1K
dynhuff -dc log.dh | cmp - <(seq 2000)
dynhuff -dc --tail 500 log.dh | cmp - <(seq 1501 2000)
printf damage | dd of=log.dh bs=1 seek=30 conv=notrunc status=none
refuses recover dynhuff -t log.dh
{ dynhuff -dc --recover log.dh || test $? = 2; } | tail -n 1500 | cmp - <(seq 501 2000)

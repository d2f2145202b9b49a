# What only the commands for Windows have to do. .ci/cross sources this after commands.sh.

step "wildcards, and names that differ only in case"
mkdir -p wild/one wild/two
for name in one/a.txt one/B.TXT two/c.txt two/d.log; do cp data "wild/$name"; done
dynhuff 'wild\*\?.txt'
test "$(echo wild/*/*.dh)" = "wild/one/B.TXT.dh wild/one/a.txt.dh wild/two/c.txt.dh"
refuses "no file matches" dynhuff 'wild\*.none'
refuses "more than one" fgkc 'wild\one\*.txt' out
refuses input dynhuff -f kept -o KEPT
dynhuff data -o NUL
test ! -e NUL

step "-f replaces a read-only output"
cp data locked.dh
chmod a-w locked.dh
dynhuff -f -o locked.dh data
dynhuff -t locked.dh

step "a line is flushed at once, and Ctrl-C finishes the frame"
"${tools}gcc" "${strict[@]}" "$source/tests/platforms/open_pipe.c" -o ../open_pipe.exe

wait_until() {
    for _ in {1..300}; do
        ! eval "$1" || return 0
        sleep 0.1
    done
    return 1
}

# interrupt ARGUMENTS CONDITION. Wine turns SIGINT into Ctrl-C.
interrupt() {
    wine ../open_pipe.exe "dynhuff $1" > live.dh 2> status &
    wait_until "$2"
    pkill -INT -f "^dynhuff $1"
    wait $!
    grep -q c000013a status
}

interrupt --flush '[[ $(dynhuff -dc live.dh 2> /dev/null) == "one line" ]]'
dynhuff -t live.dh

step "Ctrl-C leaves no partial file"
mkdir empty
interrupt "-o empty/out.dh" '[[ -n $(ls -A empty) ]]'
test -z "$(ls -A empty)"

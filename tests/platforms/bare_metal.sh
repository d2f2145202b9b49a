# A target without an operating system. .ci/cross sources this.

cpu=(-mcpu=cortex-m4 -mthumb -Wl,--gc-sections,-z,noexecstack)

step "the example fits its board's 64 KiB of flash and 16 KiB of RAM"
example=$source/examples/bare_metal
build example.elf examples/bare_metal/main.c "$example/board.c" -T "$example/board.ld" "${cpu[@]}" \
    -Os -nostartfiles --specs=nano.specs -DMODEL_FILE="\"$source/tests/frozen/models/1.1/records.model\""
"${run[@]}" example.elf 2>&1 | tee report
grep -qx 'bits through the callbacks: 112' report
grep -qx 'bytes with the model: 5' report

step "the same bytes, with the files read through the debugger"
build test.elf c_tests/same_bytes.c "$source/tests/platforms/cortex_m_vectors.c" "${cpu[@]}" \
    --specs=rdimon.specs -Wl,--section-start=.vectors=0,--undefined=vectors
ln -s "$source/tests" tests
"${run[@]}" test.elf -append tests | diff - tests/vectors/same-bytes.txt

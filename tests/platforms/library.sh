# The C library of a target with an operating system. .ci/cross sources this.

step "the C tests"
tests=(arguments bytes callbacks files inline large_numbers letters logs models page_edges state threads)
# These two need glibc, and are slow under qemu.
[[ $TARGET != i686* ]] || tests+=(allocations file_faults)
for name in "${tests[@]}"; do
    echo "$name"
    build "test$exe" "c_tests/$name.c" -pthread
    "${run[@]}" "./test$exe"
done
build "test$exe" c_tests/codewords.c
"${run[@]}" "./test$exe" "$source/tests/vectors/codewords.tsv"
build "test$exe" c_tests/reload.c -Wl,--as-needed
"${run[@]}" "./test$exe" "$library"

step "the same bytes, from the shared and from the static library"
for linking in -pthread -static; do
    build "test$exe" c_tests/same_bytes.c $linking
    "${run[@]}" "./test$exe" "$source/tests" | diff - "$source/tests/vectors/same-bytes.txt"
done

step "the legacy source interface, and the examples that filter bytes"
vectors=$source/tests/vectors
build "test$exe" c_tests/legacy_caller.c '-DSOURCE="fgk.c"' -DUPDATE=update_treeFGK
"${run[@]}" "./test$exe" "$vectors/legacy/text.in" "$vectors/legacy/text.fgk"
build "test$exe" examples/lzhuf.c
"${run[@]}" "./test$exe" < "$vectors/deployed/long.lzhuf" | cmp - "$vectors/deployed/long.in"
build "test$exe" examples/quake3.c
"${run[@]}" "./test$exe" < "$vectors/legacy/skewed.in" | cmp - "$vectors/deployed/skewed.q3"

step "CMake"
mkdir project
cat > project/CMakeLists.txt << END
cmake_minimum_required(VERSION 3.13)
project(paper C)
find_package(dynhuff 1.0 REQUIRED)
foreach(kind dynhuff static)
  add_executable(\${kind} "$tree/share/doc/dynhuff/examples/paper.c")
  target_link_libraries(\${kind} PRIVATE dynhuff::\${kind})
endforeach()
END
cmake -S project -B project/build -DCMAKE_SYSTEM_NAME=$system -DCMAKE_C_COMPILER="${tools}gcc" \
    -DCMAKE_PREFIX_PATH="$tree" > /dev/null
cmake --build project/build > /dev/null
for kind in dynhuff static; do
    "${run[@]}" "project/build/$kind$exe" | grep 'aardvark in 40 bits'
done

//! The programs of `c_tests/` and `examples/`. Those that print nothing check for themselves.

use std::path::Path;

use crate::toolchain::{Language, Program, is_under_valgrind, shared_library, source};

fn run(name: &str, arguments: &[&Path]) -> String {
    Program::build(&format!("{name}.c"), Language::C99, &[]).run(arguments)
}

macro_rules! silent_programs {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            assert_eq!(run(concat!("c_tests/", stringify!($name)), &[]), "");
        }
    )+};
}

silent_programs!(
    allocations,
    arguments,
    callbacks,
    file_faults,
    files,
    inline,
    large_numbers,
    letters,
    logs,
    memory,
    models,
    page_edges,
    state,
    threads
);

#[test]
fn bytes() {
    assert_eq!(run("c_tests/bytes", &[]), format!("{0} is {0}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn codewords() {
    let table = source("tests/vectors/codewords.tsv");
    let rows = std::fs::read_to_string(&table).unwrap().lines().count() - 1;
    assert_eq!(run("c_tests/codewords", &[&table]), format!("{rows} rows\n"));
}

#[test]
fn same_bytes() {
    let expected = std::fs::read_to_string(source("tests/vectors/same-bytes.txt")).unwrap();
    assert_eq!(run("c_tests/same_bytes", &[&source("tests")]), expected);
}

#[test]
fn reload() {
    assert_eq!(run("c_tests/reload", &[shared_library()]), "");
}

/// A program has the inline functions of the release that it was compiled with.
#[test]
fn frozen_inline_functions() {
    for release in ["1.2", "1.3"] {
        let folder = source("tests/frozen/headers").join(release);
        let flags = ["-iquote", folder.to_str().unwrap()];
        assert_eq!(Program::build("c_tests/inline.c", Language::C99, &flags).run(&[]), "");
    }
}

#[test]
fn legacy_caller() {
    let interfaces =
        [("fgk.c", "FGK", "fgk"), ("fgk2.c", "FGK", "fgk"), ("vit.c", "VITTER", "vtr")];
    let builds = [
        ("include", Language::C89),
        ("include", Language::C99),
        ("include", Language::Cpp11),
        // A program may have its own copy of a release's files.
        ("tests/frozen/headers/1.1", Language::C89),
        ("tests/frozen/headers/1.2", Language::C89),
        ("tests/frozen/headers/1.3", Language::C89),
    ];
    // They all make the same calls, and valgrind is slow to start.
    let builds = if is_under_valgrind() { &builds[..1] } else { &builds };
    for (file, algorithm, suffix) in interfaces {
        for &(folder, language) in builds {
            let file = source(folder).join(file);
            let flags = [format!("-DSOURCE={file:?}"), format!("-DUPDATE=update_tree{algorithm}")];
            let names =
                if folder == "include" { "-DHAS_COMMON_NAMES" } else { "-UHAS_COMMON_NAMES" };
            let program =
                Program::build("c_tests/legacy_caller.c", language, &[&flags[0], &flags[1], names]);
            for name in ["one-byte", "every-byte", "text"] {
                let vector = source("tests/vectors/legacy").join(name);
                let files = ["in", suffix].map(|suffix| vector.with_extension(suffix));
                assert_eq!(program.run(&[&files[0], &files[1]]), "");
            }
        }
    }
}

#[test]
#[ignore = "needs valgrind"]
fn work_for_each_bit_does_not_grow_with_the_alphabet() {
    let program = Program::build("c_tests/cycle.c", Language::C99, &[]);
    for (name, algorithm) in [("vitter", "0"), ("fgk", "1")] {
        let [large, small, small_plain] =
            [("65536", "1"), ("256", "1"), ("256", "0")].map(|(size, simd)| {
                let (bits, instructions) = program.count_instructions(&[size, algorithm, simd]);
                instructions as f64 / bits.parse::<f64>().unwrap()
            });
        println!(
            "{name}: {large:.0} at n = 65536, {small:.0} at 256, {small_plain:.0} without simd"
        );
        assert!(large <= 2.0 * small.min(small_plain));
    }
}

#[test]
fn the_papers_two_loops() {
    let codewords = "a 00000\na 1\nr 010001\nd 0000011\nv 1101110\na 11\nr 111\nk 111001010\n";
    assert_eq!(run("examples/paper", &[]), format!("{codewords}aardvark in 40 bits\n"));
}

#[test]
fn each_message_crosses_the_socket_before_the_next_is_sent() {
    let output = run("examples/socket_pair", &[]);
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(lines.len(), 8);
    for ([sending, message], speaker) in lines.as_chunks().0.iter().zip(["left", "right"].repeat(2))
    {
        assert!(sending.starts_with(&format!("{speaker} sends {} bytes as ", message.len() + 1)));
    }
}

//! The header and the exported symbols: up to date, clean, and never less than any release's.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::toolchain::{Language, compiler, output_of, shared_library, source};

const HEADER: &str = "include/dynhuff.h";

#[test]
fn the_committed_header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file(source("capi/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(source("capi/src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    assert!(fs::read(source(HEADER)).unwrap() == generated, "{HEADER} is stale: run `make header`");
}

#[test]
fn the_headers_are_pedantic_c89_c99_and_cpp11() {
    for language in [Language::C89, Language::C99, Language::Cpp11] {
        let mut command = compiler(language);
        command.args(["-pedantic", "-fsyntax-only"]);
        assert_eq!(output_of(command.args([HEADER, "include/dynhuff_inline.h"].map(source))), "");
    }
}

fn without_comments(mut code: &str) -> String {
    let mut kept = String::new();
    while let Some((before, comment)) = code.split_once("/*") {
        kept += before;
        code = comment.split_once("*/").unwrap().1;
    }
    kept + code
}

/// Each constant, type and function of the header on one line, without comments.
fn declarations() -> BTreeSet<String> {
    let header = fs::read_to_string(source(HEADER)).unwrap();
    let (_, code) = header.split_once("#define DYNHUFF_H\n").unwrap();
    let (mut declarations, mut words, mut is_in_struct) = (BTreeSet::new(), Vec::new(), false);
    for line in without_comments(code).lines().map(str::trim) {
        let is_constant = line.starts_with("#define");
        if !is_constant && (line.starts_with('#') || line.contains("extern \"C\"")) {
            continue;
        }
        words.extend(line.split_whitespace());
        is_in_struct = line.ends_with('{') || is_in_struct && !line.starts_with('}');
        if is_constant || line.ends_with(';') && !is_in_struct {
            declarations.insert(std::mem::take(&mut words).join(" "));
        }
    }
    declarations.retain(|declaration| !declaration.starts_with("#define DYNHUFF_VERSION_"));
    declarations
}

/// A release's list is never edited. What is new goes in a list for the next release.
#[test]
fn every_released_declaration_still_stands_and_every_new_one_is_listed() {
    let mut released = BTreeSet::new();
    for list in fs::read_dir(source("tests/frozen/abi")).unwrap() {
        released
            .extend(fs::read_to_string(list.unwrap().path()).unwrap().lines().map(String::from));
    }
    let current = declarations();
    let lines = |set: BTreeSet<String>| Vec::from_iter(set).join("\n");
    let (broken, new) = (lines(&released - &current), lines(&current - &released));
    assert!(broken.is_empty(), "removed or changed, which breaks callers:\n{broken}\n");
    assert!(new.is_empty(), "not yet listed in tests/frozen/abi:\n{new}\n");
}

#[test]
fn the_library_exports_the_headers_functions_and_nothing_else() {
    let functions = declarations().into_iter().filter(|line| !line.starts_with(['#', 't']));
    let name =
        |line: String| line[..line.find('(').unwrap()].rsplit([' ', '*']).next().unwrap().into();
    let symbols =
        output_of(Command::new("nm").args(["-DP", "--defined-only"]).arg(shared_library()));
    let exported = symbols.lines().map(|line| line.split(' ').next().unwrap().to_owned());
    assert_eq!(exported.collect::<BTreeSet<_>>(), functions.map(name).collect());
}

//! Shared by the test programs and the benchmarks, each of which uses a part.

#![allow(dead_code)]

pub mod corpus;
pub mod data;

use std::path::PathBuf;

use dynhuff::Options;

/// A path in the source tree.
pub fn source(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn legacy_vector(name: &str) -> Vec<u8> {
    std::fs::read(source("tests/vectors/legacy").join(name)).unwrap()
}

/// `DYNHUFF_FREEZE=1.2 cargo test --test suite frozen` adds the files that release lacks to `tests/frozen`.
pub fn freeze(kind: &str, name: &str, make: impl FnOnce() -> Vec<u8>) {
    if let Some(release) = std::env::var_os("DYNHUFF_FREEZE") {
        let folder = source("tests/frozen").join(kind).join(release);
        std::fs::create_dir_all(&folder).unwrap();
        if !folder.join(name).exists() {
            std::fs::write(folder.join(name), make()).unwrap();
        }
    }
}

/// Each release's file of this name. There must be one.
pub fn frozen_files(kind: &str, name: &str) -> Vec<PathBuf> {
    let releases = std::fs::read_dir(source("tests/frozen").join(kind)).unwrap();
    let paths = releases.map(|release| release.unwrap().path().join(name));
    let paths: Vec<_> = paths.filter(|path| path.exists()).collect();
    assert!(!paths.is_empty(), "{name} has not been frozen");
    paths
}

/// The default options, changed by `set`.
pub fn options(set: impl FnOnce(&mut Options) -> &mut Options) -> Options {
    let mut options = Options::new();
    set(&mut options);
    options
}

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

/// The default options, changed by `set`.
pub fn options(set: impl FnOnce(&mut Options) -> &mut Options) -> Options {
    let mut options = Options::new();
    set(&mut options);
    options
}

//! The Calgary and Canterbury corpora, which are not ours to include.

use std::io::Write;
use std::path::PathBuf;

pub const ALL: [&str; 4] = ["artificial", "calgary", "canterbury", "large"];

/// `$DYNHUFF_CORPUS`, or else `../shared/corpus`. If it is missing this says so, or fails under CI.
pub fn folder(user: &str) -> Option<PathBuf> {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let folder = std::env::var_os("DYNHUFF_CORPUS").map_or_else(default, PathBuf::from);
    if folder.join("calgary").is_dir() {
        return Some(folder);
    }
    assert!(std::env::var_os("CI").is_none(), "no corpus at {}", folder.display());
    // Not `eprintln!`, which the test harness would swallow.
    _ = writeln!(std::io::stderr(), "skipped {user}: no corpus at {}", folder.display());
    None
}

/// Each file of these collections as `collection/name` and its bytes, in order.
pub fn files(user: &str, collections: &[&str]) -> Option<Vec<(String, Vec<u8>)>> {
    let folder = folder(user)?;
    let mut files = Vec::new();
    for collection in collections {
        for entry in std::fs::read_dir(folder.join(collection)).unwrap().map(Result::unwrap) {
            let name = format!("{collection}/{}", entry.file_name().display());
            files.push((name, std::fs::read(entry.path()).unwrap()));
        }
    }
    files.sort();
    Some(files)
}

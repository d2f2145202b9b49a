//! The Calgary and Canterbury corpora, which are not ours to include.

use std::io::Write;
use std::path::{Path, PathBuf};

pub const ALL: [&str; 4] = ["artificial", "calgary", "canterbury", "large"];

/// `$DYNHUFF_CORPUS`, or else `../shared/corpus`.
fn location() -> PathBuf {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let workspace = folders.find(|folder| folder.join("Cargo.lock").exists()).unwrap();
    std::env::var_os("DYNHUFF_CORPUS").map_or(workspace.join("../shared/corpus"), PathBuf::from)
}

/// If the path is missing this says so, or fails under CI.
fn existing(user: &str, path: PathBuf) -> Option<PathBuf> {
    if path.exists() {
        return Some(path);
    }
    assert!(std::env::var_os("CI").is_none(), "no corpus at {}", path.display());
    // Not `eprintln!`, which the test harness would swallow.
    _ = writeln!(std::io::stderr(), "skipped {user}: no corpus at {}", path.display());
    None
}

pub fn folder(user: &str) -> Option<PathBuf> {
    existing(user, location().join("calgary")).map(|_| location())
}

/// A file from the folder `samples`, which lies beside the corpus.
pub fn sample(user: &str, name: &str) -> Option<Vec<u8>> {
    existing(user, location().join("../samples").join(name))
        .map(|path| std::fs::read(path).unwrap())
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

pub const MESSAGE_SETS: [&str; 4] = ["english", "verses", "telemetry", "json"];

/// The lines to train on and the lines to try, from the folder `messages` beside the corpus.
pub fn messages(user: &str, set: &str) -> Option<[Vec<Vec<u8>>; 2]> {
    let folder = existing(user, location().join("../messages"))?;
    Some(["train", "test"].map(|suffix| {
        let text = std::fs::read(folder.join(set).with_extension(suffix)).unwrap();
        text.strip_suffix(b"\n").unwrap().split(|&byte| byte == b'\n').map(Vec::from).collect()
    }))
}

/// Each log's name and bytes, in order, from the folder `logs` beside the corpus.
pub fn logs(user: &str) -> Option<Vec<(&'static str, Vec<u8>)>> {
    const NAMES: [&str; 8] =
        ["Android", "HDFS", "HPC", "HealthApp", "OpenStack", "Spark", "Windows", "Zookeeper"];
    let folder = existing(user, location().join("../logs"))?;
    Some(
        NAMES
            .map(|name| (name, std::fs::read(folder.join(name).with_extension("log")).unwrap()))
            .into(),
    )
}

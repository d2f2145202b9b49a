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

/// A live stream, as the records after each of which it is flushed.
pub struct Stream {
    pub name: &'static str,
    pub records: Vec<Vec<u8>>,
}

impl Stream {
    pub fn records(&self) -> Vec<&[u8]> {
        self.records.iter().map(Vec::as_slice).collect()
    }
}

/// The logs, and then the streams in the folder `feeds` beside the corpus.
pub fn streams(user: &str) -> Option<Vec<Stream>> {
    let folder = existing(user, location().join("../feeds"))?;
    let feeds = ["exchange.txt", "nmea.txt", "chat-korean.txt", "flight.rec", "can.rec"]
        .map(|name| (name, std::fs::read(folder.join(name)).unwrap()));
    let streams = logs(user)?.into_iter().chain(feeds).map(|(name, file)| {
        let records = if name.ends_with(".rec") { records(&file) } else { lines(&file) };
        Stream { name, records }
    });
    Some(streams.collect())
}

fn lines(text: &[u8]) -> Vec<Vec<u8>> {
    text.split_inclusive(|&byte| byte == b'\n').map(Vec::from).collect()
}

/// Each follows its length, which is two bytes.
fn records(mut file: &[u8]) -> Vec<Vec<u8>> {
    let mut records = Vec::new();
    while let Some((&length, rest)) = file.split_first_chunk() {
        let record;
        (record, file) = rest.split_at(u16::from_le_bytes(length).into());
        records.push(record.to_vec());
    }
    records
}

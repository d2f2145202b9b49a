//! What the commands know of a file. The operations on files are each system's own.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) use super::system::files::*;

/// Linux follows no more symbolic links than this in one path.
const MAX_LINKS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Regular,
    Directory,
    /// A pipe, a FIFO or a socket.
    Pipe,
    Disk,
    /// A terminal, or another device.
    Other,
}

/// The standard library's `Metadata` does not serve on Windows. There it has no identity, takes a
/// pipe for a regular file, and fails for a console.
pub(crate) struct FileStatus {
    pub kind: FileKind,
    /// `None` for a terminal, a socket or the null device. Those can be an input and an output at
    /// once, because what is written to them is not what is read from them.
    pub identity: Option<FileIdentity>,
    pub length: u64,
    pub accessed: Option<SystemTime>,
    pub modified: Option<SystemTime>,
}

impl FileStatus {
    pub fn is_regular(&self) -> bool {
        self.kind == FileKind::Regular
    }
}

impl FileIdentity {
    pub fn of_path(path: &Path) -> Option<Self> {
        FileStatus::of_path(path).ok()?.identity
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// `path`, followed by each path that it leads to if it is a symbolic link.
pub(crate) fn link_chain(path: &Path) -> Vec<PathBuf> {
    let mut chain = vec![path.to_path_buf()];
    while chain.len() <= MAX_LINKS {
        let link = &chain[chain.len() - 1];
        let Ok(target) = link.read_link() else { break };
        chain.push(link.parent().unwrap_or(link).join(target));
    }
    chain
}

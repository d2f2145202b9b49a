//! An input: a file or standard input.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::problem::{About, Outcome, Problem, printable};
use super::progress::Progress;

pub(super) struct Source {
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// As it was when opened.
    pub metadata: Metadata,
    pub bytes_read: u64,
    file: File,
    progress: Option<Progress>,
}

impl Source {
    /// `None` is standard input.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let name = path.map_or_else(|| "standard input".into(), printable);
        let file = path
            .map_or_else(|| io::stdin().as_fd().try_clone_to_owned().map(File::from), File::open)
            .about(&name)?;
        let metadata = file.metadata().about(&name)?;
        if metadata.is_dir() {
            return Err(Problem::new(name, "is a directory"));
        }
        Ok(Self {
            name,
            path: path.map(PathBuf::from),
            metadata,
            bytes_read: 0,
            file,
            progress: None,
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether writing to that file would destroy this one, or feed it to itself.
    pub fn is(&self, other: &Metadata) -> bool {
        !is_stream(other) && identity(&self.metadata) == identity(other)
    }

    /// The bytes left to read, if they are known. The files of /proc and /sys take no blocks, and
    /// the size that they give is not what they hold.
    pub fn size(&mut self) -> Option<u64> {
        let metadata = self.file.metadata().ok().filter(Metadata::is_file)?;
        let is_credible = metadata.blocks() > 0 || metadata.len() > 1 << 16;
        is_credible.then_some(metadata.len().saturating_sub(self.file.stream_position().ok()?))
    }

    /// Reads nothing away, and so is `false` for a pipe.
    pub fn starts_with<const N: usize>(&self, magic: &[u8; N]) -> bool {
        let mut first = [0; N];
        self.file.read_exact_at(&mut first, 0).is_ok() && first == *magic
    }

    pub fn show_progress(&mut self) {
        let size = self.size();
        self.progress = Progress::new(&self.name, size).filter(|_| !self.is_terminal());
    }

    pub fn hide_progress(&mut self) {
        self.progress = None;
    }

    /// Moves the rest of the input, up to `limit` bytes, to a nameless temporary file, to learn its
    /// length.
    pub fn spool(&mut self, limit: u64) -> Outcome<u64> {
        let subject = format!("copying {} to {}", self.name, printable(&std::env::temp_dir()));
        let mut spool = tempfile::tempfile().about(&subject)?;
        let length = io::copy(&mut (&self.file).take(limit), &mut spool).about(&subject)?;
        spool.rewind().about(&subject)?;
        self.file = spool;
        Ok(length)
    }

    /// Hands each piece of the input to `visit`, as it arrives.
    pub fn for_each_piece(&mut self, mut visit: impl FnMut(&[u8]) -> Outcome) -> Outcome {
        let mut buffer = vec![0; 1 << 18];
        loop {
            match self.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => visit(&buffer[..count.about(&self.name)?])?,
            }
        }
    }

    pub fn kept(&self, reason: &str) -> Problem {
        Problem::Warning(format!("{}: not removed: {reason}", self.name))
    }

    /// Removes the file, unless it is anything but the plain, unchanged file that was read.
    pub fn remove(&self) -> Outcome {
        let Some(path) = &self.path else { return Ok(()) };
        let now = path.symlink_metadata().about(&self.name)?;
        if !now.is_file() {
            return Err(self.kept("it is not a regular file"));
        }
        if !self.is(&now)
            || now.len() != self.bytes_read
            || now.modified().ok() != self.metadata.modified().ok()
        {
            return Err(self.kept("it changed while it was read"));
        }
        std::fs::remove_file(path).about(&self.name)
    }
}

/// The same for all names of one file.
pub(super) fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// A terminal, `/dev/null` or a socket can be both input and output.
fn is_stream(metadata: &Metadata) -> bool {
    metadata.file_type().is_char_device() || metadata.file_type().is_socket()
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_read += count as u64;
        self.progress.iter().for_each(|progress| progress.advance(count as u64));
        Ok(count)
    }
}

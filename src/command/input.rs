//! An input: a file or standard input.

use std::io::{self, IsTerminal, PipeReader, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::descriptor::Descriptor;
use super::error::{CommandError, Context, Result};
use super::interrupt;
use super::names::printable;
use super::os::files::{Access, FileIdentity, FileKind, FileStatus};
use super::os::{Direction, descriptors};
use super::pause::PauseDetector;
use super::progress::Progress;
use crate::internal::{Input, Source};

/// After a request to stop, what the writer has already sent is still read, but no more than the
/// largest pipe holds.
const MAX_BYTES_AFTER_STOP: u64 = 1 << 20;

/// The table of weights, the dictionary and the model, each with its description. Nothing that was
/// compressed with one can be decoded without it.
#[derive(Clone, Default)]
pub(super) struct SideFiles(pub Vec<(FileIdentity, &'static str)>);

impl SideFiles {
    /// Returns `None` unless the file with this identity is one of them.
    pub fn describe(&self, identity: Option<FileIdentity>) -> Option<&'static str> {
        let (_, description) = self.0.iter().find(|(side_file, _)| Some(*side_file) == identity)?;
        Some(description)
    }
}

pub(super) struct InputFile {
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// As it was when the file was opened.
    pub status: FileStatus,
    pub bytes_read: u64,
    descriptor: Descriptor,
    progress: Option<Progress>,
    pauses: Option<PauseDetector>,
    /// Becomes readable when a signal asks us to stop.
    stop_pipe: Option<PipeReader>,
    bytes_after_stop: u64,
}

impl InputFile {
    /// `None` opens standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let (name, file) = match path {
            Some(path) => (printable(path), descriptors::open_to_read(path)),
            None => ("standard input".into(), descriptors::standard_input()),
        };
        let file = file.context(&name)?;
        let status = FileStatus::of(&file).context(&name)?;
        if status.kind == FileKind::Directory {
            return Err(CommandError::new(name, "is a directory"));
        }
        Ok(Self {
            name,
            path: path.map(PathBuf::from),
            status,
            bytes_read: 0,
            descriptor: Descriptor(file),
            progress: None,
            pauses: None,
            stop_pipe: None,
            bytes_after_stop: 0,
        })
    }

    /// The identity of an input that is not open yet. A FIFO must not be opened twice.
    pub fn identity_of(path: Option<&Path>) -> Option<FileIdentity> {
        match path {
            Some(path) => FileIdentity::of_path(path),
            None => FileStatus::of(&descriptors::standard_input().ok()?).ok()?.identity,
        }
    }

    pub fn identity(&self) -> Option<FileIdentity> {
        self.status.identity
    }

    pub fn access(&self) -> io::Result<Access> {
        Access::of(&self.descriptor.0)
    }

    /// A pipe can be read only once, so it cannot be both a side file and the data.
    pub fn check_is_not_used_up_by(&self, side_files: &SideFiles) -> Result<()> {
        match side_files.describe(self.identity()) {
            Some(description) if !self.status.is_regular() => {
                Err(CommandError::new(&self.name, format!("was read to its end as {description}")))
            }
            _ => Ok(()),
        }
    }

    /// Whether a writer holds the lock of `--append`.
    pub fn has_writer(&self) -> bool {
        self.status.is_regular() && crate::os::locks::has_writer(&self.descriptor.0)
    }

    pub fn is_terminal(&self) -> bool {
        self.descriptor.0.is_terminal()
    }

    pub fn is_named_regular_file(&self) -> bool {
        self.path.is_some() && self.status.is_regular()
    }

    /// Makes the I/O layer pass everything on whenever this input has nothing more to give.
    pub fn report_pauses(&mut self) {
        if !self.status.is_regular() {
            self.pauses = Some(PauseDetector::default());
        }
    }

    /// Makes a request to stop look like the end of this input, until
    /// [`interrupt::end_live_stream`].
    pub fn end_on_stop_request(&mut self) -> Result<()> {
        self.stop_pipe = Some(interrupt::begin_live_stream().context(&self.name)?);
        Ok(())
    }

    pub fn show_progress(&mut self) {
        let has_size = self.status.is_regular() && self.status.length > 0;
        self.progress = Progress::new(&self.name, has_size.then_some(self.status.length));
    }

    pub fn hide_progress(&mut self) {
        self.progress = None;
    }

    /// Passes each piece of the input to `visit`, as it arrives.
    pub fn for_each_piece(&mut self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let name = self.name.clone();
        let mut input = Input::new(self);
        let name_error = |error| CommandError::of_stream(error, &name, &name);
        while let Some(piece) = input.next_piece().map_err(name_error)? {
            visit(piece)?;
        }
        Ok(())
    }

    /// See [`Input::read_to_end`].
    pub fn read_to_end(&mut self, bytes: &mut Vec<u8>, limit: usize) -> Result<bool> {
        let name = self.name.clone();
        let result = Input::new(self).read_to_end(bytes, limit);
        result.map_err(|error| CommandError::of_stream(error, &name, &name))
    }

    /// Why the file at this input's path must not be removed, if there is a reason.
    pub fn reason_to_keep(&self, path: &Path) -> Result<Option<&'static str>> {
        if !path.symlink_metadata().context(&self.name)?.is_file() {
            return Ok(Some("it is not a regular file"));
        }
        let now = FileStatus::of_path(path).context(&self.name)?;
        let is_unchanged = now.identity == self.identity()
            && now.length == self.bytes_read
            && now.modified == self.status.modified;
        Ok(if is_unchanged { None } else { Some("it changed while it was read") })
    }

    /// Waits for input or for a request to stop. Returns whether there is input to read.
    fn wait_for_input(&self, stop_pipe: &PipeReader) -> io::Result<bool> {
        let file = &self.descriptor.0;
        if !interrupt::is_stop_requested() {
            descriptors::wait_until_ready(file, Direction::Read, None, Some(stop_pipe))?;
        }
        if !interrupt::is_stop_requested() {
            return Ok(true);
        }
        if self.bytes_after_stop >= MAX_BYTES_AFTER_STOP {
            return Ok(false);
        }
        descriptors::wait_until_ready(file, Direction::Read, Some(Duration::ZERO), None)
    }
}

impl Source for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(stop_pipe) = &self.stop_pipe
            && !self.wait_for_input(stop_pipe)?
        {
            return Ok(0);
        }
        let count = self.descriptor.read(buffer)?;
        self.bytes_read += count as u64;
        if interrupt::is_stop_requested() {
            self.bytes_after_stop += count as u64;
        }
        if let Some(pauses) = &mut self.pauses {
            pauses.record_read(count);
        }
        if let Some(progress) = &self.progress {
            progress.advance(count as u64);
        }
        Ok(count)
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        Source::seek(&mut self.descriptor, target)
    }

    fn has_paused(&mut self) -> bool {
        match &mut self.pauses {
            Some(pauses) => pauses.has_paused(&self.descriptor.0),
            None => false,
        }
    }
}

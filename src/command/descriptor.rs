//! A file, pipe or device as an end of a stream.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

use super::os::files::FileStatus;
use super::os::{Direction, descriptors};
use crate::internal::{Sink, Source};
use crate::os::retry_interrupted;

/// Reads and writes as if it were blocking. A descriptor that we inherit may be non-blocking, and
/// we must not change that, because other processes share it.
pub(super) struct Descriptor(pub File);

impl Descriptor {
    fn wait_and_retry(
        &self,
        direction: Direction,
        mut call: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match retry_interrupted(|| call(&self.0)) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    descriptors::wait_until_ready(&self.0, direction, None, None)?;
                }
                result => return result,
            }
        }
    }

    /// Some devices accept a seek and ignore it, so only a regular file is asked.
    fn seek_in_regular_file(&mut self, target: SeekFrom) -> io::Result<u64> {
        if !FileStatus::of(&self.0)?.is_regular() {
            return Err(ErrorKind::NotSeekable.into());
        }
        retry_interrupted(|| self.0.seek(target))
    }
}

impl Source for Descriptor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.wait_and_retry(Direction::Read, |mut file| file.read(buffer))
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.seek_in_regular_file(target)
    }
}

impl Sink for Descriptor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.wait_and_retry(Direction::Write, |mut file| file.write(bytes))
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.seek_in_regular_file(target)
    }
}

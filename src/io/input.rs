//! A source with a buffer, which can also tell how long the input is.

use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Range;

use super::endpoints::{SharedSource, Source};
use super::error::StreamError;
use crate::engine::periodic;
use crate::memory;

/// Blocks of the periodic coder fit whole, and so are coded without another copy.
pub(super) const BUFFER_SIZE: usize = 4 * periodic::BLOCK;

pub(crate) struct Input<'a> {
    source: &'a mut SharedSource<'a>,
    /// Allocated on first use.
    buffer: Vec<u8>,
    unread: Range<usize>,
    /// A terminal would wait for a second end of file, so the source is not read after the first.
    has_ended: bool,
    has_reported_pause: bool,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut (impl Source + Send)) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            unread: 0..0,
            has_ended: false,
            has_reported_pause: false,
        }
    }

    /// The next bytes, without consuming them. There are `count` or more, unless the input ends
    /// first. `count` is at most [`BUFFER_SIZE`].
    pub fn peek(&mut self, count: usize) -> Result<&[u8], StreamError> {
        while self.unread.len() < count && !self.has_ended {
            memory::grow_to(&mut self.buffer, BUFFER_SIZE)?;
            let kept = self.unread.len();
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..kept;
            let added = self.source.read(&mut self.buffer[kept..]).map_err(StreamError::Read)?;
            self.unread.end += added;
            self.record_read(added);
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    pub fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }

    /// Consumes and returns the next bytes, or returns `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<&[u8]>, StreamError> {
        if self.peek(1)?.is_empty() {
            return Ok(None);
        }
        let piece = std::mem::take(&mut self.unread);
        Ok(Some(&self.buffer[piece]))
    }

    /// Reads straight into the caller's buffer, which is not empty. Returns 0 at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize, StreamError> {
        if self.unread.is_empty() && !self.has_ended {
            let count = self.source.read(buffer).map_err(StreamError::Read)?;
            self.record_read(count);
            return Ok(count);
        }
        let count = buffer.len().min(self.unread.len());
        buffer[..count].copy_from_slice(&self.buffer[self.unread.start..][..count]);
        self.consume(count);
        Ok(count)
    }

    fn record_read(&mut self, count: usize) {
        self.has_ended = count == 0;
        self.has_reported_pause = false;
    }

    /// See [`Source::has_paused`]. Each pause is reported once.
    pub fn has_paused(&mut self) -> bool {
        if !self.unread.is_empty() || self.has_ended || self.has_reported_pause {
            return false;
        }
        self.has_reported_pause = self.source.has_paused();
        self.has_reported_pause
    }

    /// The number of bytes that are left, or `None` if only reading them all would tell.
    pub fn remaining_length(&mut self) -> Result<Option<u64>, StreamError> {
        let unbuffered = match self.distance_to_end() {
            Ok(distance) => distance,
            Err(error) if error.kind() == ErrorKind::NotSeekable => return Ok(None),
            Err(error) => return Err(StreamError::Read(error)),
        };
        let length = unbuffered + self.unread.len() as u64;
        if length >= BUFFER_SIZE as u64 {
            return Ok(Some(length));
        }
        // Devices and the files of /proc and /sys claim a small size that is not what they hold,
        // so a small input is measured by reading it.
        let length = self.peek(BUFFER_SIZE)?.len() as u64;
        Ok(self.has_ended.then_some(length))
    }

    fn distance_to_end(&mut self) -> io::Result<u64> {
        let position = self.source.seek(SeekFrom::Current(0))?;
        let end = match self.source.seek(SeekFrom::End(0)) {
            // Some files of /proc can seek, but not from their end.
            Err(error) if error.kind() == ErrorKind::InvalidInput => position,
            result => result?,
        };
        match self.source.seek(SeekFrom::Start(position)) {
            // The source is stuck at its end. That must not pass for an input that cannot seek,
            // which would then be read as if it were empty.
            Err(error) if error.kind() == ErrorKind::NotSeekable => Err(ErrorKind::Other.into()),
            result => result.map(|_| end.saturating_sub(position)),
        }
    }
}

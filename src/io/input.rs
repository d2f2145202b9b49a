//! A source with a buffer, which can also tell how long the input is.

#![allow(missing_docs, reason = "what is public here is not part of the API")]

use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Range;

use super::endpoints::Source;
use super::error::StreamError;
use crate::block::BLOCK;
use crate::memory;

/// Blocks of the periodic coder fit whole, and so are coded without another copy.
pub(super) const BUFFER_SIZE: usize = 4 * BLOCK;

pub struct Input<'a> {
    source: &'a mut dyn Source,
    /// Allocated on first use.
    buffer: Vec<u8>,
    unread: Range<usize>,
    /// A terminal would wait for a second end of file, so the source is not read after the first.
    has_ended: bool,
    has_reported_pause: bool,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Source) -> Self {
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
            self.has_ended = added == 0;
            self.has_reported_pause = false;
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

    /// Appends the input to `bytes`. Stops and returns `false` if they would be more than `limit`.
    pub fn read_to_end(&mut self, bytes: &mut Vec<u8>, limit: usize) -> Result<bool, StreamError> {
        let room = limit.saturating_sub(bytes.len()) as u64;
        if self.remaining_length()?.is_some_and(|length| length > room) {
            return Ok(false);
        }
        while let Some(piece) = self.next_piece()? {
            if piece.len() > limit.saturating_sub(bytes.len()) {
                return Ok(false);
            }
            memory::append(bytes, piece)?;
        }
        Ok(true)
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
            Err(StreamError::Read(error)) if error.kind() == ErrorKind::NotSeekable => {
                return Ok(None);
            }
            Err(error) => return Err(error),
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

    fn distance_to_end(&mut self) -> Result<u64, StreamError> {
        // An input that cannot seek is left unread.
        self.source.seek(SeekFrom::Current(0)).map_err(StreamError::Read)?;
        // A C stream forgets the bytes that were pushed back when it seeks, so they are read first.
        self.peek(1)?;
        self.seek_to_end_and_back().map_err(StreamError::Read)
    }

    fn seek_to_end_and_back(&mut self) -> io::Result<u64> {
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

//! A buffer in front of a sink.

#![allow(missing_docs, reason = "what is public here is not part of the API")]

use std::ops::Range;

use super::endpoints::Sink;
use super::error::StreamError;
use crate::format::OutputBuffer;
use crate::memory;

/// The bytes that have been coded and not yet written. They stay here if a write fails, so the
/// write can be tried again.
pub struct UnwrittenBytes {
    buffer: Vec<u8>,
    unwritten: Range<usize>,
}

impl UnwrittenBytes {
    pub fn new(capacity: usize) -> crate::Result<Self> {
        Ok(Self { buffer: memory::filled(0, capacity)?, unwritten: 0..0 })
    }

    pub fn to<'a, S: Sink + ?Sized>(&'a mut self, sink: &'a mut S) -> Output<'a, S> {
        Output { bytes: self, sink }
    }
}

pub struct Output<'a, S: ?Sized> {
    bytes: &'a mut UnwrittenBytes,
    sink: &'a mut S,
}

impl<S: Sink + ?Sized> Output<'_, S> {
    /// Writes all that is in the buffer to the sink.
    pub fn write_out(&mut self) -> Result<(), StreamError> {
        let UnwrittenBytes { buffer, unwritten } = self.bytes;
        let mut rest = &buffer[unwritten.clone()];
        let result = self.sink.write_all(&mut rest);
        unwritten.start = unwritten.end - rest.len();
        result.map_err(StreamError::Write)?;
        *unwritten = 0..0;
        Ok(())
    }
}

impl<S: Sink + ?Sized> OutputBuffer for Output<'_, S> {
    type Error = StreamError;

    fn room(&mut self) -> &mut [u8] {
        &mut self.bytes.buffer[self.bytes.unwritten.end..]
    }

    fn advance(&mut self, count: usize) {
        self.bytes.unwritten.end += count;
    }

    fn make_room(&mut self) -> Result<(), StreamError> {
        self.write_out()
    }

    fn flush(&mut self) -> Result<(), StreamError> {
        self.write_out()?;
        self.sink.flush().map_err(StreamError::Write)
    }

    /// This saves a copy.
    fn append(&mut self, mut bytes: &[u8]) -> Result<(), StreamError> {
        self.write_out()?;
        self.sink.write_all(&mut bytes).map_err(StreamError::Write)
    }
}

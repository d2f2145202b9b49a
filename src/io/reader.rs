//! A [`Read`] that decompresses.

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;

use crate::os::retry_interrupted;
use crate::{Decoder, Options, Result, memory};

const BUFFER_SIZE: usize = 32 << 10;

/// Decompresses what is read through it, one frame after another. Flushed bytes can be read as
/// soon as they arrive. After an error from the underlying reader, such as
/// [`WouldBlock`](io::ErrorKind::WouldBlock), the read can be repeated and nothing is lost.
///
/// See [`Writer`](super::Writer) for an example.
pub struct Reader<R> {
    inner: R,
    decoder: Decoder,
    buffer: Vec<u8>,
    unread: Range<usize>,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// Reads from `inner` with these options.
    pub fn new(inner: R, options: &Options) -> Result<Self> {
        Self::with_decoder(inner, Decoder::new(options)?)
    }

    /// Reads with a decoder that is set up already, for instance with `raw`'s length.
    pub fn with_decoder(inner: R, mut decoder: Decoder) -> Result<Self> {
        decoder.skip_zero_tail();
        let buffer = memory::filled(0, BUFFER_SIZE)?;
        Ok(Self { inner, decoder, buffer, unread: 0..0, has_ended: false })
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The underlying reader. Bytes that you read from it directly are missing from the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// The underlying reader. It may have been read further than was decoded.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let capacity = output.len();
        if capacity == 0 {
            return Ok(0);
        }
        loop {
            let mut input = &self.buffer[self.unread.clone()];
            let mut room = &mut *output;
            let result = if self.has_ended {
                self.decoder.finish(&mut room)
            } else {
                self.decoder.decode(&mut input, &mut room)
            };
            self.unread.start = self.unread.end - input.len();
            // Bytes that came before an error are returned first. The decoder repeats the error.
            let written = capacity - room.len();
            if written > 0 {
                return Ok(written);
            }
            _ = result?;
            if self.has_ended {
                return Ok(0);
            }
            if self.unread.is_empty() {
                let count = retry_interrupted(|| self.inner.read(&mut self.buffer))?;
                self.unread = 0..count;
                self.has_ended = count == 0;
            }
        }
    }
}

impl<R: fmt::Debug> fmt::Debug for Reader<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Reader")
            .field("inner", &self.inner)
            .field("decoder", &self.decoder)
            .finish_non_exhaustive()
    }
}

//! A [`Read`] that decompresses.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use crate::os::retry_interrupted;
use crate::{Decoder, Options, Result, Status, memory};

const BUFFER_SIZE: usize = 32 << 10;

/// Decompresses what is read through it, one frame after another. Flushed bytes can be read as
/// soon as they arrive. After an error from the underlying reader, such as
/// [`WouldBlock`](io::ErrorKind::WouldBlock), the read can be repeated and nothing is lost.
///
/// See [`Writer`](super::Writer) for an example.
pub struct Reader<R> {
    inner: R,
    decoder: Decoder,
    input: Buffer,
    /// What [`BufRead`] has decoded ahead. It is allocated on first use.
    output: Buffer,
    has_ended: bool,
    stops_after_frame: bool,
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    unread: Range<usize>,
}

impl<R: Read> Reader<R> {
    /// Reads from `inner` with these options.
    pub fn new(inner: R, options: &Options) -> Result<Self> {
        Self::with_decoder(inner, Decoder::new(options)?)
    }

    /// Reads with a decoder that is set up already, for instance with `raw`'s length.
    pub fn with_decoder(inner: R, mut decoder: Decoder) -> Result<Self> {
        decoder.skip_zero_tail();
        let input = Buffer { bytes: memory::filled(0, BUFFER_SIZE)?, unread: 0..0 };
        let output = Buffer::default();
        Ok(Self { inner, decoder, input, output, has_ended: false, stops_after_frame: false })
    }

    /// Makes the stream end with its first frame. Nothing after that is read from the underlying reader,
    /// so you can go on with it. The reads are then small, and a file should be in a [`io::BufReader`].
    ///
    /// ```
    /// use std::io::read_to_string;
    /// use dynhuff::{Options, io::Reader};
    ///
    /// let data = [&dynhuff::compress(b"inside", &Options::new())?, &b"after"[..]].concat();
    /// let mut rest = &data[..];
    /// let frame = Reader::new(&mut rest, &Options::new())?.single_frame();
    /// assert_eq!(read_to_string(frame)?, "inside");
    /// assert_eq!(rest, b"after");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    pub fn single_frame(self) -> Self {
        Self { stops_after_frame: true, ..self }
    }

    /// How many compressed bytes have been decoded.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }

    /// How many bytes have been read from this.
    pub fn total_out(&self) -> u64 {
        self.decoder.total_out() - self.output.unread.len() as u64
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The underlying reader. Bytes that you read from it directly are missing from the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// The underlying reader. It may have been read further than was decoded, unless this has
    /// stopped after a [single frame](Self::single_frame).
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// `output` is not empty.
    fn decode(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let capacity = output.len();
        loop {
            let Buffer { bytes, unread } = &mut self.input;
            let (mut input, mut room) = (&bytes[unread.clone()], &mut *output);
            let result = if self.has_ended {
                self.decoder.finish(&mut room)
            } else {
                self.decoder.decode(&mut input, &mut room)
            };
            unread.start = unread.end - input.len();
            self.has_ended |= self.stops_after_frame && result == Ok(Status::Done);
            // Bytes that came before an error are returned first. The decoder repeats the error.
            let written = capacity - room.len();
            if written > 0 {
                return Ok(written);
            }
            _ = result?;
            if self.has_ended {
                return Ok(0);
            }
            if input.is_empty() {
                let wanted = if self.stops_after_frame {
                    self.decoder.bytes_expected()
                } else {
                    BUFFER_SIZE
                };
                let count =
                    retry_interrupted(|| self.inner.read(&mut bytes[..wanted.min(BUFFER_SIZE)]))?;
                *unread = 0..count;
                self.has_ended = count == 0;
            }
        }
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.output.unread.is_empty() && !output.is_empty() {
            return self.decode(output);
        }
        let count = (&self.output.bytes[self.output.unread.clone()]).read(output)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.output.unread.is_empty() {
            let mut bytes = std::mem::take(&mut self.output).bytes;
            memory::grow_to(&mut bytes, BUFFER_SIZE)?;
            let count = self.decode(&mut bytes)?;
            self.output = Buffer { bytes, unread: 0..count };
        }
        Ok(&self.output.bytes[self.output.unread.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.output.unread.start += count.min(self.output.unread.len());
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

//! A compressing [`Write`] and a decompressing [`Read`].

use std::io::{self, Read, Write};
use std::ops::Range;

use super::read_some;
use crate::options::require;
use crate::{Decoder, Encoder, Error, Format, Options, Result, Status, memory};

const BUFFER_SIZE: usize = 32 << 10;

/// Compresses what is written to it. Call [`finish`](Self::finish) at the end: a writer that is
/// just dropped leaves a stream that decoders report as truncated.
///
/// ```
/// use std::io::{Read, Write};
/// use dynhuff::{Options, io::{Reader, Writer}};
///
/// let mut writer = Writer::new(Vec::new(), &Options::new())?;
/// write!(writer, "{} bottles", 99)?;
/// let frame = writer.finish()?;
///
/// let mut text = String::new();
/// Reader::new(&frame[..], &Options::new())?.read_to_string(&mut text)?;
/// assert_eq!(text, "99 bottles");
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "the stream is incomplete until `finish`"]
pub struct Writer<W> {
    inner: W,
    encoder: Encoder,
    buffer: Vec<u8>,
    /// Kept across calls, so that an `inner` that would block loses nothing.
    unsent: Range<usize>,
}

impl<W: Write> Writer<W> {
    /// Writes to `inner` with these options.
    pub fn new(inner: W, options: &Options) -> Result<Self> {
        Self::with_encoder(inner, Encoder::new(options)?)
    }

    /// Writes with an encoder that is set up already, for instance with its length. The `v`
    /// format is refused, since its first byte could not be patched.
    pub fn with_encoder(inner: W, encoder: Encoder) -> Result<Self> {
        require(encoder.format() != Format::V, Error::NotSeekable)?;
        Ok(Self { inner, encoder, buffer: memory::filled(0, BUFFER_SIZE)?, unsent: 0..0 })
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// Ends the stream, and returns the underlying writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// Ends the stream. Unlike [`finish`](Self::finish), it can be repeated after an error such as
    /// [`WouldBlock`](io::ErrorKind::WouldBlock).
    pub fn try_finish(&mut self) -> io::Result<()> {
        while self.step(Encoder::finish)? == Status::NeedOutput {}
        self.send()
    }

    fn step(
        &mut self,
        call: impl FnOnce(&mut Encoder, &mut &mut [u8]) -> Result<Status>,
    ) -> io::Result<Status> {
        self.send()?;
        let mut room = &mut self.buffer[..];
        let status = call(&mut self.encoder, &mut room);
        self.unsent = 0..BUFFER_SIZE - room.len();
        Ok(status?)
    }

    fn send(&mut self) -> io::Result<()> {
        while !self.unsent.is_empty() {
            match self.inner.write(&self.buffer[self.unsent.clone()]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.unsent.start += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while !rest.is_empty() && rest.len() == bytes.len() {
            _ = self.step(|encoder, room| encoder.encode(&mut rest, room))?;
        }
        Ok(bytes.len() - rest.len())
    }

    /// In the `dh` format, the receiver can then decode all that was written. Other formats keep
    /// back their last few bits.
    fn flush(&mut self) -> io::Result<()> {
        let flush = |encoder: &mut Encoder, room: &mut &mut [u8]| match encoder.format() {
            Format::Dh => encoder.flush(room),
            _ => encoder.encode(&mut &[][..], room),
        };
        while self.step(flush)? == Status::NeedOutput {}
        self.send()?;
        self.inner.flush()
    }
}

/// Decompresses what is read through it, one frame after another. See [`Writer`] for an example.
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
    pub fn with_decoder(inner: R, decoder: Decoder) -> Result<Self> {
        Ok(Self {
            inner,
            decoder,
            buffer: memory::filled(0, BUFFER_SIZE)?,
            unread: 0..0,
            has_ended: false,
        })
    }

    /// The underlying reader. It may have been read further than was decoded.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let capacity = output.len();
        let mut room = output;
        while !room.is_empty() {
            let mut input = &self.buffer[self.unread.clone()];
            let status = if self.has_ended {
                self.decoder.finish(&mut room)
            } else {
                self.decoder.decode(&mut input, &mut room)
            };
            self.unread.start = self.unread.end - input.len();
            // Bytes come first. The decoder repeats any error on the next call.
            if room.len() < capacity {
                break;
            }
            _ = status?;
            if self.has_ended {
                break;
            }
            if self.unread.is_empty() {
                self.unread = 0..read_some(&mut self.inner, &mut self.buffer)?;
                self.has_ended = self.unread.is_empty();
            }
        }
        Ok(capacity - room.len())
    }
}

//! A [`Write`] that compresses.

use std::fmt;
use std::io::{self, Write};

use super::endpoints::WriteSink;
use super::output::UnwrittenBytes;
use crate::error::require;
use crate::format::OutputBuffer;
use crate::{Encoder, Error, Format, Options, Result};

const BUFFER_SIZE: usize = 32 << 10;

/// Compresses what is written to it. After an error from the underlying writer, such as
/// [`WouldBlock`](io::ErrorKind::WouldBlock), the call can be repeated and nothing is lost.
///
/// Call [`finish`](Self::finish) at the end, or use [`auto_finish`](Self::auto_finish). A writer
/// that is only dropped leaves a stream that decoders report as truncated.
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
    sink: WriteSink<W>,
    encoder: Encoder,
    unwritten: UnwrittenBytes,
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
        Ok(Self { sink: WriteSink(inner), encoder, unwritten: UnwrittenBytes::new(BUFFER_SIZE)? })
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.sink.0
    }

    /// The underlying writer. Bytes that you write to it directly corrupt the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink.0
    }

    /// How many bytes have been written to this.
    pub fn total_in(&self) -> u64 {
        self.encoder.total_in()
    }

    /// How many bytes they have been compressed to so far. Some may wait for a flush.
    pub fn total_out(&self) -> u64 {
        self.encoder.total_out()
    }

    /// Ends the stream, flushes the underlying writer, and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.sink.0)
    }

    /// Ends the stream, and flushes the underlying writer. Unlike [`finish`](Self::finish), this
    /// can be repeated after an error.
    pub fn try_finish(&mut self) -> io::Result<()> {
        let mut output = self.unwritten.to(&mut self.sink);
        output.fill(&mut |room| self.encoder.finish(room))?;
        Ok(output.flush()?)
    }

    /// Wraps this in a writer that ends the stream when it is dropped.
    pub fn auto_finish(self) -> AutoFinishWriter<W> {
        AutoFinishWriter(self)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // An error must mean that no byte was taken. So earlier output is written first, and once
        // the encoder has taken something, its output waits for the next call.
        let mut output = self.unwritten.to(&mut self.sink);
        let mut rest = bytes;
        while !rest.is_empty() && rest.len() == bytes.len() {
            output.write_out()?;
            let mut room = output.room();
            let result = self.encoder.encode(&mut rest, &mut room);
            let written = BUFFER_SIZE - room.len();
            output.advance(written);
            _ = result?;
        }
        Ok(bytes.len() - rest.len())
    }

    /// In the `dh` format, the receiver can then decode all that was written. Other formats keep
    /// back their last few bits.
    fn flush(&mut self) -> io::Result<()> {
        let mut output = self.unwritten.to(&mut self.sink);
        if self.encoder.format() == Format::Dh {
            output.fill(&mut |room| self.encoder.flush(room))?;
        } else if !self.encoder.has_begun_to_finish() {
            output.fill(&mut |room| self.encoder.encode(&mut &[][..], room))?;
        }
        Ok(output.flush()?)
    }
}

impl<W: fmt::Debug> fmt::Debug for Writer<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Writer")
            .field("inner", &self.sink.0)
            .field("encoder", &self.encoder)
            .finish_non_exhaustive()
    }
}

/// A [`Writer`] that ends its stream when it is dropped, for code that takes any [`Write`] and
/// never gives it back. [`Writer::auto_finish`] makes one.
///
/// As with a [`BufWriter`](io::BufWriter), an error during the drop cannot be reported. Decoders
/// then report the stream as truncated. Call [`try_finish`](Self::try_finish) to see such an error.
/// During a panic the stream is left unfinished, so that partial data does not look complete.
///
/// ```
/// use std::io::Write;
/// use dynhuff::{Options, io::Writer};
///
/// let mut frame = Vec::new();
/// Writer::new(&mut frame, &Options::new())?.auto_finish().write_all(b"text")?;
/// assert_eq!(dynhuff::decompress(&frame, &Options::new())?, b"text");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoFinishWriter<W: Write>(Writer<W>);

impl<W: Write> AutoFinishWriter<W> {
    /// See [`Writer::get_ref`].
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }

    /// See [`Writer::get_mut`].
    pub fn get_mut(&mut self) -> &mut W {
        self.0.get_mut()
    }

    /// See [`Writer::try_finish`].
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.0.try_finish()
    }
}

impl<W: Write> Write for AutoFinishWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> Drop for AutoFinishWriter<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = self.0.try_finish();
        }
    }
}

//! The byte API over [`Read`] and [`Write`].
//!
//! An [`io::Error`] that comes from the data or the options holds a dynhuff [`Error`], which
//! [`Error::from_io`] gets out. Zero bytes after the compressed data are ignored, because `tar`
//! leaves them on a pipe or a tape.
//!
//! [`Error`]: crate::Error
//! [`Error::from_io`]: crate::Error::from_io

// This is the library's only I/O layer. The C API's `FILE` functions and the commands use it too,
// each with its own `Source` and `Sink`.
pub(crate) mod copy;
pub(crate) mod endpoints;
mod error;
pub(crate) mod input;
pub(crate) mod log;
pub(crate) mod output;
mod reader;
mod writer;

use std::io::{self, Read, Write};

pub use error::StreamError;
pub use log::{Repair, append};
pub use reader::Reader;
pub use writer::{AutoFinishWriter, Writer};

use crate::{Decoder, Encoder};
use copy::{compress_stream, decompress_stream};
use endpoints::{ReadSource, WriteSink};
use input::Input;

/// Compresses all of `input`, finishes the stream and flushes `output`. It uses as many threads as
/// the encoder's options say. For the `v` format, patch the output with [`Encoder::first_byte`]
/// afterwards.
///
/// The encoder must be at the start of a stream, and needs a reset before another, even after an
/// error. An interrupted call is repeated, but [`WouldBlock`](io::ErrorKind::WouldBlock) is an
/// error: for a non-blocking output, use a [`Writer`].
///
/// ```
/// use dynhuff::{Decoder, Encoder, Options};
///
/// let (mut frame, mut text) = (Vec::new(), Vec::new());
/// dynhuff::io::compress(&mut Encoder::new(Options::new().threads(2))?, &b"text"[..], &mut frame)?;
/// dynhuff::io::decompress(&mut Decoder::new(&Options::new())?, &frame[..], &mut text)?;
/// assert_eq!(text, b"text");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// Only this thread reads `input`, but others may write `output`. For an output that is not `Send`,
/// such as a locked standard output, use [`io::copy`] with a [`Writer`] or a [`Reader`].
///
/// ```no_run
/// use std::io::{copy, stdin, stdout};
/// use dynhuff::{Encoder, Options, io::Writer};
///
/// dynhuff::io::compress(&mut Encoder::new(&Options::new())?, stdin().lock(), stdout())?;
///
/// let mut writer = Writer::new(stdout().lock(), &Options::new())?;
/// copy(&mut stdin().lock(), &mut writer)?;
/// writer.try_finish()?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn compress(
    encoder: &mut Encoder,
    input: impl Read,
    output: impl Write + Send,
) -> io::Result<()> {
    compress_stream(encoder, &mut Input::new(&mut ReadSource(input)), &mut WriteSink(output))?;
    Ok(())
}

/// Decompresses all of `input` and flushes `output`. It uses as many threads as the decoder's
/// options say. The decoder must be at the start of a stream, and needs a reset before another.
///
/// On a live stream, flushed bytes are written and flushed as soon as they arrive. With threads, an
/// error is returned once the read that is under way has returned. For a non-blocking input, use a
/// [`Reader`].
pub fn decompress(
    decoder: &mut Decoder,
    input: impl Read,
    output: impl Write + Send,
) -> io::Result<()> {
    decoder.skip_zero_tail();
    decompress_stream(decoder, &mut Input::new(&mut ReadSource(input)), &mut WriteSink(output))?;
    Ok(())
}

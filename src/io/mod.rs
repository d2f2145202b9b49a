//! The byte API over [`Read`] and [`Write`].
//!
//! An [`io::Error`] that comes from the data or the options holds a dynhuff [`Error`], which
//! [`Error::from_io`] gets out.

mod adapters;
mod copy;
mod parallel;
mod relay;

use std::io::{self, Read, Write};

pub use adapters::{Reader, Writer};
pub(crate) use copy::{compress_with, decompress_with};
pub(crate) use relay::{Spawn, spawn_scoped};

use crate::{Decoder, Encoder, Error};

/// Compresses all of `input` and finishes the stream, on as many threads as the encoder's options
/// say. For the `v` format, patch the output with [`Encoder::first_byte`] afterwards.
///
/// The encoder must be at the start of a stream, and needs a reset before another, whatever the
/// outcome. For an input or output that may block, use a [`Writer`].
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
pub fn compress(
    encoder: &mut Encoder,
    mut input: impl Read + Send,
    mut output: impl Write + Send,
) -> io::Result<()> {
    Ok(compress_with(encoder, &mut input, &mut output, spawn_scoped)?)
}

/// Decompresses all of `input`, on as many threads as the decoder's options say. The decoder must
/// be at the start of a stream, and needs a reset before another.
pub fn decompress(
    decoder: &mut Decoder,
    mut input: impl Read + Send,
    mut output: impl Write + Send,
) -> io::Result<()> {
    Ok(decompress_with(decoder, &mut input, &mut output, spawn_scoped)?)
}

/// Which side failed. Unlike an [`io::Error`] around an [`Error`], it does not allocate.
pub(crate) enum Failure {
    Read(io::Error),
    Write(io::Error),
    Coding(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Coding(error)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Read(error) | Failure::Write(error) => error,
            Failure::Coding(error) => error.into(),
        }
    }
}

type Outcome<T = ()> = Result<T, Failure>;
type Input<'a> = &'a mut (dyn Read + Send);
type Output<'a> = &'a mut (dyn Write + Send);

/// Holds a periodic block either way, so that one is coded without being copied.
const BUFFER_SIZE: usize = crate::engine::MAX_BLOCK;

/// One read, retried if a signal interrupts it. 0 is the end.
fn read_some(input: &mut (impl Read + ?Sized), buffer: &mut [u8]) -> Outcome<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Failure::Read),
        }
    }
}

/// Repeats a streaming call while it fills `buffer`, and hands what it writes to `send`, also
/// what it writes before an error.
fn pump(
    buffer: &mut [u8],
    mut call: impl FnMut(&mut &mut [u8]) -> crate::Result<crate::Status>,
    mut send: impl FnMut(&[u8]) -> Outcome,
) -> Outcome {
    loop {
        let mut room = &mut *buffer;
        let status = call(&mut room);
        let unused = room.len();
        send(&buffer[..buffer.len() - unused])?;
        if status? != crate::Status::NeedOutput {
            return Ok(());
        }
    }
}

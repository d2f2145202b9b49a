//! Whole buffers in one call.

use std::io::{self, Write};

use crate::format::PART_SIZE;
use crate::io::{Failure, Spawn, compress_with, decompress_with, spawn_scoped};
use crate::{Decoder, Encoder, Error, Options, Result, Status, memory};

/// Compresses `input` into a new vector.
///
/// ```
/// use dynhuff::Options;
///
/// let text = "to be or not to be ".repeat(100);
/// let frame = dynhuff::compress(text.as_bytes(), &Options::new())?;
/// assert!(frame.len() < text.len() / 2);
/// assert_eq!(dynhuff::decompress(&frame, &Options::new())?, text.as_bytes());
/// # Ok::<(), dynhuff::Error>(())
/// ```
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut output = Growing::default();
    encode_all(input, &mut output, options, spawn_scoped)?;
    Ok(output.into_vec())
}

/// Decompresses `input` into a new vector, at most eight times as long. `raw` has no length of
/// its own, and needs [`decompress_into`].
pub fn decompress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut output = Growing::default();
    decode_all(input, &mut output, None, options, spawn_scoped)?;
    Ok(output.into_vec())
}

/// Compresses `input` to the start of `output`, and returns the size. It always fits
/// [`compress_bound`](crate::compress_bound) bytes.
pub fn compress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let mut output = Fixed::new(output);
    encode_all(input, &mut output, options, spawn_scoped)?;
    Ok(output.filled)
}

/// Decompresses `input` to the start of `output`, and returns the size. From `raw` it decodes as
/// many bytes as `output` has.
pub fn decompress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let length = output.len() as u64;
    let mut output = Fixed::new(output);
    decode_all(input, &mut output, Some(length), options, spawn_scoped)?;
    Ok(output.filled)
}

pub(crate) fn encode_all(
    mut input: &[u8],
    output: &mut impl Buffer,
    options: &Options,
    spawn: Spawn,
) -> Result<()> {
    let mut encoder = Encoder::new(options)?;
    encoder.set_length(input.len() as u64)?;
    if encoder.threads() > 1 && input.len() > PART_SIZE {
        return compress_with(&mut encoder, &mut input, &mut Sink(output), spawn)
            .map_err(in_memory);
    }
    output.fill(input.len() / 2, |room| encoder.encode(&mut input, room))?;
    output.fill(0, |room| encoder.finish(room))?;
    if let Some(byte) = encoder.first_byte() {
        output.parts().0[0] = byte;
    }
    Ok(())
}

pub(crate) fn decode_all(
    mut input: &[u8],
    output: &mut impl Buffer,
    raw_length: Option<u64>,
    options: &Options,
    spawn: Spawn,
) -> Result<()> {
    let mut decoder = Decoder::new(options)?;
    decoder.set_input_size(input.len() as u64)?;
    raw_length.map_or(Ok(()), |length| decoder.set_length(length))?;
    // A whole part takes at least a bit for each byte.
    if decoder.usable_threads(input) > 1 && input.len() > PART_SIZE / 8 {
        return decompress_with(&mut decoder, &mut input, &mut Sink(output), spawn)
            .map_err(in_memory);
    }
    while !input.is_empty() {
        output.fill(2 * input.len(), |room| decoder.decode(&mut input, room))?;
    }
    output.fill(0, |room| decoder.finish(room))
}

/// Where a one-shot call writes.
pub(crate) trait Buffer: Send {
    /// The bytes, and how many of them are filled.
    fn parts(&mut self) -> (&mut [u8], &mut usize);

    /// Makes room for more; `expected` is a guess at how much.
    fn grow(&mut self, expected: usize) -> Result<()>;

    /// Repeats a streaming call until it needs no more room.
    fn fill(
        &mut self,
        expected: usize,
        mut call: impl FnMut(&mut &mut [u8]) -> Result<Status>,
    ) -> Result<()> {
        loop {
            let (bytes, filled) = self.parts();
            let capacity = bytes.len();
            let mut room = &mut bytes[*filled..];
            let status = call(&mut room);
            *filled = capacity - room.len();
            if status? != Status::NeedOutput {
                return Ok(());
            }
            self.grow(expected)?;
        }
    }
}

pub(crate) struct Fixed<'a> {
    bytes: &'a mut [u8],
    pub filled: usize,
}

impl<'a> Fixed<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { bytes, filled: 0 }
    }
}

impl Buffer for Fixed<'_> {
    fn parts(&mut self) -> (&mut [u8], &mut usize) {
        (self.bytes, &mut self.filled)
    }

    fn grow(&mut self, _: usize) -> Result<()> {
        Err(Error::OutputTooSmall)
    }
}

#[derive(Default)]
struct Growing {
    bytes: Vec<u8>,
    filled: usize,
}

impl Growing {
    fn into_vec(mut self) -> Vec<u8> {
        self.bytes.truncate(self.filled);
        self.bytes
    }
}

impl Buffer for Growing {
    fn parts(&mut self) -> (&mut [u8], &mut usize) {
        (&mut self.bytes, &mut self.filled)
    }

    fn grow(&mut self, expected: usize) -> Result<()> {
        let length = expected.max(self.filled + self.filled / 2) + 256;
        memory::grow_to(&mut self.bytes, length)
    }
}

/// A buffer as a writer, for the threads.
struct Sink<'a, B>(&'a mut B);

impl<B: Buffer> Write for Sink<'_, B> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len();
        let copied = self.0.fill(count, |room| {
            bytes = &bytes[room.write(bytes).unwrap_or(0)..];
            Ok(if bytes.is_empty() { Status::Done } else { Status::NeedOutput })
        });
        match copied {
            Ok(()) => Ok(count),
            Err(Error::OutOfMemory) => Err(io::ErrorKind::OutOfMemory.into()),
            Err(_) => Err(io::ErrorKind::WriteZero.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn in_memory(failure: Failure) -> Error {
    match failure {
        Failure::Coding(error) => error,
        Failure::Write(error) if error.kind() == io::ErrorKind::WriteZero => Error::OutputTooSmall,
        Failure::Read(_) | Failure::Write(_) => Error::OutOfMemory,
    }
}

//! Whole buffers in one call.

mod buffers;

use alloc::vec::Vec;

use crate::format::InMemory;
#[cfg(not(no_std))]
use crate::threads;
use crate::{Decoder, Encoder, Options, Result};
use buffers::{FixedBuffer, GrowingBuffer};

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
    let mut output = GrowingBuffer::expecting(input.len() / 2);
    let first_byte = encode_all(input, &mut output, options)?;
    let mut bytes = output.into_vec();
    patch(&mut bytes, first_byte);
    Ok(bytes)
}

/// Decompresses `input` into a new vector, which is at most 8 times as long, or
/// [`MAX_EXPANSION`](crate::MAX_EXPANSION) times with repeats. `raw` does not record its length, and so needs [`decompress_into`].
pub fn decompress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut output = GrowingBuffer::expecting(input.len().saturating_mul(2));
    decode_all(input, &mut output, None, &mut Decoder::new(options)?)?;
    Ok(output.into_vec())
}

/// Compresses `input` to the start of `output`, and returns the size. An output of
/// [`compress_bound`](crate::compress_bound) bytes is always large enough.
pub fn compress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let (size, result) = compress_what_fits(input, output, options);
    result.map(|()| size)
}

/// Decompresses `input` to the start of `output`, and returns the size. From `raw` it decodes
/// exactly as many bytes as `output` has.
pub fn decompress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let (size, result) = decompress_what_fits(input, output, options);
    result.map(|()| size)
}

/// As [`compress_into`], but it also returns the number of bytes written after an error.
pub fn compress_what_fits(
    input: &[u8],
    output: &mut [u8],
    options: &Options,
) -> (usize, Result<()>) {
    let mut buffer = FixedBuffer::new(output);
    let result = encode_all(input, &mut buffer, options);
    (buffer.filled, result.map(|first_byte| patch(output, first_byte)))
}

/// As [`decompress_into`], but it also returns the number of bytes written after an error.
pub fn decompress_what_fits(
    input: &[u8],
    output: &mut [u8],
    options: &Options,
) -> (usize, Result<()>) {
    let length = output.len() as u64;
    let mut buffer = FixedBuffer::new(output);
    let result = Decoder::new(options)
        .and_then(|mut decoder| decode_all(input, &mut buffer, Some(length), &mut decoder));
    (buffer.filled, result)
}

fn patch(output: &mut [u8], first_byte: Option<u8>) {
    if let Some(byte) = first_byte {
        output[0] = byte;
    }
}

/// Returns [`Encoder::first_byte`].
fn encode_all(input: &[u8], output: &mut InMemory<'_>, options: &Options) -> Result<Option<u8>> {
    let mut encoder = Encoder::new(options)?;
    encoder.set_length(input.len() as u64)?;
    #[cfg(not(no_std))]
    threads::code_in_memory(&mut encoder, input, output)?;
    #[cfg(no_std)]
    output.fill_by_encoding(&mut encoder, input)?;
    output.fill(&mut |room| encoder.finish(room))?;
    Ok(encoder.first_byte())
}

/// Decodes a whole input, on threads if that helps. After an error, `output` has what came before.
pub fn decode_all(
    input: &[u8],
    output: &mut InMemory<'_>,
    raw_length: Option<u64>,
    decoder: &mut Decoder,
) -> Result<()> {
    decoder.set_input_size(input.len() as u64)?;
    if let Some(length) = raw_length {
        decoder.set_length(length)?;
    }
    #[cfg(not(no_std))]
    threads::code_in_memory(decoder, input, output)?;
    #[cfg(no_std)]
    output.fill_by_decoding(decoder, input)?;
    output.fill(&mut |room| decoder.finish(room))
}

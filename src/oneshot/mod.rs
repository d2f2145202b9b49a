//! Whole buffers in one call.

mod buffers;

use alloc::vec::Vec;

use crate::format::MemoryBuffer;
#[cfg(not(target_os = "none"))]
use crate::threads;
use crate::{Decoder, Encoder, Options, Result};
pub(crate) use buffers::{FixedBuffer, GrowingBuffer};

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
    encode_all(input, &mut output, options)?;
    Ok(output.into_vec())
}

/// Decompresses `input` into a new vector, which is at most 8 times as long, or
/// [`MAX_EXPANSION`](crate::MAX_EXPANSION) times with repeats. `raw` does not record its length, and so needs [`decompress_into`].
pub fn decompress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut output = GrowingBuffer::expecting(input.len().saturating_mul(2));
    decode_all(input, &mut output, None, options)?;
    Ok(output.into_vec())
}

/// Compresses `input` to the start of `output`, and returns the size. An output of
/// [`compress_bound`](crate::compress_bound) bytes is always large enough.
pub fn compress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let mut output = FixedBuffer::new(output);
    encode_all(input, &mut output, options)?;
    Ok(output.filled)
}

/// Decompresses `input` to the start of `output`, and returns the size. From `raw` it decodes
/// exactly as many bytes as `output` has.
pub fn decompress_into(input: &[u8], output: &mut [u8], options: &Options) -> Result<usize> {
    let length = output.len() as u64;
    let mut output = FixedBuffer::new(output);
    decode_all(input, &mut output, Some(length), options)?;
    Ok(output.filled)
}

pub(crate) fn encode_all(
    input: &[u8],
    output: &mut dyn MemoryBuffer,
    options: &Options,
) -> Result<()> {
    let mut encoder = Encoder::new(options)?;
    encoder.set_length(input.len() as u64)?;
    #[cfg(not(target_os = "none"))]
    threads::code_in_memory(&mut encoder, input, output)?;
    #[cfg(target_os = "none")]
    output.fill_by_encoding(&mut encoder, input)?;
    output.fill(&mut |room| encoder.finish(room))?;
    if let Some(byte) = encoder.first_byte() {
        output.filled_bytes()[0] = byte;
    }
    Ok(())
}

/// Decodes a whole input, on threads if that helps. After an error, `output` has what came before.
pub fn decode_all(
    input: &[u8],
    output: &mut dyn MemoryBuffer,
    raw_length: Option<u64>,
    options: &Options,
) -> Result<()> {
    let mut decoder = Decoder::new(options)?;
    decoder.set_input_size(input.len() as u64)?;
    if let Some(length) = raw_length {
        decoder.set_length(length)?;
    }
    #[cfg(not(target_os = "none"))]
    threads::code_in_memory(&mut decoder, input, output)?;
    #[cfg(target_os = "none")]
    output.fill_by_decoding(&mut decoder, input)?;
    output.fill(&mut |room| decoder.finish(room))
}

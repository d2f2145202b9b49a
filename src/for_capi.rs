//! What the C API needs beyond the Rust API. Anything here may change in any release.

use core::ffi::CStr;

pub use crate::coder::Reached;
use crate::oneshot::{FixedBuffer, decode_all, encode_all};
use crate::{Coder, Error, Format, Options, Result, memory};
#[cfg(any(unix, windows))]
use crate::{Decoder, Encoder, io};
#[cfg(any(unix, windows))]
pub use crate::{
    io::StreamError,
    os::{CStream, set_errno_from},
};

pub fn message(error: Error) -> &'static CStr {
    error.message()
}

/// `None` is the default, which a Rust caller has no need to go back to.
pub fn set_format(options: &mut Options, format: Option<Format>) {
    options.format = format;
}

/// Copies the table, and fails if there is no memory for it. An empty table removes the old one.
pub fn set_weights(options: &mut Options, weights: &[u64]) -> Result<()> {
    options.weights = if weights.is_empty() { None } else { Some(memory::copied(weights)?) };
    Ok(())
}

/// As [`Coder::receive_and_decode`], for a Receive that answers with any number.
#[inline(always)]
pub fn receive(coder: &mut Coder, receive: impl FnMut() -> u32) -> Result<Reached> {
    coder.receive(receive)
}

/// As [`crate::compress_into`], but it also returns the number of bytes written after an error.
pub fn compress_into(input: &[u8], output: &mut [u8], options: &Options) -> (usize, Result<()>) {
    let mut output = FixedBuffer::new(output);
    let result = encode_all(input, &mut output, options);
    (output.filled, result)
}

/// As [`crate::decompress_into`], but it also returns the number of bytes written after an error.
pub fn decompress_into(input: &[u8], output: &mut [u8], options: &Options) -> (usize, Result<()>) {
    let length = output.len() as u64;
    let mut output = FixedBuffer::new(output);
    let result = decode_all(input, &mut output, Some(length), options);
    (output.filled, result)
}

#[cfg(any(unix, windows))]
pub fn compress_file(
    encoder: &mut Encoder,
    input: &mut CStream,
    output: &mut CStream,
) -> core::result::Result<(), StreamError> {
    io::compress_file(encoder, &mut io::Input::new(input), output)
}

#[cfg(any(unix, windows))]
pub fn decompress_file(
    decoder: &mut Decoder,
    input: &mut CStream,
    output: &mut CStream,
) -> core::result::Result<(), StreamError> {
    decoder.skip_zero_tail();
    io::decompress_stream(decoder, &mut io::Input::new(input), output)
}

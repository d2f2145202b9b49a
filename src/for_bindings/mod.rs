//! What the C API and the Python package need beyond the Rust API. Anything here may change in any
//! release.

#[cfg(any(unix, windows))]
mod buffered_encoder;
mod letters;

use core::ffi::CStr;

#[cfg(any(unix, windows))]
pub use buffered_encoder::BufferedEncoder;
pub use letters::*;

pub use crate::dictionary::shorten_dictionary;
pub use crate::error::message_about;
pub use crate::format::{InMemory, OutputBuffer};
pub use crate::memory::{append, copied, push, reserved};
pub use crate::model::MAX_SAMPLE_BYTES;
pub use crate::oneshot::{compress_what_fits, decode_all, decompress_what_fits};
#[cfg(any(unix, windows))]
use crate::{Decoder, Encoder, error::require, format::Parser, io};
use crate::{Error, Format, Options, Result, memory};
#[cfg(any(unix, windows))]
pub use crate::{
    format::PART_SIZE,
    io::StreamError,
    os::{CStream, set_errno_from},
};

/// The error's `DYNHUFF_ERROR_*` number.
pub const fn status(error: Error) -> i32 {
    error.status_and_message().0
}

pub fn message(error: Error) -> &'static CStr {
    error.status_and_message().1
}

/// `None` is the default, which a Rust caller has no need to go back to.
pub fn set_format(options: &mut Options, format: Option<Format>) {
    options.format = format;
}

pub fn remove_dictionary(options: &mut Options) {
    options.dictionary = None;
}

/// Copies the table, and fails if there is no memory for it. An empty table removes the old one.
pub fn set_weights(options: &mut Options, weights: &[u64]) -> Result<()> {
    options.weights = if weights.is_empty() { None } else { Some(memory::copied(weights)?) };
    Ok(())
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

/// Decodes all of `input`, which may start and end anywhere in a stream.
#[cfg(any(unix, windows))]
pub fn decode_on_threads(
    decoder: &mut Decoder,
    input: &[u8],
    output: &mut InMemory<'_>,
) -> Result<()> {
    crate::threads::code_in_memory(decoder, input, output)
}

/// How much of `input` to decode at once, so that repeats cannot give much more than `most_output`.
#[cfg(any(unix, windows))]
pub fn length_to_decode(decoder: &Decoder, input: &[u8], most_output: usize) -> usize {
    match decoder.parser_for(input) {
        Some(parser) => parser.length_within(input, most_output),
        None => input.len(),
    }
}

/// How many bytes a read may wait for, without holding back data that the sender has flushed.
#[cfg(any(unix, windows))]
pub fn bytes_expected(decoder: &Decoder) -> usize {
    decoder.bytes_expected()
}

#[cfg(any(unix, windows))]
pub fn skip_zero_tail(decoder: &mut Decoder) {
    decoder.skip_zero_tail();
}

/// The decoded size that the input states, if it states one that is possible.
#[cfg(any(unix, windows))]
pub fn stated_size(input: &[u8]) -> Option<usize> {
    Parser::stated_size(input).filter(|size| size / 8 <= input.len())
}

/// Makes the decoder repeat this error until it is reset.
#[cfg(any(unix, windows))]
pub fn fail(decoder: &mut Decoder, error: Error) {
    decoder.end_stream(Some(error));
}

/// Follows frames by their chunks' headers, without decoding them.
#[cfg(any(unix, windows))]
pub struct FrameScanner {
    parser: Parser,
    pub whole_frames: u64,
    pub trailing_zeros: u64,
}

#[cfg(any(unix, windows))]
impl FrameScanner {
    pub fn at_start() -> Self {
        Self { parser: Parser::new(false), whole_frames: 0, trailing_zeros: 0 }
    }

    /// Returns whether a frame ends where `input` does, not counting zero bytes after it.
    pub fn scan(&mut self, mut input: &[u8]) -> Result<bool> {
        while !input.is_empty() {
            if self.parser.is_between_frames() && input.iter().all(|&byte| byte == 0) {
                self.trailing_zeros += input.len() as u64;
                break;
            }
            require(self.trailing_zeros == 0, Error::TrailingData)?;
            if self.parser.skip_part(&mut input)? && self.parser.is_between_frames() {
                self.whole_frames += 1;
            }
        }
        Ok(self.parser.is_between_frames())
    }
}

pub fn threads(decoder: &crate::Decoder) -> u32 {
    decoder.options.usable_threads()
}

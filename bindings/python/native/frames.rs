//! What can be learned of frames without decoding them.

use dynhuff::internal::{BLOCK, Event, Method, Parser, letters_in};
use dynhuff::{Decoder, Error, MAX_EXPANSION};
use pyo3::prelude::*;

use crate::errors::{OrRaise, coding_error};

/// The decoded size, if all the frames are the periodic coder's, which states it. It is not verified.
pub fn stated_size(whole: &[u8]) -> Option<usize> {
    let (mut parser, mut input, mut size) = (Parser::new(false), whole, 0usize);
    loop {
        match parser.next_event(&mut input).ok()? {
            Event::BetweenFrames => return (size / 8 <= whole.len()).then_some(size),
            Event::Payload { bits } if matches!(parser.header.method, Method::Periodic { .. }) => {
                let block = input.get(..bits.div_ceil(8))?;
                size = size.checked_add(letters_in(block).ok()?)?;
                parser.consume_payload(&mut input, block.len());
            }
            Event::Payload { .. } | Event::NeedInput => return None,
            _ => {}
        }
    }
}

/// How much of `input` to decode at once, so that repeats cannot give much more than `most_output`.
pub fn length_to_decode(decoder: &Decoder, input: &[u8], mut most_output: usize) -> usize {
    let Some(mut parser) = decoder.parser_for(input) else { return input.len() };
    let mut rest = input;
    while most_output > 0 && !rest.is_empty() {
        match parser.next_event(&mut rest) {
            Ok(Event::Payload { bits }) => {
                let count = bits.div_ceil(8).min(rest.len());
                parser.consume_payload(&mut rest, count);
                if parser.header.method.has_repeats() {
                    let output = count.saturating_mul(MAX_EXPANSION).min(BLOCK);
                    most_output = most_output.saturating_sub(output);
                }
            }
            Ok(_) => {}
            // It is for the decoder to say what is wrong.
            Err(_) => return input.len(),
        }
    }
    input.len() - rest.len()
}

#[pyclass(module = "dynhuff._native")]
pub struct FrameScanner {
    parser: Parser,
    #[pyo3(get)]
    whole_frames: u64,
    #[pyo3(get)]
    trailing_zeros: u64,
}

#[pymethods]
impl FrameScanner {
    #[new]
    fn new() -> Self {
        Self { parser: Parser::new(false), whole_frames: 0, trailing_zeros: 0 }
    }

    /// Returns whether a frame ends where `input` does, not counting zero bytes after it.
    fn scan(&mut self, py: Python<'_>, mut input: &[u8]) -> PyResult<bool> {
        while !input.is_empty() {
            if self.parser.is_between_frames() && input.iter().all(|&byte| byte == 0) {
                self.trailing_zeros += input.len() as u64;
                break;
            }
            if self.trailing_zeros > 0 {
                return Err(coding_error(py, Error::TrailingData));
            }
            if self.parser.skip_part(&mut input).or_raise(py)? && self.parser.is_between_frames() {
                self.whole_frames += 1;
            }
        }
        Ok(self.parser.is_between_frames())
    }
}

//! What can be learned of frames without decoding them.

use dynhuff::internal::{BLOCK, Event, Method, Parser, letters_in};
use dynhuff::{Decoder, MAX_EXPANSION};

/// The decoded size, if all the frames are the periodic coder's, which states it. It is not verified.
pub fn stated_size(whole: &[u8]) -> Option<usize> {
    let (mut parser, mut input, mut size) = (Parser::new(false), whole, 0usize);
    loop {
        match parser.next_event(&mut input).ok()? {
            Event::BetweenFrames => return (size / 8 <= whole.len()).then_some(size),
            Event::Payload { bits, .. }
                if matches!(parser.header.method, Method::Periodic { .. }) =>
            {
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
            Ok(Event::Payload { bits, .. }) => {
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

//! What differs between encoding and decoding a whole stream, on one thread or on several.

use super::PART_SIZE;
use crate::format::{OutputBuffer, Parser};
use crate::memory::TryClone;
use crate::{Decoder, Encoder, Error};

/// A frame with less compressed data than this is not worth a worker of its own.
const MIN_FRAME_SIZE: usize = 128 << 10;

/// An encoder or a decoder.
pub(crate) trait PartCoder: TryClone + Send + Sync {
    /// A position in the input, which can be moved on without coding.
    type Position: Copy + Send;

    /// Whether [`flush`](Self::flush) leaves the output as it would be without.
    const FLUSHES_FOR_FREE: bool;

    fn threads(&self) -> u32;

    /// Where the coder stands. Returns `None` if a stream that goes on with `input` has no parts.
    fn position(&self, input: &[u8]) -> Option<Self::Position>;

    /// Moves both arguments towards the end of the part. Returns whether they got there.
    fn skip_part(position: &mut Self::Position, input: &mut &[u8]) -> Result<bool, Error>;

    /// Goes to the start of a later part.
    fn restart_at(&mut self, position: Self::Position);

    /// Takes all of `input`.
    fn code<O: OutputBuffer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut O,
    ) -> Result<(), O::Error>;

    /// Writes all that it holds back, and flushes the output.
    fn flush<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error>;

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error>;

    /// How many more bytes it may write.
    fn output_left(&self) -> u64;

    fn set_output_left(&mut self, bytes: u64);

    /// Records how the stream ended. Every later call repeats its error, until a reset.
    fn end_stream(&mut self, error: Option<Error>);

    fn has_several_parts(&self, mut input: &[u8]) -> bool {
        let Some(mut position) = self.position(input) else { return false };
        Self::skip_part(&mut position, &mut input) == Ok(true) && !input.is_empty()
    }
}

impl PartCoder for Encoder {
    /// The number of bytes taken.
    type Position = u64;

    const FLUSHES_FOR_FREE: bool = false;

    fn threads(&self) -> u32 {
        self.threads
    }

    fn position(&self, _: &[u8]) -> Option<u64> {
        Some(self.bytes_taken())
    }

    fn skip_part(taken: &mut u64, input: &mut &[u8]) -> Result<bool, Error> {
        let left_in_part = PART_SIZE - (*taken % PART_SIZE as u64) as usize;
        let count = left_in_part.min(input.len());
        *input = &input[count..];
        *taken += count as u64;
        Ok(count == left_in_part)
    }

    fn restart_at(&mut self, taken: u64) {
        self.restart_at_part(taken / PART_SIZE as u64);
    }

    fn code<O: OutputBuffer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut O,
    ) -> Result<(), O::Error> {
        output.fill_by_encoding(self, input)
    }

    fn flush<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Encoder::flush(self, room))?;
        output.flush()
    }

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Encoder::finish(self, room))
    }

    fn output_left(&self) -> u64 {
        u64::MAX
    }

    fn set_output_left(&mut self, _: u64) {}

    fn end_stream(&mut self, error: Option<Error>) {
        Self::end_stream(self, error);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct CompressedPosition {
    /// It finds where parts end from the chunks' headers alone.
    parser: Parser,
    bytes_in_part: usize,
}

impl PartCoder for Decoder {
    type Position = CompressedPosition;

    const FLUSHES_FOR_FREE: bool = true;

    fn threads(&self) -> u32 {
        self.options.usable_threads()
    }

    fn position(&self, input: &[u8]) -> Option<CompressedPosition> {
        Some(CompressedPosition { parser: self.parser_for(input)?, bytes_in_part: 0 })
    }

    /// Short frames count as one part together with what follows them.
    fn skip_part(position: &mut CompressedPosition, input: &mut &[u8]) -> Result<bool, Error> {
        loop {
            let length_before = input.len();
            let has_ended = position.parser.skip_part(input)?;
            let size = position.bytes_in_part.saturating_add(length_before - input.len());
            position.bytes_in_part = size;
            if !has_ended {
                return Ok(false);
            }
            if size >= MIN_FRAME_SIZE || !position.parser.is_between_frames() {
                position.bytes_in_part = 0;
                return Ok(true);
            }
        }
    }

    fn restart_at(&mut self, position: CompressedPosition) {
        self.start_frames(position.parser);
    }

    fn code<O: OutputBuffer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut O,
    ) -> Result<(), O::Error> {
        output.fill_by_decoding(self, input)
    }

    fn flush<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.flush()
    }

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Decoder::finish(self, room))
    }

    fn output_left(&self) -> u64 {
        self.output_left
    }

    fn set_output_left(&mut self, bytes: u64) {
        self.output_left = bytes;
    }

    fn end_stream(&mut self, error: Option<Error>) {
        Self::end_stream(self, error);
    }
}

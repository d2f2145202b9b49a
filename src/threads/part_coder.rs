//! What differs between encoding and decoding a whole stream, on one thread or on several.

use super::PART_SIZE;
use crate::format::{OutputBuffer, Parser};
use crate::memory::TryClone;
use crate::{Decoder, Encoder, Error};

/// A frame with less compressed data than this is not worth a worker of its own.
const MIN_FRAME_SIZE: usize = 128 << 10;

/// An encoder or a decoder.
pub trait PartCoder: TryClone + Send + Sync {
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
    fn flush<O: OutputBuffer + ?Sized>(&mut self, output: &mut O) -> Result<(), O::Error>;

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error>;

    /// How many more bytes it may write.
    fn output_left(&self) -> u64;

    /// Goes on as the copy that has coded the last part. All the parts together have given `written` bytes.
    fn take_over(&mut self, last_coder: Self, written: u64);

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
        Self::threads(self)
    }

    fn position(&self, _: &[u8]) -> Option<u64> {
        Some(self.total_in())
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

    fn flush<O: OutputBuffer + ?Sized>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Encoder::flush(self, room))?;
        output.flush()
    }

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Encoder::finish(self, room))
    }

    fn output_left(&self) -> u64 {
        u64::MAX
    }

    fn take_over(&mut self, mut last_coder: Self, written: u64) {
        last_coder.set_total_out(self.total_out() + written);
        *self = last_coder;
    }

    fn end_stream(&mut self, error: Option<Error>) {
        Self::end_stream(self, error);
    }
}

#[derive(Clone, Copy)]
pub struct CompressedPosition {
    /// It finds where parts end from the chunks' headers alone.
    parser: Parser,
    total_in: u64,
    bytes_in_part: usize,
}

impl PartCoder for Decoder {
    type Position = CompressedPosition;

    const FLUSHES_FOR_FREE: bool = true;

    fn threads(&self) -> u32 {
        Self::threads(self)
    }

    fn position(&self, input: &[u8]) -> Option<CompressedPosition> {
        Some(CompressedPosition {
            parser: self.parser_for(input)?,
            total_in: self.total_in,
            bytes_in_part: 0,
        })
    }

    /// Short frames count as one part together with what follows them.
    fn skip_part(position: &mut CompressedPosition, input: &mut &[u8]) -> Result<bool, Error> {
        loop {
            let length_before = input.len();
            let has_ended = position.parser.skip_part(input)?;
            let size = position.bytes_in_part.saturating_add(length_before - input.len());
            position.bytes_in_part = size;
            position.total_in += (length_before - input.len()) as u64;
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
        self.total_in = position.total_in;
    }

    fn code<O: OutputBuffer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut O,
    ) -> Result<(), O::Error> {
        output.fill_by_decoding(self, input)
    }

    fn flush<O: OutputBuffer + ?Sized>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.flush()
    }

    fn finish<O: OutputBuffer>(&mut self, output: &mut O) -> Result<(), O::Error> {
        output.fill(&mut |room| Decoder::finish(self, room))
    }

    fn output_left(&self) -> u64 {
        self.options.max_output - self.total_out
    }

    fn take_over(&mut self, last_coder: Self, written: u64) {
        let total_out = self.total_out + written;
        *self = last_coder;
        self.total_out = total_out;
    }

    fn end_stream(&mut self, error: Option<Error>) {
        Self::end_stream(self, error);
    }
}

//! Where a file's frames start.
//!
//! The chunks' headers are followed from the start of the file, which is exact, and far faster than
//! decoding. Only where they go wrong, or where a frame has another's header in it, does recovery take over.

use std::ops::Range;

use super::BUFFER_SIZE;
use super::ranges::{Discard, RangeReader};
use crate::format::{MAGIC, OutputBuffer, Parser, find_header, header_spans};
use crate::io::StreamError;
use crate::io::output::UnwrittenBytes;
use crate::{Decoder, Error, Options, Skipped, Status, memory};

/// With this many starts, every other one of the older half is forgotten.
const MAX_STARTS: usize = 1 << 16;

pub struct Frames {
    /// Offsets at which decoding can start, rising from 0. A few frames may be missing.
    pub starts: Vec<u64>,
    /// The first damage that shows without decoding everything. An unfinished last frame is none.
    pub damage: Option<Skipped>,
    /// Whether a search has found the last start, which may then lie in a stored block.
    pub is_last_from_search: bool,
}

impl Frames {
    /// Finds the frames in the first `length` bytes. The options are for their dictionaries and weights.
    pub fn find(
        file: &mut RangeReader<'_>,
        length: u64,
        options: &Options,
    ) -> Result<Self, StreamError> {
        let mut frames =
            Self { starts: memory::filled(0, 1)?, damage: None, is_last_from_search: false };
        let mut decoder = Decoder::new(options.for_any_frame()?.recover(true))?;
        let mut output = UnwrittenBytes::new(BUFFER_SIZE)?;
        let mut start = 0;
        while start < length {
            frames.add(start, false)?;
            let (reached, is_sound) = follow_frame(file, start..length)?;
            start = match is_sound {
                true => reached,
                false => frames.recover(file, start..length, reached, &mut decoder, &mut output)?,
            };
        }
        Ok(frames)
    }

    pub fn last_start(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    fn add(&mut self, start: u64, is_from_search: bool) -> Result<(), Error> {
        if start <= self.last_start() {
            return Ok(());
        }
        if self.starts.len() == MAX_STARTS {
            let mut index = 0;
            self.starts.retain(|_| {
                index += 1;
                index % 2 == 1 || index > MAX_STARTS / 2
            });
        }
        self.is_last_from_search = is_from_search;
        memory::push(&mut self.starts, start)
    }

    /// Decodes until a frame ends well, and returns that offset. It goes at least as far as the headers
    /// were `followed`, which keeps the time linear.
    fn recover(
        &mut self,
        file: &mut RangeReader<'_>,
        Range { start, end }: Range<u64>,
        followed: u64,
        decoder: &mut Decoder,
        output: &mut UnwrittenBytes,
    ) -> Result<u64, StreamError> {
        decoder.reset_at(start);
        loop {
            let (mut input, mut status) = (file.read(decoder.total_in()..end)?, Status::NeedInput);
            let has_ended = input.is_empty();
            let result = output.to(&mut Discard).fill(&mut |room| {
                status = if has_ended {
                    decoder.finish(room)?
                } else {
                    decoder.decode(&mut input, room)?
                };
                Ok(status)
            });
            if let Err(error @ StreamError::Coding(Error::OutOfMemory)) = result {
                return Err(error);
            }
            while let Some(skipped) = decoder.take_skipped() {
                if skipped.cause != Error::Truncated {
                    self.damage.get_or_insert(skipped);
                }
                if skipped.end < end {
                    self.add(skipped.end, true)?;
                }
            }
            if has_ended || (status == Status::Done && decoder.total_in() >= followed) {
                return Ok(decoder.total_in());
            }
        }
    }
}

/// Follows one frame's chunks. Returns the offset that it has reached, and whether all is well up to there:
/// the frame has ended, or the range has ended between two chunks.
fn follow_frame(file: &mut RangeReader<'_>, range: Range<u64>) -> Result<(u64, bool), StreamError> {
    let (mut parser, mut position) = (Parser::new(false), range.start);
    let mut last_bytes = [0; MAGIC.len()];
    while let piece @ [_, ..] = file.read(position..range.end)? {
        let mut rest = piece;
        let has_fault = parser.skip_part(&mut rest).is_err();
        let followed = &piece[..piece.len() - rest.len()];
        let searched = &followed[usize::from(position == range.start).min(followed.len())..];
        let has_other_header =
            header_spans(&last_bytes, searched) || find_header(searched).is_some();
        last_bytes = searched.last_chunk().copied().unwrap_or_default();
        position += followed.len() as u64;
        if has_fault || has_other_header {
            return Ok((position, false));
        }
        if parser.is_between_frames() {
            break;
        }
    }
    Ok((position, parser.torn_length() == 0))
}

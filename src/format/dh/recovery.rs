//! Reads what can be read of frames that are damaged or unfinished. docs/logs.md has the rules.
//!
//! Since the last checksum, the output is held back and the input is kept. After a fault, that input is
//! searched for the next frame. Where that frame starts tells what has happened. If it starts before the
//! fault, the last one was merely unfinished, and its whole chunks are good. Otherwise it is damaged.
//!
//! The input that is kept may be decoded a second time, and then a frame ends at the next header in any
//! case. So no byte is decoded more than twice.

use alloc::vec::Vec;
use core::ops::Range;

use super::chunk::{self, Kind};
use super::decoder::{FrameDecoder, Step};
use super::parser::Parser;
use super::search::{SIGNATURE, end_of_data, find_header};
use crate::block::BLOCK;
use crate::engine::Engine;
use crate::format::buffers::{Status, copy_what_fits};
use crate::memory::{self, try_clone_fields};
use crate::{Error, Options, Result};

/// With more input or output than this since a checksum, the output is given unverified. Our encoder
/// stays below these, but release 1.2 wrote no checksums between short flushes.
const MAX_HELD_INPUT: u64 = 2 << 20;
const MAX_HELD_OUTPUT: usize = 16 << 20;

/// With this many ranges waiting for the caller, the last one grows to cover any more.
const MAX_WAITING_RANGES: usize = 4096;

/// A search takes this much of the caller's input at a time.
const SEARCH_STEP: usize = 256;

/// A range of the compressed input from which nothing was recovered. It is empty if an unfinished frame
/// stops between two chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Skipped {
    /// The offset of its first byte.
    pub start: u64,
    /// The offset after its last byte, where the next frame starts or the input ends.
    pub end: u64,
    /// For an unfinished frame, this is [`Error::UnfinishedFrame`], or at the end [`Error::Truncated`].
    pub cause: Error,
}

pub(in crate::format) struct Recovery {
    frames: FrameDecoder,
    input: KeptInput,
    output: HeldOutput,
    // These are offsets in the whole input.
    frame_start: u64,
    /// The output of all before this has been released or skipped.
    unreleased: u64,
    /// The next byte to decode, which may lie within the input that is kept.
    position: u64,
    /// In that case, where this frame must end.
    next_header: Option<u64>,
    /// The whole chunks since `unreleased`.
    chunk_ends: Vec<ChunkEnd>,
    search: Option<Search>,
    has_frame_ended: bool,
    has_read_header: bool,
    needed_dictionary: Option<u32>,
    first_cause: Option<Error>,
    skipped: Vec<Skipped>,
}

try_clone_fields!(Recovery: frames, input, output, chunk_ends, skipped);

#[derive(Clone, Copy)]
struct ChunkEnd {
    input: u64,
    output: usize,
}

#[derive(Clone, Copy)]
struct Search {
    fault: Error,
    /// Any byte before this may have caused the fault.
    fault_end: u64,
    position: u64,
    /// From here to `position`, there are only zeros.
    zeros_start: u64,
}

impl Recovery {
    /// The input starts at this offset.
    pub fn new(offset: u64) -> Self {
        Self {
            frames: FrameDecoder::new(Parser::new(false)),
            input: KeptInput { bytes: Vec::new(), offset },
            output: HeldOutput::default(),
            frame_start: offset,
            unreleased: offset,
            position: offset,
            next_header: None,
            chunk_ends: Vec::new(),
            search: None,
            has_frame_ended: false,
            has_read_header: false,
            needed_dictionary: None,
            first_cause: None,
            skipped: Vec::new(),
        }
    }

    /// How many bytes it has given without a checksum.
    pub fn unverified(&self) -> u64 {
        self.output.unverified
    }

    pub fn needed_dictionary(&self) -> Option<u32> {
        self.needed_dictionary
    }

    pub fn take_skipped(&mut self) -> Option<Skipped> {
        (!self.skipped.is_empty()).then(|| self.skipped.remove(0))
    }

    /// The parser, if it stands at the end of the input so far.
    pub fn parser(&self) -> Option<Parser> {
        (self.search.is_none() && self.position == self.input.end()).then_some(self.frames.parser)
    }

    /// Takes the frame as unfinished for now. The next call of `decode` gives its whole chunks.
    pub fn release_whole_chunks(&mut self) {
        if let (Some(&end), None, 0) = (self.chunk_ends.last(), self.search, self.output.released) {
            self.release(end, false);
        }
    }

    pub fn decode(
        &mut self,
        engine: &mut Engine,
        options: &Options,
        input: &mut &[u8],
        output: &mut &mut [u8],
        has_ended: bool,
    ) -> Result<Status> {
        while self.output.deliver(output) {
            if core::mem::take(&mut self.has_frame_ended) && !has_ended {
                return Ok(Status::Done);
            }
            let can_go_on = match self.search {
                Some(search) => self.go_on_searching(search, input, has_ended)?,
                None => self.decode_chunk(engine, options, input)?,
            };
            if can_go_on {
                continue;
            }
            if !has_ended {
                let is_done = self.search.is_none() && self.frames.parser.is_between_frames();
                return Ok(if is_done { Status::Done } else { Status::NeedInput });
            }
            if self.position == self.frame_start {
                return self.outcome();
            }
            self.search_torn_chunk();
        }
        Ok(Status::NeedOutput)
    }

    /// What to report once the input has ended.
    fn outcome(&self) -> Result<Status> {
        match self.first_cause {
            None => Ok(Status::Done),
            Some(Error::Truncated | Error::UnfinishedFrame) => Err(Error::DataSkipped),
            Some(_) if self.has_read_header => Err(Error::DataSkipped),
            Some(cause) => Err(cause),
        }
    }

    /// Returns `false` if it needs more input.
    fn decode_chunk(
        &mut self,
        engine: &mut Engine,
        options: &Options,
        input: &mut &[u8],
    ) -> Result<bool> {
        let kept_end = self.input.end();
        let is_second_time = self.position < kept_end;
        let offered = match is_second_time {
            true => self.input.get(self.position..self.next_header.unwrap_or(kept_end)),
            false => *input,
        };
        let (mut rest, mut room) = (offered, self.output.room()?);
        let capacity = room.len();
        let step = self.frames.decode_chunk(engine, options, &mut rest, &mut room);
        let (taken, written) = (offered.len() - rest.len(), capacity - room.len());
        self.output.filled += written;
        self.position += taken as u64;
        if !is_second_time {
            let bytes = input.split_off(..taken).expect("no more is taken than was offered");
            memory::append(&mut self.input.bytes, bytes)?;
        }

        if let Ok(Step::StartOfPart)
        | Err(Error::DictionaryRequired(_) | Error::DictionaryMismatch(_)) = step
        {
            self.needed_dictionary = self.frames.parser.header.dictionary;
        }
        let end = ChunkEnd { input: self.position, output: self.output.filled };
        match step {
            Ok(Step::NeedOutput) => {}
            Ok(Step::NeedInput) if self.next_header == Some(self.position) => {
                self.start_search(Error::UnfinishedFrame, self.position + 1, self.unreleased);
            }
            Ok(Step::NeedInput | Step::BetweenFrames) => return Ok(is_second_time),
            Ok(Step::StartOfPart | Step::EndOfChunk(Kind::Unchecked)) => {
                self.has_read_header = true;
                memory::push(&mut self.chunk_ends, end)?;
                if end.input - self.unreleased > MAX_HELD_INPUT || end.output > MAX_HELD_OUTPUT {
                    self.release(end, false);
                }
            }
            Ok(Step::EndOfChunk(kind)) => {
                self.release(end, true);
                if kind == Kind::EndOfFrame {
                    self.has_frame_ended = self.position == self.input.end();
                    self.start_frame();
                }
            }
            Err(error @ (Error::OutOfMemory | Error::FrameLimit)) => return Err(error),
            Err(fault) => {
                let fault_end = self.position + self.frames.parser.payload_left() as u64;
                self.start_search(fault, fault_end, self.unreleased);
            }
        }
        Ok(true)
    }

    fn release(&mut self, end: ChunkEnd, is_verified: bool) {
        (self.output.released, self.output.is_verified) = (end.output, is_verified);
        self.unreleased = end.input;
        self.input.forget_before(end.input);
        self.chunk_ends.clear();
    }

    fn start_frame(&mut self) {
        self.frame_start = self.position;
        self.next_header = self.input.find_header(self.input.end().min(self.position + 1));
    }

    fn start_search(&mut self, fault: Error, fault_end: u64, start: u64) {
        let position = start.max(self.frame_start + 1);
        let zeros_start =
            self.input.end_of_data(self.unreleased..position).unwrap_or(self.unreleased);
        self.search = Some(Search { fault, fault_end, position, zeros_start });
    }

    /// The input has ended inside a frame. Its last chunk may be torn, and may then cover later frames.
    fn search_torn_chunk(&mut self) {
        let header = self.input.find_header(self.unreleased.max(self.frame_start + 1));
        let start = match header.filter(|&header| self.is_appended_frame(header)) {
            Some(header) => header,
            // Any other header in a whole chunk, or in a stored block, is likely to be data.
            None if self.frames.may_be_in_stored_block() => self.position,
            None => self.chunk_ends.last().map_or(self.unreleased, |end| end.input),
        };
        self.start_search(Error::Truncated, self.position + 1, start);
    }

    /// Whether whole frames run from here to the end, or a frame goes on past the chunk that seems to store it.
    fn is_appended_frame(&self, header: u64) -> bool {
        let bytes = self.input.get(header..self.position);
        let mut rest = bytes;
        _ = Parser::new(false).skip_part(&mut rest);
        let reached = self.position - rest.len() as u64;
        self.chunk_ends.iter().any(|end| header < end.input && end.input < reached)
            || Parser::new(false).after(bytes).is_ok_and(|parser| parser.is_between_frames())
    }

    /// Returns `false` if it needs more input.
    fn go_on_searching(
        &mut self,
        mut search: Search,
        input: &mut &[u8],
        has_ended: bool,
    ) -> Result<bool> {
        let (header, kept_end) = (self.input.find_header(search.position), self.input.end());
        let reached = match header {
            Some(header) => header,
            None if has_ended => kept_end,
            None => search.position.max(kept_end.saturating_sub(SIGNATURE as u64)),
        };
        if let Some(end) = self.input.end_of_data(search.position..reached) {
            search.zeros_start = end;
        }
        search.position = reached;
        if header.is_some() || has_ended {
            self.end_search(search, header.is_none())?;
            return Ok(true);
        }
        self.search = Some(search);
        if reached > search.fault_end + 1 {
            self.input.forget_before(reached);
        }
        let more = input.split_off(..input.len().min(SEARCH_STEP)).expect("there are so many");
        memory::append(&mut self.input.bytes, more)?;
        Ok(!more.is_empty())
    }

    fn end_search(&mut self, search: Search, is_at_end: bool) -> Result<()> {
        let Search { fault, position: end, zeros_start, .. } = search;
        let cause = if self.is_merely_unfinished(search) {
            // A chunk may end in a zero. One that reaches further into the zeros is torn.
            let is_whole =
                |chunk: &&ChunkEnd| chunk.input == end || chunk.input <= end.min(zeros_start + 1);
            // Frames that have given nothing make one range together.
            if let Some(&last) = self.chunk_ends.iter().rfind(is_whole)
                && (last.output > 0 || is_at_end)
            {
                self.release(last, false);
            }
            if is_at_end { Error::Truncated } else { Error::UnfinishedFrame }
        } else {
            match fault {
                Error::UnknownFormat if is_at_end && !self.has_read_header => fault,
                Error::UnknownFormat | Error::TrailingData => Error::Corrupt,
                Error::Truncated | Error::UnfinishedFrame => Error::Corrupt,
                _ => fault,
            }
        };
        self.report(Skipped { start: self.unreleased, end, cause })?;

        self.output.filled = self.output.released;
        self.release(ChunkEnd { input: end, output: self.output.released }, false);
        (self.search, self.position) = (None, end);
        self.frames.skip_to_frame();
        self.start_frame();
        Ok(())
    }

    /// Whether the frame's own bytes stop before its fault. A power cut can leave zeros after them.
    fn is_merely_unfinished(&self, search: Search) -> bool {
        let Search { fault, fault_end, position: end, zeros_start } = search;
        let may_be_part_of_checksum = fault == Error::Checksum && end - zeros_start < 2;
        let data_end = if may_be_part_of_checksum { end } else { zeros_start };
        if data_end >= fault_end || data_end <= self.frame_start {
            return false;
        }
        // A damaged length can lead past the end of a frame that was finished.
        end > fault_end || !chunk::ends_with_end_of_frame(self.input.get(self.unreleased..end))
    }

    fn report(&mut self, skipped: Skipped) -> Result<()> {
        self.first_cause.get_or_insert(skipped.cause);
        let is_full = self.skipped.len() == MAX_WAITING_RANGES;
        match self.skipped.last_mut() {
            Some(last) if is_full || (last.end, last.cause) == (skipped.start, skipped.cause) => {
                last.end = skipped.end;
                Ok(())
            }
            _ => memory::push(&mut self.skipped, skipped),
        }
    }
}

/// The latest input. Its methods take offsets in the whole input.
struct KeptInput {
    bytes: Vec<u8>,
    offset: u64,
}

try_clone_fields!(KeptInput: bytes);

impl KeptInput {
    fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }

    #[inline(never)]
    fn get(&self, range: Range<u64>) -> &[u8] {
        &self.bytes[(range.start - self.offset) as usize..(range.end - self.offset) as usize]
    }

    fn find_header(&self, start: u64) -> Option<u64> {
        Some(start + find_header(self.get(start..self.end()))? as u64)
    }

    /// The offset after the last byte of the range that is not 0.
    fn end_of_data(&self, range: Range<u64>) -> Option<u64> {
        Some(range.start + end_of_data(self.get(range))? as u64)
    }

    /// The bytes move only if at least half of them go, which keeps the time linear.
    #[inline(never)]
    fn forget_before(&mut self, start: u64) {
        let count = start.saturating_sub(self.offset) as usize;
        if 2 * count >= self.bytes.len() {
            self.bytes.drain(..count);
            self.offset += count as u64;
        }
    }
}

/// The output so far. Its first `released` bytes may go to the caller, and `delivered` of them have.
#[derive(Default)]
struct HeldOutput {
    bytes: Vec<u8>,
    filled: usize,
    released: usize,
    delivered: usize,
    is_verified: bool,
    unverified: u64,
}

try_clone_fields!(HeldOutput: bytes);

impl HeldOutput {
    fn room(&mut self) -> Result<&mut [u8]> {
        memory::grow_to(&mut self.bytes, self.filled + BLOCK)?;
        Ok(&mut self.bytes[self.filled..])
    }

    /// Returns whether all that is released has fitted.
    fn deliver(&mut self, output: &mut &mut [u8]) -> bool {
        if self.released == 0 {
            return true;
        }
        let count = copy_what_fits(&self.bytes[self.delivered..self.released], output);
        self.delivered += count;
        if !self.is_verified {
            self.unverified += count as u64;
        }
        if self.delivered < self.released {
            return false;
        }
        self.bytes.copy_within(self.released..self.filled, 0);
        (self.filled, self.released, self.delivered) = (self.filled - self.released, 0, 0);
        true
    }
}

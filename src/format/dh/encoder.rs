//! Writes a frame, or with restarts several. Where chunks and frames end depends on the data and the flushes, never on how the
//! caller's buffers are cut.

use alloc::vec::Vec;

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER, MAX_UNCHECKED_BITS};
use super::header::{self, Header, HeaderBytes, MAX_HEADER};
use super::search::has_magic;
use crate::checksum::Crc32;
use crate::engine::{Engine, TreeLimits, block_limits};
use crate::format::pending::PendingOutput;
use crate::memory::{self, Boxed, TryClone};
use crate::method::Method;
use crate::{Options, Result};

/// The input bytes in each part, with more than one thread. A new tree is slow until it settles,
/// which costs a tenth of the time at this size; a larger one would cost memory.
pub const PART_SIZE: usize = 4 << 20;

/// Whatever the options say, a flush gets a checksum after this much output or input, so that recovery
/// can hold all that lies between two.
const MAX_UNCHECKED_OUTPUT: u64 = 1 << 20;
const MAX_UNCHECKED_INPUT: usize = 8 << 20;

/// The most that this many frames without flushes add to this many bytes of input and of payload.
pub(in crate::format) fn framing_bound(
    method: Method,
    options: &Options,
    frames: u128,
    input: u128,
    payload: u128,
) -> u128 {
    let (least_payload, block_overhead) = match block_limits(method) {
        Some(limits) => (limits.bytes, limits.overhead),
        // A tree's last byte is padded.
        None => (TreeLimits::of(options.memory).chunk_payload, 1),
    };
    let chunks = 2 * frames + payload / least_payload as u128 + input / PART_SIZE as u128;
    frames * MAX_HEADER as u128 + chunks * (LONG_HEADER + CHECKSUM + block_overhead) as u128
}

pub(in crate::format) struct FrameEncoder {
    header: HeaderBytes,
    has_parts: bool,
    has_repeats: bool,
    /// The most bytes in a block, or `None` for a tree.
    block_size: Option<usize>,
    check_every: usize,
    /// The input after which a line feed or a flush ends the frame.
    restart: u64,
    /// After a restart, the next frame begins only with its first letter.
    is_between_frames: bool,
    part: u64,
    part_letters: u64,
    chunk_letters: usize,
    checksum: Crc32,
    /// The output since the last checksum, or since the frame began.
    unchecked_bytes: usize,
    unchecked_letters: usize,
    /// For an engine that codes whole blocks: the letters, until their block is complete.
    block: Vec<u8>,
}

impl TryClone for FrameEncoder {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self { checksum: self.checksum.clone(), block: self.block.try_clone()?, ..*self })
    }
}

impl FrameEncoder {
    /// It is made out of line, and boxed, to save a microcontroller's stack.
    #[inline(never)]
    pub fn new(method: Method, options: &Options) -> Result<Boxed<Self>> {
        let header = Header::new(method, options).write();
        let block_size = block_limits(method).map(|limits| limits.bytes);
        let reserved = if options.memory.is_some() { block_size.unwrap_or(0) } else { 0 };
        Boxed::of(Self {
            header,
            has_parts: options.threads > 1,
            has_repeats: method.has_repeats(),
            block_size,
            check_every: options.check_every.min(MAX_UNCHECKED_OUTPUT) as usize,
            restart: options.restart.map_or(u64::MAX, u64::from),
            is_between_frames: false,
            part: 0,
            part_letters: 0,
            chunk_letters: 0,
            checksum: header::start_checksum(&header, 0),
            unchecked_bytes: header.length,
            unchecked_letters: 0,
            block: memory::reserved(reserved)?,
        })
    }

    /// Whether the engine must be restarted before it is given the next letter.
    pub fn is_at_start_of_part(&self) -> bool {
        self.part_letters == 0
    }

    pub fn start_part(&mut self, part: u64) {
        (self.part, self.is_between_frames) = (part, false);
        (self.part_letters, self.chunk_letters, self.unchecked_letters) = (0, 0, 0);
        self.checksum = header::start_checksum(&self.header, part);
        self.unchecked_bytes = if part == 0 { self.header.length } else { 0 };
        self.block.clear();
    }

    pub fn begin(&mut self, pending: &mut PendingOutput) -> Result<()> {
        self.is_between_frames = false;
        if self.part == 0 {
            pending.bits.push_bytes(self.header.bytes())?;
            pending.release(0);
        }
        Ok(())
    }

    pub fn is_between_frames(&self) -> bool {
        self.is_between_frames
    }

    /// Encodes the first bytes of `input`, and returns their number.
    pub fn encode_some(
        &mut self,
        input: &[u8],
        engine: &mut Engine,
        pending: &mut PendingOutput,
    ) -> Result<usize> {
        // A chunk can end only after a whole step, counted in letters from the chunk's start.
        let left_in_step = match self.block_size {
            Some(size) => size - self.chunk_letters,
            None => engine.tree().limits.step - self.chunk_letters % engine.tree().limits.step,
        };
        let left_in_part = PART_SIZE - self.part_letters as usize % PART_SIZE;
        let room = if self.has_parts { left_in_part.min(left_in_step) } else { left_in_step };
        let mut letters = &input[..room.min(input.len())];
        let before_restart = self.letters_before_restart(letters);
        letters = &letters[..before_restart.unwrap_or(letters.len())];
        let completes_step = letters.len() == room;

        Self::open_chunk(pending)?;
        let mut is_full = completes_step;
        if self.block_size.is_none() {
            let tree = engine.tree();
            tree.encode(letters, &mut pending.bits)?;
            is_full &= pending.bits.bits() >= 8 * (LONG_HEADER + tree.limits.chunk_payload);
        } else if completes_step && self.block.is_empty() {
            engine.encode_block(letters, &mut pending.bits)?;
        } else {
            memory::append(&mut self.block, letters)?;
        }
        self.checksum.update(letters);
        self.chunk_letters += letters.len();
        self.unchecked_letters += letters.len();
        self.part_letters += letters.len() as u64;

        if before_restart.is_some() {
            self.finish(engine, pending)?;
        } else if self.has_parts && letters.len() == left_in_part {
            self.close_chunk(Kind::EndOfPart, engine, pending)?;
            self.start_part(self.part + 1);
        } else if is_full {
            self.close_chunk(Kind::Checked, engine, pending)?;
        }
        Ok(letters.len())
    }

    fn frame_letters(&self) -> u64 {
        self.part * PART_SIZE as u64 + self.part_letters
    }

    /// If the frame ends within these letters, how many of them belong to it.
    fn letters_before_restart(&self, letters: &[u8]) -> Option<usize> {
        let taken = self.frame_letters();
        if taken + (letters.len() as u64) < self.restart {
            return None;
        }
        let fewest = self.restart.saturating_sub(taken).max(1) as usize;
        let most = self.restart.saturating_mul(2) - taken;
        (fewest..=letters.len()).find(|&count| letters[count - 1] == b'\n' || count as u64 == most)
    }

    /// Ends the frame if a restart is due, and otherwise the chunk, which gets a checksum if one is due.
    pub fn flush(&mut self, engine: &mut Engine, pending: &mut PendingOutput) -> Result<()> {
        if self.frame_letters() >= self.restart {
            self.finish(engine, pending)
        } else if self.chunk_letters > 0 {
            self.close_chunk(Kind::Unchecked, engine, pending)
        } else {
            Ok(())
        }
    }

    pub fn finish(&mut self, engine: &mut Engine, pending: &mut PendingOutput) -> Result<()> {
        if !self.is_between_frames {
            Self::open_chunk(pending)?;
            self.close_chunk(Kind::EndOfFrame, engine, pending)?;
            self.start_part(0);
            self.is_between_frames = true;
        }
        Ok(())
    }

    /// Leaves room for the header, which is known only when the chunk closes.
    fn open_chunk(pending: &mut PendingOutput) -> Result<()> {
        if pending.bits.bits() > 0 {
            return Ok(());
        }
        pending.bits.push_bytes(&[0; LONG_HEADER])
    }

    /// Codes the block if there is one, and puts the chunk's header and any checksum around the payload.
    fn close_chunk(
        &mut self,
        kind: Kind,
        engine: &mut Engine,
        pending: &mut PendingOutput,
    ) -> Result<()> {
        if !self.block.is_empty() {
            engine.encode_block(&self.block, &mut pending.bits)?;
            self.block.clear();
        }
        let mut chunk = Chunk { kind, bits: pending.bits.bits() - 8 * LONG_HEADER };
        pending.bits.pad_to_byte();
        self.chunk_letters = 0;
        if kind == Kind::Unchecked && chunk.bits <= MAX_UNCHECKED_BITS {
            let start = LONG_HEADER - chunk.header_size(self.has_repeats);
            let bytes = &mut pending.bits.whole_bytes()[start..];
            chunk.write(&mut bytes[..LONG_HEADER - start], self.has_repeats);
            self.unchecked_bytes += bytes.len();
            let is_due = self.unchecked_bytes >= self.check_every
                || self.unchecked_letters >= MAX_UNCHECKED_INPUT;
            // Without a checksum, a decoder could take a magic number for the start of another frame.
            if !is_due && !has_magic(bytes) {
                pending.release(start);
                return Ok(());
            }
        }
        if kind == Kind::Unchecked {
            chunk.kind = Kind::Checked;
        }
        pending.bits.push_bytes(&self.checksum.clone().finalize().to_le_bytes())?;
        chunk.write(&mut pending.bits.whole_bytes()[..LONG_HEADER], self.has_repeats);
        pending.release(0);
        (self.unchecked_bytes, self.unchecked_letters) = (0, 0);
        Ok(())
    }
}

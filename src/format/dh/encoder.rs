//! Writes a frame. Where its chunks end depends on the data and the flushes, never on how the
//! caller's buffers are cut.

use alloc::vec::Vec;

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER, MAX_UNCHECKED_BITS};
use super::header::{self, Header, HeaderBytes, MAX_HEADER};
use crate::checksum::Crc32;
use crate::engine::{Engine, TreeLimits, block_limits};
use crate::format::pending::PendingOutput;
use crate::memory::{self, Boxed, TryClone};
use crate::method::Method;
use crate::{Options, Result};

/// The input bytes in each part, with more than one thread. A new tree is slow until it settles,
/// which costs a tenth of the time at this size; a larger one would cost memory.
pub const PART_SIZE: usize = 4 << 20;

/// A flush gets a checksum once this many bytes have been written since the last one. That costs 7
/// bytes, or a third of a percent.
const CHECKSUM_DISTANCE: usize = 2 << 10;

/// The most that a frame without flushes adds to this many bytes of input and of payload.
pub(in crate::format) fn framing_bound(
    method: Method,
    options: &Options,
    input: u128,
    payload: u128,
) -> u128 {
    let (least_payload, block_overhead) = match block_limits(method) {
        Some(limits) => (limits.bytes, limits.overhead),
        // A tree's last byte is padded.
        None => (TreeLimits::of(options.memory).chunk_payload, 1),
    };
    let chunks = 2 + payload / least_payload as u128 + input / PART_SIZE as u128;
    MAX_HEADER as u128 + chunks * (LONG_HEADER + CHECKSUM + block_overhead) as u128
}

pub(in crate::format) struct FrameEncoder {
    header: HeaderBytes,
    has_parts: bool,
    has_repeats: bool,
    /// The most bytes in a block, or `None` for a tree.
    block_size: Option<usize>,
    part: u64,
    part_letters: usize,
    chunk_letters: usize,
    checksum: Crc32,
    /// The output since the last checksum, or since the frame began.
    unchecked_bytes: usize,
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
            part: 0,
            part_letters: 0,
            chunk_letters: 0,
            checksum: header::start_checksum(&header, 0),
            unchecked_bytes: header.length,
            block: memory::reserved(reserved)?,
        })
    }

    /// Whether the engine must be restarted before it is given the next letter.
    pub fn is_at_start_of_part(&self) -> bool {
        self.part_letters == 0
    }

    pub fn start_part(&mut self, part: u64) {
        self.part = part;
        self.part_letters = 0;
        self.chunk_letters = 0;
        self.checksum = header::start_checksum(&self.header, part);
        self.unchecked_bytes = if part == 0 { self.header.length } else { 0 };
        self.block.clear();
    }

    pub fn begin(&self, pending: &mut PendingOutput) -> Result<()> {
        if self.part == 0 {
            pending.bits.push_bytes(self.header.bytes())?;
            pending.release(0);
        }
        Ok(())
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
        let part_room = if self.has_parts { PART_SIZE - self.part_letters } else { usize::MAX };
        let room = part_room.min(left_in_step);
        let letters = &input[..room.min(input.len())];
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
        self.part_letters = self.part_letters.saturating_add(letters.len());

        if letters.len() == part_room {
            self.close_chunk(Kind::EndOfPart, engine, pending)?;
            self.start_part(self.part + 1);
        } else if is_full {
            self.close_chunk(Kind::Checked, engine, pending)?;
        }
        Ok(letters.len())
    }

    pub fn flush(&mut self, engine: &mut Engine, pending: &mut PendingOutput) -> Result<()> {
        if self.chunk_letters == 0 {
            return Ok(());
        }
        self.close_chunk(Kind::Unchecked, engine, pending)
    }

    pub fn finish(&mut self, engine: &mut Engine, pending: &mut PendingOutput) -> Result<()> {
        Self::open_chunk(pending)?;
        self.close_chunk(Kind::EndOfFrame, engine, pending)
    }

    /// Leaves room for the header, which is known only when the chunk closes.
    fn open_chunk(pending: &mut PendingOutput) -> Result<()> {
        if pending.bits.bits() > 0 {
            return Ok(());
        }
        pending.bits.push_bytes(&[0; LONG_HEADER])
    }

    /// An unchecked chunk gets a checksum after all if it is long, or if one is due.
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
        let bits = pending.bits.bits() - 8 * LONG_HEADER;
        let mut chunk = Chunk { kind, bits };
        self.unchecked_bytes += chunk.header_size(self.has_repeats) + bits.div_ceil(8);
        let needs_checksum = bits > MAX_UNCHECKED_BITS || self.unchecked_bytes >= CHECKSUM_DISTANCE;
        if kind == Kind::Unchecked && needs_checksum {
            chunk.kind = Kind::Checked;
        }
        pending.bits.pad_to_byte();
        if chunk.kind != Kind::Unchecked {
            pending.bits.push_bytes(&self.checksum.clone().finalize().to_le_bytes())?;
            self.unchecked_bytes = 0;
        }
        let start = LONG_HEADER - chunk.header_size(self.has_repeats);
        chunk.write(&mut pending.bits.whole_bytes()[start..LONG_HEADER], self.has_repeats);
        pending.release(start);
        self.chunk_letters = 0;
        Ok(())
    }
}

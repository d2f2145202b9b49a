//! The periodic coder: a Huffman code that is rebuilt at intervals. docs/periodic.md specifies it.
//!
//! For short blocks, such as the messages of a live stream, both sides rebuild the code from the
//! letters so far, and no table is sent. Long blocks go to [`semi_static`].
//!
//! Why it is fast: between two rebuilds the code is static, so a letter is one table look-up.
//! Letters are dealt to eight bit streams, whose look-ups overlap. Only about one letter in three
//! is counted, and rebuilds become rare while the data stays alike.

mod code;
mod decode;
mod encode;
mod lengths;
mod semi_static;
mod statistics;

use alloc::vec::Vec;

use crate::bits::BitString;
use crate::block::{BLOCK, BlockLimits};
use crate::cpu::Cpu;
use crate::error::require;
use crate::memory::{self, Boxed, TryClone};
use crate::{Error, Result};
pub use decode::letters_in;
use semi_static::SemiStatic;
use statistics::Statistics;

/// The most letters in a block, which is the payload of one chunk. The encoder stops at [`BLOCK`].
const MAX_BLOCK: usize = 1 << 17;

/// A block opens with its number of letters, or with 0 if they are stored as they are.
const COUNT_BYTES: usize = 3;

/// This is added to that number if the statistics skip the block. It then has segments, not streams.
const UNCOUNTED: usize = 1 << 23;

/// The most by which the encoder's block is longer than its letters.
pub(super) const MAX_OVERHEAD: usize = COUNT_BYTES + semi_static::MAX_OVERHEAD;

pub(crate) fn limits(memory: Option<u32>) -> BlockLimits {
    let limits = BlockLimits::new(memory, MAX_OVERHEAD);
    match memory {
        Some(_) => limits,
        None => BlockLimits { payload: COUNT_BYTES + MAX_BLOCK, decoded: MAX_BLOCK, ..limits },
    }
}

/// A shorter block is too small a sample to fit a code to, and would pay too much for its table.
const MIN_SEMI_STATIC: usize = 8192;

const STREAMS: usize = 8;

/// A shorter block has a single stream, and saves the sizes of the others.
const MIN_INTERLEAVED: usize = 2048;

pub(crate) struct Periodic {
    statistics: Boxed<Statistics>,
    /// The encoder's streams, before they are joined.
    streams: [BitString; STREAMS],
    semi_static: SemiStatic,
    /// Whether the encoder's last block was as long as it can be.
    follows_full_block: bool,
    max_letters: usize,
    cpu: Cpu,
}

/// The streams hold nothing between blocks.
impl TryClone for Periodic {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            statistics: self.statistics.try_clone()?,
            streams: Default::default(),
            semi_static: self.semi_static.try_clone()?,
            ..*self
        })
    }
}

impl Periodic {
    pub fn new(memory: Option<u32>, cpu: Cpu) -> Result<Self> {
        require(cfg!(coder = "periodic"), Error::BuiltWithoutPeriodic)?;
        Ok(Self {
            statistics: Boxed::new(Statistics::new)?,
            streams: Default::default(),
            semi_static: SemiStatic::default(),
            follows_full_block: false,
            max_letters: limits(memory).decoded,
            cpu,
        })
    }

    /// The bytes go to `room` if they fit, and then their number is returned. Otherwise they replace `spill`.
    pub fn decode(
        &mut self,
        block: &[u8],
        bits: usize,
        room: &mut [u8],
        spill: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        require(bits.is_multiple_of(8), Error::Corrupt)?;
        let count = letters_in(block)?;
        require(count <= self.max_letters, Error::Corrupt)?;
        if let Some(room) = room.get_mut(..count) {
            self.decode_block(block, room)?;
            return Ok(Some(count));
        }
        memory::set_length(spill, count)?;
        self.decode_block(block, spill)?;
        Ok(None)
    }

    pub fn reset(&mut self) {
        *self.statistics = Statistics::new();
        self.semi_static.forget_code();
        self.follows_full_block = false;
    }
}

fn streams_for(letters: usize) -> usize {
    if letters < MIN_INTERLEAVED { 1 } else { STREAMS }
}

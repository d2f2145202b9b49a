//! The periodic coder: a canonical Huffman code, rebuilt from the letters so far at points that
//! both sides compute. docs/periodic.md specifies it.
//!
//! Why it is fast: between two rebuilds the code is static, so a letter is one table look-up.
//! Letters are dealt to eight bit streams, whose look-ups overlap. Only about one letter in three
//! is counted, and rebuilds become rare while the data stays alike.

mod code;
mod decode;
mod encode;
mod lengths;
mod statistics;

use crate::Result;
use crate::bits::BitString;
use crate::cpu::Cpu;
use crate::memory::{Boxed, TryClone};
use statistics::Statistics;

/// The most letters in a block, which is the payload of one chunk.
pub(crate) const MAX_BLOCK: usize = 1 << 17;

/// A block opens with its number of letters, or with 0 if they are stored as they are.
const COUNT_BYTES: usize = 3;

/// The most by which a block is longer than its letters.
pub(crate) const MAX_BLOCK_OVERHEAD: usize = COUNT_BYTES;

const STREAMS: usize = 8;

/// A shorter block has a single stream, and saves the sizes of the others.
const MIN_INTERLEAVED: usize = 2048;

pub(crate) struct Periodic {
    statistics: Boxed<Statistics>,
    /// The encoder's streams, before they are joined.
    streams: [BitString; STREAMS],
    cpu: Cpu,
}

/// The streams hold nothing between blocks.
impl TryClone for Periodic {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            statistics: Boxed::new(|| self.statistics.clone())?,
            streams: Default::default(),
            cpu: self.cpu,
        })
    }
}

impl Periodic {
    pub fn new(simd: bool) -> Result<Self> {
        Ok(Self {
            statistics: Boxed::new(Statistics::new)?,
            streams: Default::default(),
            cpu: Cpu::choose(simd),
        })
    }

    pub fn reset(&mut self) {
        *self.statistics = Statistics::new();
    }
}

fn streams_for(letters: usize) -> usize {
    if letters < MIN_INTERLEAVED { 1 } else { STREAMS }
}

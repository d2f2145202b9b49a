//! The context coder: a small adaptive Huffman code for each context of one to three bytes.
//! docs/contexts.md specifies it.
//!
//! Why it is fast: each entry of a code names the context that follows it, so no context is ever
//! looked up. Eight entries are searched at once, without a branch. A code is not updated for each
//! byte, as a tree would be, but is rebuilt from its counts when that is likely to pay.
//!
//! This file chooses how each block is sent, since contexts make some data larger.

mod coder;
mod codes;
mod group;
mod rebuild;

use alloc::vec::Vec;
use core::mem::replace;

use super::periodic::{self, Periodic};
use super::{BlockEngine, BlockLimits};
use crate::bits::{BitReader, BitString};
use crate::cpu::Cpu;
use crate::error::require;
use crate::memory::{self, TryClone};
use crate::{Error, Result};

use coder::{ContextCoder, DecodeContexts, EncodeContexts, MAX_BYTES_PER_BYTE};

/// The most bytes in a block, which is the payload of one chunk.
const MAX_BLOCK: usize = 1 << 15;

const MAX_OVERHEAD: usize = 1 + periodic::LIMITS.overhead;

pub(super) const LIMITS: BlockLimits =
    BlockLimits { bytes: MAX_BLOCK, overhead: MAX_OVERHEAD, payload: MAX_BLOCK + MAX_OVERHEAD };

/// A block of codewords starts with a 1 bit. Any other starts with one of these bytes. The contexts
/// learn from the first two kinds as if they had coded them.
const STORED: u8 = 0;
const PERIODIC: u8 = 1;
const PERIODIC_UNLEARNED: u8 = 2;

/// A shorter block is too little to judge by, and too little for the periodic coder to learn from.
const MIN_PERIODIC_BLOCK: usize = 2048;

pub(crate) struct Contexts {
    coder: ContextCoder,
    /// It is made when first needed, and starts anew for each block.
    periodic: Option<Periodic>,
    scratch: BitString,
    simd: bool,
}

/// The periodic coder and the scratch space hold nothing between blocks.
impl TryClone for Contexts {
    fn try_clone(&self) -> Result<Self> {
        let coder = self.coder.try_clone()?;
        Ok(Self { coder, periodic: None, scratch: BitString::default(), simd: self.simd })
    }
}

impl Contexts {
    pub fn new(order: u32, simd: bool) -> Result<Self> {
        let coder = ContextCoder::new(order)?;
        Ok(Self { coder, periodic: None, scratch: BitString::default(), simd })
    }
}

impl BlockEngine for Contexts {
    fn reset(&mut self) {
        self.coder.reset();
    }

    fn encode(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()> {
        let is_long = bytes.len() >= MIN_PERIODIC_BLOCK;
        if is_long && looks_like_noise(bytes) {
            output.push_bytes(&[PERIODIC_UNLEARNED])?;
            return fresh(&mut self.periodic, self.simd)?.encode(bytes, output);
        }
        let end = put_codewords(&mut self.coder, bytes, output, self.simd)?;
        let coded_bits = end - output.bits();

        // Where contexts gain this little, they may be doing worse than no contexts.
        if is_long && coded_bits > 4 * bytes.len() {
            self.scratch.clear();
            self.scratch.push_bytes(&[PERIODIC])?;
            fresh(&mut self.periodic, self.simd)?.encode(bytes, &mut self.scratch)?;
            if self.scratch.bits() < coded_bits {
                return output.push_bytes(self.scratch.bytes());
            }
        }
        if coded_bits > 8 * (1 + bytes.len()) {
            output.push_bytes(&[STORED])?;
            return output.push_bytes(bytes);
        }
        output.commit(end);
        Ok(())
    }

    fn decode(
        &mut self,
        block: &[u8],
        bits: usize,
        _: &mut [u8],
        bytes: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        let (kind, body) = (block[0], &block[1..]);
        if kind & 0x80 != 0 {
            let padding = BitReader { bytes: block, position: bits, end: bits }.peek();
            require(padding == 0 && bits > 1, Error::Corrupt)?;
            memory::set_length(bytes, bits.min(MAX_BLOCK))?;
            let reader = BitReader { bytes: block, position: 1, end: bits };
            let count = Cpu::choose(self.simd).run(DecodeContexts {
                coder: &mut self.coder,
                reader,
                bytes,
            })?;
            bytes.truncate(count);
            return Ok(None);
        }

        require(bits.is_multiple_of(8) && kind <= PERIODIC_UNLEARNED, Error::Corrupt)?;
        let count = if kind == STORED { body.len() } else { Periodic::letters_in(body)? };
        require((1..=MAX_BLOCK).contains(&count), Error::Corrupt)?;
        memory::set_length(bytes, count)?;
        if kind == STORED {
            bytes.copy_from_slice(body);
        } else {
            fresh(&mut self.periodic, self.simd)?.decode_block(body, bytes)?;
        }
        if kind != PERIODIC_UNLEARNED {
            self.scratch.clear();
            put_codewords(&mut self.coder, bytes, &mut self.scratch, self.simd)?;
        }
        Ok(None)
    }
}

/// Writes a block of codewords after the end of `output`, and returns where it would end.
fn put_codewords(
    coder: &mut ContextCoder,
    bytes: &[u8],
    output: &mut BitString,
    simd: bool,
) -> Result<usize> {
    let mut writer = output.writer(1 + bytes.len() * MAX_BYTES_PER_BYTE)?;
    writer.put(1, 1);
    Cpu::choose(simd).run(EncodeContexts { coder, bytes, writer })
}

fn fresh(periodic: &mut Option<Periodic>, simd: bool) -> Result<&mut Periodic> {
    match periodic {
        Some(periodic) => {
            periodic.reset();
            Ok(periodic)
        }
        None => Ok(periodic.insert(Periodic::new(simd)?)),
    }
}

/// Guesses that each byte is the one that last followed the same one or two bytes. On noise, each
/// guess is right once in 256 times. Contexts would be slow to fail there, and would fill with junk.
fn looks_like_noise(bytes: &[u8]) -> bool {
    let (mut after_one, mut after_two) = ([0; 256], [0; 1 << 14]);
    let mut right_guesses = 0;
    for &[second_last, last, byte] in bytes.array_windows() {
        let pair = usize::from(second_last) << 6 ^ usize::from(last);
        right_guesses += usize::from(replace(&mut after_one[usize::from(last)], byte) == byte);
        right_guesses += usize::from(replace(&mut after_two[pair], byte) == byte);
        if right_guesses > bytes.len() / 50 {
            return false;
        }
    }
    true
}

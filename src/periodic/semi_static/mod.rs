//! Long blocks. A long block is in memory before it is coded, and can pay for a table. So it is cut
//! into segments, each with a code that is fitted to it and sent along.
//!
//! Why it is fast: the codewords are sent as a **wavelet tree**. Each node of the code's tree has a
//! bitmap, with one bit for each letter that passes through it. The encoder partitions the letters
//! at each node, and the decoder merges them again. Neither has to find where a codeword ends, so
//! both work on 64 letters at once. The encoder counts only a quarter of the letters, and the
//! decoder counts none.

mod bitmap;
mod decode;
mod encode;
mod plan;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use alloc::vec::Vec;

use crate::block::BLOCK;
use crate::cpu::VECTOR_BYTES;
use crate::memory::{self, Boxed, TryClone};
use crate::{Error, Result};
use tree::CodeTree;

/// The most by which a block's segments are longer than its letters.
pub(super) const MAX_OVERHEAD: usize = HEADER_BYTES * plan::MAX_SEGMENTS;

/// A segment opens with its kind, and with its number of letters in two bytes.
const HEADER_BYTES: usize = 3;

const STORED: u8 = 0;
const SAME_CODE: u8 = 1;
const NEW_CODE: u8 = 2;

#[derive(Default)]
pub(super) struct SemiStatic {
    /// The last code that was sent.
    code: Option<Boxed<CodeTree>>,
    scratch: Vec<u8>,
}

/// The scratch space holds nothing between segments.
impl TryClone for SemiStatic {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self { code: self.code.try_clone()?, scratch: Vec::new() })
    }
}

impl SemiStatic {
    pub fn forget_code(&mut self) {
        self.code = None;
    }
}

/// Makes the scratch space large enough for the segments of a block.
fn reserve_scratch(scratch: &mut Vec<u8>, letters: usize) -> Result<()> {
    // A node's letters start at an aligned vector, which can take one more vector at each level of
    // the tree. A whole vector is read or written after the last letter.
    let each_buffer = round_up(letters.min(BLOCK)) + (table::MAX_LENGTH + 1) * VECTOR_BYTES;
    memory::grow_to(scratch, 2 * each_buffer + VECTOR_BYTES)
}

/// Cuts the scratch space into two aligned buffers.
fn two_buffers(scratch: &mut [u8]) -> (&mut [u8], &mut [u8]) {
    let (address, each_buffer) = (scratch.as_ptr().addr(), (scratch.len() - VECTOR_BYTES) / 2);
    scratch[round_up(address) - address..].split_at_mut(each_buffer)
}

#[inline(always)]
fn round_up(bytes: usize) -> usize {
    bytes.next_multiple_of(VECTOR_BYTES)
}

/// Takes `N` bytes from the front of a block.
#[inline(always)]
fn take<const N: usize>(input: &mut &[u8]) -> Result<[u8; N]> {
    let (&bytes, rest) = input.split_first_chunk().ok_or(Error::Corrupt)?;
    *input = rest;
    Ok(bytes)
}

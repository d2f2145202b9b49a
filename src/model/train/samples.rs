//! Training with repeats: choosing the samples that a model holds.

use alloc::vec::Vec;

use crate::contexts::{MAX_SAMPLE, SampleCoder};
use crate::{Result, memory};

/// Long samples are cut into pieces. With few samples, each may give several, up to this many in all.
const ENOUGH_PIECES: usize = 256;

/// The blocks of as many samples as fit `room`. They are taken at even steps and stay in their
/// order, so the last is always among them.
#[cold]
pub(super) fn fit(samples: &[&[u8]], order: u32, room: usize) -> Result<Vec<u8>> {
    // One long sample must not crowd out the others.
    let (piece_size, pieces_of_each) =
        ((room / 8).clamp(1, MAX_SAMPLE), ENOUGH_PIECES.div_ceil(samples.len()));
    let mut pieces = Vec::new();
    for piece in samples.iter().flat_map(|sample| sample.chunks(piece_size).take(pieces_of_each)) {
        memory::push(&mut pieces, piece)?;
    }
    let mut count = pieces.len() as u64;
    loop {
        let chosen =
            (1..=count).map(|number| pieces[(number * pieces.len() as u64 / count) as usize - 1]);
        let (blocks, encoded) = encode(chosen, order)?;
        if encoded == count && blocks.len() <= room {
            return Ok(blocks);
        }
        let fitting = if blocks.len() <= room {
            encoded
        } else {
            encoded * room as u64 / blocks.len() as u64
        };
        // Samples that lie further apart compress less well.
        count = fitting - fitting / 32;
    }
}

/// The blocks of the first pieces that fit the window, and their number.
fn encode<'a>(pieces: impl Iterator<Item = &'a [u8]>, order: u32) -> Result<(Vec<u8>, u64)> {
    let (mut coder, mut blocks, mut count) = (SampleCoder::new(order)?, Vec::new(), 0);
    let mut block = memory::filled(0, u16::MAX.into())?;
    for piece in pieces {
        let Some(size) = coder.encode(piece, &mut block)? else { break };
        memory::append(&mut blocks, &(size as u16).to_le_bytes())?;
        memory::append(&mut blocks, &block[..size])?;
        count += 1;
    }
    Ok((blocks, count))
}

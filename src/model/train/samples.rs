//! Training with repeats: choosing the samples that a model holds.

use alloc::vec::Vec;

use crate::engine::contexts::{Frozen, MAX_SAMPLE, SampleCoder};
use crate::model::with_samples::SampleFile;
use crate::{Result, memory};

/// The blocks of as many samples as fit `room`. They are taken at even steps and stay in their
/// order, so the last is always among them.
#[cold]
pub(super) fn fit(samples: &[&[u8]], order: u32, room: usize) -> Result<Vec<u8>> {
    let mut pieces = Vec::new();
    for piece in samples.iter().flat_map(|sample| sample.chunks(MAX_SAMPLE)) {
        memory::push(&mut pieces, piece)?;
    }
    let mut count = pieces.len() as u64;
    loop {
        let chosen =
            (1..=count).map(|number| pieces[(number * pieces.len() as u64 / count) as usize - 1]);
        let (blocks, fitted) = encode(chosen, order, room)?;
        if fitted == count {
            return Ok(blocks);
        }
        // Samples that lie further apart compress less well.
        count = fitted - fitted / 32;
    }
}

/// The blocks of the first pieces that fit, and their number.
fn encode<'a>(
    pieces: impl Iterator<Item = &'a [u8]>,
    order: u32,
    room: usize,
) -> Result<(Vec<u8>, u64)> {
    let (mut coder, mut blocks, mut fitted) = (SampleCoder::new(order)?, Vec::new(), 0);
    let mut block = memory::filled(0, u16::MAX.into())?;
    for piece in pieces {
        let Some(size) = coder.encode(piece, &mut block)? else { break };
        if blocks.len() + 2 + size > room {
            break;
        }
        memory::append(&mut blocks, &(size as u16).to_le_bytes())?;
        memory::append(&mut blocks, &block[..size])?;
        fitted += 1;
    }
    Ok((blocks, fitted))
}

pub(super) fn freeze(blocks: &[u8], order: u32) -> Result<Frozen> {
    let file = SampleFile { scaled_ratio: 0, order, fixed_codes: &[], blocks };
    Ok(file.learn(&mut |_| Ok(()))?.freeze())
}

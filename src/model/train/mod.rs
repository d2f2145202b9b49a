//! Training: count the contexts, keep those that pay, and pick the order.

mod counts;
mod prune;

use alloc::vec::Vec;

use super::encode::EncodingTable;
use super::file::Contexts;
use super::records::{MAX_FILE_SIZE, ModelFile};
use crate::cpu::Cpu;
use crate::envelope::crc32;
use crate::error::require;
use crate::tree::Leaf;
use crate::{Error, Result, memory};
use counts::Counts;

const MIN_SAMPLES: usize = 10;
/// The most that the samples may add up to.
pub const MAX_SAMPLE_BYTES: usize = 1 << 30;
/// This is enough for the code of the empty context.
const MIN_MAX_SIZE: usize = 1024;

const MAX_ORDER: u32 = 5;

/// One sample in this many is set aside, to judge the models that the others train.
const SET_ASIDE_PERIOD: usize = 8;

/// A higher order is slower, so it must save this much of the size, in percent.
const LEAST_GAIN: u64 = 2;

type Samples<'a> = Vec<&'a [u8]>;

/// Returns the model's file. No sample is empty.
#[cold]
pub(super) fn train(samples: &[&[u8]], max_size: usize) -> Result<Vec<u8>> {
    require(max_size >= MIN_MAX_SIZE, Error::ModelSize)?;
    require(samples.len() >= MIN_SAMPLES, Error::TooFewSamples)?;
    require(total_size(samples) <= MAX_SAMPLE_BYTES as u64, Error::TooManySamples)?;
    let max_size = max_size.min(MAX_FILE_SIZE);

    let (others, set_aside) = split(samples)?;
    let (order, packet_bytes) = pick_order(&others, &set_aside, max_size)?;
    let writer = prune::fit(&Counts::new(samples, order)?, order, max_size)?;
    writer.finish(packet_bytes, total_size(&set_aside))
}

/// Returns the samples to train on, and those to set aside. They are first sorted by their
/// checksums, so that a pattern in the given order cannot decide which are set aside.
#[cold]
fn split<'a>(samples: &[&'a [u8]]) -> Result<(Samples<'a>, Samples<'a>)> {
    let mut sorted = memory::reserved(samples.len())?;
    for (index, sample) in (0..).zip(samples) {
        sorted.push(Leaf { weight: crc32(sample).into(), letter: index });
    }
    Leaf::sort(&mut sorted);

    let (mut others, mut set_aside) = (Vec::new(), Vec::new());
    for (number, entry) in (1..).zip(sorted) {
        let list = if number % SET_ASIDE_PERIOD == 0 { &mut set_aside } else { &mut others };
        memory::push(list, samples[entry.letter as usize])?;
    }
    Ok((others, set_aside))
}

/// Returns the order, and the size of the packets for `set_aside` at that order.
#[cold]
fn pick_order(samples: &[&[u8]], set_aside: &[&[u8]], max_size: usize) -> Result<(u32, u64)> {
    let counts = Counts::new(samples, MAX_ORDER)?;
    let mut sizes = [0; MAX_ORDER as usize + 1];
    let mut packet = Vec::new();
    for (order, size) in (0..).zip(&mut sizes) {
        let file = prune::fit(&counts, order, max_size)?.finish(1, 1)?;
        let table = EncodingTable::new(&Contexts::read(&ModelFile::check(&file)?)?)?;
        for sample in set_aside {
            memory::grow_to(&mut packet, sample.len() + 1)?;
            let encode = |packet: &mut [u8]| table.encode(sample, packet, Cpu::choose(true));
            *size += super::compress(sample, &mut packet, encode)? as u64;
        }
    }
    let smallest = sizes.into_iter().fold(u64::MAX, u64::min);
    let is_near_smallest = |&(_, size): &(u32, u64)| 100 * size <= (100 + LEAST_GAIN) * smallest;
    Ok((0..).zip(sizes).find(is_near_smallest).expect("the smallest is among them"))
}

fn total_size(samples: &[&[u8]]) -> u64 {
    samples.iter().map(|sample| sample.len() as u64).sum()
}

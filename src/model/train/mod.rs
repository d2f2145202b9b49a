//! Training: count the contexts, keep those that pay, and pick the order.

mod counts;
mod prune;
mod samples;

use alloc::vec::Vec;

use super::encode::EncodingTable;
use super::file::Contexts;
use super::records::{MAX_FILE_SIZE, ModelFile, RATIO_SCALE};
use super::with_samples::{self, SampleFile};
use crate::checksum::crc32;
use crate::cpu::Cpu;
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

/// Repeats must save more, since the samples that are set aside are more like their neighbours than
/// later messages will be.
const LEAST_GAIN_OF_REPEATS: u64 = 4;

const LONG_SAMPLE: u64 = 1024;

type Samples<'a> = Vec<&'a [u8]>;

/// Writes a message's codewords, and returns their size if they fit.
type Encode<'a> = &'a dyn Fn(&[u8], &mut [u8]) -> Option<usize>;

/// Returns the model's file. No sample is empty.
#[cold]
pub(super) fn train(samples: &[&[u8]], max_size: usize) -> Result<Vec<u8>> {
    let max_size = check(samples, max_size)?;
    let trial = Trial::new(samples)?;
    trial.fixed_codes(trial.pick_order(max_size)?, max_size)
}

#[cold]
pub(super) fn train_with_repeats(samples: &[&[u8]], max_size: usize) -> Result<Vec<u8>> {
    let room = check(samples, max_size)? - with_samples::OVERHEAD;
    let trial = Trial::new(samples)?;
    let (without, with) = (trial.pick_order(room)?, trial.pick_order_with_repeats(room)?);
    let (chosen, fixed_codes) =
        if 100 * without.scaled_bytes <= (100 + LEAST_GAIN_OF_REPEATS) * with.scaled_bytes {
            (without, trial.fixed_codes(without, room)?)
        } else {
            (with, Vec::new())
        };
    let blocks = samples::fit(samples, with.order, room - fixed_codes.len())?;
    let scaled_ratio = trial.scaled_ratio(chosen);
    SampleFile { scaled_ratio, order: with.order, fixed_codes: &fixed_codes, blocks: &blocks }
        .write()
}

/// Returns the limit for the file's size.
fn check(samples: &[&[u8]], max_size: usize) -> Result<usize> {
    require(max_size >= MIN_MAX_SIZE, Error::ModelSize)?;
    require(samples.len() >= MIN_SAMPLES, Error::TooFewSamples)?;
    require(total_size(samples) <= MAX_SAMPLE_BYTES as u64, Error::TooManySamples)?;
    Ok(max_size.min(MAX_FILE_SIZE))
}

/// An order, and the size of the packets that it makes of the samples that are set aside.
#[derive(Clone, Copy)]
struct Score {
    order: u32,
    packet_bytes: u64,
    /// The same, with each long sample scaled down to [`LONG_SAMPLE`], so that one cannot decide alone.
    scaled_bytes: u64,
}

/// The first score that is near the best.
fn pick(scores: &[Score]) -> Score {
    let smallest = scores.iter().map(|score| score.packet_bytes).fold(u64::MAX, u64::min);
    let is_near = |score: &&Score| 100 * score.packet_bytes <= (100 + LEAST_GAIN) * smallest;
    *scores.iter().find(is_near).expect("the best is among them")
}

/// Trains models on most of the samples, and judges them by the rest.
struct Trial<'a> {
    all: &'a [&'a [u8]],
    to_train_on: Samples<'a>,
    set_aside: Samples<'a>,
}

impl<'a> Trial<'a> {
    /// The samples are ranked by their checksums, so that a pattern in their order cannot decide
    /// which are set aside.
    #[cold]
    fn new(all: &'a [&'a [u8]]) -> Result<Self> {
        let mut ranked = memory::reserved(all.len())?;
        for (index, sample) in (0..).zip(all) {
            ranked.push(Leaf { weight: crc32(sample).into(), letter: index });
        }
        Leaf::sort(&mut ranked);
        let mut is_set_aside = memory::filled(false, all.len())?;
        for entry in ranked.iter().skip(SET_ASIDE_PERIOD - 1).step_by(SET_ASIDE_PERIOD) {
            is_set_aside[entry.letter as usize] = true;
        }

        let (mut to_train_on, mut set_aside) = (Vec::new(), Vec::new());
        for (&sample, is_set_aside) in all.iter().zip(is_set_aside) {
            memory::push(if is_set_aside { &mut set_aside } else { &mut to_train_on }, sample)?;
        }
        Ok(Self { all, to_train_on, set_aside })
    }

    #[cold]
    fn pick_order(&self, max_size: usize) -> Result<Score> {
        let counts = Counts::new(&self.to_train_on, MAX_ORDER)?;
        let mut scores = memory::reserved(MAX_ORDER as usize + 1)?;
        for order in 0..=MAX_ORDER {
            let file = prune::fit(&counts, order, max_size)?.finish(0)?;
            let table = EncodingTable::new(&Contexts::read(&ModelFile::check(&file)?)?)?;
            scores.push(
                self.score(order, &|sample, packet| {
                    table.encode(sample, packet, Cpu::choose(true))
                })?,
            );
        }
        Ok(pick(&scores))
    }

    #[cold]
    fn pick_order_with_repeats(&self, room: usize) -> Result<Score> {
        let mut scores = memory::reserved(crate::MAX_ORDER as usize)?;
        for order in 1..=crate::MAX_ORDER {
            let blocks = &samples::fit(&self.to_train_on, order, room)?;
            let frozen =
                SampleFile { scaled_ratio: 0, order, fixed_codes: &[], blocks }.freeze()?;
            scores.push(
                self.score(order, &|sample, packet| with_samples::encode(&frozen, sample, packet))?,
            );
        }
        Ok(pick(&scores))
    }

    fn score(&self, order: u32, encode: Encode<'_>) -> Result<Score> {
        let (mut packet, mut score) =
            (Vec::new(), Score { order, packet_bytes: 0, scaled_bytes: 0 });
        for sample in &self.set_aside {
            memory::grow_to(&mut packet, sample.len() + 1)?;
            let size =
                super::compress(sample, &mut packet, |packet| encode(sample, packet))? as u64;
            score.packet_bytes += size;
            score.scaled_bytes += size * LONG_SAMPLE / LONG_SAMPLE.max(sample.len() as u64);
        }
        Ok(score)
    }

    /// A file of version 1, trained on all the samples.
    fn fixed_codes(&self, score: Score, max_size: usize) -> Result<Vec<u8>> {
        let counts = Counts::new(self.all, score.order)?;
        prune::fit(&counts, score.order, max_size)?.finish(self.scaled_ratio(score))
    }

    /// The ratio is at most 2.
    fn scaled_ratio(&self, score: Score) -> u16 {
        (score.packet_bytes * u64::from(RATIO_SCALE)).div_ceil(total_size(&self.set_aside)) as u16
    }
}

fn total_size(samples: &[&[u8]]) -> u64 {
    samples.iter().map(|sample| sample.len() as u64).sum()
}

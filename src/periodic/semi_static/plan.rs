//! Where to cut a block into segments, judged by a sample of its letters.
//!
//! No arithmetic here rounds a float, so that every platform makes the same choices.

use super::BLOCK;
use super::table::{Counts, Lengths};

/// Segments end only at multiples of this. It bounds the time that goes to making codes.
const STEP: usize = 8192;

pub(super) const MAX_SEGMENTS: usize = BLOCK / STEP;

/// Of each run of letters, the sample takes every fourth.
const RUN: usize = 32;
const STRIDE: usize = 4;

/// A new code must be worth its table and its time. These are bits of the sample, in general and
/// for each letter in it. They also allow for a sample that looks more skewed than its data.
const NEW_CODE_BITS: u32 = 200;
const NEW_CODE_BITS_PER_LETTER: u32 = 2;

/// Logarithms have this many bits after the point.
const FRACTION_BITS: u32 = 8;

#[expect(clippy::large_enum_variant, reason = "it is only ever returned")]
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Store,
    SameCode,
    NewCode(Lengths),
}

/// Finds how many of the letters to put in a segment, and how to code them.
///
/// `lengths` is the code that the decoder has. The letters after the segment have been sampled too,
/// and `next_step` keeps that sample for the next call.
pub(super) fn next_segment(
    letters: &[u8],
    lengths: Option<&Lengths>,
    next_step: &mut Option<Segment>,
) -> (usize, Choice) {
    let segment = Segment::first_of(letters, next_step);
    (segment.letters, segment.choose_code(lengths))
}

/// A run of a block's letters, and the counts of a sample of them.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    letters: usize,
    sample: Counts,
    sampled: u32,
    /// About the bits that the sample would take in a new code, with its share of that code's table.
    new_code_cost: u32,
}

impl Segment {
    fn choose_code(&self, old_lengths: Option<&Lengths>) -> Choice {
        // Coding must save 1/64 to be worth its time.
        let (mut choice, mut cost) = (Choice::Store, 8 * self.sampled - self.sampled / 8);
        if let Some(lengths) = old_lengths {
            let old_code_cost = lengths.cost(&self.sample);
            if old_code_cost < cost {
                (choice, cost) = (Choice::SameCode, old_code_cost);
            }
        }
        // A Huffman code takes about 1/64 more than the entropy.
        if cost <= self.new_code_cost + self.new_code_cost / 64 {
            return choice;
        }
        let lengths = Lengths::fit(&self.sample);
        let is_better = lengths.cost(&self.sample) + NEW_CODE_BITS < cost;
        if is_better { Choice::NewCode(lengths) } else { choice }
    }

    fn first_of(letters: &[u8], next_step: &mut Option<Self>) -> Self {
        let mut steps = letters.chunks(STEP);
        let mut segment = match (steps.next(), next_step.take()) {
            (_, Some(sampled_before)) => sampled_before,
            (first, None) => Self::sample(first.unwrap_or_default()),
        };
        for step in steps {
            let step = Self::sample(step);
            let joined = segment.joined_with(&step);
            if joined.new_code_cost > segment.new_code_cost + step.new_code_cost {
                *next_step = Some(step);
                break;
            }
            segment = joined;
        }
        segment
    }

    fn sample(letters: &[u8]) -> Self {
        Self::new(letters.len(), count_sample(letters))
    }

    fn joined_with(&self, next: &Self) -> Self {
        let mut sample = self.sample;
        add(&mut sample, &next.sample);
        Self::new(self.letters + next.letters, sample)
    }

    #[inline(never)]
    fn new(letters: usize, sample: Counts) -> Self {
        let sampled = letters.div_ceil(STRIDE) as u32;
        // No codeword is shorter than a bit. So a letter that is more than half of the sample leaves
        // half of the code to the others.
        let others = sampled - u32::from(sample.iter().fold(0, |most, &count| most.max(count)));
        let whole = log2(sampled.min(2 * others));
        let (mut entropy, mut distinct) = (0, 0);
        for &count in &sample {
            let bits = whole.saturating_sub(log2(count.into())).max(1 << FRACTION_BITS);
            entropy += u32::from(count) * bits;
            distinct += u32::from(count > 0);
        }
        let new_code_cost =
            (entropy >> FRACTION_BITS) + NEW_CODE_BITS + NEW_CODE_BITS_PER_LETTER * distinct;
        Self { letters, sample, sampled, new_code_cost }
    }
}

#[inline(never)]
fn count_sample(letters: &[u8]) -> Counts {
    // Several tables take turns, so that a run of one letter does not wait for its own stores.
    let mut tables = [[0; 256]; 4];
    let (runs, rest) = letters.as_chunks::<RUN>();
    // Each run is entered at a pseudo-random letter, so that no column of fixed-size records is
    // always missed.
    let mut random = 0u32;
    for run in runs {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let first = (random >> 30) as usize % STRIDE;
        for turn in 0..RUN / STRIDE {
            tables[turn % tables.len()][usize::from(run[first + turn * STRIDE])] += 1;
        }
    }
    for &letter in rest.iter().step_by(STRIDE) {
        tables[0][usize::from(letter)] += 1;
    }
    let mut counts = [0; 256];
    for table in &tables {
        add(&mut counts, table);
    }
    counts
}

#[inline(never)]
fn add(counts: &mut [u16], more: &[u16]) {
    for (count, more) in counts.iter_mut().zip(more) {
        *count += more;
    }
}

/// The logarithm plus a constant, within 0.01. A float's exponent and mantissa give it to within
/// 0.09, a parabola corrects that, and the compiler can do both for several numbers at once.
fn log2(number: u32) -> u32 {
    let rough = (number as i32 as f32).to_bits() >> (23 - FRACTION_BITS);
    let (one, fraction) = (1 << FRACTION_BITS, rough % (1 << FRACTION_BITS));
    rough + ((fraction * (one - fraction) * 11 / 32) >> FRACTION_BITS)
}

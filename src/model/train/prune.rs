//! Keeping the contexts that pay for their entries, and giving each its code.

use core::array::from_fn;

use super::counts::{Counts, add};
use crate::huffman::{Queues, least_weight, length_counts};
use crate::model::file::FileWriter;
use crate::model::records::{ESCAPE, ROOT, START, SYMBOLS};
use crate::tree::Leaf;
use crate::{Result, memory};

/// A context is kept if it saves this many bits on the samples for each of its entries. Less than
/// that is mostly chance, and the context would only slow the tables.
const LEAST_SAVING: i64 = 12;

/// By symbol, with 0 for a byte that has no entry.
type Lengths = [u8; SYMBOLS];

/// The model with contexts up to this order. It asks more of each until the file is small enough.
#[cold]
pub(super) fn fit(counts: &Counts, order: u32, max_size: usize) -> Result<FileWriter> {
    let contexts = counts.contexts.partition_point(|context| context.order <= order).max(START + 1);
    let mut unpruned_codes = memory::reserved(contexts)?;
    unpruned_codes.extend(counts.counts[..contexts].iter().map(code_lengths));
    let mut least_saving = LEAST_SAVING;
    loop {
        let writer = prune(counts, &unpruned_codes, order, least_saving)?;
        if writer.size() <= max_size {
            return Ok(writer);
        }
        least_saving += least_saving / 4;
    }
}

/// Decides on the longest contexts first, since what they code no longer reaches the shorter ones.
#[cold]
fn prune(
    all: &Counts,
    unpruned_codes: &[Lengths],
    order: u32,
    least_saving: i64,
) -> Result<FileWriter> {
    let mut writer = FileWriter::default();
    // By context and byte: the occurrences that longer contexts code, and whether one extends it.
    let mut taken = memory::filled([0; 256], unpruned_codes.len())?;
    let mut is_extended = memory::filled([false; 256], unpruned_codes.len())?;
    for (index, context) in all.contexts[..unpruned_codes.len()].iter().enumerate().rev() {
        let counts = from_fn(|byte| all.counts[index][byte] - taken[index][byte]);
        let lengths = code_lengths(&counts);
        let entries = lengths.iter().filter(|&&length| length > 0).count() as i64;
        let pays =
            saving(&counts, &lengths, &unpruned_codes[context.shorter]) > least_saving * entries;
        let is_needed = index == ROOT || is_extended[index].contains(&true);

        let mut taken_from_shorter = taken[index];
        if is_needed || (pays && context.order <= order) {
            writer.prepend_context(&lengths, &is_extended[index])?;
            if let Some((prefix, byte)) = context.extends {
                is_extended[prefix][usize::from(byte)] = true;
            }
            // The shorter context keeps one occurrence of each byte, as if that had been new here.
            add(&mut taken_from_shorter, &counts.map(|count| count.saturating_sub(1)));
        } else if index == START {
            writer.prepend_context(&[0; SYMBOLS], &is_extended[index])?;
        }
        add(&mut taken[context.shorter], &taken_from_shorter);
    }
    Ok(writer)
}

/// The bits that a context's code saves over its shorter context's. A byte that came only once
/// stands for the bytes that other messages will bring, so it costs an escape and saves nothing.
fn saving(counts: &[u32; 256], lengths: &Lengths, shorter_lengths: &Lengths) -> i64 {
    let saving_on = |byte: usize| match counts[byte] {
        1 => -i64::from(lengths[usize::from(ESCAPE)]),
        count => i64::from(count) * (i64::from(shorter_lengths[byte]) - i64::from(lengths[byte])),
    };
    (0..256).map(saving_on).sum()
}

/// The escape counts as often as there are bytes that came once, which is Good and Turing's estimate.
#[cold]
fn code_lengths(counts: &[u32; 256]) -> Lengths {
    let mut ranking = [Leaf { weight: 0, letter: 0 }; SYMBOLS];
    let (mut symbols, mut singletons) = (0, 0);
    for (byte, &count) in (0..).zip(counts).filter(|&(_, &count)| count > 0) {
        ranking[symbols] = Leaf { weight: count.into(), letter: byte };
        symbols += 1;
        singletons += u32::from(count == 1);
    }
    let mut lengths = [0; SYMBOLS];
    if symbols == 0 {
        return lengths;
    }
    ranking[symbols] = Leaf { weight: singletons.max(1).into(), letter: ESCAPE.into() };
    let ranking = &mut ranking[..symbols + 1];
    Leaf::sort(ranking);

    let least = least_weight(ranking.iter().map(|leaf| leaf.weight as u32).sum());
    let mut queues: Queues = [0; _];
    for (weight, leaf) in queues.iter_mut().zip(ranking.iter().rev()) {
        *weight = least.max(leaf.weight as u32);
    }
    let mut leaves = ranking.iter();
    for (length, count) in (1..).zip(length_counts(&mut queues, ranking.len())) {
        for leaf in leaves.by_ref().take(count.into()) {
            lengths[leaf.letter as usize] = length;
        }
    }
    lengths
}

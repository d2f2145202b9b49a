//! Packed codewords to letters. Each function returns the number of letters.

use super::Letter;
use super::bit_buffer::{BitBuffer, GROUP};
use crate::bits::{BitReader, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::coder::counters::{EveryLetter, Schedule};
use crate::coder::escape::Spelling;
use crate::cpu::{Kernel, Lanes};
use crate::tree::binary::{Batch, UPPER_PLACES};
use crate::tree::{BinaryTree, NodeId, ROOT, Tree};

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 6 * GROUP;

/// Decodes whole codewords. It stops before one that is cut off, corrupt or very long.
pub(super) fn binary<T: Letter>(
    code: &mut AdaptiveCode<BinaryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [T],
    escape_digits: &mut u64,
) -> usize {
    code.tree.keep_lookup_table();
    let mut decoded = 0;
    while decoded < letters.len() {
        let rest = &mut letters[decoded..];
        let length = code.hot_run_length(rest.len());
        let mut hot = 0;
        if length > 0 && BitBuffer::can_start(reader) {
            let (cpu, tree, letters) = (code.tree.cpu(), &mut code.tree, &mut rest[..length]);
            hot = match code.counters.as_mut().map(|counters| counters.schedule()) {
                None => cpu.run(ByRows { tree, schedule: EveryLetter, reader, letters }),
                Some(schedule) if T::ALPHABET_SIZE.is_some() && tree.has_rows() => {
                    cpu.run(ByRows { tree, schedule, reader, letters })
                }
                Some(schedule) => without_rows(tree, schedule, reader, letters),
            };
            code.tree.do_upkeep(hot);
        }
        let length = code.slow_run_length(hot).min(rest.len() - hot);
        let slow = one_by_one(code, reader, &mut rest[hot..hot + length], escape_digits);
        decoded += hot + slow;
        if slow < length {
            break;
        }
    }
    decoded
}

#[inline(never)]
fn one_by_one(
    code: &mut AdaptiveCode<BinaryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
    escape_digits: &mut u64,
) -> usize {
    let mut decoded = 0;
    for slot in letters {
        let (mut at, length) = code.tree.view().descend(reader.peek(), ROOT, 0);
        if length as usize > reader.remaining().min(WORD_BITS as usize) {
            break;
        }
        if at.leaf == NodeId::ZERO_NODE {
            let after_path = BitReader { position: reader.position + length as usize, ..*reader };
            let Some((letter, digits)) = read_escape(code, after_path) else { break };
            at = code.tree.view().locate(letter);
            *escape_digits += u64::from(digits);
            reader.position += digits as usize;
        }
        reader.position += length as usize;
        *slot = Letter::from_number(at.leaf.letter());
        code.update_slowly(at);
        decoded += 1;
    }
    code.end_slow_run(decoded);
    decoded
}

/// A new letter and the length of its spelling, or `None` if that is cut off or corrupt.
#[inline(never)]
fn read_escape(code: &AdaptiveCode<BinaryTree>, reader: BitReader<'_>) -> Option<(u32, u32)> {
    let next_32_bits = reader.peek() >> 32;
    let fewest = code.unseen.fewest_digits();
    for digits in [fewest, fewest + 1] {
        if digits as usize > reader.remaining() {
            return None;
        }
        let value = (next_32_bits >> (32 - digits)) as u32;
        if let Some(letter) = code.unseen.read(Spelling { value, digits }).ok()? {
            return (!code.tree.has_seen(letter)).then_some((letter, digits));
        }
    }
    None
}

/// Decodes and updates in a batch. It stops before a new letter or a very long path, and near the
/// end of the input.
struct ByRows<'a, 'r, T, S> {
    tree: &'a mut BinaryTree,
    schedule: S,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [T],
}

impl<T: Letter, S: Schedule> Kernel for ByRows<'_, '_, T, S> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        const { assert!(STRETCH <= Batch::<L>::MAX_UPDATES) };
        let mut batch = self.tree.start_batch::<L>();
        let mut input = BitBuffer::new(self.reader);
        let mut decoded = 0;
        'stretches: for stretch in self.letters.chunks_mut(STRETCH) {
            batch.rebalance();
            let mut index = 0;
            loop {
                let (view, mut rows) = batch.parts();
                let progress = input.take_groups(
                    &mut stretch[index..],
                    view,
                    #[inline(always)]
                    |letter, place| rows.try_add(place, self.schedule.count(letter)),
                );
                index += progress.letters;
                let Some(place) = progress.unfinished else { break };
                batch.finish_update(place);
            }
            // Where one letter is not in the cache, the next are often not either.
            while index < stretch.len() {
                let Some(at) = input.take_one(batch.view()) else {
                    decoded += index;
                    break 'stretches;
                };
                stretch[index] = Letter::from_number(at.leaf.letter());
                index += 1;
                batch.update(at, self.schedule.count(at.leaf.letter()));
            }
            decoded += stretch.len();
        }
        batch.finish();
        input.give_back_to(self.reader);
        decoded
    }
}

/// The same as [`ByRows`], for a tree whose updates are so rare that it has none.
#[inline(never)]
fn without_rows(
    tree: &mut BinaryTree,
    mut schedule: impl Schedule,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let mut input = BitBuffer::new(reader);
    let mut decoded = 0;
    while let Some(view) = tree.cached_view::<UPPER_PLACES>() {
        let is_skipped = |letter, _| !schedule.count(letter);
        let progress = input.take_groups(&mut letters[decoded..], view, is_skipped);
        decoded += progress.letters;
        if progress.unfinished.is_none() {
            let Some(slot) = letters.get_mut(decoded) else { break };
            let Some(at) = input.take_one(view) else { break };
            let letter = at.leaf.letter();
            *slot = Letter::from_number(letter);
            decoded += 1;
            if !schedule.count(letter) {
                continue;
            }
        }
        tree.increment(letters[decoded - 1].into());
    }
    input.give_back_to(reader);
    decoded
}

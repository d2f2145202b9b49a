//! Packed codewords to letters. Each function returns the number of letters.

use super::bit_buffer::{BitBuffer, LETTERS_PER_WORD};
use super::{Letter, Misses};
use crate::bits::BitReader;
use crate::cpu::{Kernel, Lanes, entry_points};
use crate::tree::by_weight::ByWeight;
use crate::tree::counters::{EveryLetter, Schedule, UpdateCounters};
use crate::tree::fast::{Batch, FastTree, UPPER_PLACES};
use crate::tree::m_ary::{MAryTree, Rest};
use crate::tree::{AnyTree, Form, NodeId, ROOT, Tree};

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 6 * LETTERS_PER_WORD;

impl AnyTree {
    /// Decodes and updates for as many letters as the tree can alone, which may be none. It also stops
    /// before a codeword that is cut off.
    #[inline(always)]
    pub fn decode_run(
        &mut self,
        reader: &mut BitReader<'_>,
        counters: Option<&mut UpdateCounters>,
        letters: &mut [impl Letter],
    ) -> usize {
        let length = self.run_length(letters.len());
        let (run, has_words) = (&mut letters[..length], BitBuffer::can_start(reader));
        let (may_use_cache, mut has_used_cache) = (self.may_use_cache(length) && has_words, false);
        let decoded = match (&mut self.form, counters) {
            _ if cfg!(small) => return 0,
            (Form::Fast(tree), counters) if may_use_cache && tree.has_cache() => {
                has_used_cache = true;
                with_cache(tree, counters, reader, run)
            }
            (Form::Fast(tree), None) => by_walking(tree, reader, run),
            (Form::ByWeight(tree), None) => by_weight(tree, reader, run),
            (Form::MAry(tree), None) if has_words => m_ary(tree, reader, run),
            _ => 0,
        };
        self.end_run(decoded, has_used_cache);
        decoded
    }
}

fn with_cache<T: Letter>(
    tree: &mut FastTree,
    counters: Option<&mut UpdateCounters>,
    reader: &mut BitReader<'_>,
    letters: &mut [T],
) -> usize {
    tree.keep_lookup_table();
    let decoded = match counters.map(UpdateCounters::schedule) {
        None => tree.cpu().run(DecodeByRows { tree, schedule: EveryLetter, reader, letters }),
        Some(schedule) if T::ALPHABET_SIZE.is_some() && tree.has_rows() => {
            tree.cpu().run(DecodeByRows { tree, schedule, reader, letters })
        }
        Some(schedule) => without_rows(tree, schedule, reader, letters),
    };
    tree.do_upkeep();
    decoded
}

#[inline(always)]
fn by_walking(
    tree: &mut FastTree,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    for (index, slot) in letters.iter_mut().enumerate() {
        let (at, length) = tree.view().descend(reader.peek(), ROOT, 0);
        if at.leaf == NodeId::ZERO_NODE || !reader.has_peeked(length) {
            return index;
        }
        reader.position += length as usize;
        *slot = Letter::from_number(at.leaf.letter());
        tree.update_by_walking(at);
    }
    letters.len()
}

#[inline(never)]
fn by_weight(
    tree: &mut ByWeight,
    shared_reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let mut reader = BitReader { ..*shared_reader };
    let mut decoded = 0;
    for slot in letters {
        let Some((letter, length)) = tree.decode_and_update(reader.peek(), reader.remaining())
        else {
            break;
        };
        reader.position += length;
        *slot = Letter::from_number(letter.into());
        decoded += 1;
    }
    *shared_reader = reader;
    decoded
}

#[inline(never)]
fn m_ary(tree: &mut MAryTree, reader: &mut BitReader<'_>, letters: &mut [impl Letter]) -> usize {
    let mut input = BitBuffer::new(reader);
    let (mut walker, mut decoded) = (tree.walker(), 0);
    while let Some(slot) = letters.get_mut(decoded)
        && input.refill()
        && let Some((letter, length, rest)) = walker.decode(input.bits())
    {
        input.consume(length);
        *slot = Letter::from_number(letter);
        decoded += 1;
        if let Rest::From(place) = rest {
            tree.increment_from(place);
            walker = tree.walker();
        }
    }
    input.give_back_to(reader);
    decoded
}

/// Decodes and updates in a batch. It stops before a new letter or a very long path, and near the
/// end of the input.
struct DecodeByRows<'a, 'r, T, S> {
    tree: &'a mut FastTree,
    schedule: S,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [T],
}

impl<T: Letter, S: Schedule> Kernel for DecodeByRows<'_, '_, T, S> {
    type Output = usize;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        const { assert!(STRETCH <= Batch::<L>::MAX_UPDATES) };
        let mut batch = self.tree.start_batch::<L>();
        let mut input = BitBuffer::new(self.reader);
        let (mut decoded, mut misses) = (0, Misses::default());
        'stretches: loop {
            batch.rebalance();
            let rest = &mut self.letters[decoded..];
            let (view, mut rows) = batch.parts();
            if let Some(stretch) = rest.first_chunk_mut::<STRETCH>() {
                let progress = input.take_short_paths(
                    stretch,
                    view,
                    #[inline(always)]
                    |letter, place| rows.try_add(place, self.schedule.count(letter)),
                );
                decoded += progress.letters;
                if let Some(place) = progress.unfinished {
                    batch.finish_update(place);
                    continue;
                }
                if progress.letters == STRETCH {
                    continue;
                }
                batch.rebalance();
            } else if rest.is_empty() {
                break;
            }
            for slot in self.letters[decoded..].iter_mut().take(misses.run_at(decoded, STRETCH)) {
                let Some(at) = input.take_one(batch.view()) else { break 'stretches };
                *slot = Letter::from_number(at.leaf.letter());
                decoded += 1;
                batch.update(at, self.schedule.count(at.leaf.letter()));
            }
        }
        batch.finish();
        input.give_back_to(self.reader);
        decoded
    }
}

/// The same as [`DecodeByRows`], for a tree whose updates are so rare that it has none.
#[inline(never)]
fn without_rows(
    tree: &mut FastTree,
    mut schedule: impl Schedule,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let mut input = BitBuffer::new(reader);
    let mut decoded = 0;
    while let Some(view) = tree.cached_view::<UPPER_PLACES>() {
        let is_skipped = |letter, _| !schedule.count(letter);
        let progress = input.take_short_paths(&mut letters[decoded..], view, is_skipped);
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
        tree.update(letters[decoded - 1].into());
    }
    input.give_back_to(reader);
    decoded
}

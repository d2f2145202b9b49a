//! Packed codewords to letters. Each function returns the number of letters.

use super::bit_buffer::{BitBuffer, LETTERS_PER_WORD};
use super::{Letter, Misses, m_ary};
use crate::bits::{BitReader, WORD_BITS};
use crate::coder::Coder;
use crate::coder::counters::{EveryLetter, Schedule};
use crate::coder::escape::Spelling;
use crate::cpu::{Kernel, Lanes, entry_points};
use crate::tree::by_weight::ByWeight;
use crate::tree::fast::{Batch, UPPER_PLACES};
use crate::tree::{AnyTree, FastTree, Node, NodeId, ROOT, Tree};

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 6 * LETTERS_PER_WORD;

/// Stops before a new letter or a very long path, and near the end of the input.
pub(super) fn hot_run<T: Letter>(
    coder: &mut Coder,
    reader: &mut BitReader<'_>,
    letters: &mut [T],
) -> usize {
    if letters.is_empty() || !BitBuffer::can_start(reader) {
        return 0;
    }
    let tree = match &mut coder.tree {
        AnyTree::Fast(tree) => tree,
        AnyTree::MAry(tree) => return m_ary::decode(tree, reader, letters),
        _ => return 0,
    };
    tree.keep_lookup_table();
    let decoded = match coder.counters.as_mut().map(|counters| counters.schedule()) {
        None => tree.cpu().run(DecodeByRows { tree, schedule: EveryLetter, reader, letters }),
        Some(schedule) if T::ALPHABET_SIZE.is_some() && tree.has_rows() => {
            tree.cpu().run(DecodeByRows { tree, schedule, reader, letters })
        }
        Some(schedule) => without_rows(tree, schedule, reader, letters),
    };
    tree.do_upkeep(decoded);
    decoded
}

/// Stops before a codeword that is cut off, corrupt or very long.
#[inline(never)]
pub(super) fn one_by_one(
    coder: &mut Coder,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let mut decoded = 0;
    loop {
        let mut zero_node_path = None;
        if let Some((tree, count)) = coder.tree_to_walk(letters.len() - decoded) {
            let run = &mut letters[decoded..decoded + count];
            decoded += match tree {
                AnyTree::Fast(tree) => by_walking(tree, reader, run, &mut zero_node_path),
                AnyTree::ByWeight(tree) => by_weight(tree, reader, run),
                _ => 0,
            };
        }
        let Some(slot) = letters.get_mut(decoded) else { return decoded };
        let (leaf, length) = match zero_node_path {
            Some(length) => (Node::ZeroNode, length),
            None => coder.tree.descend(reader.peek()),
        };
        let Some(letter) = take_codeword(coder, reader, leaf, length) else { return decoded };
        *slot = Letter::from_number(letter);
        coder.update_unchecked(letter);
        decoded += 1;
    }
}

/// Stops before a new letter too, and then gives the length of its path.
#[inline(always)]
fn by_walking(
    tree: &mut FastTree,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
    zero_node_path: &mut Option<u32>,
) -> usize {
    for (index, slot) in letters.iter_mut().enumerate() {
        let (at, length) = tree.view().descend(reader.peek(), ROOT, 0);
        if at.leaf == NodeId::ZERO_NODE || !is_whole(length, reader) {
            *zero_node_path = (at.leaf == NodeId::ZERO_NODE).then_some(length);
            return index;
        }
        reader.position += length as usize;
        *slot = Letter::from_number(at.leaf.letter());
        tree.update_by_walking(at);
    }
    letters.len()
}

/// Stops before a new letter too.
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

/// Whether a path of this length lies within the input, and within one look at it.
#[inline(always)]
fn is_whole(length: u32, reader: &BitReader<'_>) -> bool {
    length as usize <= reader.remaining().min(WORD_BITS as usize)
}

/// Takes the codeword whose path leads to `leaf`, unless it is cut off, corrupt or very long.
#[inline(never)]
fn take_codeword(
    coder: &mut Coder,
    reader: &mut BitReader<'_>,
    leaf: Node,
    length: u32,
) -> Option<u32> {
    if !is_whole(length, reader) {
        return None;
    }
    let mut after = BitReader { position: reader.position + length as usize, ..*reader };
    let letter = match leaf {
        Node::Letter(letter) => letter,
        Node::ZeroNode if coder.parameters.arity == 2 => {
            let (letter, digits) = read_escape(coder, after)?;
            coder.totals.escape_digits += u64::from(digits);
            after.position += digits as usize;
            letter
        }
        _ => return None,
    };
    *reader = after;
    Some(letter)
}

/// A new letter and the length of its spelling, or `None` if that is cut off or corrupt.
#[inline(always)]
fn read_escape(coder: &Coder, reader: BitReader<'_>) -> Option<(u32, u32)> {
    let next_32_bits = reader.peek() >> 32;
    let fewest = coder.unseen.fewest_digits();
    for digits in [fewest, fewest + 1] {
        if digits as usize > reader.remaining() {
            return None;
        }
        let value = (next_32_bits >> (32 - digits)) as u32;
        if let Some(letter) = coder.unseen.read(Spelling { value, digits }).ok()? {
            return coder.tree.leaf_of(letter).is_none().then_some((letter, digits));
        }
    }
    None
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

//! Packed codewords to letters. Each function returns the number of letters.

use super::Letter;
use super::bit_buffer::{BitBuffer, GROUP};
use crate::bits::{BitReader, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::coder::escape::Spelling;
use crate::cpu::{Kernel, Lanes};
use crate::tree::binary::{Batch, UPPER_PLACES};
use crate::tree::{BinaryTree, MAryTree, Node, NodeId, ROOT, Tree};

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 6 * GROUP;

/// Decodes the paths of letters that have been seen, and stops before anything else.
pub(super) fn m_ary(
    code: &mut AdaptiveCode<MAryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let digit_bits = code.tree.arity().ilog2();
    for (index, slot) in letters.iter_mut().enumerate() {
        let (mut node, mut unread, mut length) = (code.tree.node(ROOT), reader.peek(), 0);
        while let Node::Internal { last_child } = node {
            node = code.tree.node(last_child - (unread >> (64 - digit_bits)) as usize);
            unread <<= digit_bits;
            length += digit_bits as usize;
        }
        let Node::Letter(letter) = node else { return index };
        if length > reader.remaining().min(WORD_BITS as usize) {
            return index;
        }
        reader.position += length;
        *slot = Letter::from_number(letter);
        code.update(letter);
    }
    letters.len()
}

/// Decodes whole codewords. It stops before one that is cut off, corrupt or very long.
pub(super) fn binary(
    code: &mut AdaptiveCode<BinaryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
    escape_digits: &mut u64,
) -> usize {
    code.tree.keep_lookup_table();
    let mut decoded = 0;
    while decoded < letters.len() {
        let rest = &mut letters[decoded..];
        let length = code.hot_run_length(rest.len());
        let mut hot = 0;
        if length > 0 && BitBuffer::can_start(reader) {
            let run = &mut rest[..length];
            hot = match code.counters {
                None => code.tree.cpu().run(Plain { tree: &mut code.tree, reader, letters: run }),
                Some(_) => code.tree.cpu().run(Buffered { code, reader, letters: run }),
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

/// Decodes with an update for every letter. It stops before a new letter or a very long path, and
/// near the end of the input.
struct Plain<'a, 'r, T> {
    tree: &'a mut BinaryTree,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [T],
}

impl<T: Letter> Kernel for Plain<'_, '_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        const { assert!(STRETCH <= Batch::<L>::MAX_UPDATES) };
        let mut batch = self.tree.start_batch::<L>();
        let mut input = BitBuffer::new(self.reader);
        let mut decoded = 0;
        'stretches: for stretch in self.letters.chunks_mut(STRETCH) {
            batch.rebalance();
            let mut index = 0;
            let mut tries_groups = true;
            while index < stretch.len() {
                let unfinished = if tries_groups {
                    let (view, rows, lanes) = batch.parts();
                    let progress = input.take_groups(&mut stretch[index..], view, |_, place| {
                        lanes.add(&rows[place].0)
                    });
                    index += progress.letters;
                    // Where one letter is not in the cache, the next are often not either.
                    tries_groups = progress.unfinished.is_some();
                    progress.unfinished
                } else {
                    let Some(at) = input.take_one(batch.view()) else {
                        decoded += index;
                        break 'stretches;
                    };
                    stretch[index] = Letter::from_number(at.leaf.letter());
                    index += 1;
                    batch.start_update(at)
                };
                if let Some(place) = unfinished {
                    batch.finish_update(place);
                }
            }
            decoded += stretch.len();
        }
        batch.finish();
        input.give_back_to(self.reader);
        decoded
    }
}

/// The same as [`Plain`], with an update only for the letters whose counters say so.
struct Buffered<'a, 'r, T> {
    code: &'a mut AdaptiveCode<BinaryTree>,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [T],
}

impl<T: Letter> Kernel for Buffered<'_, '_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let AdaptiveCode { tree, counters: Some(counters), .. } = self.code else { return 0 };
        let letters = self.letters;
        let mut input = BitBuffer::new(self.reader);
        let mut decoded = 0;
        while let Some(view) = tree.cached_view::<UPPER_PLACES>() {
            let is_skipped = |letter, _| !counters.count(letter);
            let progress = input.take_groups(&mut letters[decoded..], view, is_skipped);
            decoded += progress.letters;
            if progress.unfinished.is_none() {
                let Some(slot) = letters.get_mut(decoded) else { break };
                let Some(at) = input.take_one(view) else { break };
                let letter = at.leaf.letter();
                *slot = Letter::from_number(letter);
                decoded += 1;
                if !counters.count(letter) {
                    continue;
                }
            }
            tree.increment(letters[decoded - 1].into());
        }
        input.give_back_to(self.reader);
        decoded
    }
}

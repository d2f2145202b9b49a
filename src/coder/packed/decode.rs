//! Packed codewords of a binary tree to letters. Each function returns the number of letters.

use super::Stop;
use super::bit_buffer::{BitBuffer, GROUP};
use crate::bits::{BitReader, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::coder::escape::Spelling;
use crate::cpu::{Kernel, Lanes};
use crate::tree::binary::Batch;
use crate::tree::{BinaryTree, NodeId, ROOT, Tree};

/// Decodes whole codewords. It stops before one that is cut off, corrupt or very long.
pub(super) fn binary(
    code: &mut AdaptiveCode<BinaryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [u32],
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
    letters: &mut [u32],
    escape_digits: &mut u64,
) -> usize {
    let mut decoded = 0;
    for slot in letters {
        let (leaf, length) = code.tree.descend(reader.peek(), ROOT, 0);
        if length as usize > reader.remaining().min(WORD_BITS as usize) {
            break;
        }
        if leaf == NodeId::ZERO_NODE {
            let after_path = BitReader { position: reader.position + length as usize, ..*reader };
            let Some((letter, digits)) = read_escape(code, after_path) else { break };
            *slot = letter;
            *escape_digits += u64::from(digits);
            reader.position += digits as usize;
        } else {
            *slot = leaf.letter();
        }
        reader.position += length as usize;
        code.update_slowly(*slot);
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
struct Plain<'a, 'r> {
    tree: &'a mut BinaryTree,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [u32],
}

impl Kernel for Plain<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let letters = self.letters;
        let mut batch = self.tree.start_batch::<L>();
        let mut input = BitBuffer::new(self.reader);
        let (mut decoded, mut stretch_end) = (0, 0);
        loop {
            if decoded + GROUP > stretch_end {
                batch.rebalance();
                stretch_end = letters.len().min(decoded + Batch::<L>::MAX_UPDATES);
            }
            let (places, rows, lanes) = batch.parts();
            let (count, stop) =
                input.take_groups(&mut letters[decoded..stretch_end], places, |_, place| {
                    lanes.add(&rows[place].0)
                });
            decoded += count;
            let unfinished = match stop {
                Stop::AtEnd => continue,
                Stop::InUpdate(place) => Some(place),
                Stop::BeforeLetter => {
                    let Some(slot) = letters.get_mut(decoded) else { break };
                    let Some(letter) = input.take_one(batch.tree()) else { break };
                    *slot = letter;
                    decoded += 1;
                    batch.start_update(letter)
                }
            };
            if let Some(place) = unfinished {
                batch.finish_update(place);
            }
        }
        batch.finish();
        input.give_back_to(self.reader);
        decoded
    }
}

/// The same as [`Plain`], with an update only for the letters whose counters say so.
struct Buffered<'a, 'r> {
    code: &'a mut AdaptiveCode<BinaryTree>,
    reader: &'a mut BitReader<'r>,
    letters: &'a mut [u32],
}

impl Kernel for Buffered<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let AdaptiveCode { tree, counters: Some(counters), .. } = self.code else { return 0 };
        let letters = self.letters;
        let mut input = BitBuffer::new(self.reader);
        let mut decoded = 0;
        while tree.has_cache() {
            let (count, stop) =
                input.take_groups(&mut letters[decoded..], tree.cached_places(), |letter, _| {
                    !counters.count(letter)
                });
            decoded += count;
            if !matches!(stop, Stop::InUpdate(_)) {
                let Some(slot) = letters.get_mut(decoded) else { break };
                let Some(letter) = input.take_one(tree) else { break };
                *slot = letter;
                decoded += 1;
                if !counters.count(letter) {
                    continue;
                }
            }
            tree.increment(letters[decoded - 1]);
        }
        input.give_back_to(self.reader);
        decoded
    }
}

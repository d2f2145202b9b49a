//! The input of the decoder's hot loops, held in a word that is refilled without a branch.
//!
//! This is a second reader beside [`BitReader`], because it keeps all 64 bits of the word valid,
//! which is enough for one more letter between refills. That decodes text 3% faster, and 9% faster
//! with buffered updates.

use super::{Letter, Progress};
use crate::bits::{BitReader, WORD_BITS};
use crate::tree::NodeId;
use crate::tree::fast::{CachedView, LOOKUP_BITS, Location};

/// The letters between two refills. Their look-ups, and the one after them, fit a word.
pub(super) const LETTERS_PER_WORD: usize = 5;

/// The longest path that a hot loop takes. It must leave enough bits for the next look-up.
const MAX_PATH: u32 = WORD_BITS - LOOKUP_BITS;

pub(super) struct BitBuffer<'a> {
    /// The top `held` bits of this come right before `unread`. After a refill, all 64 are input.
    bits: u64,
    held: u32,
    unread: &'a [u8],
}

impl<'a> BitBuffer<'a> {
    /// Whether there is input for the first word, and for one refill.
    pub fn can_start(reader: &BitReader<'_>) -> bool {
        reader.remaining() >= 2 * 64 + 8
    }

    #[inline(always)]
    pub fn new(reader: &BitReader<'a>) -> Self {
        let unread = &reader.bytes[reader.position / 8 + 7..reader.end / 8];
        Self { bits: reader.peek(), held: WORD_BITS - reader.position as u32 % 8, unread }
    }

    #[inline(always)]
    pub fn give_back_to(self, reader: &mut BitReader<'_>) {
        reader.position = 8 * (reader.end / 8 - self.unread.len()) - self.held as usize;
    }

    /// Takes as many whole bytes as fit, which leaves 56 to 63 bits held. Returns `false` near the
    /// end of the input.
    #[inline(always)]
    pub fn refill(&mut self) -> bool {
        let Some(&word) = self.unread.first_chunk() else { return false };
        self.bits |= u64::from_be_bytes(word) >> self.held;
        let free_bits = !self.held % 64;
        self.unread = &self.unread[(free_bits / 8) as usize..];
        self.held |= WORD_BITS;
        true
    }

    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.bits
    }

    #[inline(always)]
    pub fn consume(&mut self, length: u32) {
        self.bits <<= length;
        self.held -= length;
    }

    /// Takes letters that one look-up finds, a word at a time. After each letter, `try_update` is
    /// called with it and its place, and the loop stops if that returns `false`.
    ///
    /// Each look-up comes before the refill, so the refill adds nothing to the latency from one
    /// letter to the next.
    #[inline(always)]
    pub fn take_short_paths<const CACHED: usize>(
        &mut self,
        letters: &mut [impl Letter],
        view: CachedView<'_, CACHED>,
        mut try_update: impl FnMut(u32, usize) -> bool,
    ) -> Progress {
        let (mut target, mut length) = view.look_up(self.bits);
        let mut progress = Progress { letters: 0, unfinished: None };
        for word in letters.as_chunks_mut::<LETTERS_PER_WORD>().0 {
            if !self.refill() {
                break;
            }
            for slot in word {
                let Some((place, at)) = view.letter_at(target) else { return progress };
                let letter = at.leaf.letter();
                self.consume(length);
                (target, length) = view.look_up(self.bits);
                *slot = Letter::from_number(letter);
                progress.letters += 1;
                if !try_update(letter, place) {
                    return Progress { unfinished: Some(place), ..progress };
                }
            }
        }
        progress
    }

    /// Takes any letter that has been seen, unless its path is very long.
    #[inline(always)]
    pub fn take_one<const CACHED: usize>(
        &mut self,
        view: CachedView<'_, CACHED>,
    ) -> Option<Location> {
        let (target, length) = view.look_up(self.bits);
        if !self.refill() {
            return None;
        }
        if let Some((_, at)) = view.letter_at(target) {
            self.consume(length);
            return Some(at);
        }
        let (at, length) = view.tree.descend(self.bits, target.place(), length);
        if at.leaf == NodeId::ZERO_NODE || length > MAX_PATH {
            return None;
        }
        self.consume(length);
        Some(at)
    }
}

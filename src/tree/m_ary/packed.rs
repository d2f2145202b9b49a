//! Coding and counting a letter in one walk, for an arity that is a power of two.

use super::{MAryTree, Slot, UNSEEN};
use crate::tree::{NodeId, Path, ROOT, Tree};

/// A tree that keeps its shape, borrowed so that a loop can hold it in registers.
pub(crate) struct Walker<'a> {
    weights: &'a mut [u64],
    slots: &'a [Slot],
    locations: &'a [u32],
    digit_bits: u32,
}

/// What is left of an increment after a walk.
#[derive(Clone, Copy)]
pub(crate) enum Rest {
    Nothing,
    /// A node has the weight of the one before it. [`MAryTree::increment_from`] must follow.
    From(usize),
}

impl MAryTree {
    #[inline(always)]
    pub fn walker(&mut self) -> Walker<'_> {
        let digit_bits = self.arity().ilog2();
        let weights = &mut self.weights[..self.slots.len()];
        Walker { weights, slots: &self.slots, locations: &self.locations, digit_bits }
    }
}

impl Walker<'_> {
    #[inline(always)]
    fn parent(&self, place: usize) -> usize {
        self.locations[NodeId::parent_of_siblings((place - 1) >> self.digit_bits).index()] as usize
    }

    #[inline(always)]
    fn last_digit(&self) -> usize {
        (1 << self.digit_bits) - 1
    }

    #[inline(always)]
    fn is_tied(&self, place: usize) -> bool {
        self.weights[place - 1] == self.weights[place]
    }

    /// Most codewords have one digit, and this is all that they need.
    #[inline(always)]
    fn try_increment_child_of_root(&mut self, place: usize) -> bool {
        if place.wrapping_sub(1) > self.last_digit() || self.is_tied(place) {
            return false;
        }
        self.weights[place] += 1;
        self.weights[ROOT] += 1;
        true
    }

    /// Finds a letter's path, and increments along it. Returns `None`, and does nothing, if the
    /// letter is unseen or its path is very long.
    #[inline(always)]
    pub fn encode(&mut self, letter: u32) -> Option<(Path, Rest)> {
        let leaf = self.locations[NodeId::of_letter(letter).index()];
        if self.try_increment_child_of_root(leaf as usize) {
            let bits = (self.last_digit() + 1 - leaf as usize) as u64;
            return Some((Path { bits, length: self.digit_bits }, Rest::Nothing));
        }
        if leaf == UNSEEN {
            return None;
        }
        let (mut place, mut path, mut is_any_tied) = (leaf as usize, Path::EMPTY, false);
        while place != ROOT {
            is_any_tied |= self.is_tied(place);
            self.weights[place] += 1;
            let digit = place.wrapping_neg() & self.last_digit();
            path.bits |= (digit as u64).wrapping_shl(path.length);
            path.length += self.digit_bits;
            place = self.parent(place);
        }
        self.weights[ROOT] += 1;
        Some((
            path,
            self.keep_or_take_back(leaf as usize, path.length <= Path::MAX_LENGTH, is_any_tied)?,
        ))
    }

    /// Follows the bits at the top of a word, and increments on the way. Returns the letter and its
    /// path's length. Returns `None`, and does nothing, if there is no letter within a short path.
    #[inline(always)]
    pub fn decode(&mut self, mut bits: u64) -> Option<(u32, u32, Rest)> {
        let child = self.last_digit() + 1 - (bits >> (64 - self.digit_bits)) as usize;
        if let Some(slot) = self.slots.get(child)
            && slot.node.is_letter()
            && self.try_increment_child_of_root(child)
        {
            return Some((slot.node.letter(), self.digit_bits, Rest::Nothing));
        }
        let (mut place, mut length, mut is_any_tied) = (ROOT, 0, false);
        let mut node = self.slots[ROOT].node;
        // A parent's increment hides its tie with a child, but such a tie moves nothing.
        self.weights[ROOT] += 1;
        while node.is_internal() {
            bits = bits.rotate_left(self.digit_bits);
            place =
                ((node.children() + 1) << self.digit_bits) - (bits as usize & self.last_digit());
            node = self.slots[place].node;
            is_any_tied |= self.is_tied(place);
            self.weights[place] += 1;
            length += self.digit_bits;
        }
        let is_coded = node.is_letter() && length <= Path::MAX_LENGTH;
        let rest = self.keep_or_take_back(place, is_coded, is_any_tied)?;
        Some((node.letter(), length, rest))
    }

    /// Testing for ties only after the walk saves a branch at each step.
    #[inline(always)]
    fn keep_or_take_back(
        &mut self,
        leaf: usize,
        is_coded: bool,
        is_any_tied: bool,
    ) -> Option<Rest> {
        if is_coded && !is_any_tied {
            return Some(Rest::Nothing);
        }
        let mut place = leaf;
        while place != ROOT {
            self.weights[place] -= 1;
            place = self.parent(place);
        }
        self.weights[ROOT] -= 1;
        is_coded.then_some(Rest::From(leaf))
    }
}

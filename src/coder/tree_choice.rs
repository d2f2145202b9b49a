//! Which form of the tree a coder uses, and when it changes. The bits are the same on all of them.
//!
//! A coder starts on the plain tree, and changes to the [fast](crate::tree::fast) one once it has coded
//! enough. While that has no use for its cache, Λ on a small alphabet is kept
//! [by weight](crate::tree::by_weight) instead. Update never fails for want of memory, so a tree that cannot be
//! allocated is tried again later.

use super::Coder;
use crate::Algorithm;
use crate::memory::{self, Boxed};
use crate::tree::by_weight::{self, ByWeight};
use crate::tree::{AnyTree, HAS_FAST_TREE, ROOT};

/// From this size on, an alphabet's plain tree takes more memory than the fast tree's upper places.
const LARGE_ALPHABET: u32 = 128;

/// The letters between two choices.
const PERIOD: usize = 500;

/// If fewer leaves than this slide in a period, the fast tree's cache pays.
const MIN_SLIDES: usize = 55;

/// The same with halving, which unsettles the tree again and again.
const MIN_SLIDES_WITH_HALVING: usize = 15;

/// A tree by weight takes 2 bytes for each weight up to this.
const MAX_WEIGHT: u64 = 16_383;

/// How many letters a coder codes on the plain tree. A small coder stays small until it is clearly
/// in use. A larger one waits only until the time to set the fast tree up is repaid.
pub(super) fn plain_letters(alphabet_size: u32) -> usize {
    if alphabet_size < LARGE_ALPHABET { 1024 } else { 8 + alphabet_size as usize / 32 }
}

impl Coder {
    /// Records that the coder has been updated for so many more letters.
    #[inline(always)]
    pub(super) fn count_letters(&mut self, count: usize) {
        self.totals.letters += count as u64;
        if HAS_FAST_TREE && let Some(letters_left) = &mut self.letters_until_choice {
            *letters_left = letters_left.saturating_sub(count);
            if *letters_left == 0 {
                self.choose_tree();
            }
        }
    }

    #[cold]
    pub(super) fn choose_tree(&mut self) {
        let alphabet_size = self.alphabet_size as usize;
        if self.tree.make_fast(alphabet_size, &self.parameters).is_err() {
            self.letters_until_choice = Some(plain_letters(self.alphabet_size));
            return;
        }
        let can_be_by_weight = self.parameters.algorithm == Algorithm::Vitter
            && self.parameters.update_every == 1
            && (2..=by_weight::MAX_LETTERS).contains(&alphabet_size);
        self.letters_until_choice = can_be_by_weight.then_some(PERIOD);
        let can_change = match &mut self.tree {
            AnyTree::Fast(tree) => can_be_by_weight && !tree.has_cache(),
            AnyTree::ByWeight(_) => true,
            _ => false,
        };
        if can_change && self.try_reserve_by_weight() != matches!(self.tree, AnyTree::ByWeight(_)) {
            self.change_to_other_tree();
        }
    }

    /// Makes a tree by weight ready for the next period, if that is the better form. Returns whether it did.
    #[inline(never)]
    fn try_reserve_by_weight(&mut self) -> bool {
        let heaviest = if self.tree.places() > 1 { self.tree.weight(ROOT + 1) } else { 0 };
        let after_reset = self.table.iter().map(|leaf| leaf.weight).sum();
        let weight = heaviest.max(after_reset) + PERIOD as u64;
        if weight > MAX_WEIGHT {
            return false;
        }
        let alphabet_size = self.alphabet_size as usize;
        if self.other_tree.is_none() {
            self.scratch.clear();
            self.other_tree = memory::reserve(&mut self.scratch, alphabet_size)
                .and_then(|()| ByWeight::new(alphabet_size, self.parameters.keeps_zero_node()))
                .and_then(|tree| Boxed::new(|| AnyTree::ByWeight(tree)))
                .ok();
        }
        match (&mut self.tree, self.other_tree.as_deref_mut()) {
            (AnyTree::ByWeight(tree), _) => {
                let halves = self.parameters.halve_at != 0;
                let min_slides = if halves { MIN_SLIDES_WITH_HALVING } else { MIN_SLIDES };
                core::mem::take(&mut tree.slides) >= min_slides
                    && tree.reserve(weight as u16).is_ok()
            }
            (_, Some(AnyTree::ByWeight(tree))) => tree.reserve(weight as u16).is_ok(),
            _ => false,
        }
    }

    /// Λ's tree follows from its leaves, so the other tree is built from those.
    #[inline(never)]
    fn change_to_other_tree(&mut self) {
        let Some(other_tree) = self.other_tree.as_deref_mut() else { return };
        self.scratch.clear();
        self.tree.for_each_leaf(&mut |leaf| self.scratch.push(leaf));
        // A C program may still hold this tree's decoding table, which from now on sends it back to us.
        self.tree.forget_letters();
        core::mem::swap(&mut self.tree, other_tree);
        self.load_scratch();
        if let (AnyTree::Fast(fast), Some(AnyTree::ByWeight(by_weight))) =
            (&mut self.tree, self.other_tree.as_deref_mut())
        {
            by_weight.release();
            fast.start_cache();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    /// Codes a stretch of letters, and checks the tree against the plain one. Returns whether it is
    /// then by weight.
    fn is_by_weight_after(coders: &mut [Coder; 2], letters: impl Iterator<Item = u32>) -> bool {
        for letter in letters {
            coders.iter_mut().for_each(|coder| coder.update(letter).unwrap());
        }
        assert!(coders[0].nodes().eq(coders[1].nodes()));
        matches!(coders[0].tree, AnyTree::ByWeight(_))
    }

    fn coders(options: &mut Options) -> [Coder; 2] {
        [true, false].map(|simd| Coder::new(256, options.simd(simd)).unwrap())
    }

    fn noise(count: u32) -> impl Iterator<Item = u32> {
        (0..count).map(|index| {
            (index.wrapping_mul(index).wrapping_mul(2_654_435_761) >> 24) * (index % 7) / 7
        })
    }

    #[test]
    fn the_form_follows_the_data() {
        let mut coders = coders(Options::new().halve_at(2000));
        assert!(is_by_weight_after(&mut coders, noise(2000)));
        assert!(!is_by_weight_after(&mut coders, core::iter::repeat_n(7, 5000)));
        assert!(is_by_weight_after(&mut coders, noise(9000)));
    }

    #[test]
    fn a_tree_that_outgrows_its_table_changes_though_it_has_not_settled() {
        let mut coders = coders(&mut Options::new());
        assert!(is_by_weight_after(&mut coders, noise(20_000)));
        assert!(!is_by_weight_after(&mut coders, noise(20_000)));
    }

    #[test]
    fn a_heavy_table_rules_it_out_even_after_halving() {
        let mut coders = coders(Options::new().halve_at(2000).weights([1000; 256]));
        assert!(!is_by_weight_after(&mut coders, noise(9000)));
        coders.iter_mut().for_each(Coder::reset);
        assert!(!is_by_weight_after(&mut coders, noise(100)));
    }
}

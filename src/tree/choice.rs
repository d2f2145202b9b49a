//! Which form a tree has, and when that changes. The bits are the same in all of them.
//!
//! A tree starts plain, and becomes [fast](super::fast) once it has coded enough. From then on, the
//! form is chosen after each period. While the tree's shape is settled, it is the fast tree with its
//! cache. Otherwise it is kept [by weight](super::by_weight) if it can be, and else without the cache.
//! Update never fails for want of memory, so a form that cannot be allocated is tried again later.

use core::mem::{swap, take};

use super::by_weight::{self, ByWeight};
use super::fast::{CacheUse, FastTree, Lower};
use super::{AnyTree, Form, ROOT, Speed};
use crate::memory::{self, Boxed};
use crate::method::TreeAlgorithm;
use crate::{Halving, Result};

/// The letters between two choices.
pub(super) const PERIOD: usize = 500;

/// The fast tree is settled if no more nodes than this move in a period.
const MAX_MOVES: usize = PERIOD * 7 / 20;

/// A tree by weight is settled if fewer leaves than this slide in a period.
const MIN_SLIDES: usize = 55;

/// The same with halving, which unsettles the tree again and again.
const MIN_SLIDES_WITH_HALVING: usize = 15;

/// A tree by weight takes 2 bytes for each weight up to this.
const MAX_WEIGHT: u64 = 16_383;

/// From this size on, an alphabet's plain tree takes more memory than the fast tree's upper places.
const LARGE_ALPHABET: u32 = 128;

impl AnyTree {
    pub(super) fn start_choosing(&mut self, speed: Speed) {
        match speed {
            _ if cfg!(small) || self.parameters.arity > 2 => {}
            Speed::Plain => {}
            Speed::FastLater => self.stay_plain_for_now(),
            Speed::Fast { .. } => self.start_period(false),
        }
    }

    /// A small tree stays small until it is clearly in use. A larger one waits only until the time to
    /// set the fast tree up is repaid.
    fn stay_plain_for_now(&mut self) {
        let size = self.alphabet_size;
        let letters = if size < LARGE_ALPHABET { 1024 } else { 8 + size / 32 };
        self.next_choice = Some(self.letters + u64::from(letters));
    }

    pub fn letters(&self) -> u64 {
        self.letters
    }

    /// The next choice stays as far away as it is.
    pub fn set_letters(&mut self, letters: u64) {
        self.next_choice = self.next_choice.map(|next| next.saturating_sub(self.letters) + letters);
        self.letters = letters;
    }

    /// Counts letters that have been coded. If a period has then ended, the tree may allocate memory,
    /// and take another form.
    #[inline(always)]
    pub fn advance_and_choose_form(&mut self, letters: usize) {
        self.letters += letters as u64;
        if !cfg!(small) && self.next_choice.is_some_and(|next| self.letters >= next) {
            self.choose_form();
        }
    }

    #[cold]
    fn choose_form(&mut self) {
        self.end_encoding();
        let halves = self.parameters.halve_at != 0;
        let is_settled = match &mut self.form {
            Form::Fast(tree) => tree.end_period() <= MAX_MOVES,
            Form::ByWeight(tree) => {
                take(&mut tree.slides) < if halves { MIN_SLIDES_WITH_HALVING } else { MIN_SLIDES }
            }
            _ => match self.make_fast() {
                Ok(()) => false,
                Err(_) => return self.stay_plain_for_now(),
            },
        };
        self.start_period(is_settled);
    }

    fn start_period(&mut self, is_settled: bool) {
        self.next_choice = Some(self.letters + PERIOD as u64);
        let was_by_weight = matches!(self.form, Form::ByWeight(_));
        let is_by_weight =
            !is_settled && self.can_be_by_weight() && self.reserve_by_weight().is_ok();
        if is_by_weight != was_by_weight {
            self.change_to_other_form();
        }
        if let Form::Fast(tree) = &mut self.form {
            tree.use_cache(is_settled || was_by_weight);
        }
    }

    /// If there is no memory, nothing changes.
    fn make_fast(&mut self) -> Result<()> {
        let mut fast =
            FastTree::new(self.alphabet_size as usize, &self.parameters, true, CacheUse::Letters)?;
        fast.take_over(match &mut self.form {
            Form::Lambda(tree) => Lower::Lambda(take(tree)),
            Form::Fgk(tree) => Lower::Fgk(take(tree)),
            _ => unreachable!("the tree is plain and binary"),
        });
        self.form = Form::Fast(fast);
        Ok(())
    }

    fn can_be_by_weight(&self) -> bool {
        self.parameters.algorithm == TreeAlgorithm::Vitter
            && self.parameters.update_every == 1
            && (2..=by_weight::MAX_LETTERS).contains(&(self.alphabet_size as usize))
            && self.heaviest_in_next_period() <= MAX_WEIGHT
    }

    /// No node but the root can get heavier than this, even after a reset.
    fn heaviest_in_next_period(&self) -> u64 {
        let heaviest = if self.places() > 1 { self.weight(ROOT + 1) } else { 0 };
        heaviest.max(self.table.iter().map(|leaf| leaf.weight).sum()) + PERIOD as u64
    }

    fn reserve_by_weight(&mut self) -> Result<()> {
        let (alphabet_size, weight) = (self.alphabet_size as usize, self.heaviest_in_next_period());
        if self.other_form.is_none() {
            self.scratch.clear();
            memory::reserve(&mut self.scratch, alphabet_size)?;
            let tree = ByWeight::new(alphabet_size, self.parameters.keeps_zero_node())?;
            self.other_form = Some(Boxed::of(Form::ByWeight(tree))?);
        }
        match (&mut self.form, self.other_form.as_deref_mut()) {
            (Form::ByWeight(tree), _) | (_, Some(Form::ByWeight(tree))) => {
                tree.reserve(weight as u16)
            }
            _ => unreachable!("one of the two is by weight"),
        }
    }

    /// Λ's tree follows from its leaves, so the other form is built from those.
    fn change_to_other_form(&mut self) {
        let leaves = self.leaves_in_scratch();
        // A C program may still hold this form's decoding table, which from now on sends it back to us.
        self.forget_letters();
        match &mut self.form {
            Form::ByWeight(tree) => tree.release(),
            Form::Fast(tree) => tree.use_cache(false),
            _ => {}
        }
        swap(&mut self.form, self.other_form.as_deref_mut().expect("it has been reserved"));
        self.build(&leaves, Halving::Default);
        self.scratch = leaves;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::method::TreeParameters;

    /// Codes a stretch of letters, and checks the tree against the plain one. Returns whether it is
    /// then by weight.
    fn is_by_weight_after(trees: &mut [AnyTree; 2], letters: impl Iterator<Item = u32>) -> bool {
        for letter in letters {
            for tree in &mut *trees {
                tree.update(letter);
                if tree.weight_until_halving() == 0 {
                    tree.halve();
                }
                tree.advance_and_choose_form(1);
            }
        }
        let nodes = |tree: &AnyTree| {
            Vec::from_iter((0..tree.places()).map(|at| (tree.node(at), tree.weight(at))))
        };
        assert_eq!(nodes(&trees[0]), nodes(&trees[1]));
        matches!(trees[0].form, Form::ByWeight(_))
    }

    fn trees(halve_at: u64, weights: &[u64]) -> [AnyTree; 2] {
        let parameters = TreeParameters { halve_at, ..TreeParameters::DEFAULT };
        [Speed::FastLater, Speed::Plain]
            .map(|speed| AnyTree::new(256, parameters, weights, speed).unwrap())
    }

    fn noise(count: u32) -> impl Iterator<Item = u32> {
        (0..count).map(|index| {
            (index.wrapping_mul(index).wrapping_mul(2_654_435_761) >> 24) * (index % 7) / 7
        })
    }

    #[test]
    fn the_form_follows_the_data() {
        let mut trees = trees(2000, &[]);
        assert!(is_by_weight_after(&mut trees, noise(2000)));
        assert!(!is_by_weight_after(&mut trees, core::iter::repeat_n(7, 5000)));
        assert!(is_by_weight_after(&mut trees, noise(9000)));
    }

    #[test]
    fn a_tree_that_outgrows_its_table_changes_though_it_has_not_settled() {
        let mut trees = trees(0, &[]);
        assert!(is_by_weight_after(&mut trees, noise(20_000)));
        assert!(!is_by_weight_after(&mut trees, noise(20_000)));
    }

    #[test]
    fn a_heavy_table_rules_it_out_even_after_halving() {
        let mut trees = trees(2000, &[1000; 256]);
        assert!(!is_by_weight_after(&mut trees, noise(9000)));
        trees.iter_mut().for_each(AnyTree::reset);
        assert!(!is_by_weight_after(&mut trees, noise(100)));
    }
}

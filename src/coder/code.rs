//! What sender and receiver keep in step, over any tree.

use alloc::vec::Vec;

use super::counters::UpdateCounters;
use super::escape::Unseen;
use crate::Result;
use crate::memory::{self, TryClone};
use crate::options::Parameters;
use crate::tree::{self, Leaf, Path, ROOT, Tree};

pub(crate) struct AdaptiveCode<T> {
    pub tree: T,
    pub unseen: Unseen,
    pub counters: Option<UpdateCounters>,
    pub halving_limit: u64,
    /// The leaves to start from.
    table: Vec<Leaf>,
    /// Room for halving.
    scratch: Vec<Leaf>,
}

impl<T: TryClone> TryClone for AdaptiveCode<T> {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            tree: self.tree.try_clone()?,
            unseen: self.unseen.try_clone()?,
            counters: self.counters.try_clone()?,
            halving_limit: self.halving_limit,
            table: self.table.try_clone()?,
            scratch: self.scratch.try_clone()?,
        })
    }
}

impl<T: Tree> AdaptiveCode<T> {
    /// The paper's Initialize.
    pub fn new(
        tree: T,
        alphabet_size: u32,
        parameters: &Parameters,
        weights: Option<&[u64]>,
    ) -> Result<Self> {
        let halves = parameters.halve_at != 0;
        let mut code = Self {
            tree,
            unseen: Unseen::new(alphabet_size, parameters.escape, parameters.arity)?,
            counters: UpdateCounters::new(alphabet_size, parameters.update_every)?,
            halving_limit: parameters.halving_limit(),
            table: tree::sorted_leaves(weights.unwrap_or_default())?,
            scratch: memory::reserved(if halves { alphabet_size as usize } else { 0 })?,
        };
        code.reset();
        Ok(code)
    }

    #[inline(never)]
    pub fn reset(&mut self) {
        self.unseen.reset(&self.table);
        self.tree.rebuild(&self.table, self.unseen.has_zero_node());
        if let Some(counters) = &mut self.counters {
            counters.reset();
        }
    }

    /// The path of a letter that has been seen, if it fits a [`Path`].
    #[inline(always)]
    pub fn path_of(&self, letter: u32) -> Option<Path> {
        self.tree.path(self.tree.leaf_of(letter)?)
    }

    /// The paper's Update, with buffering and halving.
    #[inline(always)]
    pub fn update(&mut self, letter: u32) {
        self.count(letter);
        self.halve_if_due();
    }

    /// Update without halving.
    #[inline(always)]
    pub fn count(&mut self, letter: u32) {
        if self.counters.as_mut().is_some_and(|counters| !counters.count(letter as usize)) {
            return;
        }
        if self.tree.has_seen(letter) {
            self.tree.update(letter);
        } else {
            self.add_letter(letter);
        }
    }

    #[inline(never)]
    fn add_letter(&mut self, letter: u32) {
        self.unseen.remove(letter);
        self.tree.add_letter(letter, !self.unseen.has_zero_node());
    }

    #[inline(always)]
    pub fn halve_if_due(&mut self) {
        if self.halving_limit != u64::MAX && self.tree.weight(ROOT) >= self.halving_limit {
            tree::halve(&mut self.tree, &mut self.scratch);
        }
    }
}

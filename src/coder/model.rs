//! What sender and receiver keep in step, over any tree.

use super::buffer::Buffer;
use super::escape::Unseen;
use crate::Result;
use crate::memory::{self, TryClone};
use crate::options::Rules;
use crate::tree::{self, Leaf, Path, ROOT, Tree};

pub(crate) struct Model<T> {
    pub tree: T,
    pub unseen: Unseen,
    pub buffer: Option<Buffer>,
    pub halving_limit: u64,
    /// The leaves to start from.
    table: Vec<Leaf>,
    /// Room for halving.
    scratch: Vec<Leaf>,
}

impl<T: TryClone> TryClone for Model<T> {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            tree: self.tree.try_clone()?,
            unseen: self.unseen.try_clone()?,
            buffer: self.buffer.try_clone()?,
            halving_limit: self.halving_limit,
            table: self.table.try_clone()?,
            scratch: self.scratch.try_clone()?,
        })
    }
}

impl<T: Tree> Model<T> {
    /// The paper's Initialize.
    pub fn new(
        tree: T,
        alphabet_size: u32,
        rules: &Rules,
        weights: Option<&[u64]>,
    ) -> Result<Self> {
        let halves = rules.halve_at != 0;
        let mut model = Self {
            tree,
            unseen: Unseen::new(alphabet_size, rules.escape, rules.arity)?,
            buffer: Buffer::new(alphabet_size, rules.update_every)?,
            halving_limit: rules.halving_limit(),
            table: tree::sorted_leaves(weights.unwrap_or_default())?,
            scratch: memory::reserved(if halves { alphabet_size as usize } else { 0 })?,
        };
        model.reset();
        Ok(model)
    }

    #[inline(never)]
    pub fn reset(&mut self) {
        self.unseen.reset(&self.table);
        self.tree.rebuild(&self.table, self.unseen.has_zero_node());
        if let Some(buffer) = &mut self.buffer {
            buffer.reset();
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
        if self.buffer.as_mut().is_some_and(|buffer| !buffer.count(letter as usize)) {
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

//! The state that sender and receiver keep in step, over either kind of tree.

use alloc::vec::Vec;

use super::counters::{Schedule, UpdateCounters};
use super::escape::Unseen;
use crate::memory::{self, TryClone};
use crate::options::Parameters;
use crate::tree::{HuffmanLayout, Leaf, ROOT, Ties, Tree};
use crate::{Algorithm, Halving, Result};

pub(crate) struct AdaptiveCode<T> {
    pub tree: T,
    pub unseen: Unseen,
    /// `None` unless updates are buffered.
    pub counters: Option<UpdateCounters>,
    pub parameters: Parameters,
    /// Whether Update is just an increment, with no counters and no halving.
    pub is_plain: bool,
    /// The leaves to start from.
    pub table: Vec<Leaf>,
    /// Room for all the leaves while they are halved.
    scratch: Vec<Leaf>,
}

impl<T: TryClone> TryClone for AdaptiveCode<T> {
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            tree: self.tree.try_clone()?,
            unseen: self.unseen.try_clone()?,
            counters: self.counters.try_clone()?,
            table: self.table.try_clone()?,
            scratch: self.scratch.try_clone()?,
            ..*self
        })
    }
}

impl<T: Tree> AdaptiveCode<T> {
    /// The paper's Initialize. `table` is as [`sorted_leaves`](crate::tree::sorted_leaves) gives it.
    pub fn new(
        tree: T,
        alphabet_size: u32,
        parameters: Parameters,
        table: Vec<Leaf>,
    ) -> Result<Self> {
        let halves = parameters.halve_at != 0;
        let mut code = Self {
            tree,
            unseen: Unseen::new(alphabet_size, &parameters, &table)?,
            counters: UpdateCounters::new(alphabet_size, parameters.update_every)?,
            parameters,
            is_plain: !halves && parameters.update_every == 1,
            table,
            scratch: memory::reserved(if halves { alphabet_size as usize } else { 0 })?,
        };
        code.load_table();
        Ok(code)
    }

    #[inline(never)]
    pub fn reset(&mut self) {
        self.unseen.reset();
        if let Some(counters) = &mut self.counters {
            counters.reset();
        }
        self.tree.forget_letters();
        self.load_table();
    }

    fn load_table(&mut self) {
        let ties = self.ties(Halving::Default);
        load_huffman_tree(&mut self.tree, &self.table, &self.unseen, ties);
    }

    fn ties(&self, halving: Halving) -> Ties {
        match (self.parameters.algorithm, halving) {
            (Algorithm::Vitter, _) => Ties::LeavesFirst,
            (_, Halving::Default) => Ties::InternalFirst,
            (_, Halving::Lzhuf) => Ties::LeavesFirstForFgk,
        }
    }

    /// The paper's Update.
    #[inline(always)]
    pub fn update(&mut self, letter: u32) {
        if self.is_plain { self.increment(letter) } else { self.update_with_options(letter) }
    }

    #[inline(never)]
    fn update_with_options(&mut self, letter: u32) {
        if self.parameters.halving == Halving::Lzhuf && self.weight_until_halving() == 0 {
            self.halve();
        }
        if self.counters.as_mut().is_none_or(|counters| counters.schedule().count(letter)) {
            self.increment(letter);
        }
        if self.parameters.halving == Halving::Default && self.weight_until_halving() == 0 {
            self.halve();
        }
    }

    #[inline(always)]
    fn increment(&mut self, letter: u32) {
        if !self.tree.increment(letter) {
            self.add_letter(letter);
        }
    }

    #[inline(never)]
    pub fn add_letter(&mut self, letter: u32) {
        self.unseen.remove(letter);
        self.tree.add_letter(letter, !self.unseen.has_zero_node());
    }

    /// By how much the root's weight is below the halving limit.
    #[inline(always)]
    pub fn weight_until_halving(&self) -> u64 {
        match self.parameters.halve_at {
            0 => u64::MAX,
            limit => limit.saturating_sub(self.tree.weight(ROOT)),
        }
    }

    /// Rebuilds the tree with each weight halved, rounding up. The leaves keep their order.
    #[inline(never)]
    fn halve(&mut self) {
        self.scratch.clear();
        self.tree.for_each_leaf(&mut |leaf| {
            self.scratch.push(Leaf { weight: leaf.weight.div_ceil(2), ..leaf });
        });
        let ties = self.ties(self.parameters.halving);
        load_huffman_tree(&mut self.tree, &self.scratch, &self.unseen, ties);
    }
}

#[inline(never)]
fn load_huffman_tree(tree: &mut impl Tree, leaves: &[Leaf], unseen: &Unseen, ties: Ties) {
    let (has_zero_node, arity) = (unseen.has_zero_node(), tree.arity());
    tree.load(&HuffmanLayout { leaves, has_zero_node, arity, ties });
}

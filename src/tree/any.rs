//! A coder's tree, in whichever form suits the message so far.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use super::build::{HuffmanLayout, Ties, sorted_leaves};
use super::fast::ROW_PLACES;
use super::{Entry, Form, Leaf, Path, ROOT, Speed, Tree, with_tree};
use crate::memory::{self, Boxed, try_clone_fields};
use crate::method::{TreeAlgorithm, TreeParameters};
use crate::{Halving, Result};

/// This file has what works on one letter, or on the whole tree. [`runs`](super::runs) has what works
/// on many letters, and [`choice`](super::choice) decides on the form.
pub(crate) struct AnyTree {
    pub form: Form,
    pub alphabet_size: u32,
    pub parameters: TreeParameters,
    /// Whether Update is just the paper's, with no buffering and no halving.
    pub only_increments: bool,
    /// The leaves to start from.
    pub table: Vec<Leaf>,
    /// Room for all the leaves while the tree is built anew.
    pub(super) scratch: Vec<Leaf>,
    /// How many letters have been coded.
    pub(super) letters: u64,
    /// The number of letters at which the form is next chosen, unless it is to stay.
    pub(super) next_choice: Option<u64>,
    /// A form that is not in use now.
    pub(super) other_form: Option<Boxed<Form>>,
    /// A run does without the fast tree's cache until this many more letters have been coded.
    pub(super) letters_to_walk: usize,
}

try_clone_fields!(AnyTree: form, table, scratch, other_form);

impl AnyTree {
    /// Without weights, this makes the paper's first tree: the 0-node alone.
    pub fn new(
        alphabet_size: u32,
        parameters: TreeParameters,
        weights: &[u64],
        speed: Speed,
    ) -> Result<Self> {
        let (size, halves) = (alphabet_size as usize, parameters.halve_at != 0);
        let mut tree = Self {
            form: Form::new(size, &parameters, speed)?,
            alphabet_size,
            parameters,
            only_increments: !halves && parameters.update_every == 1,
            table: sorted_leaves(weights)?,
            scratch: memory::reserved(if halves { size } else { 0 })?,
            letters: 0,
            next_choice: None,
            other_form: None,
            letters_to_walk: 0,
        };
        tree.reset();
        tree.start_choosing(speed);
        Ok(tree)
    }

    pub fn reset(&mut self) {
        let table = core::mem::take(&mut self.table);
        self.forget_letters();
        self.build(&table, Halving::Default);
        self.table = table;
        self.set_letters(0);
    }

    /// Replaces all the nodes by the Huffman tree of these leaves, which are heaviest first. `rule`
    /// says how to order equal weights.
    pub fn build(&mut self, leaves: &[Leaf], rule: Halving) {
        let ties = match (self.parameters.algorithm, rule) {
            (TreeAlgorithm::Vitter, _) => Ties::LeavesFirst,
            (_, Halving::Default) => Ties::InternalFirst,
            (_, Halving::Lzhuf) => Ties::LeavesFirstForFgk,
        };
        let (has_zero_node, arity) = (self.has_zero_node_beside(leaves), self.arity());
        self.load(&HuffmanLayout { leaves, has_zero_node, arity, ties });
    }

    pub fn has_zero_node_beside(&self, leaves: &[Leaf]) -> bool {
        self.parameters.keeps_zero_node() || leaves.len() < self.alphabet_size as usize
    }

    /// By how much the root's weight is below the halving limit.
    #[inline(always)]
    pub fn weight_until_halving(&self) -> u64 {
        match self.parameters.halve_at {
            0 => u64::MAX,
            limit => limit.saturating_sub(self.weight(ROOT)),
        }
    }

    /// Rebuilds the tree with each weight halved, rounding up. The leaves keep their order.
    #[inline(never)]
    pub fn halve(&mut self) {
        let mut leaves = self.leaves_in_scratch();
        for leaf in &mut leaves {
            leaf.weight = leaf.weight.div_ceil(2);
        }
        self.build(&leaves, self.parameters.halving);
        self.scratch = leaves;
    }

    /// The caller gives the vector back to `scratch`.
    pub(super) fn leaves_in_scratch(&mut self) -> Vec<Leaf> {
        let mut leaves = core::mem::take(&mut self.scratch);
        leaves.clear();
        self.for_each_leaf(&mut |leaf| leaves.push(leaf));
        leaves
    }
}

/// Shortcuts, which only the faster forms have.
impl AnyTree {
    /// The letter's path, if the fast tree's cache has it.
    #[inline(always)]
    pub fn cached_path(&self, letter: u32) -> Option<Path> {
        let Form::Fast(tree) = self.faster_form()? else { return None };
        let view = tree.cached_view::<ROW_PLACES>()?;
        Some(view.short_path(view.tree.try_locate(letter)?, Path::MAX_LENGTH)?.1)
    }

    /// The letter's path, unless it is new or very long, or the tree is plain.
    #[inline(never)]
    pub fn uncached_path(&self, letter: u32) -> Option<Path> {
        match self.faster_form()? {
            _ if letter >= self.alphabet_size => None,
            Form::Fast(tree) => tree.path(tree.view().locate(letter)),
            Form::ByWeight(tree) => tree.path_to(tree.leaf_of(letter)?),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn decoding_table(&self) -> &[Entry] {
        match self.faster_form() {
            Some(Form::Fast(tree)) => tree.decoding_table(),
            Some(Form::ByWeight(tree)) => &tree.decoding_table,
            _ => Entry::EMPTY_TABLE,
        }
    }

    /// Returns `false`, and does nothing, unless adding a row of the fast tree is the whole update.
    #[inline(always)]
    pub fn try_update_by_row(&mut self, letter: u32) -> bool {
        let (false, Form::Fast(tree)) = (cfg!(small), &mut self.form) else { return false };
        let is_done = self.only_increments && tree.try_increment_by_row(letter);
        if is_done {
            self.letters += 1;
        }
        is_done
    }

    #[inline(always)]
    fn faster_form(&self) -> Option<&Form> {
        if cfg!(small) { None } else { Some(&self.form) }
    }
}

impl Deref for AnyTree {
    type Target = dyn Tree;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        with_tree!(&self.form, tree => tree)
    }
}

impl DerefMut for AnyTree {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        with_tree!(&mut self.form, tree => tree)
    }
}

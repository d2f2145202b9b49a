//! Building the whole tree from its leaves: at the start, and whenever the weights are halved.

use super::Coder;
use super::escape::Unseen;
use crate::tree::{HuffmanLayout, Leaf, ROOT, Ties, Tree};
use crate::{Algorithm, Halving};

impl Coder {
    pub(super) fn load_table(&mut self) {
        let ties = self.ties(Halving::Default);
        load_huffman_tree(&mut *self.tree, &self.table, &self.unseen, ties);
    }

    /// By how much the root's weight is below the halving limit.
    #[inline(always)]
    pub(super) fn weight_until_halving(&self) -> u64 {
        match self.parameters.halve_at {
            0 => u64::MAX,
            limit => limit.saturating_sub(self.tree.weight(ROOT)),
        }
    }

    /// Rebuilds the tree with each weight halved, rounding up. The leaves keep their order.
    #[inline(never)]
    pub(super) fn halve(&mut self) {
        self.scratch.clear();
        self.tree.for_each_leaf(&mut |leaf| {
            self.scratch.push(Leaf { weight: leaf.weight.div_ceil(2), ..leaf });
        });
        self.load_scratch();
    }

    pub(super) fn load_scratch(&mut self) {
        let ties = self.ties(self.parameters.halving);
        load_huffman_tree(&mut *self.tree, &self.scratch, &self.unseen, ties);
    }

    fn ties(&self, halving: Halving) -> Ties {
        match (self.parameters.algorithm, halving) {
            (Algorithm::Vitter, _) => Ties::LeavesFirst,
            (_, Halving::Default) => Ties::InternalFirst,
            (_, Halving::Lzhuf) => Ties::LeavesFirstForFgk,
        }
    }
}

fn load_huffman_tree(tree: &mut dyn Tree, leaves: &[Leaf], unseen: &Unseen, ties: Ties) {
    let (has_zero_node, arity) = (unseen.has_zero_node(), tree.arity());
    tree.load(&HuffmanLayout { leaves, has_zero_node, arity, ties });
}

//! An FGK tree that is given by its leaves and the places of its internal nodes. Unlike Λ's, its
//! shape depends on the message's order, and not just on the weights.

use alloc::vec::Vec;

use super::{Layout, Leaf, NodeId, places_for};
use crate::error::require;
use crate::{Error, Result, memory};

pub(crate) struct FgkLayout {
    /// Both by place.
    nodes: Vec<NodeId>,
    weights: Vec<u64>,
}

impl FgkLayout {
    /// `leaves` are heaviest first, with a total weight below 2^63. `next_parent` gives the place of
    /// the parent of each set of siblings in turn. Fails with [`Error::Corrupt`] unless FGK can update the tree.
    pub fn new(
        leaves: &[Leaf],
        has_zero_node: bool,
        arity: usize,
        mut next_parent: impl FnMut() -> Result<usize>,
    ) -> Result<Self> {
        let places = places_for(leaves.len() + usize::from(has_zero_node), arity);
        let mut nodes = memory::filled(NodeId::SPARE, places)?;
        let mut weights = memory::filled(0, places)?;

        for siblings in 0..(places - 1) / arity {
            let parent = next_parent()?;
            require(parent <= siblings * arity && nodes[parent] == NodeId::SPARE, Error::Corrupt)?;
            nodes[parent] = NodeId::parent_of_siblings(siblings);
        }
        let vacant = nodes.iter_mut().zip(&mut weights).filter(|(node, _)| !node.is_internal());
        for ((node, weight), leaf) in vacant.zip(leaves) {
            *node = NodeId::of_letter(leaf.letter);
            *weight = leaf.weight;
        }
        if has_zero_node {
            nodes[places - 1] = NodeId::ZERO_NODE;
        }

        for place in (0..places).rev().filter(|&place| nodes[place].is_internal()) {
            let first_child = nodes[place].children() * arity + 1;
            weights[place] = weights[first_child..][..arity].iter().sum();
            // Update relies on a node that weighs the same as its child standing next to it.
            let is_heavier = weights[place] > weights[first_child];
            require(is_heavier || place + 1 == first_child, Error::Corrupt)?;
        }
        require(weights.is_sorted_by(|before, after| before >= after), Error::Corrupt)?;
        Ok(Self { nodes, weights })
    }
}

impl Layout for FgkLayout {
    fn places(&self) -> usize {
        self.nodes.len()
    }

    fn write(&self, weights: &mut [u64], put: &mut dyn FnMut(usize, NodeId)) {
        weights.copy_from_slice(&self.weights);
        for (place, &node) in self.nodes.iter().enumerate().rev() {
            put(place, node);
        }
    }
}

//! Huffman's algorithm, for trees that start from a table or have just been halved.
//!
//! The order of equal weights decides the codewords, so docs/format.md specifies it.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::{NodeId, Tree};
use crate::{Result, memory};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub weight: u64,
    pub letter: u32,
}

impl Leaf {
    /// A table's leaves are heaviest first, and in alphabet order within a weight.
    pub fn table_order(&self) -> (Reverse<u64>, u32) {
        (Reverse(self.weight), self.letter)
    }

    /// Puts leaves in table order. Each kind of sort adds kilobytes to the library, so other code
    /// that must sort uses this one too.
    #[inline(never)]
    pub fn sort(leaves: &mut [Self]) {
        leaves.sort_unstable_by_key(Self::table_order);
    }
}

/// A whole tree, to be loaded into a [`Tree`](super::Tree).
pub(crate) trait Layout {
    fn places(&self) -> usize;

    /// Fills `weights`, which has an entry for each place. Calls `put` with each place and its
    /// node, from the last place to the root.
    fn write(&self, weights: &mut [u64], put: &mut dyn FnMut(usize, NodeId));
}

/// Which of a leaf and an internal node of equal weight gets the higher place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    /// Λ's invariant.
    LeavesFirst,
    InternalFirst,
    /// LZHUF's order. FGK's Update needs one exception: a node that weighs the same as its child
    /// must stand next to that child. LZHUF has no 0-node, and so never has such a node.
    LeavesFirstForFgk,
}

/// The letters of positive weight, in [`Leaf::table_order`].
pub(crate) fn sorted_leaves(weights: &[u64]) -> Result<Vec<Leaf>> {
    let mut leaves = memory::reserved(weights.iter().filter(|&&weight| weight > 0).count())?;
    for (letter, &weight) in (0..).zip(weights) {
        if weight > 0 {
            leaves.push(Leaf { weight, letter });
        }
    }
    Leaf::sort(&mut leaves);
    Ok(leaves)
}

/// The number of places in a tree with this many leaves, not counting spares.
pub(crate) fn places_for(leaves: usize, arity: usize) -> usize {
    1 + arity * (leaves - 1).div_ceil(arity - 1)
}

/// The Huffman tree of some leaves.
pub(crate) struct HuffmanLayout<'a> {
    /// Heaviest first.
    pub leaves: &'a [Leaf],
    pub has_zero_node: bool,
    pub arity: usize,
    pub ties: Ties,
}

impl Layout for HuffmanLayout<'_> {
    fn places(&self) -> usize {
        places_for(self.leaves.len() + usize::from(self.has_zero_node), self.arity)
    }

    fn write(&self, weights: &mut [u64], put: &mut dyn FnMut(usize, NodeId)) {
        let (places, arity) = (weights.len(), self.arity);
        let mut parents_left = (places - 1) / arity;
        let first_weightless = self.leaves.len() + parents_left;
        for place in (first_weightless..places).rev() {
            let is_zero_node = self.has_zero_node && place == places - 1;
            weights[place] = 0;
            put(place, if is_zero_node { NodeId::ZERO_NODE } else { NodeId::SPARE });
        }

        // Each place takes the lighter of two candidates: the last leaf that is left, and a parent
        // for the last siblings that have none, once all their places are filled.
        let mut leaves = self.leaves;
        let mut parent: Option<ParentCandidate> = None;
        for place in (0..first_weightless).rev() {
            if parent.is_none() && parents_left > 0 && (parents_left - 1) * arity >= place {
                let children = &weights[(parents_left - 1) * arity + 1..][..arity];
                parent = Some(ParentCandidate::of(children, self.ties));
            }
            match (leaves.split_last(), parent) {
                (Some((leaf, rest)), _) if parent.is_none_or(|parent| parent.yields_to(leaf)) => {
                    weights[place] = leaf.weight;
                    put(place, NodeId::of_letter(leaf.letter));
                    leaves = rest;
                }
                (_, Some(ParentCandidate { weight, .. })) => {
                    parents_left -= 1;
                    weights[place] = weight;
                    put(place, NodeId::parent_of_siblings(parents_left));
                    parent = None;
                }
                (_, None) => unreachable!("there are as many nodes as places"),
            }
        }
    }
}

#[derive(Clone, Copy)]
struct ParentCandidate {
    weight: u64,
    loses_ties: bool,
}

impl ParentCandidate {
    #[inline(always)]
    fn of(children: &[u64], ties: Ties) -> Self {
        let weight = children.iter().sum();
        let loses_ties = match ties {
            Ties::LeavesFirst => true,
            Ties::InternalFirst => false,
            Ties::LeavesFirstForFgk => weight != children[0],
        };
        Self { weight, loses_ties }
    }

    #[inline(always)]
    fn yields_to(self, leaf: &Leaf) -> bool {
        leaf.weight < self.weight + u64::from(self.loses_ties)
    }
}

/// The layout of a binary tree as it stands.
pub(crate) struct CopyOf<'a>(pub &'a dyn Tree);

impl Layout for CopyOf<'_> {
    fn places(&self) -> usize {
        self.0.places()
    }

    /// If `weights` is shorter than the tree, only so many places are written.
    fn write(&self, weights: &mut [u64], put: &mut dyn FnMut(usize, NodeId)) {
        for (place, weight) in weights.iter_mut().enumerate().rev() {
            *weight = self.0.weight(place);
            put(place, NodeId::of_binary(self.0.node(place)));
        }
    }
}

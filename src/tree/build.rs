//! Huffman's algorithm, for trees that start from a table or have just been halved.
//!
//! The order of equal weights decides codewords, so it is part of the format: docs/format.md.

use alloc::vec::Vec;

use super::{Node, Tree};
use crate::{Result, memory};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub weight: u64,
    pub letter: u32,
}

/// Which of a leaf and an internal node of equal weight is merged first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    /// Λ's invariant.
    LeavesFirst,
    /// Keeps the 0-node's parent next to its children, which FGK's Update relies on.
    InternalFirst,
}

/// The letters of positive weight, heaviest first, and in alphabet order within a weight.
pub(crate) fn sorted_leaves(weights: &[u64]) -> Result<Vec<Leaf>> {
    let positive = || (0..).zip(weights).filter(|&(_, &weight)| weight > 0);
    let mut leaves = memory::reserved(positive().count())?;
    leaves.extend(positive().map(|(letter, &weight)| Leaf { weight, letter }));
    leaves.sort_unstable_by_key(|leaf| (core::cmp::Reverse(leaf.weight), leaf.letter));
    Ok(leaves)
}

/// Rebuilds `tree` with each weight halved, rounding up. The leaves keep their order.
/// `scratch` has room for all of them.
#[inline(never)]
pub(crate) fn halve(tree: &mut impl Tree, scratch: &mut Vec<Leaf>) {
    scratch.clear();
    tree.for_each_leaf(|leaf| scratch.push(Leaf { weight: leaf.weight.div_ceil(2), ..leaf }));
    tree.rebuild(scratch, tree.zero_node().is_some());
}

/// The number of places in a tree with this many leaves, not counting spares.
pub(super) fn places_for(leaves: usize, arity: usize) -> usize {
    1 + arity * (leaves - 1).div_ceil(arity - 1)
}

/// Lays a Huffman tree out from its last place to the root: fills `weights`, which has
/// [`places_for`] entries, and tells `put` what stands at each place.
pub(super) fn lay_out(
    leaves: &[Leaf],
    zero_node: bool,
    arity: usize,
    ties: Ties,
    weights: &mut [u64],
    mut put: impl FnMut(usize, Node),
) {
    let places = weights.len();
    let weighty_places = leaves.len() + (places - 1) / arity;
    for place in (weighty_places..places).rev() {
        weights[place] = 0;
        put(place, if zero_node && place == places - 1 { Node::ZeroNode } else { Node::Spare });
    }

    // Two queues, both lightest first: the leaves, and the complete groups without a parent.
    let mut leaves = leaves.iter().rev().peekable();
    let mut last_child = places - 1;
    let mut group_weight = None;
    for place in (0..weighty_places).rev() {
        if group_weight.is_none() && last_child >= place + arity {
            group_weight = Some(weights[last_child + 1 - arity..=last_child].iter().sum::<u64>());
        }
        let group = group_weight.unwrap_or(u64::MAX);
        let goes_first =
            |leaf: &&Leaf| leaf.weight < group || leaf.weight == group && ties == Ties::LeavesFirst;
        if let Some(leaf) = leaves.next_if(goes_first) {
            weights[place] = leaf.weight;
            put(place, Node::Letter(leaf.letter));
        } else {
            weights[place] = group;
            put(place, Node::Internal { last_child });
            last_child -= arity;
            group_weight = None;
        }
    }
}

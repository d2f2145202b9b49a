//! Algorithm Λ at the boundary. An internal node that has an upper place is in no block.

use crate::tree::fast::upper::Upper;
use crate::tree::fast::{INCREMENT, UPPER_PLACES};
use crate::tree::indices::NONE;
use crate::tree::lambda::{Explicit, Kind, Lambda, Leader};
use crate::tree::{NodeId, Tree};

/// The first lower place.
const FIRST: usize = UPPER_PLACES;

pub(super) fn detach_upper_places(tree: &mut Lambda) {
    for place in 0..FIRST {
        tree.set_block(tree.explicit_at(place), NONE);
        tree.leave_block(place);
    }
    tree.keys[FIRST - 1] = u64::MAX;
}

#[inline(always)]
pub(super) fn node_id(tree: &Lambda, q: Explicit) -> NodeId {
    match q.kind {
        Kind::Internal => NodeId::parent_of_siblings(q.number),
        Kind::Leaf if tree.alpha.get(q.number) == NONE => NodeId::ZERO_NODE,
        Kind::Leaf => NodeId::of_letter(tree.alpha.get(q.number) as u32),
    }
}

#[inline(always)]
pub(super) fn parent(tree: &Lambda, upper: &Upper, place: usize) -> usize {
    let parent = Explicit::parent_of(place);
    upper_place_of(tree, upper, parent).unwrap_or_else(|| tree.place_of(parent))
}

#[inline(always)]
fn upper_place_of(tree: &Lambda, upper: &Upper, internal: Explicit) -> Option<usize> {
    (tree.block(internal) == NONE).then(|| upper.location(node_id(tree, internal)))
}

#[inline(never)]
pub(super) fn update(tree: &mut Lambda, upper: &mut Upper, letter: u32) -> usize {
    if let Some(leader) = interchange_with_upper_leader(tree, upper, letter) {
        return leader;
    }
    let (first, leaf_to_increment) = tree.find_node(letter);
    upper.places = tree.places();
    if let Some(leaf) = leaf_to_increment {
        return update_zero_nodes_sibling(tree, upper, first, leaf);
    }
    match slide_and_increment(tree, upper, first) {
        new_place @ ..FIRST => upper.parent(new_place),
        new_place => increment_ancestors(tree, upper, new_place),
    }
}

/// If the leader of the letter's block has an upper place, the letter takes that. Returns the place.
#[inline(always)]
fn interchange_with_upper_leader(
    tree: &mut Lambda,
    upper: &mut Upper,
    letter: u32,
) -> Option<usize> {
    let number = tree.rep.get(letter as usize);
    if number == NONE || tree.block(Explicit::leaf(number)) != tree.block_at.get(FIRST) {
        return None;
    }
    if upper.gaps.lane(FIRST) != 0 {
        return None;
    }
    let leader = upper.gaps.leader(FIRST);
    let displaced = upper.exchange(leader, NodeId::of_letter(letter));
    tree.set_letter(number, displaced.letter() as usize);
    Some(leader)
}

/// The leaf may be incremented as soon as its parent has been. Any other ancestor is heavier, and
/// so never slides over it.
#[inline(never)]
fn update_zero_nodes_sibling(
    tree: &mut Lambda,
    upper: &mut Upper,
    parent: Leader,
    leaf: Leader,
) -> usize {
    if parent.place < FIRST {
        // The leaf has the first lower place. The last gap is negative until its parent follows.
        slide_out_of_line(tree, leaf);
        upper.gaps.narrow_last_gap(INCREMENT as i8);
        return parent.place;
    }
    for leader in [parent, leaf] {
        if slide_out_of_line(tree, leader) == FIRST {
            finish_at_boundary(tree, upper, leader);
        }
    }
    increment_ancestors(tree, upper, parent.place)
}

/// The rare callers share one copy.
#[inline(never)]
fn slide_out_of_line(tree: &mut Lambda, leader: Leader) -> usize {
    tree.slide_and_increment(leader)
}

/// The weight at a lower place has risen. This increments its ancestors, until one has an upper place.
#[inline(always)]
fn increment_ancestors(tree: &mut Lambda, upper: &mut Upper, mut place: usize) -> usize {
    loop {
        let q = Explicit::parent_of(place);
        if let Some(place) = upper_place_of(tree, upper, q) {
            return place;
        }
        let parent = tree.as_leader(q);
        slide_and_increment(tree, upper, parent);
        place = parent.place;
    }
}

/// Returns the leader's new place, which may be an upper one.
#[inline(always)]
fn slide_and_increment(tree: &mut Lambda, upper: &mut Upper, leader: Leader) -> usize {
    match tree.slide_and_increment(leader) {
        FIRST => finish_at_boundary(tree, upper, leader),
        new_place => new_place,
    }
}

/// The node has been incremented, and now has the first lower place. Returns its final place.
#[inline(never)]
fn finish_at_boundary(tree: &mut Lambda, upper: &mut Upper, Leader { q, place }: Leader) -> usize {
    let passed_key = tree.keys[FIRST] - 1;
    let old_first_key = if place == FIRST { passed_key - 1 } else { passed_key };
    // A lane is exact if its gap is small, and is at least 2 otherwise. So this holds just if the
    // last upper place is in the block that `q` must slide over.
    let crosses = old_first_key + upper.gaps.lane(FIRST) as u64 == passed_key;
    let new_place = if crosses { slide_across(tree, upper, q, passed_key) } else { FIRST };
    upper.gaps.narrow_last_gap((tree.keys[FIRST] - old_first_key) as i8);
    new_place
}

/// `q` has slid as far as the first lower place. It goes on over the upper places of that block,
/// whose last node comes down in exchange. Returns the new place of `q`.
fn slide_across(tree: &mut Lambda, upper: &mut Upper, q: Explicit, passed_key: u64) -> usize {
    let new_place = upper.gaps.leader(FIRST - 1);
    let displaced = upper.slide_in(node_id(tree, q), new_place, FIRST - 1);
    upper.note_descent(displaced);
    tree.leave_block(FIRST);
    tree.set_block(q, NONE);

    // `q` was the first of its kind among the lower places, so the upper ones held `q.number` of its
    // kind. All the others were of the displaced node's kind, and it was the last of those.
    let number = FIRST - q.number - 1;
    let newcomer = if displaced.is_internal() {
        Explicit::internal(number)
    } else {
        tree.set_letter(number, displaced.letter() as usize);
        Explicit::leaf(number)
    };
    if tree.keys[FIRST + 1] == passed_key {
        let block = tree.block_at.get(FIRST + 1);
        tree.leader.set(block, FIRST);
        tree.block_at.set(FIRST, block);
        tree.keys[FIRST] = passed_key;
        tree.set_block(newcomer, block);
    } else {
        tree.join_block(newcomer, FIRST, passed_key / INCREMENT);
    }
    new_place
}

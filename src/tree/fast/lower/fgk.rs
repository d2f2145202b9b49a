//! Algorithm FGK at the boundary. For a node that has an upper place, the plain tree knows only that
//! it has one.

use crate::tree::fast::upper::Upper;
use crate::tree::fast::{INCREMENT, UPPER_PLACES};
use crate::tree::fgk::Fgk;
use crate::tree::{NodeId, Tree};

/// The first lower place.
const FIRST: usize = UPPER_PLACES;

pub(super) fn detach_upper_places(tree: &mut Fgk) {
    for place in 0..FIRST {
        tree.leave_block(place);
    }
    tree.weights[FIRST - 1] = u64::MAX;
}

#[inline(always)]
pub(super) fn parent(tree: &Fgk, upper: &Upper, place: usize) -> usize {
    match tree.parent(place) {
        ..FIRST => upper.location(NodeId::parent_of_binary(place)),
        parent => parent,
    }
}

#[inline(never)]
pub(super) fn update(tree: &mut Fgk, upper: &mut Upper, letter: u32) -> usize {
    let mut place = tree.find_node(letter);
    upper.places = tree.places();
    while place >= FIRST {
        if tree.leader(place) == FIRST {
            if upper.gaps.lane(FIRST) == 0 {
                return interchange_with_upper_leader(tree, upper, place);
            }
            upper.gaps.narrow_last_gap(INCREMENT as i8);
        }
        let incremented = tree.interchange_and_increment(place);
        place = parent(tree, upper, incremented);
    }
    place
}

/// For a node whose block starts at an upper place. Returns that place, which is incremented next.
#[inline(never)]
fn interchange_with_upper_leader(tree: &mut Fgk, upper: &mut Upper, place: usize) -> usize {
    let leader = upper.gaps.leader(FIRST);
    if leader == parent(tree, upper, place) {
        // This is the 0-node's sibling. The last gap is negative until its parent follows.
        tree.increment(place);
        upper.gaps.narrow_last_gap(INCREMENT as i8);
    } else {
        let node = tree.nodes[place];
        tree.place_of.set(node.index(), leader);
        tree.put(place, upper.exchange(leader, node));
    }
    leader
}

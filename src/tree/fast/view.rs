//! Reading the tree: from a letter to its path, and from bits to a letter.

use super::UPPER_PLACES;
use super::cache::Cache;
use super::lookup::Target;
use super::lower::Lower;
use super::upper::Upper;
use crate::tree::{NodeId, Path, ROOT};

/// A leaf, and where to find it. It is valid until the tree changes.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub leaf: NodeId,
    /// An upper place. Any larger number means that the leaf has a lower place, or is unseen.
    pub(super) location: usize,
}

/// The tree's shape, without its cache.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(super) upper: &'a Upper,
    lower: &'a Option<Lower>,
    /// [`Upper`] has these too. With a copy, a loop need not read the vector again and again.
    locations: &'a [u16],
}

impl<'a> View<'a> {
    #[inline(always)]
    pub(super) fn new(upper: &'a Upper, lower: &'a Option<Lower>) -> Self {
        Self { upper, lower, locations: upper.locations() }
    }

    /// Lets the compiler drop the bounds check for letters that are known to be below `count`.
    #[inline(always)]
    pub fn with_letters_below(self, count: usize) -> Self {
        Self { locations: &self.locations[..NodeId::count_for(count)], ..self }
    }

    #[inline(always)]
    pub(super) fn lower(self) -> &'a Lower {
        self.lower.as_ref().expect("a tree with lower places has a plain tree for them")
    }

    /// Returns `None` if the letter is out of range.
    #[inline(always)]
    pub fn try_locate(self, letter: u32) -> Option<Location> {
        let location = *self.locations.get(NodeId::index_of_letter(letter)?)? as usize;
        Some(Location { leaf: NodeId::of_letter(letter), location })
    }

    #[inline(always)]
    pub fn locate(self, letter: u32) -> Location {
        self.try_locate(letter).expect("a letter that is in range")
    }

    #[inline(always)]
    pub fn node_at(self, place: usize) -> NodeId {
        match self.upper.nodes.get(place) {
            Some(&node) => node,
            None => self.lower().node_at(place),
        }
    }

    /// A leaf's place, or `None` if its letter is unseen.
    #[inline(always)]
    pub fn place_of(self, at: Location) -> Option<usize> {
        match at.location {
            place @ ..UPPER_PLACES => Some(place),
            _ => self.lower.as_ref()?.leaf_of(at.leaf.letter()),
        }
    }

    #[inline(always)]
    pub fn parent(self, place: usize) -> usize {
        if place < UPPER_PLACES {
            return self.upper.parent(place);
        }
        self.lower().parent(self.upper, place)
    }

    /// Climbs from `place` until it is before `until`. Returns that ancestor, and the path from it.
    #[inline(always)]
    fn climb(self, place: usize, until: usize) -> (usize, Path) {
        let (mut place, mut path) = match place {
            ..UPPER_PLACES => (place, Path::EMPTY),
            _ => climb_to_upper(self.upper, self.lower, place),
        };
        while place >= until {
            path.prepend(place as u8 & 1, 1);
            place = self.upper.parent(place);
        }
        (place, path)
    }

    /// Returns `None` for a path that is longer than [`Path::MAX_LENGTH`].
    #[inline(always)]
    pub fn path_to(self, place: usize) -> Option<Path> {
        let (_, path) = self.climb(place, ROOT + 1);
        (path.length <= Path::MAX_LENGTH).then_some(path)
    }

    /// Follows the bits at the top of a word down to a leaf. The first `length` of them are known
    /// to lead to `place`. Returns the leaf and its path's length, which may exceed the word's.
    #[inline(always)]
    pub fn descend(self, bits: u64, place: usize, length: u32) -> (Location, u32) {
        let mut descent = Descent { unread: bits << length, place, length };
        match descent.follow(|place| self.upper.nodes.get(place).copied()) {
            Some(leaf) => (Location { leaf, location: descent.place }, descent.length),
            None => descend_in_lower(self.lower(), descent),
        }
    }
}

// The lower places are walked out of line, so that they take no registers from the loops for bytes.

#[inline(never)]
fn climb_to_upper(upper: &Upper, lower: &Option<Lower>, mut place: usize) -> (usize, Path) {
    let mut path = Path::EMPTY;
    while place >= UPPER_PLACES {
        path.prepend(place as u8 & 1, 1);
        place = View::new(upper, lower).parent(place);
    }
    (place, path)
}

#[inline(never)]
fn descend_in_lower(lower: &Lower, mut descent: Descent) -> (Location, u32) {
    let leaf = descent.follow(|place| Some(lower.node_at(place))).expect("every place has a node");
    (Location { leaf, location: descent.place }, descent.length)
}

#[derive(Clone, Copy)]
struct Descent {
    unread: u64,
    place: usize,
    length: u32,
}

impl Descent {
    /// Goes down to a leaf, or to a place for which `node_at` has no node.
    #[inline(always)]
    fn follow(&mut self, node_at: impl Fn(usize) -> Option<NodeId>) -> Option<NodeId> {
        loop {
            let node = node_at(self.place)?;
            if !node.is_internal() {
                return Some(node);
            }
            self.place = node.last_binary_child() - (self.unread >> 63) as usize;
            self.unread <<= 1;
            self.length += 1;
        }
    }
}

/// The tree's shape, with a cache that has at least the first `CACHED` places.
#[derive(Clone, Copy)]
pub(crate) struct CachedView<'a, const CACHED: usize> {
    pub tree: View<'a>,
    pub(super) cache: &'a Cache,
}

impl<const CACHED: usize> CachedView<'_, CACHED> {
    /// A leaf's place and path, if the cache has them and the path is at most `longest`.
    #[inline(always)]
    pub fn short_path(self, at: Location, longest: u32) -> Option<(usize, Path)> {
        if at.location >= CACHED {
            return None;
        }
        let path = self.cache.path(at.location);
        (path.length <= longest).then_some((at.location, path))
    }

    /// Returns `None` for a path that is longer than [`Path::MAX_LENGTH`].
    #[inline(always)]
    pub fn path_to(self, place: usize) -> Option<Path> {
        let (ancestor, below) = self.tree.climb(place, CACHED);
        let above = self.cache.path(ancestor);
        let bits = above.bits.wrapping_shl(below.length) | below.bits;
        let length = above.length + below.length;
        (length <= Path::MAX_LENGTH).then_some(Path { bits, length })
    }

    /// A leaf's path, or `None` if its letter is unseen or its path is very long.
    #[inline(always)]
    pub fn path(self, at: Location) -> Option<Path> {
        match self.short_path(at, Path::MAX_LENGTH) {
            Some((_, path)) => Some(path),
            None => self.path_to(self.tree.place_of(at)?),
        }
    }

    /// The last cached place that the bits at the top of a word lead to, and its path's length.
    #[inline(always)]
    pub fn look_up(self, bits: u64) -> (Target, u32) {
        self.cache.lookup.find(bits)
    }

    /// The target's place and leaf, if it is a letter's.
    #[inline(always)]
    pub fn letter_at(self, target: Target) -> Option<(usize, Location)> {
        let place = target.place_if_letter();
        let leaf = *self.tree.upper.nodes[..CACHED].get(place)?;
        Some((place, Location { leaf, location: place }))
    }
}

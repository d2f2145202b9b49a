//! Reading the tree: from a letter to its path, and from bits to a letter.

use super::UPPER_PLACES;
use super::cache::Cache;
use super::lookup::Target;
use super::lower::Lower;
use super::upper::{UNSEEN, Upper};
use crate::tree::{NodeId, Path, ROOT};

/// A leaf, and where to find it. It is valid until the tree changes.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub leaf: NodeId,
    /// In the upper part, this is the place. Any larger number means the lower part, or unseen.
    pub(super) location: usize,
}

/// The tree's shape, without its cache.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(super) upper: &'a Upper,
    lower: &'a Option<Lower>,
    /// The upper part has these too. With a copy, a loop need not read the vector again and again.
    locations: &'a [u32],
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
        self.lower.as_ref().expect("only a tree with a lower part has such places")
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

    /// The nodes of the upper part, by place.
    #[inline(always)]
    pub fn upper_nodes(self) -> &'a [NodeId; UPPER_PLACES] {
        &self.upper.nodes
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
            UNSEEN => None,
            location => Some(self.lower().place_of(at.leaf, location)),
        }
    }

    #[inline(always)]
    pub fn parent(self, place: usize) -> usize {
        if place < UPPER_PLACES {
            return self.upper.parent(place);
        }
        let parent = NodeId::parent_of_binary(place);
        match self.upper.location(parent) {
            place @ ..UPPER_PLACES => place,
            location => self.lower().place_of(parent, location),
        }
    }

    /// Climbs from `place` until it is before `until`. Returns that ancestor, and the path from it.
    #[inline(always)]
    fn climb(self, mut place: usize, until: usize) -> (usize, Path) {
        let mut path = Path { bits: 0, length: 0 };
        let mut prepend_digit = |place: usize| {
            path.bits |= (place as u64 & 1).wrapping_shl(path.length);
            path.length += 1;
        };
        while place >= UPPER_PLACES {
            prepend_digit(place);
            place = self.parent(place);
        }
        while place >= until {
            prepend_digit(place);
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
    pub fn descend(self, bits: u64, mut place: usize, mut length: u32) -> (Location, u32) {
        let mut unread = bits << length;
        loop {
            let node = self.node_at(place);
            if !node.is_internal() {
                return (Location { leaf: node, location: place }, length);
            }
            place = node.last_binary_child() - (unread >> 63) as usize;
            unread <<= 1;
            length += 1;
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

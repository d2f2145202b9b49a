//! [Algorithm Λ](super::lambda) for a tree that keeps changing, while its weights are small.
//!
//! Such a tree spends its time on mispredicted branches: is this node its block's leader, must it
//! slide, and how far? Here one table answers all of that without a branch. For each weight, it counts
//! the leaves and the internal nodes that are heavier.
//!
//! As in the floating tree, the leaves are numbered among themselves, and so are the internal nodes.
//! Internal node j has the children at places 2j + 1 and 2j + 2. By Λ's invariant,
//!
//! - leaf i of weight w has the place i + (the internal nodes heavier than w − 1);
//! - internal node j of weight w has the place j + (the leaves heavier than w);
//! - the leader of the leaves of weight w has the number (the leaves heavier than w).
//!
//! These counts include the root, which the table leaves out.
//!
//! So SlideAndIncrement adds 1 to a weight and 1 to a count, and the slide follows by itself.
//! The counts take memory for each weight, which is why this serves only small ones.

mod as_tree;

use alloc::vec::Vec;
use core::hint::cold_path;

use super::{Entry, Path, ROOT, places_for};
use crate::memory::{Boxed, try_clone_fields};
use crate::{Error, Result};

/// With no more letters than this, a number fits a byte.
pub(crate) const MAX_LETTERS: usize = 256;

/// More than a tree has. With a power of two, a remainder can stand in for a bounds check.
const PLACES: usize = 1024;

/// A place outside the tree, for a store that is made only to save a branch.
const NOWHERE: usize = PLACES - 1;

/// How many nodes are heavier than some weight. The root is not counted. A count of 256 wraps round,
/// but is never read: that would take a node that is lighter than all 256.
#[derive(Clone, Copy, Default)]
struct Heavier {
    leaves: u8,
    internal: u8,
}

#[derive(Clone, Copy, Default)]
struct Letter {
    /// 0 if the letter is unseen.
    weight: u16,
    number: u8,
}

/// A place less 1, which is twice the parent's number, plus 1 for digit 0.
#[derive(Clone, Copy, Default)]
struct Child(usize);

impl Child {
    #[inline(always)]
    fn at(place: usize) -> Self {
        Self(place.wrapping_sub(1))
    }

    #[inline(always)]
    fn place(self) -> usize {
        self.0.wrapping_add(1) % PLACES
    }

    #[inline(always)]
    fn parent(self) -> usize {
        self.0 / 2 % MAX_LETTERS
    }
}

#[derive(Clone, Copy, Default)]
struct Internal {
    weight: u16,
    /// Its own place, as a [`Child`].
    child: u16,
}

pub(crate) struct ByWeight {
    /// By weight.
    heavier: Vec<Heavier>,
    /// By place. A leaf's entry notes its weight, from which its number follows.
    pub decoding_table: [Entry; PLACES + 1],
    /// By number.
    internal: [Internal; MAX_LETTERS],
    letters: [Letter; MAX_LETTERS],
    /// By number: the letter of each leaf but the 0-node.
    alpha: [u8; MAX_LETTERS],
    places: usize,
    root_weight: u64,
    /// Once there are this many places, the last unseen letter takes over the 0-node's.
    max_places: usize,
    /// The number of the 0-node's sibling, or more than any number once the 0-node is gone.
    zero_nodes_sibling: usize,
    /// The leaves that have slid since the caller last took this count.
    pub slides: usize,
    /// Set by whoever calls [`encode_and_update`](Self::encode_and_update).
    pub has_stale_table: bool,
}

try_clone_fields!(ByWeight: heavier);

impl ByWeight {
    /// A tree without nodes, for 2 to [`MAX_LETTERS`] letters. [`reserve`](Self::reserve) and
    /// [`load`](super::Tree::load) must follow.
    pub fn new(alphabet_size: usize, keeps_zero_node: bool) -> Result<Boxed<Self>> {
        Boxed::new(|| Self {
            heavier: Vec::new(),
            decoding_table: [Entry::ASK; _],
            internal: [Internal::default(); _],
            letters: [Letter::default(); _],
            alpha: [0; _],
            places: 0,
            root_weight: 0,
            max_places: places_for(alphabet_size + usize::from(keeps_zero_node), 2),
            zero_nodes_sibling: 0,
            slides: 0,
            has_stale_table: false,
        })
    }

    /// Makes room for nodes of up to this weight. Only the root may ever be heavier.
    pub fn reserve(&mut self, weight: u16) -> Result<()> {
        let more = (usize::from(weight) + 1).saturating_sub(self.heavier.len());
        self.heavier.try_reserve_exact(more).map_err(|_| Error::OutOfMemory)?;
        self.heavier.resize(self.heavier.len() + more, Heavier::default());
        Ok(())
    }

    /// Frees what [`reserve`](Self::reserve) took, for a tree that goes out of use.
    pub fn release(&mut self) {
        self.heavier = Vec::new();
    }

    /// The internal nodes, other than the root, that come before the leaves of this weight.
    #[inline(always)]
    fn internal_before(&self, weight: u16) -> usize {
        self.heavier[usize::from(weight) - 1].internal.into()
    }

    #[inline(always)]
    fn leaf(&self, Letter { weight, number }: Letter) -> Child {
        Child(usize::from(number) + self.internal_before(weight))
    }

    #[inline(always)]
    fn internal(&self, number: usize) -> Child {
        Child(self.internal[number].child.into())
    }

    #[inline(always)]
    fn letter_at(&self, place: usize, weight: u16) -> (u8, Letter) {
        let number = (Child::at(place).0 - self.internal_before(weight)) as u8;
        (self.alpha[usize::from(number)], Letter { weight, number })
    }

    /// Whether the leaf is the 0-node, or its sibling even after the interchange with its leader.
    #[inline(always)]
    fn is_new_or_lightest(&self, leaf: Letter) -> bool {
        usize::from(self.heavier[usize::from(leaf.weight)].leaves) >= self.zero_nodes_sibling
    }

    /// Here and below, the decoding table is kept only `FOR_DECODING`.
    #[inline(always)]
    fn put_internal<const FOR_DECODING: bool>(&mut self, number: usize, child: Child) {
        self.internal[number].child = child.0 as u16;
        if FOR_DECODING {
            self.decoding_table[child.place()] = Entry::branch(2 * number + 1);
        }
    }

    /// Interchanges a letter's leaf with its leader, and increments it. Returns its new parent.
    /// `passed` is the number of the last internal node that it may slide over.
    #[inline(always)]
    fn increment_leaf<const FOR_DECODING: bool>(
        &mut self,
        letter: u8,
        Letter { weight, number }: Letter,
        passed: usize,
    ) -> usize {
        let heavier = &mut self.heavier[usize::from(weight)];
        let (leader, staying) = (usize::from(heavier.leaves), usize::from(heavier.internal));
        heavier.leaves = heavier.leaves.wrapping_add(1);

        let displaced = self.alpha[leader];
        self.alpha[usize::from(number)] = displaced;
        self.alpha[leader] = letter;
        self.letters[usize::from(displaced)].number = number;
        self.letters[usize::from(letter)] = Letter { weight: weight + 1, number: leader as u8 };

        // The internal nodes of its old weight each move down a place. That is seldom more than
        // one, and for the first a branch would often be mispredicted.
        let slides = usize::from(staying < passed);
        self.slides += slides;
        let first = (staying + 1) % MAX_LETTERS;
        self.put_internal::<FOR_DECODING>(first, Child(self.internal(first).0 + slides));
        for number in staying + 2..passed + 1 {
            self.put_internal::<FOR_DECODING>(number, Child(self.internal(number).0 + 1));
        }
        let leaf = Child(leader + staying);
        if FOR_DECODING {
            self.decoding_table[leaf.place()] = Entry::ask_with_note(weight + 1);
        }
        leaf.parent()
    }

    /// SlideAndIncrement for an internal node other than the root. Returns its old parent.
    #[inline(always)]
    fn increment_internal<const FOR_DECODING: bool>(&mut self, number: usize) -> usize {
        let old = self.internal(number);
        let weight = usize::from(self.internal[number].weight);
        let new = Child::at(number + usize::from(self.heavier[weight + 1].leaves));
        self.heavier[weight].internal = self.heavier[weight].internal.wrapping_add(1);
        self.internal[number].weight = weight as u16 + 1;
        if !FOR_DECODING {
            self.internal[number].child = new.0 as u16;
        } else if new.0 != old.0 {
            // Without this branch, the next descent would have to wait for these stores.
            self.decoding_table[old.place()] = Entry::ask_with_note(weight as u16 + 1);
            self.put_internal::<true>(number, new);
        }
        old.parent()
    }

    #[inline(always)]
    fn increment_ancestors(&mut self, mut parent: usize) {
        while parent != ROOT {
            parent = self.increment_internal::<true>(parent);
        }
        self.root_weight += 1;
    }

    /// EncodeAndTransmit and Update in one climb. Returns `None`, and does nothing, for a letter
    /// that [is new or the lightest](Self::is_new_or_lightest). This leaves the decoding table stale, so
    /// [`write_decoding_table`](Self::write_decoding_table) must follow before anything reads that.
    #[inline(always)]
    pub fn encode_and_update(&mut self, letter: u8) -> Option<Path> {
        let leaf = self.letters[usize::from(letter)];
        if self.is_new_or_lightest(leaf) {
            cold_path();
            return None;
        }
        // The old place is on the new one's level, or on the next. So the climb from it stays ahead
        // of the increments, and has at most one step left after them.
        let old = self.leaf(leaf);
        // The path's digits, inverted. Each new one comes in at bit 0, and the others wrap round.
        let (mut zeros, mut length) = (old.0 as u64 & 1, 2);
        let mut ancestor = self.internal(old.parent());
        let passed = self.internal_before(leaf.weight);
        let mut parent = self.increment_leaf::<false>(letter, leaf, passed);
        while parent != ROOT {
            zeros = zeros.rotate_right(1) | ancestor.0 as u64 & 1;
            length += 1;
            ancestor = self.internal(ancestor.parent());
            parent = self.increment_internal::<false>(parent);
        }
        self.root_weight += 1;
        zeros = zeros.rotate_right(1) | ancestor.0 as u64 & 1;
        Some(Path {
            bits: !zeros.rotate_right(1) >> (64 - length),
            length: length - u32::from(ancestor.place() == ROOT),
        })
    }

    /// This must follow a run of [`encode_and_update`](Self::encode_and_update).
    pub fn write_decoding_table(&mut self) {
        self.has_stale_table = false;
        for number in 0..self.seen_letters() {
            let leaf = self.letters[usize::from(self.alpha[number])];
            self.decoding_table[self.leaf(leaf).place()] = Entry::ask_with_note(leaf.weight);
        }
        for number in 0..self.places / 2 {
            self.put_internal::<true>(number, self.internal(number));
        }
    }

    fn seen_letters(&self) -> usize {
        self.places / 2 + usize::from(self.zero_nodes_sibling == usize::MAX)
    }

    /// ReceiveAndDecode and Update for the bits at the top of a word. Returns the letter and its
    /// path's length. If the letter is new, or its path is longer than `available`, it does nothing.
    #[inline(always)]
    pub fn decode_and_update(&mut self, mut bits: u64, available: usize) -> Option<(u8, usize)> {
        let (mut place, mut length) = (ROOT, 0);
        let mut node = self.decoding_table[ROOT];
        while let Some(one_child) = node.as_branch() {
            let zero = usize::from(bits.cast_signed() >= 0);
            place = one_child + zero;
            node = self.decoding_table[zero..][..PLACES][one_child];
            bits <<= 1;
            length += 1;
        }
        if node == Entry::ASK || length > available {
            cold_path();
            return None;
        }
        let (letter, leaf) = self.letter_at(place, node.note());
        self.increment(letter, leaf);
        Some((letter, length))
    }

    #[inline(always)]
    fn increment(&mut self, letter: u8, leaf: Letter) {
        if self.is_new_or_lightest(leaf) {
            return self.increment_new_or_lightest(letter);
        }
        let parent = self.increment_leaf::<true>(letter, leaf, self.internal_before(leaf.weight));
        self.increment_ancestors(parent);
    }

    /// A new letter first splits the 0-node. The 0-node's sibling must not slide over its parent,
    /// which weighs the same. So, as in the paper, it is incremented last.
    #[cold]
    #[inline(never)]
    fn increment_new_or_lightest(&mut self, letter: u8) {
        let mut leaf = self.letters[usize::from(letter)];
        if leaf.weight == 0 {
            let number = self.places / 2;
            leaf.number = number as u8;
            self.alpha[number] = letter;
            if self.places == self.max_places {
                self.zero_nodes_sibling = usize::MAX;
                let parent = self.increment_leaf::<true>(letter, leaf, 0);
                return self.increment_ancestors(parent);
            }
            self.internal[number].weight = 0;
            self.put_internal::<true>(number, Child::at(self.places - 1));
            self.decoding_table[self.places + 1] = Entry::ASK;
            self.set_places(self.places + 2, true);
        }
        self.increment_ancestors(self.zero_nodes_sibling);
        self.increment_leaf::<true>(letter, leaf, 0);
    }

    fn set_places(&mut self, places: usize, has_zero_node: bool) {
        self.places = places;
        self.zero_nodes_sibling =
            if has_zero_node { (places / 2).saturating_sub(1) } else { usize::MAX };
        if let Some(after_last) = self.internal.get_mut(places / 2) {
            after_last.child = Child::at(NOWHERE).0 as u16;
        }
    }
}

//! The decoder's table. For the next bits of input, it gives the last cached place that they lead
//! through.

use core::array::from_fn;
use core::hint::select_unpredictable;

use crate::tree::Path;

pub(crate) const LOOKUP_BITS: u32 = 10;
const SIZE: usize = 1 << LOOKUP_BITS;

/// The table is written in vectors of this many entries.
const VECTOR: usize = 16;

/// Marks a place that holds no letter.
const NO_LETTER: u16 = 1 << 15;

/// A place, and whether it holds a letter.
#[derive(Clone, Copy)]
pub(crate) struct Target(u16);

impl Target {
    #[inline(always)]
    pub(super) fn new(place: usize, has_letter: bool) -> Self {
        Self(place as u16 | (NO_LETTER * u16::from(!has_letter)))
    }

    #[inline(always)]
    pub fn place(self) -> usize {
        usize::from(self.0 & !NO_LETTER)
    }

    /// The place if it holds a letter, and otherwise a number beyond all places. The caller's
    /// bounds check is then also its test for a letter.
    #[inline(always)]
    pub(super) fn place_if_letter(self) -> usize {
        self.0.into()
    }
}

/// The decoder's speed is the latency from one length to the next. So the lengths have an array of
/// their own, at the very start: a load without scale or displacement saves AMD's CPUs a cycle.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct LookupTable {
    lengths: [u8; SIZE],
    targets: [u16; SIZE],
}

impl LookupTable {
    pub const BLANK: Self = Self { targets: [0; SIZE], lengths: [0; SIZE] };

    /// Where the bits at the top of a word lead, and how many of them that takes.
    #[inline(always)]
    pub fn find(&self, bits: u64) -> (Target, u32) {
        let index = (bits >> (64 - LOOKUP_BITS)) as usize;
        (Target(self.targets[index]), self.lengths[index].into())
    }

    /// For each of two siblings that is marked `true`, points at it all the entries that begin with its
    /// path. `path` is the first one's. No entry begins with one that is too long.
    ///
    /// Most ranges lie within one vector, and a select over that has no branch to mispredict.
    #[inline(always)]
    pub fn point_at(
        &mut self,
        path: Path,
        [(first, has_first), (second, has_second)]: [(Target, bool); 2],
    ) {
        let entries_each = SIZE >> path.length.min(LOOKUP_BITS + 1);
        let start = (path.bits as usize + usize::from(!has_first)).wrapping_mul(entries_each);
        let count = (usize::from(has_first) + usize::from(has_second)) * entries_each;
        let (first_half, second_half) =
            (select_unpredictable(has_first, first.0, second.0), second.0);
        let mut vector = start / VECTOR;
        loop {
            let targets = &mut self.targets.as_chunks_mut::<VECTOR>().0[vector % (SIZE / VECTOR)];
            let lengths = &mut self.lengths.as_chunks_mut::<VECTOR>().0[vector % (SIZE / VECTOR)];
            // An entry before the range wraps round to a large distance.
            let vector_distance = (vector * VECTOR).wrapping_sub(start) as u16;
            let distance = |index: usize| vector_distance.wrapping_add(index as u16);
            let is_in_range = |index| distance(index) < count as u16;
            let target = |index| {
                select_unpredictable(distance(index) < entries_each as u16, first_half, second_half)
            };
            *targets = from_fn(|index| {
                select_unpredictable(is_in_range(index), target(index), targets[index])
            });
            *lengths = from_fn(|index| {
                select_unpredictable(is_in_range(index), path.length as u8, lengths[index])
            });
            vector += 1;
            if vector * VECTOR >= start + count {
                return;
            }
        }
    }
}

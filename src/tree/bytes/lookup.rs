//! The decoder's table: for the next bits of input, the last watched place that they lead through.

use core::array::from_fn;
use core::hint::select_unpredictable;

pub(crate) const LOOKUP_BITS: u32 = 10;
const SIZE: usize = 1 << LOOKUP_BITS;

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

    /// The place, if it holds a letter. The caller gives the number of watched places as a
    /// constant, and so this one test is its bounds check too.
    #[inline(always)]
    pub fn leaf(self, watched: usize) -> Option<usize> {
        Some(self.0.into()).filter(|&place| place < watched)
    }
}

/// The decoder's speed is the latency from one length to the next. So lengths have an array of
/// their own, at the very start: a load without scale or displacement saves AMD's CPUs a cycle.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Lookup {
    lengths: [u8; SIZE],
    targets: [u16; SIZE],
}

impl Lookup {
    pub(super) const BLANK: Self = Self { targets: [0; SIZE], lengths: [0; SIZE] };

    /// Where the bits at the top of a word lead, and how many of them that takes.
    #[inline(always)]
    pub fn find(&self, bits: u64) -> (Target, u32) {
        let index = (bits >> (64 - LOOKUP_BITS)) as usize;
        (Target(self.targets[index]), self.lengths[index].into())
    }

    /// Points all bits that begin with a path at its place; or, given two siblings and the path of
    /// the one with digit 0, does that for both. A path that is too long has no such bits.
    ///
    /// Most ranges lie within one vector, and a select over that has no branch to mispredict.
    #[inline(always)]
    pub(super) fn point_at<const N: usize>(&mut self, bits: u64, length: u8, targets: [Target; N]) {
        const WIDTH: usize = 16;
        let each = SIZE >> length.min(LOOKUP_BITS as u8 + 1);
        let (start, count) = ((bits as usize).wrapping_mul(each), N * each);
        let halves = [targets[0], targets[N - 1]];
        let mut offset = start % WIDTH;
        let mut vector = start / WIDTH;
        loop {
            let targets = &mut self.targets.as_chunks_mut::<WIDTH>().0[vector % (SIZE / WIDTH)];
            let lengths = &mut self.lengths.as_chunks_mut::<WIDTH>().0[vector % (SIZE / WIDTH)];
            let rank = |index: usize| (index as u16).wrapping_sub(offset as u16);
            let is_covered = |index| rank(index) < count as u16;
            let target = |index| {
                select_unpredictable(rank(index) < count as u16 / 2, halves[0].0, halves[1].0)
            };
            *targets = from_fn(|index| {
                select_unpredictable(is_covered(index), target(index), targets[index])
            });
            *lengths =
                from_fn(|index| select_unpredictable(is_covered(index), length, lengths[index]));
            (vector, offset) = (vector + 1, offset.wrapping_sub(WIDTH));
            if vector * WIDTH >= start + count {
                return;
            }
        }
    }
}

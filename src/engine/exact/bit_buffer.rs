//! The input of the decoder's hot loops.

use super::Stop;
use crate::engine::bits::{BitReader, WORD_BITS};
use crate::tree::bytes::{Cached, LOOKUP_BITS};

/// Letters between two refills: their look-ups, and the next, fit a word.
pub(super) const GROUP: usize = 5;

/// With fewer bits than this, a hot loop could not even start.
pub(super) const MIN_HOT_BITS: usize = 136;

/// The most bits that a hot loop takes for one letter: it must keep enough for the next look-up.
const MAX_PATH: u32 = WORD_BITS - LOOKUP_BITS;

/// The input, 56 bits or more at a time.
pub(super) struct BitBuffer<'a> {
    /// Its top `held` bits come right before `unread`. After a refill all 64 are input.
    bits: u64,
    held: u32,
    unread: &'a [u8],
}

impl<'a> BitBuffer<'a> {
    #[inline(always)]
    pub fn new(input: &BitReader<'a>) -> Self {
        let unread = &input.bytes[input.position / 8 + 7..input.end / 8];
        Self { bits: input.peek(), held: WORD_BITS - input.position as u32 % 8, unread }
    }

    #[inline(always)]
    pub fn close(self, input: &mut BitReader<'_>) {
        input.position = 8 * (input.end / 8 - self.unread.len()) - self.held as usize;
    }

    /// Fails near the end of the input.
    #[inline(always)]
    fn refill(&mut self) -> Option<()> {
        self.bits |= u64::from_be_bytes(*self.unread.first_chunk()?) >> self.held;
        self.unread = &self.unread[(!self.held % 64 / 8) as usize..];
        self.held |= WORD_BITS;
        Some(())
    }

    #[inline(always)]
    fn consume(&mut self, length: u32) {
        self.bits <<= length;
        self.held -= length;
    }

    /// Fills `output` with letters that one look-up finds, until `is_easy` refuses one's update.
    /// Each look-up comes before the refill, which so stays out of the chain from letter to letter.
    #[inline(always)]
    pub fn take_groups<const WATCHED: usize>(
        &mut self,
        output: &mut [u8],
        tree: Cached<'_, WATCHED>,
        mut is_easy: impl FnMut(u8, usize) -> bool,
    ) -> (usize, Stop) {
        let ((mut target, mut length), mut written) = (tree.look_up(self.bits), 0);
        for group in output.as_chunks_mut::<GROUP>().0 {
            if self.refill().is_none() {
                return (written, Stop::Before);
            }
            for slot in group {
                let Some(leaf) = target.leaf(WATCHED) else { return (written, Stop::Before) };
                self.consume(length);
                (target, length) = tree.look_up(self.bits);
                *slot = tree.shape.letter_of_leaf(leaf);
                written += 1;
                if !is_easy(*slot, leaf) {
                    return (written, Stop::InUpdate(leaf));
                }
            }
        }
        (written, if written == 0 { Stop::Before } else { Stop::AtEnd })
    }

    /// Takes any letter, and returns it with its place.
    #[inline(always)]
    pub fn take_one<const WATCHED: usize>(
        &mut self,
        tree: Cached<'_, WATCHED>,
    ) -> Option<(u8, usize)> {
        self.refill()?;
        let (target, length) = tree.look_up(self.bits);
        let (place, length) = tree.shape.descend(self.bits, (target.place(), length), MAX_PATH)?;
        let byte = tree.shape.letter_at(place)?;
        self.consume(length);
        Some((byte, place))
    }
}

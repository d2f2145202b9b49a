//! The usual cases of the three operations, once a coder has left the plain tree.

use core::hint::cold_path;

use super::pending::{PartialCodeword, Pending};
use super::{Coder, Reached, Sent};
use crate::error::require;
use crate::tree::{Entry, Path, ROOT};
use crate::{Error, Result};

/// The public ones are what `dynhuff_inline.h` is built on.
#[doc(hidden)]
impl Coder {
    /// The letter's path, unless it is new or very long, a codeword is pending, or the tree is plain.
    #[inline(always)]
    pub fn fast_path(&self, letter: u32) -> Option<Path> {
        let Pending::Nothing = self.pending else { return None };
        self.tree.cached_path(letter).or_else(|| self.tree.uncached_path(letter))
    }

    /// The same, if the tree has it at hand.
    #[inline(always)]
    pub fn cached_path(&self, letter: u32) -> Option<Path> {
        let Pending::Nothing = self.pending else { return None };
        self.tree.cached_path(letter)
    }

    #[inline(always)]
    pub(super) fn transmit_path(
        &mut self,
        letter: u32,
        path: Path,
        mut transmit: impl FnMut(u8) -> bool,
    ) -> Sent {
        // The total is corrected if a digit is refused. Then less has to be kept across the calls.
        self.count_path(path.length);
        let mut unsent = path.length;
        while unsent > 0 {
            unsent -= 1;
            if !transmit((path.bits >> unsent & 1) as u8) {
                self.stop_sending(letter, unsent as usize + 1);
                return Sent::Stopped;
            }
        }
        Sent::Letter
    }

    #[cold]
    #[inline(never)]
    fn stop_sending(&mut self, letter: u32, unsent: usize) {
        let length = self.codeword_of(Some(letter)).digits().len();
        self.path_digits -= length as u64;
        self.pending = Pending::Sending { letter: Some(letter), sent: length - unsent };
    }

    /// While a codeword is pending, and on a plain tree, this is empty.
    #[inline(always)]
    pub fn decoding_table(&self) -> &[Entry] {
        if self.is_pending() { Entry::EMPTY_TABLE } else { self.tree.decoding_table() }
    }

    /// Follows digits through the decoding table. Returns `None` if the codeword goes on from where
    /// `partial` then stands.
    #[inline(always)]
    pub(super) fn receive_by_table(
        &mut self,
        partial: &mut PartialCodeword,
        receive: &mut impl FnMut() -> u32,
    ) -> Option<Reached> {
        let table = self.decoding_table();
        let (mut place, mut path_digits) = (ROOT, 0);
        while let Some(one_child) = table[place].as_branch() {
            let answer = receive();
            if answer > 1 {
                cold_path();
                self.pending =
                    Pending::receiving(PartialCodeword { place, path_digits, ..*partial });
                return Some(Reached::NotADigit(answer));
            }
            place = one_child + 1 - answer as usize;
            path_digits += 1;
        }
        let Some(letter) = table[place].as_letter() else {
            *partial = PartialCodeword { place, path_digits, ..*partial };
            return None;
        };
        self.count_path(path_digits);
        Some(Reached::Letter(letter))
    }

    /// Makes a codeword pending that the caller has followed through the decoding table.
    #[inline(always)]
    pub fn resume_at(&mut self, place: usize, path_digits: u32) -> Result<()> {
        if place != ROOT {
            require(!self.is_pending(), Error::CodewordPending)?;
            require(place < self.tree.places().min(self.decoding_table().len()), Error::Position)?;
            let partial = PartialCodeword { place, path_digits, ..Default::default() };
            self.pending = Pending::Receiving(partial);
        }
        Ok(())
    }

    /// Update, after a path that the caller has sent or received.
    #[inline(always)]
    pub fn update_after_path(&mut self, letter: u32, path_digits: u32) -> Result<()> {
        self.update(letter)?;
        self.count_path(path_digits);
        Ok(())
    }

    #[inline(always)]
    fn count_path(&mut self, digits: u32) {
        self.path_digits += u64::from(digits);
    }

    /// Returns `false`, and does nothing, unless the tree can do the whole update in one step.
    #[inline(always)]
    pub fn try_update_by_row(&mut self, letter: u32) -> bool {
        !self.is_pending() && self.tree.try_update_by_row(letter)
    }
}

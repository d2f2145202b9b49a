//! The usual cases of the three operations, once a coder has left the plain tree.

use core::hint::cold_path;

use super::pending::{PartialCodeword, Pending};
use super::{Coder, Reached, Sent};
use crate::error::require;
use crate::tree::fast::ROW_PLACES;
use crate::tree::{AnyTree, Entry, Path, ROOT, Tree};
use crate::{Error, Result};

impl Coder {
    /// The letter's path, unless it is new or very long, a codeword is pending, or the tree is plain.
    #[inline(always)]
    pub(crate) fn fast_path(&self, letter: u32) -> Option<Path> {
        self.cached_path(letter).or_else(|| self.uncached_path(letter))
    }

    /// The same, if the fast tree's cache has it.
    #[inline(always)]
    pub(crate) fn cached_path(&self, letter: u32) -> Option<Path> {
        let Pending::Nothing = self.pending else { return None };
        let AnyTree::Fast(tree) = &self.tree else { return None };
        let view = tree.cached_view::<ROW_PLACES>()?;
        Some(view.short_path(view.tree.try_locate(letter)?, Path::MAX_LENGTH)?.1)
    }

    #[inline(never)]
    fn uncached_path(&self, letter: u32) -> Option<Path> {
        match &self.tree {
            _ if self.is_pending() || letter >= self.alphabet_size => None,
            AnyTree::Fast(tree) => tree.path(tree.view().locate(letter)),
            AnyTree::ByWeight(tree) => tree.path_to(tree.leaf_of(letter)?),
            _ => None,
        }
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
        self.totals.path_digits -= length as u64;
        self.pending = Pending::Sending { letter: Some(letter), sent: length - unsent };
    }

    /// While a codeword is pending, and on a plain tree, this is empty.
    #[inline(always)]
    pub(crate) fn decoding_table(&self) -> &[Entry] {
        let Pending::Nothing = self.pending else { return Entry::EMPTY_TABLE };
        match &self.tree {
            AnyTree::Fast(tree) => tree.decoding_table(),
            AnyTree::ByWeight(tree) => &tree.decoding_table,
            _ => Entry::EMPTY_TABLE,
        }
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
    pub(crate) fn resume_at(&mut self, place: usize, path_digits: u32) -> Result<()> {
        if place != ROOT {
            require(!self.is_pending(), Error::CodewordPending)?;
            require(place < self.tree.places().min(self.decoding_table().len()), Error::Position)?;
            let partial = PartialCodeword { place, path_digits, ..Default::default() };
            self.pending = Pending::Receiving(partial);
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn count_path(&mut self, digits: u32) {
        self.totals.path_digits += u64::from(digits);
    }

    /// Returns `false`, and does nothing, unless adding a row is the whole update.
    #[inline(always)]
    pub(crate) fn try_update_by_row(&mut self, letter: u32) -> bool {
        let Pending::Nothing = self.pending else { return false };
        let AnyTree::Fast(tree) = &mut self.tree else { return false };
        let is_done = self.only_increments && tree.try_increment_by_row(letter);
        if is_done {
            self.totals.letters += 1;
        }
        is_done
    }
}

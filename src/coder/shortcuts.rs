//! The usual cases of the three operations on the fast tree, and the change to that tree.

use core::hint::cold_path;

use super::pending::{PartialCodeword, Pending};
use super::{Coder, Reached, Sent};
use crate::tree::fast::{Location, ROW_PLACES};
use crate::tree::{AnyTree, FastTree, HAS_FAST_TREE, NodeId, Path, ROOT};

/// From this size on, an alphabet's plain tree takes more memory than the fast tree's upper places.
const LARGE_ALPHABET: u32 = 128;

/// How many letters a coder codes on the plain tree. A small coder stays small until it is clearly
/// in use. A larger one waits only until the time to set the fast tree up is repaid.
pub(super) fn plain_letters(alphabet_size: u32) -> usize {
    if alphabet_size < LARGE_ALPHABET { 1024 } else { 32 + alphabet_size as usize / 32 }
}

impl Coder {
    /// Records that the coder has been updated for so many more letters.
    #[inline(always)]
    pub(super) fn count_letters(&mut self, count: usize) {
        self.totals.letters += count as u64;
        if HAS_FAST_TREE && let Some(letters_left) = &mut self.letters_until_fast {
            *letters_left = letters_left.saturating_sub(count);
            if *letters_left == 0 {
                self.change_to_fast_tree();
            }
        }
    }

    /// Update never fails for want of memory. The plain tree then stays, until the next try.
    #[cold]
    fn change_to_fast_tree(&mut self) {
        let has_failed =
            self.tree.make_fast(self.alphabet_size as usize, &self.parameters).is_err();
        self.letters_until_fast = has_failed.then(|| plain_letters(self.alphabet_size));
    }

    /// The letter's path on the fast tree, unless it is new or very long, or a codeword is pending.
    #[inline(always)]
    pub(super) fn fast_path(&self, letter: u32) -> Option<Path> {
        let (AnyTree::Fast(tree), Pending::Nothing) = (&self.tree, &self.pending) else {
            return None;
        };
        let at = tree.view().try_locate(letter)?;
        match tree
            .cached_view::<ROW_PLACES>()
            .and_then(|view| view.short_path(at, Path::MAX_LENGTH))
        {
            Some((_, path)) => Some(path),
            None => uncached_path(tree, at),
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
        self.totals.path_digits += u64::from(path.length);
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

    /// Follows digits from the root, as far as the upper places go. Returns `None` if the codeword
    /// goes on from where `partial` then stands.
    #[inline(always)]
    pub(super) fn receive_in_upper_places(
        &mut self,
        partial: &mut PartialCodeword,
        receive: &mut impl FnMut() -> u32,
    ) -> Option<Reached> {
        let (AnyTree::Fast(tree), Pending::Nothing) = (&self.tree, &self.pending) else {
            return None;
        };
        let nodes = tree.view().upper_nodes();
        let (mut place, mut path_digits) = (ROOT, 0);
        while let Some(&node) = nodes.get(place) {
            if !node.is_internal() {
                if node == NodeId::ZERO_NODE {
                    cold_path();
                    break;
                }
                self.totals.path_digits += u64::from(path_digits);
                return Some(Reached::Letter(node.letter()));
            }
            let answer = receive();
            if answer > 1 {
                cold_path();
                self.pending =
                    Pending::receiving(PartialCodeword { place, path_digits, ..*partial });
                return Some(Reached::NotADigit(answer));
            }
            place = node.last_binary_child() - answer as usize;
            path_digits += 1;
        }
        *partial = PartialCodeword { place, path_digits, ..*partial };
        None
    }

    /// Returns `false`, and does nothing, unless adding a row is the whole update.
    #[inline(always)]
    pub(super) fn try_update_by_row(&mut self, letter: u32) -> bool {
        let (AnyTree::Fast(tree), Pending::Nothing) = (&mut self.tree, &self.pending) else {
            return false;
        };
        let is_done = self.only_increments && tree.try_increment_by_row(letter);
        if is_done {
            self.totals.letters += 1;
        }
        is_done
    }
}

#[cold]
#[inline(never)]
fn uncached_path(tree: &FastTree, at: Location) -> Option<Path> {
    tree.path(at)
}

//! You and Tsai's counters: which occurrences of a letter reach the tree.

use alloc::vec::Vec;

use crate::Result;
use crate::memory::{self, try_clone_fields};

#[derive(Clone, Copy)]
struct Countdown {
    /// Occurrences up to and including the next that updates the tree.
    left: u32,
    /// What `left` restarts from.
    restart: u32,
}

/// Lets a letter through when its count is 1 or a multiple of the updating point.
pub(crate) struct UpdateCounters {
    updating_point: u32,
    letters: Vec<Countdown>,
}

try_clone_fields!(UpdateCounters: letters);

impl UpdateCounters {
    /// `None` for an updating point of 1, which lets everything through.
    pub fn new(alphabet_size: u32, updating_point: u32) -> Result<Option<Self>> {
        if updating_point == 1 {
            return Ok(None);
        }
        let letters = memory::filled(Self::uncounted(updating_point), alphabet_size as usize)?;
        Ok(Some(Self { updating_point, letters }))
    }

    fn uncounted(updating_point: u32) -> Countdown {
        Countdown { left: 1, restart: updating_point - 1 }
    }

    pub fn reset(&mut self) {
        self.letters.fill(Self::uncounted(self.updating_point));
    }

    /// Counts an occurrence, and tells whether it updates the tree.
    #[inline(always)]
    pub fn count(&mut self, letter: usize) -> bool {
        let countdown = &mut self.letters[letter];
        countdown.left -= 1;
        let due = countdown.left == 0;
        if due {
            countdown.left = core::mem::replace(&mut countdown.restart, self.updating_point);
        }
        due
    }
}

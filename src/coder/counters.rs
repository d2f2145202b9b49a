//! You and Tsai's buffered coding: a letter updates the tree only when its count is 1 or a multiple
//! of the updating point.

use alloc::vec::Vec;

use crate::Result;
use crate::memory::{self, try_clone_fields};

/// A count is kept as a countdown, which saves a division for each letter.
#[derive(Clone, Copy)]
struct Countdown {
    /// The occurrences up to and including the next one that updates the tree.
    left: u32,
    /// What `left` restarts from then.
    restart: u32,
}

pub(crate) struct UpdateCounters {
    updating_point: u32,
    /// By letter.
    countdowns: Vec<Countdown>,
}

try_clone_fields!(UpdateCounters: countdowns);

impl UpdateCounters {
    /// Returns `None` for an updating point of 1, which needs no counters.
    pub fn new(alphabet_size: u32, updating_point: u32) -> Result<Option<Self>> {
        if updating_point == 1 {
            return Ok(None);
        }
        let countdowns = memory::filled(Self::at_zero(updating_point), alphabet_size as usize)?;
        Ok(Some(Self { updating_point, countdowns }))
    }

    fn at_zero(updating_point: u32) -> Countdown {
        Countdown { left: 1, restart: updating_point - 1 }
    }

    pub fn reset(&mut self) {
        self.countdowns.fill(Self::at_zero(self.updating_point));
    }

    /// Counts an occurrence. Returns whether it updates the tree.
    #[inline(always)]
    pub fn count(&mut self, letter: u32) -> bool {
        let countdown = &mut self.countdowns[letter as usize];
        countdown.left -= 1;
        let is_due = countdown.left == 0;
        if is_due {
            *countdown = Countdown { left: countdown.restart, restart: self.updating_point };
        }
        is_due
    }

    /// The letter's count, less as many updating points as leave it positive.
    pub fn reduced_count(&self, letter: u32) -> u32 {
        let Countdown { left, restart } = self.countdowns[letter as usize];
        if restart != self.updating_point {
            0
        } else if left == self.updating_point {
            self.updating_point
        } else {
            self.updating_point - left
        }
    }

    /// `count` is at most the updating point.
    pub fn set_count(&mut self, letter: u32, count: u32) {
        let point = self.updating_point;
        self.countdowns[letter as usize] = match count {
            0 => Self::at_zero(point),
            _ => Countdown { left: point - count % point, restart: point },
        };
    }
}

//! You and Tsai's buffered coding: a letter updates the tree only when its count is 1 or a multiple
//! of the updating point.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use crate::Result;
use crate::memory::{self, try_clone_fields};

/// Decides which letters update the tree.
pub(crate) trait Schedule {
    /// Counts an occurrence. Returns whether it updates the tree.
    fn count(&mut self, letter: u32) -> bool;
}

/// The plain algorithm.
pub(crate) struct EveryLetter;

impl Schedule for EveryLetter {
    #[inline(always)]
    fn count(&mut self, _letter: u32) -> bool {
        true
    }
}

pub(crate) struct UpdateCounters {
    updating_point: u32,
    /// By letter: the occurrences up to and including the next multiple of the updating point, or 0
    /// for a count of 0. Counting down saves a division for each letter.
    countdowns: Vec<u32>,
}

try_clone_fields!(UpdateCounters: countdowns);

impl UpdateCounters {
    /// Returns `None` for an updating point of 1, which needs no counters.
    pub fn new(alphabet_size: u32, updating_point: u32) -> Result<Option<Self>> {
        if updating_point == 1 {
            return Ok(None);
        }
        Ok(Some(Self { updating_point, countdowns: memory::filled(0, alphabet_size as usize)? }))
    }

    pub fn reset(&mut self) {
        self.countdowns.fill(0);
    }

    /// A hot loop can keep this in registers.
    #[inline(always)]
    pub fn schedule(&mut self) -> Countdowns<'_> {
        Countdowns { updating_point: self.updating_point, left: &mut self.countdowns }
    }

    /// The letter's count, less as many updating points as leave it positive.
    pub fn reduced_count(&self, letter: u32) -> u32 {
        match self.countdowns[letter as usize] {
            0 => 0,
            left if left == self.updating_point => self.updating_point,
            left => self.updating_point - left,
        }
    }

    /// `count` is at most the updating point.
    pub fn set_count(&mut self, letter: u32, count: u32) {
        let point = self.updating_point;
        self.countdowns[letter as usize] = if count == 0 { 0 } else { point - count % point };
    }
}

pub(crate) struct Countdowns<'a> {
    updating_point: u32,
    left: &'a mut [u32],
}

impl Schedule for Countdowns<'_> {
    #[inline(always)]
    fn count(&mut self, letter: u32) -> bool {
        let left = &mut self.left[letter as usize];
        let is_due = *left <= 1;
        let restarted = left.wrapping_add(self.updating_point - 1);
        *left = select_unpredictable(is_due, restarted, left.wrapping_sub(1));
        is_due
    }
}

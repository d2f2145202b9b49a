//! The list of unseen letters that the shrinking escape counts in. The letters start in order.
//! When one arrives, the last of the list takes its index.
//!
//! Call a letter's index at the start its **home**. A letter leaves its home only when the list
//! has shrunk past it. So one array serves both ways: at an index inside the list, it has the home
//! of the letter that is there, and at a home beyond the list, the index that its letter has now.

use alloc::vec::Vec;

use crate::Result;
use crate::memory::{self, try_clone_fields};
use crate::tree::Leaf;

pub(crate) struct UnseenList {
    links: Vec<u32>,
    length: u32,
    /// The letters that were never in the list because a table gave them a weight, in order.
    excluded: Vec<u32>,
}

try_clone_fields!(UnseenList: links, excluded);

impl UnseenList {
    pub fn new(alphabet_size: u32, table: &[Leaf]) -> Result<Self> {
        let mut excluded = memory::reserved(table.len())?;
        if !table.is_empty() {
            let mut has_weight = memory::filled(false, alphabet_size as usize)?;
            for leaf in table {
                has_weight[leaf.letter as usize] = true;
            }
            excluded.extend((0..alphabet_size).filter(|&letter| has_weight[letter as usize]));
        }
        let length = alphabet_size - table.len() as u32;
        let mut links = memory::reserved(length as usize)?;
        links.extend(0..length);
        Ok(Self { links, length, excluded })
    }

    pub fn reset(&mut self) {
        self.length = self.links.len() as u32;
        self.links.clear();
        self.links.extend(0..self.length);
    }

    #[inline]
    pub fn length(&self) -> u32 {
        self.length
    }

    #[inline]
    pub fn letter_at(&self, index: u32) -> u32 {
        self.letter_with_home(self.links[index as usize])
    }

    /// The index of a letter that is in the list.
    #[inline]
    pub fn index_of(&self, letter: u32) -> u32 {
        let home = self.home_of(letter);
        if home < self.length { home } else { self.links[home as usize] }
    }

    #[inline]
    pub fn remove(&mut self, letter: u32) {
        let index = self.index_of(letter);
        self.length -= 1;
        let last_home = self.links[self.length as usize];
        self.link(index, last_home);
    }

    /// Puts the letter with this home at `index`.
    #[inline]
    fn link(&mut self, index: u32, home: u32) {
        self.links[index as usize] = home;
        self.links[home as usize] = index;
    }

    #[inline]
    fn home_of(&self, letter: u32) -> u32 {
        letter - self.excluded.partition_point(|&excluded| excluded < letter) as u32
    }

    /// A binary search for the number of excluded letters that come before the one wanted.
    #[inline]
    fn letter_with_home(&self, home: u32) -> u32 {
        let (mut low, mut high) = (0, self.excluded.len() as u32);
        while low < high {
            let middle = low.midpoint(high);
            let homes_before_middle = self.excluded[middle as usize] - middle;
            if homes_before_middle <= home {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        home + low
    }

    /// The index that a letter had at the start, if the list still reaches that far. After the
    /// letter has been seen, another one stands there.
    pub fn vacated_index(&self, letter: u32) -> Option<u32> {
        let is_excluded = self.excluded.binary_search(&letter).is_ok();
        let home = self.home_of(letter);
        (!is_excluded && home < self.length).then_some(home)
    }

    /// To restore a saved list: shortens a new one. Each [`vacated_index`](Self::vacated_index)
    /// must then be [`refill`](Self::refill)ed.
    pub fn truncate(&mut self, length: u32) {
        self.length = length;
    }

    /// Puts an unseen letter at a vacated index. Returns `false` if it has an index already.
    pub fn refill(&mut self, index: u32, letter: u32) -> bool {
        let home = self.home_of(letter);
        let is_free = home >= self.length && self.links[home as usize] == home;
        if is_free {
            self.link(index, home);
        }
        is_free
    }
}

//! Runs of letters to and from packed bits, high bit first. A run codes a letter and updates the tree
//! in one step. It stops where the coder has more to do: at a new letter, a very long path or a halving.
//!
//! Why it is fast: while the fast tree has its cache, a letter is one look-up, and one row that is
//! added to lanes in registers. Bits come and go a word at a time.

mod bit_buffer;
mod decode;
mod encode;

use super::AnyTree;

/// Room for the longest codeword at any arity, and for the whole word that the writer stores.
pub(crate) const WRITER_SLACK: usize = 32;

/// For fewer letters than this, it does not pay to set up the loops that use the cache.
const MIN_HOT_LETTERS: usize = 8;

/// A letter in an array: a `u32` for any alphabet, or a `u8` if the alphabet is exactly the bytes.
pub(crate) trait Letter: Copy + Into<u32> {
    /// The alphabet's size, if the type tells it.
    const ALPHABET_SIZE: Option<usize>;
    fn from_number(letter: u32) -> Self;
}

impl Letter for u32 {
    const ALPHABET_SIZE: Option<usize> = None;
    #[inline(always)]
    fn from_number(letter: u32) -> Self {
        letter
    }
}

impl Letter for u8 {
    const ALPHABET_SIZE: Option<usize> = Some(256);
    #[inline(always)]
    fn from_number(letter: u32) -> Self {
        letter as u8
    }
}

/// How far the fastest loop, which codes several letters for each word, has got.
struct Progress {
    letters: usize,
    /// The place of the last of those letters, if its update has yet to be finished.
    unfinished: Option<usize>,
}

/// Where the fastest loop has stopped at a letter that is not in the cache.
#[derive(Default)]
struct Misses {
    /// The letter at which that loop last started again.
    restart: usize,
}

impl Misses {
    /// How many letters the slower loop codes from this one on. If misses are frequent, that is a
    /// whole stretch.
    #[inline(always)]
    fn run_at(&mut self, letter: usize, stretch: usize) -> usize {
        let length = if letter < self.restart + MIN_HOT_LETTERS { stretch } else { 1 };
        self.restart = letter + length;
        length
    }
}

impl AnyTree {
    /// How many of `available` letters the next run may code. It must stop at the end of the period,
    /// and before the letter that halves the weights.
    #[inline(always)]
    fn run_length(&self, available: usize) -> usize {
        let until_choice = self.next_choice.unwrap_or(u64::MAX).saturating_sub(self.letters);
        let before_halving = self.weight_until_halving().saturating_sub(1);
        let length = until_choice.min(before_halving).min(available as u64) as usize;
        if self.letters_to_walk > 0 { length.min(self.letters_to_walk) } else { length }
    }

    #[inline(always)]
    fn may_use_cache(&self, run_length: usize) -> bool {
        self.letters_to_walk == 0 && run_length >= MIN_HOT_LETTERS
    }

    #[inline(always)]
    fn end_run(&mut self, letters: usize, has_used_cache: bool) {
        // Where new letters come this often, to start those loops again after each would not pay.
        self.letters_to_walk = if has_used_cache && letters < MIN_HOT_LETTERS {
            2 * MIN_HOT_LETTERS
        } else {
            self.letters_to_walk.saturating_sub(letters + 1)
        };
        self.advance_and_choose_form(letters);
    }
}

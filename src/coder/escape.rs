//! Escapes: how a new letter is spelled after the 0-node's path.

use alloc::vec::Vec;

use crate::error::require;
use crate::memory::{self, try_clone_fields};
use crate::tree::Leaf;
use crate::{Error, Escape, Result};

const SEEN: u32 = u32::MAX;

/// The shortest prefix code for a number of choices: with m^E ≤ choices < m^(E+1), the first
/// `long_choices` take E + 1 digits and the rest take E.
#[derive(Clone, Copy)]
struct MinimalCode {
    short_digits: u32,
    /// How many E-digit values are the prefix of a long choice.
    long_prefixes: u32,
    long_choices: u32,
}

impl MinimalCode {
    #[inline]
    fn new(choices: u32, arity: u32) -> Self {
        if arity == 2 {
            // The same as below, without its divisions.
            let short_digits = choices.ilog2();
            let surplus = choices - (1 << short_digits);
            return Self { short_digits, long_prefixes: surplus, long_choices: 2 * surplus };
        }
        let short_digits = choices.ilog(arity);
        let surplus = choices - arity.pow(short_digits);
        let long_prefixes = surplus.div_ceil(arity - 1);
        Self { short_digits, long_prefixes, long_choices: surplus + long_prefixes }
    }
}

/// A number written with so many digits, high digit first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub value: u32,
    pub digits: u32,
}

impl Spelling {
    /// At most 256^4 − 1, which is the longest spelling of the largest arity.
    #[inline]
    pub fn followed_by(self, digit: u32, arity: u32) -> Self {
        Self { value: self.value * arity + digit, digits: self.digits + 1 }
    }
}

/// The unseen letters and their spellings.
pub(crate) struct Unseen {
    escape: Escape,
    pub arity: u32,
    /// For the letters that can be spelled now.
    code: MinimalCode,
    /// The unseen letters. When one arrives, the last takes its place.
    letters: Vec<u32>,
    /// Each letter's index in `letters`.
    index: Vec<u32>,
}

try_clone_fields!(Unseen: letters, index);

impl Unseen {
    /// To be followed by [`reset`](Self::reset).
    pub fn new(alphabet_size: u32, escape: Escape, arity: u32) -> Result<Self> {
        Ok(Self {
            escape,
            arity,
            code: MinimalCode::new(alphabet_size, arity),
            letters: memory::reserved(alphabet_size as usize)?,
            index: memory::filled(0, alphabet_size as usize)?,
        })
    }

    /// Lists, in order, every letter that is not among `seen`.
    pub fn reset(&mut self, seen: &[Leaf]) {
        self.letters.clear();
        self.letters.extend(0..self.index.len() as u32);
        self.index.copy_from_slice(&self.letters);
        if !seen.is_empty() {
            seen.iter().for_each(|leaf| self.index[leaf.letter as usize] = SEEN);
            self.letters.retain(|&letter| self.index[letter as usize] != SEEN);
            for (position, &letter) in (0..).zip(&self.letters) {
                self.index[letter as usize] = position;
            }
        }
        self.refresh_code();
    }

    pub fn has_zero_node(&self) -> bool {
        self.escape != Escape::Shrinking || !self.letters.is_empty()
    }

    #[inline]
    pub fn remove(&mut self, letter: u32) {
        let position = core::mem::replace(&mut self.index[letter as usize], SEEN);
        self.letters.swap_remove(position as usize);
        if let Some(&moved) = self.letters.get(position as usize) {
            self.index[moved as usize] = position;
        }
        self.refresh_code();
    }

    #[inline]
    fn refresh_code(&mut self) {
        if self.escape == Escape::Shrinking && !self.letters.is_empty() {
            self.code = MinimalCode::new(self.letters.len() as u32, self.arity);
        }
    }

    #[inline]
    pub fn spell(&self, letter: u32) -> Spelling {
        let choice = match self.escape {
            Escape::Shrinking => self.index[letter as usize],
            Escape::Fixed => letter,
            Escape::Caller => return Spelling::default(),
        };
        let MinimalCode { short_digits, long_prefixes, long_choices } = self.code;
        if choice < long_choices {
            Spelling { value: choice, digits: short_digits + 1 }
        } else {
            Spelling { value: choice - long_choices + long_prefixes, digits: short_digits }
        }
    }

    /// No spelling is shorter.
    #[inline]
    pub fn fewest_digits(&self) -> u32 {
        self.code.short_digits
    }

    /// The letter that `spelling` names, or `None` if it needs another digit.
    #[inline]
    pub fn read(&self, spelling: Spelling) -> Result<Option<u32>> {
        let MinimalCode { short_digits, long_prefixes, long_choices } = self.code;
        let Spelling { value, digits } = spelling;
        let choice = if digits > short_digits {
            require(value < long_choices, Error::Corrupt)?;
            value
        } else if digits == short_digits && value >= long_prefixes {
            value - long_prefixes + long_choices
        } else {
            return Ok(None);
        };
        if self.escape == Escape::Shrinking {
            return Ok(Some(self.letters[choice as usize]));
        }
        require(self.index[choice as usize] != SEEN, Error::Corrupt)?;
        Ok(Some(choice))
    }
}

//! Escapes: how a new letter is spelled after the 0-node's path. These are the paper's "extra bits".

use super::unseen_list::UnseenList;
use crate::error::require;
use crate::memory::try_clone_fields;
use crate::method::TreeParameters;
use crate::tree::Leaf;
use crate::{Error, Escape, Result};

/// The shortest prefix code for a number of choices. With m^E ≤ choices < m^(E+1), the first
/// `long_choices` take E + 1 digits and the rest take E.
///
/// In the paper m is 2. There M is the number of choices, E is `short_digits`, and R is
/// `long_prefixes`.
#[derive(Clone, Copy)]
struct MinimalCode {
    short_digits: u32,
    /// How many values of E digits are the prefix of a long choice.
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

/// A number that is written with this many digits, high digit first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub value: u32,
    pub digits: u32,
}

impl Spelling {
    /// This cannot overflow: the longest spelling is four digits of arity 256.
    #[inline]
    pub fn followed_by(self, digit: u32, arity: u32) -> Self {
        Self { value: self.value * arity + digit, digits: self.digits + 1 }
    }

    /// The digits, from the last to the first.
    pub fn digits_backwards(self, arity: u32) -> impl Iterator<Item = u8> {
        let mut rest = self.value;
        (0..self.digits).map(move |_| {
            let digit = rest % arity;
            rest /= arity;
            digit as u8
        })
    }
}

/// The unseen letters' spellings.
pub(crate) struct Unseen {
    escape: Escape,
    arity: u32,
    /// The code for the choices that there are now.
    code: MinimalCode,
    /// Only the shrinking escape has a list.
    pub list: Option<UnseenList>,
}

try_clone_fields!(Unseen: list);

impl Unseen {
    /// At first, every letter is unseen but those of `table`.
    pub fn new(alphabet_size: u32, parameters: &TreeParameters, table: &[Leaf]) -> Result<Self> {
        let TreeParameters { escape, arity, .. } = *parameters;
        let list = match escape {
            Escape::Shrinking => Some(UnseenList::new(alphabet_size, table)?),
            Escape::Fixed | Escape::Caller => None,
        };
        let mut unseen = Self { escape, arity, code: MinimalCode::new(alphabet_size, arity), list };
        unseen.refresh_code();
        Ok(unseen)
    }

    pub fn reset(&mut self) {
        if let Some(list) = &mut self.list {
            list.reset();
        }
        self.refresh_code();
    }

    pub fn has_zero_node(&self) -> bool {
        self.list.as_ref().is_none_or(|list| list.length() > 0)
    }

    #[inline]
    pub fn remove(&mut self, letter: u32) {
        if let Some(list) = &mut self.list {
            list.remove(letter);
        }
        self.refresh_code();
    }

    /// Must follow any change of the list.
    #[inline]
    pub fn refresh_code(&mut self) {
        if let Some(list) = &self.list
            && list.length() > 0
        {
            self.code = MinimalCode::new(list.length(), self.arity);
        }
    }

    #[inline]
    pub fn spell(&self, letter: u32) -> Spelling {
        let choice = match &self.list {
            Some(list) => list.index_of(letter),
            None if self.escape == Escape::Fixed => letter,
            None => return Spelling::default(),
        };
        let MinimalCode { short_digits, long_prefixes, long_choices } = self.code;
        if choice < long_choices {
            Spelling { value: choice, digits: short_digits + 1 }
        } else {
            Spelling { value: choice - long_choices + long_prefixes, digits: short_digits }
        }
    }

    /// No spelling is shorter than this.
    #[inline]
    pub fn fewest_digits(&self) -> u32 {
        self.code.short_digits
    }

    /// The letter that `spelling` names, or `None` if it needs another digit. The fixed escape can
    /// name a letter that has been seen, so the caller must check for that.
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
        match &self.list {
            Some(list) => Ok(Some(list.letter_at(choice))),
            None => Ok(Some(choice)),
        }
    }
}

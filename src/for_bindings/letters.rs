//! The steps of the paper's operations, for C's calls of one letter. [`Coder`]'s methods of the same
//! names say what they do.

pub use crate::coder::Reached;
pub use crate::tree::{Entry, Path};
use crate::{Coder, Result};

#[inline(always)]
pub fn receive(coder: &mut Coder, receive: impl FnMut() -> u32) -> Result<Reached> {
    coder.receive(receive)
}

#[inline(always)]
pub fn fast_path(coder: &Coder, letter: u32) -> Option<Path> {
    coder.fast_path(letter)
}

#[inline(always)]
pub fn cached_path(coder: &Coder, letter: u32) -> Option<Path> {
    coder.cached_path(letter)
}

#[inline(always)]
pub fn decoding_table(coder: &Coder) -> &[Entry] {
    coder.decoding_table()
}

#[inline(always)]
pub fn resume_at(coder: &mut Coder, index: usize, path_digits: u8) -> Result<()> {
    coder.resume_at(index, path_digits.into())
}

/// This and the next also count the digits of a path that the caller has sent or received.
#[inline(always)]
pub fn try_update_by_row(coder: &mut Coder, letter: u32, path_digits: u8) -> bool {
    coder.try_update_by_row(letter).then(|| coder.count_path(path_digits.into())).is_some()
}

#[inline(always)]
pub fn check_and_update(coder: &mut Coder, letter: u32, path_digits: u8) -> Result<()> {
    coder.check_and_update(letter).map(|()| coder.count_path(path_digits.into()))
}

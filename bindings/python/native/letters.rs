//! Letters from any array of integers, or from any iterable.

use std::borrow::Cow;

use dynhuff::{Error, internal};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::buffer::View;
use crate::errors::{OrRaise, status_error};
use crate::numbers::try_unsigned;
use crate::{python_code, run_sized};

/// This stands for any number that is negative or does not fit 32 bits. No alphabet has it.
const NOT_A_LETTER: u32 = u32::MAX;

/// Passes the letters to `call`. They are not copied if they are 32-bit numbers in a row.
pub fn with_letters<R>(
    source: &Bound<'_, PyAny>,
    call: impl FnOnce(&[u32]) -> PyResult<R>,
) -> PyResult<R> {
    let py = source.py();
    let Ok(view) = View::of_items(source) else { return call(&iterated(source)?) };
    let Some(integer) = Integer::of(&view) else { return call(&iterated(source)?) };
    if view.dimensions() != 1 {
        let message = format!("the letters must have 1 dimension, not {}", view.dimensions());
        return Err(PyTypeError::new_err(message));
    }
    let copy;
    let bytes = match view.contiguous_bytes() {
        Some(bytes) => bytes,
        None => {
            copy = view.to_bytes()?;
            copy.as_bytes()
        }
    };
    call(&run_sized(py, bytes.len(), || integer.letters(bytes)).or_raise(py)?)
}

/// The error for the first letter that is not below the alphabet size.
pub fn out_of_range(py: Python<'_>, letters: &[u32], alphabet_size: u32) -> PyErr {
    let position = letters.iter().position(|&letter| letter >= alphabet_size).unwrap_or(0);
    let last = alphabet_size - 1;
    let message =
        format!("the letter at position {position} is out of range: it must be 0 to {last}");
    status_error(py, internal::status_of(Error::LetterOutOfRange), &message)
}

fn iterated(source: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    let mut letters = Vec::new();
    for item in python_code::items(source)? {
        let letter = try_unsigned(&item?)?.unwrap_or(NOT_A_LETTER);
        internal::push(&mut letters, letter).or_raise(source.py())?;
    }
    Ok(letters)
}

/// The type of an array's items.
#[derive(Clone, Copy)]
struct Integer {
    size: usize,
    is_signed: bool,
    is_swapped: bool,
}

impl Integer {
    fn of(view: &View<'_>) -> Option<Self> {
        let (is_big_endian, code) = match *view.format() {
            [code] | [b'@' | b'=', code] => (cfg!(target_endian = "big"), code),
            [b'<', code] => (false, code),
            [b'>' | b'!', code] => (true, code),
            _ => return None,
        };
        let size = view.item_size();
        let is_integer = b"bhilqnBHILQN".contains(&code) && matches!(size, 1 | 2 | 4 | 8);
        let is_swapped = is_big_endian != cfg!(target_endian = "big");
        is_integer.then_some(Self { size, is_signed: code.is_ascii_lowercase(), is_swapped })
    }

    fn letters(self, bytes: &[u8]) -> dynhuff::Result<Cow<'_, [u32]>> {
        // A negative number of 32 or 64 bits is out of range also when it is read as unsigned.
        if self.size == 4
            && !self.is_swapped
            // SAFETY: any four bytes are a `u32`.
            && let ([], letters, []) = unsafe { bytes.align_to::<u32>() }
        {
            return Ok(letters.into());
        }
        let letters = match (self.size, self.is_signed) {
            (1, false) => self.convert(bytes, u8::from_ne_bytes),
            (1, true) => self.convert(bytes, i8::from_ne_bytes),
            (2, false) => self.convert(bytes, u16::from_ne_bytes),
            (2, true) => self.convert(bytes, i16::from_ne_bytes),
            (4, _) => self.convert(bytes, u32::from_ne_bytes),
            _ => self.convert(bytes, u64::from_ne_bytes),
        };
        Ok(letters?.into())
    }

    fn convert<const SIZE: usize, T: TryInto<u32>>(
        self,
        bytes: &[u8],
        read: impl Fn([u8; SIZE]) -> T,
    ) -> dynhuff::Result<Vec<u32>> {
        let (items, _) = bytes.as_chunks::<SIZE>();
        let mut letters = internal::reserved(items.len())?;
        letters.extend(items.iter().map(|&(mut item)| {
            if self.is_swapped {
                item.reverse();
            }
            read(item).try_into().unwrap_or(NOT_A_LETTER)
        }));
        Ok(letters)
    }
}

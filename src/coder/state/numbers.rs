//! A state's body is a list of numbers in LEB128: seven bits to a byte, low bits first, with the
//! top bit set in every byte but the last.

use core::ops::RangeInclusive;

use crate::error::require;
use crate::{Error, Result};

const MORE: u8 = 0x80;

/// Counts every byte, and stores those that fit.
pub(super) struct NumberWriter<'a> {
    bytes: &'a mut [u8],
    size: usize,
}

impl<'a> NumberWriter<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { bytes, size: 0 }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(never)]
    pub fn put(&mut self, mut number: u64) {
        while number >= MORE.into() {
            self.put_byte(number as u8 | MORE);
            number >>= 7;
        }
        self.put_byte(number as u8);
    }

    fn put_byte(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(self.size) {
            *slot = byte;
        }
        self.size += 1;
    }
}

/// The state's checksum was right, so whatever is wrong here is [`Error::Corrupt`].
pub(super) struct NumberReader<'a> {
    bytes: &'a [u8],
}

impl<'a> NumberReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    pub fn bytes_left(&self) -> usize {
        self.bytes.len()
    }

    /// The next number, which must be in its shortest form and fit a `T`.
    #[inline(never)]
    pub fn take<T: TryFrom<u128>>(&mut self) -> Result<T> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let &byte = self.bytes.split_off_first().ok_or(Error::Corrupt)?;
            number |= u128::from(byte & !MORE) << shift;
            if byte & MORE == 0 {
                require(byte != 0 || shift == 0, Error::Corrupt)?;
                return T::try_from(number).map_err(|_| Error::Corrupt);
            }
        }
        Err(Error::Corrupt)
    }

    pub fn take_within<T>(&mut self, range: RangeInclusive<T>) -> Result<T>
    where
        T: TryFrom<u128> + PartialOrd,
    {
        let number = self.take()?;
        require(range.contains(&number), Error::Corrupt)?;
        Ok(number)
    }

    /// The choice whose index is the next number.
    pub fn take_one_of<T: Copy>(&mut self, choices: &[T]) -> Result<T> {
        choices.get(self.take::<usize>()?).copied().ok_or(Error::Corrupt)
    }
}

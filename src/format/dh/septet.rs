//! Framing bytes: seven bits of value under one of odd parity.
//!
//! A flipped bit in a length would otherwise send the decoder waiting for bytes that were never
//! written, and corruption would pass for truncation.

use crate::{Error, Result};

/// The byte for the low seven bits of `value`.
pub(super) fn seal(value: u64) -> u8 {
    let septet = value as u8 & 0x7F;
    if septet.count_ones().is_multiple_of(2) { septet | 0x80 } else { septet }
}

pub(super) fn unseal(byte: u8) -> Result<u8> {
    if byte.count_ones().is_multiple_of(2) { Err(Error::Corrupt) } else { Ok(byte & 0x7F) }
}

/// Fills `bytes` with a number, high septet first.
pub(super) fn write(number: u64, bytes: &mut [u8]) {
    for (index, byte) in bytes.iter_mut().rev().enumerate() {
        *byte = seal(number >> (7 * index));
    }
}

/// Reads a number of up to 18 septets.
pub(super) fn read(bytes: &[u8]) -> Result<u128> {
    bytes.iter().try_fold(0, |number, &byte| Ok(number << 7 | u128::from(unseal(byte)?)))
}

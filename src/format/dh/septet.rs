//! Septets are the framing bytes: seven bits of value, and a top bit that makes the parity odd.
//!
//! Without the parity, a flipped bit in a length would make the decoder wait for bytes that were
//! never written, and corruption would be reported as truncation.

use crate::{Error, Result};

/// The byte that carries the low seven bits of `value`.
pub(super) fn with_parity(value: u64) -> u8 {
    let septet = value as u8 & 0x7F;
    if has_even_parity(septet) { septet | 0x80 } else { septet }
}

pub(super) fn value_of(byte: u8) -> Result<u8> {
    if has_even_parity(byte) { Err(Error::Corrupt) } else { Ok(byte & 0x7F) }
}

fn has_even_parity(byte: u8) -> bool {
    byte.count_ones().is_multiple_of(2)
}

/// Fills `bytes` with a number, high septet first.
pub(super) fn write(number: u64, bytes: &mut [u8]) {
    for (index, byte) in bytes.iter_mut().rev().enumerate() {
        *byte = with_parity(number >> (7 * index));
    }
}

/// Reads a number of up to 18 septets.
#[inline(always)]
pub(super) fn read(bytes: &[u8]) -> Result<u128> {
    let mut number = 0;
    for &byte in bytes {
        number = number << 7 | u128::from(value_of(byte)?);
    }
    Ok(number)
}

//! Looking into a coder.

use crate::coder::dynhuff_coder;
use crate::handle;
use crate::pointers::{ArgumentPointer, array_mut};
use crate::status::require;
use crate::status::{DYNHUFF_OK, dynhuff_status, guard};
use dynhuff::Error;

/// No codeword has more digits than this.
pub const DYNHUFF_MAX_CODEWORD_DIGITS: usize = 128;
const _: () = assert!(DYNHUFF_MAX_CODEWORD_DIGITS == dynhuff::MAX_CODEWORD_DIGITS);

/// Writes the codeword that the letter would be sent as now to `digits`, one digit to a byte, and
/// its length to *count. An unseen letter's includes its escape.
///
/// Returns DYNHUFF_OK; DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the length still in *count; or
/// DYNHUFF_ERROR_LETTER_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_codeword(
    coder: *const dynhuff_coder,
    letter: u32,
    digits: *mut u8,
    capacity: usize,
    count: *mut usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let codeword = unsafe { handle::borrow(coder) }?.codeword(letter)?;
        let length = codeword.digits().len();
        // SAFETY: the contract.
        unsafe { ArgumentPointer::preset(count, length) }?;
        require(length <= capacity, Error::OutputTooSmall)?;
        // SAFETY: the contract.
        unsafe { array_mut(digits, length) }?.copy_from_slice(codeword.digits());
        Ok(DYNHUFF_OK)
    })
}

/// Stores the weight of the letter's leaf in *weight, or 0 if it is unseen.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_LETTER_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_weight(
    coder: *const dynhuff_coder,
    letter: u32,
    weight: *mut u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(coder, weight, |coder| coder.weight(letter)) }
}

/// Writes every letter's weight to `weights`, as dynhuff_options_set_weights takes them.
///
/// Returns DYNHUFF_OK, or DYNHUFF_ERROR_WEIGHT_COUNT if `count` is not the alphabet size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_weights(
    coder: *const dynhuff_coder,
    weights: *mut u64,
    count: usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (coder, table) = unsafe { (handle::borrow(coder)?, array_mut(weights, count)?) };
        require(count == coder.alphabet_size() as usize, Error::WeightCount)?;
        for (entry, weight) in table.iter_mut().zip(coder.weights()) {
            *entry = weight;
        }
        Ok(DYNHUFF_OK)
    })
}

/// Stores the totals since the coder was made or reset: the number of updates, and the digits of
/// paths and of escapes in the whole codewords sent or received. Any of the three may be NULL.
///
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_totals(
    coder: *const dynhuff_coder,
    letters: *mut u64,
    path_digits: *mut u64,
    escape_digits: *mut u64,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let totals = unsafe { handle::borrow(coder) }?.totals();
        for (pointer, total) in [
            (letters, totals.letters),
            (path_digits, totals.path_digits),
            (escape_digits, totals.escape_digits),
        ] {
            if !pointer.is_null() {
                // SAFETY: the contract.
                unsafe { ArgumentPointer::new(pointer) }?.set(total);
            }
        }
        Ok(DYNHUFF_OK)
    })
}

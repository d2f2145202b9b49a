//! A coder on whole arrays of letters.

use super::coder::dynhuff_coder;
use super::handle;
use super::pointers::{Slot, arrays};
use super::status::{DYNHUFF_NEED_INPUT, DYNHUFF_NEED_OUTPUT, DYNHUFF_OK, dynhuff_status};
use crate::Coder;

/// Encodes and updates for each of `count` letters, without callbacks. The codewords go to the
/// `capacity` bytes of `packed`, high bit first, from bit *bit_position on, which is advanced.
/// Earlier bits are kept, and zeros pad the last byte. *coded gets the number of letters done.
///
/// Returns DYNHUFF_OK; DYNHUFF_NEED_OUTPUT if the next codeword did not fit, and was not begun; or,
/// with no letter coded, DYNHUFF_ERROR_LETTER_OUT_OF_RANGE, DYNHUFF_ERROR_CODEWORD_PENDING,
/// DYNHUFF_ERROR_POSITION, DYNHUFF_ERROR_PACKED_ARITY or DYNHUFF_ERROR_CALLER_ESCAPE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encode_letters(
    coder: *mut dynhuff_coder,
    letters: *const u32,
    count: usize,
    packed: *mut u8,
    capacity: usize,
    bit_position: *mut u64,
    coded: *mut usize,
) -> dynhuff_status {
    let encode = |coder: &mut Coder| {
        // SAFETY: the contract.
        let (bit_position, coded) = unsafe { (Slot::new(bit_position)?, Slot::preset(coded, 0)?) };
        let mut position = bit_position.get();
        // SAFETY: the contract.
        let (letters, packed) = unsafe { arrays((letters, count), (packed, capacity)) }?;
        let done = coder.encode_letters(letters, packed, &mut position)?;
        bit_position.set(position);
        coded.set(done);
        Ok(if done == count { DYNHUFF_OK } else { DYNHUFF_NEED_OUTPUT })
    };
    // SAFETY: the contract.
    unsafe { handle::change(coder, encode) }
}

/// Decodes and updates for up to `count` letters, without callbacks. `packed` holds `bit_count`
/// bits, which are read from bit *bit_position on; that is advanced. *decoded gets the number of
/// letters, also when corrupt data follows them.
///
/// Returns DYNHUFF_OK with `count` letters; DYNHUFF_NEED_INPUT when no whole digit is left, and
/// the next call resumes any pending codeword; DYNHUFF_ERROR_CORRUPT,
/// DYNHUFF_ERROR_CODEWORD_PENDING, DYNHUFF_ERROR_POSITION, DYNHUFF_ERROR_PACKED_ARITY or
/// DYNHUFF_ERROR_CALLER_ESCAPE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decode_letters(
    coder: *mut dynhuff_coder,
    packed: *const u8,
    bit_count: u64,
    bit_position: *mut u64,
    letters: *mut u32,
    count: usize,
    decoded: *mut usize,
) -> dynhuff_status {
    let decode = |coder: &mut Coder| {
        // SAFETY: the contract.
        let (bit_position, decoded) =
            unsafe { (Slot::new(bit_position)?, Slot::preset(decoded, 0)?) };
        let mut position = bit_position.get();
        let size = usize::try_from(bit_count.div_ceil(8)).unwrap_or(usize::MAX);
        // SAFETY: the contract.
        let (packed, letters) = unsafe { arrays((packed, size), (letters, count)) }?;
        let first = coder.decode_letters(packed, bit_count, &mut position, letters);
        let done = first.unwrap_or(0);
        // Corrupt data after some letters shows only in a second call.
        let second = first.and_then(|_| {
            coder.decode_letters(packed, bit_count, &mut position, &mut letters[done..])
        });
        bit_position.set(position);
        decoded.set(done);
        second?;
        Ok(if done == count { DYNHUFF_OK } else { DYNHUFF_NEED_INPUT })
    };
    // SAFETY: the contract.
    unsafe { handle::change(coder, decode) }
}

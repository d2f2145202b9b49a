//! A coder on whole arrays of letters.

use crate::coder::dynhuff_coder;
use crate::handle;
use crate::pointers::{ArgumentPointer, input_and_output};
use crate::status::{DYNHUFF_NEED_INPUT, DYNHUFF_NEED_OUTPUT, DYNHUFF_OK, dynhuff_status};
use dynhuff::Coder;

/// Encodes `count` letters, and updates the tree after each. It needs no callbacks, and is much
/// faster than they are. The codewords go to the `capacity` bytes of `packed`, high bit first, from
/// bit *bit_position on, which is advanced. Earlier bits are kept, and zeros pad the last byte.
/// *coded gets the number of letters done.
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
        let (bit_position, coded) =
            unsafe { (ArgumentPointer::new(bit_position)?, ArgumentPointer::preset(coded, 0)?) };
        let mut position = bit_position.get();
        // SAFETY: the contract.
        let (letters, packed) = unsafe { input_and_output((letters, count), (packed, capacity)) }?;
        let done = coder.encode_letters(letters, packed, &mut position)?;
        bit_position.set(position);
        coded.set(done);
        Ok(if done == count { DYNHUFF_OK } else { DYNHUFF_NEED_OUTPUT })
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(coder, encode) }
}

/// Decodes up to `count` letters, and updates the tree after each. It needs no callbacks. `packed`
/// holds `bit_count` bits, which are read from bit *bit_position on; that is advanced. *decoded
/// gets the number of letters, also when corrupt data follows them.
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
            unsafe { (ArgumentPointer::new(bit_position)?, ArgumentPointer::preset(decoded, 0)?) };
        let mut position = bit_position.get();
        let size = usize::try_from(bit_count.div_ceil(8)).unwrap_or(usize::MAX);
        // SAFETY: the contract.
        let (packed, letters) = unsafe { input_and_output((packed, size), (letters, count)) }?;
        let mut done = 0;
        let mut result = coder.decode_letters(packed, bit_count, &mut position, letters);
        if let Ok(count) = result {
            done = count;
            // Rust reports corrupt data that follows some letters only on the next call.
            result = coder.decode_letters(packed, bit_count, &mut position, &mut letters[done..]);
        }
        bit_position.set(position);
        decoded.set(done);
        result?;
        Ok(if done == count { DYNHUFF_OK } else { DYNHUFF_NEED_INPUT })
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(coder, decode) }
}

//! The calls that `dynhuff_inline.h` and `dynhuff_legacy.h` are built on.

use crate::coder::{dynhuff_coder, dynhuff_update};
use crate::handle;
use crate::status::{DYNHUFF_OK, dynhuff_status};
use dynhuff::Coder;
use dynhuff::internal::{Entry, Path};

fn as_number(path: Path) -> i64 {
    (path.bits << 6 | u64::from(path.length)).cast_signed()
}

/// This and the next four functions are what dynhuff_inline.h is built on. A program seldom needs
/// them itself.
///
/// Returns the letter's codeword as 64 times its bits, plus their number, which is 1 to 56. The last
/// bit is the lowest. It may return 0 instead, for any letter, and you then call
/// dynhuff_encode_and_transmit. It always returns 0 for a new letter, for an arity above 2, while a
/// codeword is pending, and in place of any error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_inline_codeword(coder: *const dynhuff_coder, letter: u32) -> i64 {
    // SAFETY: the contract.
    let Ok(coder) = (unsafe { handle::borrow(coder) }) else { return 0 };
    coder.fast_path(letter).map_or(0, as_number)
}

/// dynhuff_update for `previous`, and then dynhuff_inline_codeword for `letter`, in less time. If
/// the update fails, it returns that error, which is negative. Otherwise the update is done, also if it
/// returns 0. It adds no digits to the totals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_inline_next_codeword(
    coder: *mut dynhuff_coder,
    previous: u32,
    letter: u32,
) -> i64 {
    #[inline(never)]
    unsafe extern "C" fn in_turn(coder: *mut dynhuff_coder, previous: u32, letter: u32) -> i64 {
        // SAFETY: the contract.
        unsafe {
            match dynhuff_update(coder, previous) {
                DYNHUFF_OK => dynhuff_inline_codeword(coder, letter),
                error => error.into(),
            }
        }
    }
    // An update by a row changes no path. The caller waits for the path, so that is fetched first.
    let shortcut = |coder: &mut Coder| {
        let path = coder.cached_path(letter)?;
        coder.try_update_by_row(previous).then_some(as_number(path))
    };
    // SAFETY: the contract.
    unsafe {
        handle::try_shortcut(coder, shortcut).unwrap_or_else(|| in_turn(coder, previous, letter))
    }
}

/// Returns a table to decode with, which is never NULL. It is empty if its entry at index 0 is not 1.
/// A codeword starts at that index, and each entry e says what follows.
///
/// - If e is odd, read a bit. The next index is e after a 1, and e + 1 after a 0.
/// - If e is 4 * letter + 2, the codeword is that letter's.
/// - Otherwise call dynhuff_inline_resume.
///
/// The table lasts as long as the coder, and is right between any two codewords. It may hold any
/// part of the code, or none, and a new call may give one that holds more. A new call gives an empty
/// one while a codeword is pending, and in place of any error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_inline_table(coder: *const dynhuff_coder) -> *const u32 {
    // SAFETY: the contract.
    let table = unsafe { handle::borrow(coder) }.map_or(Entry::EMPTY_TABLE, Coder::decoding_table);
    table.as_ptr().cast()
}

/// Tells the coder that you have followed a codeword through its table as far as `index`, in `length`
/// bits. Your next call on the coder must be dynhuff_receive_and_decode, which goes on from there.
/// `length` is only added to the totals. With an index of 0, this does nothing.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_CODEWORD_PENDING, or DYNHUFF_ERROR_POSITION if the index is not
/// in the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_inline_resume(
    coder: *mut dynhuff_coder,
    index: u32,
    length: u8,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(coder, |coder| coder.resume_at(index as usize, length.into())) }
}

/// dynhuff_update, after a codeword of `length` bits that you have sent or received yourself. They
/// are added to the totals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_inline_update(
    coder: *mut dynhuff_coder,
    letter: u32,
    length: u8,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(coder, |coder| coder.update_after_path(letter, length.into())) }
}

//! Saving a coder, and restoring it.

use dynhuff::Coder;

use crate::coder::dynhuff_coder;
use crate::handle;
use crate::pointers::{ArgumentPointer, array, array_mut};
use crate::status::{DYNHUFF_OK, dynhuff_status, guard};

/// Writes the coder's whole state to `buffer`, and its size to *size: the options and the table,
/// the tree, the totals, and any pending codeword. It takes a few bytes for each letter seen, and
/// is the same on every platform. To learn the size, pass NULL and a `capacity` of 0.
///
/// Returns DYNHUFF_OK; or DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the size needed in *size and
/// nothing in `buffer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_save(
    coder: *const dynhuff_coder,
    buffer: *mut u8,
    capacity: usize,
    size: *mut usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let size = unsafe { ArgumentPointer::preset(size, 0) }?;
        // SAFETY: the contract.
        let (coder, buffer) = unsafe { (handle::borrow(coder)?, array_mut(buffer, capacity)?) };
        let saved = coder.save_into(buffer);
        size.set(saved.unwrap_or_else(|_| coder.saved_size()));
        saved?;
        Ok(DYNHUFF_OK)
    })
}

/// Stores in *coder a new coder that goes on exactly as the saved one would; free it with
/// dynhuff_free. It reserves as much memory as dynhuff_initialize does for that alphabet, so check
/// an untrusted state with dynhuff_saved_alphabet_size first.
///
/// Returns DYNHUFF_OK; DYNHUFF_ERROR_UNKNOWN_FORMAT or DYNHUFF_ERROR_UNSUPPORTED_VERSION;
/// DYNHUFF_ERROR_TRUNCATED or DYNHUFF_ERROR_TRAILING_DATA if `size` is not the state's;
/// DYNHUFF_ERROR_CHECKSUM if it is damaged; DYNHUFF_ERROR_CORRUPT if it is impossible; or
/// DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_restore(
    data: *const u8,
    size: usize,
    coder: *mut *mut dynhuff_coder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(coder, || Ok(Coder::restore(array(data, size)?)?)) }
}

/// Stores in *alphabet_size that of a saved coder, without restoring it. It allocates nothing.
///
/// Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_saved_alphabet_size(
    data: *const u8,
    size: usize,
    alphabet_size: *mut u32,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (state, answer) = unsafe { (array(data, size)?, ArgumentPointer::new(alphabet_size)?) };
        answer.set(Coder::saved_alphabet_size(state)?);
        Ok(DYNHUFF_OK)
    })
}

//! Whole buffers in one call.

use std::ffi::c_void;

use super::options::{dynhuff_options, or_defaults};
use super::pointers::{Slot, arrays};
use super::status::{DYNHUFF_OK, dynhuff_status, guard};
use super::threads::spawn;
use crate::oneshot::{Fixed, decode_all, encode_all};
use crate::{Options, Result, compress_bound};

/// Stores in *bound a capacity that dynhuff_compress never exceeds for `input_size` bytes: about
/// 9/8 of them with the default options.
///
/// Returns DYNHUFF_OK, the error that names a bad option, or DYNHUFF_ERROR_OUT_OF_MEMORY if the
/// bound does not fit a size_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_compress_bound(
    options: *const dynhuff_options,
    input_size: usize,
    bound: *mut usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (options, bound) = unsafe { (or_defaults(options)?, Slot::new(bound)?) };
        bound.set(compress_bound(input_size, options)?);
        Ok(DYNHUFF_OK)
    })
}

/// Compresses `input` to `output`, in any format. *output_size gets the number of bytes written.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL, DYNHUFF_ERROR_TOO_LONG,
/// DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_compress(
    options: *const dynhuff_options,
    input: *const c_void,
    input_size: usize,
    output: *mut c_void,
    capacity: usize,
    output_size: *mut usize,
) -> dynhuff_status {
    let encode = |input: &[u8], output: &mut Fixed<'_>, options: &Options| {
        encode_all(input, output, options, spawn)
    };
    // SAFETY: the contract.
    unsafe { convert(options, (input, input_size), (output, capacity), output_size, encode) }
}

/// Decompresses all of `input`, one frame after another, to `output`. *output_size gets the number
/// of bytes written, also on an error. A frame does not state its length, but no input decodes to
/// more than 8 times its size. From the raw format, exactly `capacity` bytes are decoded.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL, or an error of dynhuff_decoder_new,
/// dynhuff_decoder_decode or dynhuff_decoder_finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decompress(
    options: *const dynhuff_options,
    input: *const c_void,
    input_size: usize,
    output: *mut c_void,
    capacity: usize,
    output_size: *mut usize,
) -> dynhuff_status {
    let decode = |input: &[u8], output: &mut Fixed<'_>, options: &Options| {
        decode_all(input, output, Some(capacity as u64), options, spawn)
    };
    // SAFETY: the contract.
    unsafe { convert(options, (input, input_size), (output, capacity), output_size, decode) }
}

/// # Safety
/// The contract.
unsafe fn convert(
    options: *const dynhuff_options,
    (input, input_size): (*const c_void, usize),
    (output, capacity): (*mut c_void, usize),
    output_size: *mut usize,
    code: impl FnOnce(&[u8], &mut Fixed<'_>, &Options) -> Result<()>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (output_size, options) =
            unsafe { (Slot::preset(output_size, 0)?, or_defaults(options)?) };
        // SAFETY: the caller's promise.
        let (input, output) =
            unsafe { arrays((input.cast(), input_size), (output.cast(), capacity)) }?;
        let mut output = Fixed::new(output);
        let outcome = code(input, &mut output, options);
        output_size.set(output.filled);
        Ok(outcome.map(|()| DYNHUFF_OK)?)
    })
}

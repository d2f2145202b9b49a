//! Whole buffers in one call.

#![cfg(not(target_family = "wasm"))]

use core::ffi::c_void;

use crate::options::{dynhuff_options, or_defaults};
use crate::pointers::{ArgumentPointer, input_and_output};
use crate::status::{DYNHUFF_OK, dynhuff_status, guard};
use dynhuff::internal::{compress_what_fits, decompress_what_fits};
use dynhuff::{Options, Result, compress_bound};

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
        let (options, bound) = unsafe { (or_defaults(options)?, ArgumentPointer::new(bound)?) };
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
    // SAFETY: the contract.
    unsafe {
        convert(options, (input, input_size), (output, capacity), output_size, compress_what_fits)
    }
}

/// Decompresses all of `input`, which may be several concatenated frames, to `output`. *output_size
/// gets the number of bytes written, also on an error. A frame does not state its length, but no
/// input decodes to more than 8 times its size, or DYNHUFF_MAX_EXPANSION times if it was made with
/// repeats. From the raw format, exactly `capacity` bytes are decoded.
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
    // SAFETY: the contract.
    unsafe {
        convert(options, (input, input_size), (output, capacity), output_size, decompress_what_fits)
    }
}

/// # Safety
/// The contract.
unsafe fn convert(
    options: *const dynhuff_options,
    (input, input_size): (*const c_void, usize),
    (output, capacity): (*mut c_void, usize),
    output_size: *mut usize,
    code: impl FnOnce(&[u8], &mut [u8], &Options) -> (usize, Result<()>),
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (output_size, options) =
            unsafe { (ArgumentPointer::preset(output_size, 0)?, or_defaults(options)?) };
        // SAFETY: the caller's promise.
        let (input, output) =
            unsafe { input_and_output((input.cast(), input_size), (output.cast(), capacity)) }?;
        let (written, result) = code(input, output, options);
        output_size.set(written);
        result?;
        Ok(DYNHUFF_OK)
    })
}

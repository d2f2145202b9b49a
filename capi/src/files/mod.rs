//! The calls that take a `FILE *`.

#![cfg(all(any(unix, windows), not(no_std)))]

/// cbindgen:ignore
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod c_runtime;
/// cbindgen:ignore
mod stream;

use core::ffi::c_int;
use core::ptr::NonNull;

use dynhuff::internal::{Input, StreamError, compress_file, decompress_stream, lock_and_repair};
use dynhuff::{Decoder, Encoder};
use libc::FILE;
use stream::{CStream, set_errno_from};

use crate::decoder::dynhuff_decoder;
use crate::encoder::dynhuff_encoder;
use crate::handle;
use crate::options::{dynhuff_options, or_defaults};
use crate::pointers::{ArgumentPointer, required};
use crate::status::{
    CallResult, DYNHUFF_ERROR_OVERLAP, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_OK,
    ErrorStatus, dynhuff_status, guard,
};

/// Compresses `input`, from its position to its end, to `output`, then finishes the encoder and
/// flushes `output`. Neither is closed, so check your fclose of `output` too. If the format needs
/// the length and none was declared, `input` must be seekable; for the v format, `output` must be.
/// A byte that was pushed back with ungetc is part of the input, though an input with one at position
/// 0 cannot be measured. The encoder must be at the start of a stream, and needs a reset before
/// another, also after an error.
///
/// An interrupted read is repeated. An interrupted write is an error, because stdio drops its
/// buffer, and so is EAGAIN: for a non-blocking descriptor, use the streaming calls.
///
/// On Windows, a FILE belongs to the C runtime that opened it, and another runtime would crash on
/// it. So call the FILE functions only if your program uses the same runtime as the library.
/// That always holds for the static library. The MinGW-w64 build of dynhuff.dll uses msvcrt.dll,
/// while Visual C++ and UCRT64 programs do not: they must use the streaming calls, which are safe
/// with any runtime. Both streams are switched to binary mode, and stay so.
///
/// With threads, other threads use the two streams during the call. So do not hold their locks,
/// nor let a stream's own functions call this handle.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_NOT_SEEKABLE,
/// DYNHUFF_ERROR_TOO_LONG, DYNHUFF_ERROR_OVERLAP if the two are the same file, or an error of
/// dynhuff_encoder_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_compress_file(
    encoder: *mut dynhuff_encoder,
    input: *mut FILE,
    output: *mut FILE,
) -> dynhuff_status {
    let compress = |encoder: &mut Encoder| {
        // SAFETY: the contract.
        let (mut input, mut output) = unsafe { streams(input, output) }?;
        compress_file(encoder, &mut Input::new(&mut input), &mut output)?;
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(encoder, compress) }
}

/// Decompresses `input`, from its position to its end, to `output`, and flushes that. Neither is
/// closed. If `input` is seekable, the decoder is given its size. Zero bytes after the compressed
/// data are ignored, because tar leaves them on a pipe or a tape. What dynhuff_compress_file says
/// of its handle, of errors and of threads holds here too. Since fread waits for a whole buffer,
/// use the streaming calls for a live stream.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_OVERLAP if the two
/// are the same file, or an error of dynhuff_decoder_finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decompress_file(
    decoder: *mut dynhuff_decoder,
    input: *mut FILE,
    output: *mut FILE,
) -> dynhuff_status {
    let decompress = |decoder: &mut Decoder| {
        // SAFETY: the contract.
        let (mut input, mut output) = unsafe { streams(input, output) }?;
        decoder.skip_zero_tail();
        decompress_stream(decoder, &mut Input::new(&mut input), &mut output)?;
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(decoder, decompress) }
}

/// Makes a file ready for more frames. Open it with fopen(path, "a+b"). It stays locked until it is closed.
/// If the last writer was killed, this finishes its frame, for which the options must have the frame's
/// dictionary or weights. Nothing that could be decoded is lost. What dynhuff_compress_file says of Windows
/// holds here too.
///
/// *dropped gets the size of a torn chunk or header at the end, and of any zeros there, which have been
/// removed. *is_damaged gets 1 if other damage was noticed, and otherwise 0. You can still append, but what
/// follows the damage can be read only with recovery.
///
/// Returns DYNHUFF_OK; DYNHUFF_ERROR_LOCKED if there is another writer; DYNHUFF_ERROR_UNKNOWN_FORMAT if the
/// file is not one of frames; DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_OUT_OF_MEMORY, or the
/// error that names a bad option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_prepare_to_append(
    options: *const dynhuff_options,
    file: *mut FILE,
    dropped: *mut u64,
    is_damaged: *mut c_int,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (options, dropped, is_damaged, mut stream) = unsafe {
            let (dropped, is_damaged) =
                (ArgumentPointer::preset(dropped, 0)?, ArgumentPointer::preset(is_damaged, 0)?);
            (
                or_defaults(options)?,
                dropped,
                is_damaged,
                CStream::new(required(NonNull::new(file))?),
            )
        };
        let repair = stream.with_file(|file| lock_and_repair(file, options))?;
        dropped.set(repair.dropped);
        is_damaged.set(repair.damage.is_some().into());
        Ok(DYNHUFF_OK)
    })
}

/// # Safety
/// Each pointer is null, or a stream that stays open for as long as the results live.
unsafe fn streams(input: *mut FILE, output: *mut FILE) -> CallResult<(CStream, CStream)> {
    let input = required(NonNull::new(input))?;
    let output = required(NonNull::new(output))?;
    // SAFETY: the caller's promise.
    let (input, mut output) = unsafe { (CStream::new(input), CStream::new(output)) };
    if input.is_same_file(&output) {
        return Err(ErrorStatus(DYNHUFF_ERROR_OVERLAP));
    }
    CStream::make_binary(&input, &mut output).map_err(StreamError::Write)?;
    Ok((input, output))
}

impl From<StreamError> for ErrorStatus {
    fn from(error: StreamError) -> Self {
        let (status, cause) = match error {
            StreamError::Read(cause) => (DYNHUFF_ERROR_READ, cause),
            StreamError::Write(cause) => (DYNHUFF_ERROR_WRITE, cause),
            StreamError::Coding(error) => return error.into(),
        };
        set_errno_from(&cause);
        Self(status)
    }
}

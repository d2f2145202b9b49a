//! `dynhuff_encoder`.

use crate::buffers::{drain, dynhuff_input, dynhuff_output, stream};
use crate::handle::{self, Opaque};
use crate::options::{dynhuff_options, or_defaults};
use crate::status::{DYNHUFF_OK, dynhuff_status};
use dynhuff::{Encoder, Error};

/// Compresses a stream of bytes, through buffers of any size. The output does not depend on the
/// sizes of those buffers. After DYNHUFF_ERROR_OUT_OF_MEMORY, reset or free it. Other errors of the
/// streaming calls change nothing.
pub struct dynhuff_encoder;

impl Opaque for dynhuff_encoder {
    type Value = Encoder;
}

/// Stores a new encoder in *encoder; free it with dynhuff_encoder_free.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_new(
    options: *const dynhuff_options,
    encoder: *mut *mut dynhuff_encoder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(encoder, || Ok(Encoder::new(or_defaults(options)?)?)) }
}

/// Frees an encoder, finished or not. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_free(encoder: *mut dynhuff_encoder) {
    // SAFETY: the contract.
    unsafe { handle::free(encoder) }
}

/// Declares the input's length, before any of it is encoded. The fgk and vtr formats need this;
/// any format then refuses more or less input.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_TOO_LONG or DYNHUFF_ERROR_OUT_OF_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_set_length(
    encoder: *mut dynhuff_encoder,
    length: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(encoder, |encoder| encoder.set_length(length)) }
}

/// Encodes `input`. The encoder may hold some of the output back until you flush or finish.
///
/// Returns DYNHUFF_OK once all input is taken; DYNHUFF_NEED_OUTPUT; DYNHUFF_ERROR_LENGTH_REQUIRED,
/// DYNHUFF_ERROR_LENGTH_MISMATCH, DYNHUFF_ERROR_OUT_OF_MEMORY, or DYNHUFF_ERROR_OUT_OF_ORDER after
/// the finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_encode(
    encoder: *mut dynhuff_encoder,
    input: *mut dynhuff_input,
    output: *mut dynhuff_output,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        handle::with_exclusive(encoder, |encoder| {
            stream(input, output, DYNHUFF_OK, |bytes, room| encoder.encode(bytes, room))
        })
    }
}

/// Writes everything that the receiver needs to decode the input so far. The stream goes on
/// afterwards, and keeps what it has learned.
///
/// Returns DYNHUFF_OK once that is written; DYNHUFF_NEED_OUTPUT, to be called again;
/// DYNHUFF_ERROR_NEEDS_FRAME in formats other than dh; or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_flush(
    encoder: *mut dynhuff_encoder,
    output: *mut dynhuff_output,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(encoder, |encoder| drain(output, |room| encoder.flush(room))) }
}

/// Ends the stream. For the v format, see dynhuff_encoder_first_byte next.
///
/// Returns DYNHUFF_OK once all is written; DYNHUFF_NEED_OUTPUT, to be called again;
/// DYNHUFF_ERROR_LENGTH_REQUIRED, DYNHUFF_ERROR_LENGTH_MISMATCH or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_finish(
    encoder: *mut dynhuff_encoder,
    output: *mut dynhuff_output,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(encoder, |encoder| drain(output, |room| encoder.finish(room))) }
}

/// For the v format, once finished: stores in *byte what the caller must write over the first byte
/// of the output. Until that is done, decoders refuse the file.
///
/// Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUT_OF_ORDER before the finish and in other formats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_first_byte(
    encoder: *const dynhuff_encoder,
    byte: *mut u8,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(encoder, byte, |encoder| encoder.first_byte().ok_or(Error::OutOfOrder)) }
}

/// Starts a new stream with the same options, and forgets any declared length. It allocates
/// nothing. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_reset(encoder: *mut dynhuff_encoder) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(encoder, Encoder::reset) }
}

/// Stores an independent encoder in the same state in *copy; free it with dynhuff_encoder_free.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encoder_clone(
    encoder: *const dynhuff_encoder,
    copy: *mut *mut dynhuff_encoder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(copy, || Ok(handle::borrow(encoder)?.try_clone()?)) }
}

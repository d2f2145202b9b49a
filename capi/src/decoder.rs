//! `dynhuff_decoder`.

use core::ffi::{c_char, c_int};
use core::fmt::{self, Write};

use crate::buffers::{drain, dynhuff_input, dynhuff_output, stream};
use crate::handle::{self, Opaque};
use crate::options::{dynhuff_options, format_number, or_defaults};
use crate::pointers::{ArgumentPointer, array_mut};
use crate::status::{DYNHUFF_END, DYNHUFF_OK, dynhuff_status, guard};
use dynhuff::{Decoder, Error, internal};

/// Decompresses a stream of bytes, through buffers of any size. Bytes are written as they are
/// decoded. A dh frame has a checksum at its end, and at the first flush after each 2 KiB, so its
/// latest bytes may not be verified yet: see dynhuff_decoder_totals. After an error in the data every decoding call
/// repeats it, until a reset.
pub struct dynhuff_decoder;

impl Opaque for dynhuff_decoder {
    type Value = Decoder;
}

/// Stores a new decoder in *decoder; free it with dynhuff_decoder_free. A dh frame carries its own
/// coding options, all but the table of weights and the dictionary.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error that names a bad option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_new(
    options: *const dynhuff_options,
    decoder: *mut *mut dynhuff_decoder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(decoder, || Ok(Decoder::new(or_defaults(options)?)?)) }
}

/// Frees a decoder. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_free(decoder: *mut dynhuff_decoder) {
    // SAFETY: the contract.
    unsafe { handle::free(decoder) }
}

/// Gives the size of the whole compressed input, before any is decoded. The decoder needs it only
/// for the rare legacy header that could be either 32-bit or 64-bit.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_set_input_size(
    decoder: *mut dynhuff_decoder,
    size: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(decoder, |decoder| decoder.set_input_size(size)) }
}

/// Gives the number of bytes to decode from the raw format, before any is decoded. Other formats
/// ignore it.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_set_length(
    decoder: *mut dynhuff_decoder,
    length: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(decoder, |decoder| decoder.set_length(length)) }
}

/// Decodes `input`. Both positions are advanced also on an error.
///
/// Returns DYNHUFF_NEED_INPUT, with all written that can be decoded so far; DYNHUFF_NEED_OUTPUT;
/// or DYNHUFF_END right after a frame or file, where another call goes on with the next frame.
/// The errors are those of the data, from DYNHUFF_ERROR_UNKNOWN_FORMAT (-70) to -99; the error that
/// names a bad option in a frame; DYNHUFF_ERROR_OUTPUT_LIMIT, DYNHUFF_ERROR_LENGTH_REQUIRED,
/// DYNHUFF_ERROR_OUT_OF_MEMORY, and DYNHUFF_ERROR_OUT_OF_ORDER after the finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_decode(
    decoder: *mut dynhuff_decoder,
    input: *mut dynhuff_input,
    output: *mut dynhuff_output,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        handle::with_exclusive(decoder, |decoder| {
            stream(input, output, DYNHUFF_END, |bytes, room| decoder.decode(bytes, room))
        })
    }
}

/// Tells the decoder that the input has ended, and writes any output that it was holding back.
///
/// Returns DYNHUFF_OK if the stream is complete; DYNHUFF_NEED_OUTPUT, to be called again;
/// DYNHUFF_ERROR_TRUNCATED, or an error of dynhuff_decoder_decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_finish(
    decoder: *mut dynhuff_decoder,
    output: *mut dynhuff_output,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(decoder, |decoder| drain(output, |room| decoder.finish(room))) }
}

/// Stores the input's DYNHUFF_FORMAT_* in *format: DYNHUFF_FORMAT_AUTO until it is known.
///
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_format(
    decoder: *const dynhuff_decoder,
    format: *mut c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(decoder, format, |decoder| Ok(format_number(decoder.format()))) }
}

/// Stores how many bytes the decoder has taken and written since it was made or reset, and how many of
/// those written a checksum has confirmed. Without recovery, they are the first ones. If the sender checks
/// every flush, a message is sound once *verified equals *written.
///
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_totals(
    decoder: *const dynhuff_decoder,
    taken: *mut u64,
    written: *mut u64,
    verified: *mut u64,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        unsafe {
            let decoder = handle::borrow(decoder)?;
            ArgumentPointer::preset(taken, decoder.total_in())?;
            ArgumentPointer::preset(written, decoder.total_out())?;
            ArgumentPointer::preset(verified, decoder.total_verified())?;
        }
        Ok(DYNHUFF_OK)
    })
}

/// Stores in *id the ID of the dictionary that the latest frame needs, also after an error.
///
/// Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUT_OF_ORDER if that frame needs none, or none has begun.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_dictionary_id(
    decoder: *const dynhuff_decoder,
    id: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        handle::query(decoder, id, |decoder| decoder.dictionary_id().ok_or(Error::OutOfOrder))
    }
}

/// With recovery, takes the oldest range of the input that was skipped. *start gets the offset of its first
/// byte, and *end the offset after its last. For an unfinished frame, the range may be empty, and *cause
/// is DYNHUFF_ERROR_UNFINISHED_FRAME, or at the end DYNHUFF_ERROR_TRUNCATED. If 4096 ranges are waiting,
/// the last one grows to cover any more.
///
/// Returns DYNHUFF_OK, or DYNHUFF_END if no range is waiting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_take_skipped(
    decoder: *mut dynhuff_decoder,
    start: *mut u64,
    end: *mut u64,
    cause: *mut dynhuff_status,
) -> dynhuff_status {
    let take = |decoder: &mut Decoder| {
        // SAFETY: the contract.
        let (start, end, cause) = unsafe {
            (ArgumentPointer::new(start)?, ArgumentPointer::new(end)?, ArgumentPointer::new(cause)?)
        };
        let Some(skipped) = decoder.take_skipped() else { return Ok(DYNHUFF_END) };
        start.set(skipped.start);
        end.set(skipped.end);
        cause.set(internal::status_of(skipped.cause));
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(decoder, take) }
}

/// Writes the message of the error that stopped the decoder to `text`, or "" if none has. Unlike
/// dynhuff_status_message it gives the number of an unsupported version, option or chunk kind, and
/// the memory or the dictionary that a frame needs, and the offset at which damage was noticed. It is cut to fit `capacity` bytes with its terminating zero.
///
/// Returns DYNHUFF_OK, or DYNHUFF_ERROR_OUTPUT_TOO_SMALL if `capacity` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_message(
    decoder: *const dynhuff_decoder,
    text: *mut c_char,
    capacity: usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (decoder, text) =
            unsafe { (handle::borrow(decoder)?, array_mut(text.cast::<u8>(), capacity)?) };
        let longest = capacity.checked_sub(1).ok_or(Error::OutputTooSmall)?;
        let mut room = Room(&mut text[..longest]);
        if let Some(error) = decoder.error() {
            // This writer never fails.
            _ = write!(room, "{}", decoder.message(error));
        }
        let length = longest - room.0.len();
        text[length] = 0;
        Ok(DYNHUFF_OK)
    })
}

/// Takes as much of a text as fits.
struct Room<'a>(&'a mut [u8]);

impl Write for Room<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let length = text.len().min(self.0.len());
        let start = self.0.split_off_mut(..length).unwrap_or_default();
        start.copy_from_slice(&text.as_bytes()[..length]);
        Ok(())
    }
}

/// Starts a new stream with the same options, and forgets any declared size or length.
///
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_reset(decoder: *mut dynhuff_decoder) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(decoder, Decoder::reset) }
}

/// Stores an independent decoder in the same state in *copy; free it with dynhuff_decoder_free.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[cfg(not(target_family = "wasm"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decoder_clone(
    decoder: *const dynhuff_decoder,
    copy: *mut *mut dynhuff_decoder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(copy, || Ok(handle::borrow(decoder)?.try_clone()?)) }
}

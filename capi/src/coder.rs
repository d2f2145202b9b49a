//! `dynhuff_coder`: the four operations of Algorithm 673.

use core::ffi::{c_int, c_uint, c_void};

use crate::handle::{self, Opaque};
use crate::options::{dynhuff_options, or_defaults};
use crate::pointers::{ArgumentPointer, required};
use crate::status::{
    CallResult, DYNHUFF_END, DYNHUFF_ERROR_RECEIVE, DYNHUFF_NEED_INPUT, DYNHUFF_NEW_LETTER,
    DYNHUFF_OK, DYNHUFF_STOPPED, ErrorStatus, dynhuff_status,
};
use dynhuff::internal::Reached;
use dynhuff::{Coder, Error, Sent};

/// The tree of one sender or one receiver, for the letters 0 to alphabet_size - 1.
pub struct dynhuff_coder;

impl Opaque for dynhuff_coder {
    type Value = Coder;
}

/// The paper's Transmit, which you supply. It sends one digit: 0 or 1, or in general a number below
/// the arity. Return 0 if the digit was sent. Return anything else if it was not, and the library
/// stops there.
pub type dynhuff_transmit_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, digit: c_uint) -> c_int>;

/// The paper's Receive, which you supply. Return the next digit, DYNHUFF_RECEIVE_NONE or
/// DYNHUFF_RECEIVE_END. Return a lower number to report an error.
pub type dynhuff_receive_fn = Option<unsafe extern "C" fn(user: *mut c_void) -> c_int>;

/// Your Receive callback returns this if it has no digit yet.
pub const DYNHUFF_RECEIVE_NONE: c_int = -1;
/// Your Receive callback returns this if there will be no more digits.
pub const DYNHUFF_RECEIVE_END: c_int = -2;

/// The largest alphabet.
pub const DYNHUFF_MAX_ALPHABET_SIZE: u32 = 16_777_216;
const _: () = assert!(DYNHUFF_MAX_ALPHABET_SIZE == dynhuff::MAX_ALPHABET_SIZE);

/// The paper's Initialize. Stores a new coder in *coder; free it with dynhuff_free. This reserves
/// all the memory that coding needs. Once it has coded enough, the coder allocates more to be
/// faster, and goes on without it if that fails. docs/limits.md has the sizes. It ignores the
/// options for formats, threads, memory and the output limit.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_ALPHABET_SIZE, DYNHUFF_ERROR_OUT_OF_MEMORY, or the error
/// that names a bad option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_initialize(
    alphabet_size: u32,
    options: *const dynhuff_options,
    coder: *mut *mut dynhuff_coder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(coder, || Ok(Coder::new(alphabet_size, or_defaults(options)?)?)) }
}

/// The paper's EncodeAndTransmit: calls transmit(user, digit) for each digit of the letter's
/// codeword. The tree does not change.
///
/// Returns DYNHUFF_OK; DYNHUFF_NEW_LETTER under the caller escape; DYNHUFF_STOPPED, after which
/// the codeword is pending until a call with the same letter completes it;
/// DYNHUFF_ERROR_LETTER_OUT_OF_RANGE or DYNHUFF_ERROR_CODEWORD_PENDING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_encode_and_transmit(
    coder: *mut dynhuff_coder,
    letter: u32,
    transmit: dynhuff_transmit_fn,
    user: *mut c_void,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        handle::with_exclusive(coder, |coder| {
            Ok(status_of(coder.encode_and_transmit(letter, sender(transmit, user)?)?))
        })
    }
}

/// The paper's ReceiveAndDecode: calls receive(user) for each digit of one codeword. The tree does
/// not change. A codeword is pending from its first digit to its last, and the next call resumes
/// it, also after an error from Receive.
///
/// Returns DYNHUFF_OK, with the letter in *letter; DYNHUFF_NEW_LETTER under the caller escape;
/// DYNHUFF_NEED_INPUT if Receive has no digit yet; DYNHUFF_END if it ends between codewords, and
/// DYNHUFF_ERROR_TRUNCATED if inside one; DYNHUFF_ERROR_RECEIVE;
/// DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE; DYNHUFF_ERROR_CORRUPT for digits that are no codeword; or
/// DYNHUFF_ERROR_CODEWORD_PENDING while one is being sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_receive_and_decode(
    coder: *mut dynhuff_coder,
    receive: dynhuff_receive_fn,
    user: *mut c_void,
    letter: *mut u32,
) -> dynhuff_status {
    let decode = |coder: &mut Coder| {
        // SAFETY: the contract.
        let (receive, letter) = (required(receive)?, unsafe { ArgumentPointer::new(letter) }?);
        // SAFETY: the contract makes `receive` callable with `user`.
        match coder.receive(move || unsafe { receive(user) }.cast_unsigned())? {
            Reached::Letter(decoded) => {
                letter.set(decoded);
                Ok(DYNHUFF_OK)
            }
            Reached::ZeroNode => Ok(DYNHUFF_NEW_LETTER),
            Reached::NotADigit(answer) => match answer.cast_signed() {
                DYNHUFF_RECEIVE_NONE => Ok(DYNHUFF_NEED_INPUT),
                DYNHUFF_RECEIVE_END if coder.is_pending() => Err(Error::Truncated.into()),
                DYNHUFF_RECEIVE_END => Ok(DYNHUFF_END),
                0.. => Err(Error::DigitOutOfRange.into()),
                _ => Err(ErrorStatus(DYNHUFF_ERROR_RECEIVE)),
            },
        }
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(coder, decode) }
}

/// The paper's Update: adds one to the letter's weight, and adjusts the tree. Sender and receiver
/// each call it after every codeword.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_LETTER_OUT_OF_RANGE or DYNHUFF_ERROR_CODEWORD_PENDING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_update(coder: *mut dynhuff_coder, letter: u32) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::try_modify(coder, |coder| coder.update(letter)) }
}

/// Frees a coder. From one of its own callbacks, that happens when the outer call returns. NULL is
/// ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_free(coder: *mut dynhuff_coder) {
    // SAFETY: the contract.
    unsafe { handle::free(coder) }
}

/// Sends the 0-node's path without naming a letter, for a caller that sends new letters in its own
/// way.
///
/// Returns DYNHUFF_NEW_LETTER when it is sent; DYNHUFF_STOPPED, after which the same call resumes;
/// DYNHUFF_ERROR_NO_ZERO_NODE or DYNHUFF_ERROR_CODEWORD_PENDING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_transmit_zero_node(
    coder: *mut dynhuff_coder,
    transmit: dynhuff_transmit_fn,
    user: *mut c_void,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        handle::with_exclusive(coder, |coder| {
            Ok(status_of(coder.transmit_zero_node(sender(transmit, user)?)?))
        })
    }
}

/// Takes a coder back to its state after dynhuff_initialize, abandoning any pending codeword. It
/// allocates nothing. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_reset(coder: *mut dynhuff_coder) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(coder, Coder::reset) }
}

/// Stores an independent coder in the same state in *copy; free it with dynhuff_free.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_clone(
    coder: *const dynhuff_coder,
    copy: *mut *mut dynhuff_coder,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(copy, || Ok(handle::borrow(coder)?.try_clone()?)) }
}

/// # Safety
/// `transmit` is null, or callable with `user` as long as the closure lives.
#[inline(always)]
unsafe fn sender(
    transmit: dynhuff_transmit_fn,
    user: *mut c_void,
) -> CallResult<impl FnMut(u8) -> bool> {
    let transmit = required(transmit)?;
    // SAFETY: the caller's promise.
    Ok(move |digit: u8| unsafe { transmit(user, digit.into()) } == 0)
}

fn status_of(sent: Sent) -> dynhuff_status {
    match sent {
        Sent::Letter => DYNHUFF_OK,
        Sent::NewLetter => DYNHUFF_NEW_LETTER,
        Sent::Stopped => DYNHUFF_STOPPED,
    }
}

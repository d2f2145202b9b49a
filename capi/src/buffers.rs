//! The buffers of the streaming calls.

use core::ffi::c_void;

use crate::pointers::{ArgumentPointer, input_and_output};
use crate::status::require;
use crate::status::{
    CallResult, DYNHUFF_NEED_INPUT, DYNHUFF_NEED_OUTPUT, DYNHUFF_OK, dynhuff_status,
};
use dynhuff::{Error, Result, Status};

/// Bytes for a streaming call to read. The caller owns them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dynhuff_input {
    pub data: *const c_void,
    pub size: usize,
    /// The next byte to read, at most `size`. The call advances it.
    pub position: usize,
}

/// Room for a streaming call to write in. The caller owns it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dynhuff_output {
    pub data: *mut c_void,
    pub size: usize,
    /// The next byte to write, at most `size`. The call advances it.
    pub position: usize,
}

/// Runs a streaming call on what is left of two buffers, and advances them, also on an error.
/// [`Status::Done`] becomes `done`.
///
/// # Safety
/// The contract, for the two structs and for the buffers that they describe.
#[inline]
pub(crate) unsafe fn stream(
    input: *mut dynhuff_input,
    output: *mut dynhuff_output,
    done: dynhuff_status,
    call: impl FnOnce(&mut &[u8], &mut &mut [u8]) -> Result<Status>,
) -> CallResult {
    // SAFETY: the caller's promise.
    let (input_pointer, output_pointer) =
        unsafe { (ArgumentPointer::new(input)?, ArgumentPointer::new(output)?) };
    let (input, output) = (input_pointer.get(), output_pointer.get());
    require(input.position <= input.size && output.position <= output.size, Error::Position)?;
    // SAFETY: the caller's promise.
    let (bytes, room) = unsafe {
        input_and_output((input.data.cast(), input.size), (output.data.cast(), output.size))
    }?;

    let (mut bytes, mut room) = (&bytes[input.position..], &mut room[output.position..]);
    let status = call(&mut bytes, &mut room);
    let (unread, unused) = (bytes.len(), room.len());
    input_pointer.set(dynhuff_input { position: input.size - unread, ..input });
    output_pointer.set(dynhuff_output { position: output.size - unused, ..output });
    Ok(match status? {
        Status::Done => done,
        Status::NeedInput => DYNHUFF_NEED_INPUT,
        Status::NeedOutput => DYNHUFF_NEED_OUTPUT,
    })
}

/// [`stream`], for a call without input.
///
/// # Safety
/// As for [`stream`].
pub(crate) unsafe fn drain(
    output: *mut dynhuff_output,
    call: impl FnOnce(&mut &mut [u8]) -> Result<Status>,
) -> CallResult {
    let mut nothing = dynhuff_input { data: core::ptr::null(), size: 0, position: 0 };
    // SAFETY: `nothing` describes no bytes, and the caller promises the rest.
    unsafe { stream(&raw mut nothing, output, DYNHUFF_OK, |_, room| call(room)) }
}

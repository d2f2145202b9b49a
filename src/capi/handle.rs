//! Opaque handles: allocated without aborting, and safe against a callback that re-enters or
//! frees its own.

use std::alloc::{Layout, alloc};
use std::cell::{Cell, UnsafeCell};
use std::ptr::{self, NonNull};

use super::pointers::{Slot, required};
use super::status::{DYNHUFF_ERROR_BUSY, DYNHUFF_OK, Outcome, Refusal, dynhuff_status, guard};
use crate::Error;

/// A C type that is only ever pointed to. The pointer leads to a [`Handle`] of its value.
pub(super) trait Opaque {
    type Value;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Busy,
    /// Busy, and to be freed when that call returns.
    Doomed,
}

struct Handle<T> {
    state: Cell<State>,
    value: UnsafeCell<T>,
}

/// Stores a new handle in `*destination`, or null if that fails.
///
/// # Safety
/// `destination` is null or valid for writes.
#[inline(always)]
pub(super) unsafe fn create<H: Opaque>(
    destination: *mut *mut H,
    make: impl FnOnce() -> Outcome<H::Value>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let destination = unsafe { Slot::preset(destination, ptr::null_mut()) }?;
        let handle = Handle { state: Cell::new(State::Idle), value: UnsafeCell::new(make()?) };
        // SAFETY: the layout is not empty, since a handle has a state.
        let memory =
            NonNull::new(unsafe { alloc(Layout::for_value(&handle)) }).ok_or(Error::OutOfMemory)?;
        // SAFETY: the memory is fresh, and has the handle's layout.
        unsafe { memory.cast().write(handle) };
        destination.set(memory.as_ptr().cast());
        Ok(DYNHUFF_OK)
    })
}

/// # Safety
/// `pointer` is null or a live handle.
#[inline(always)]
unsafe fn idle<'a, H: Opaque>(pointer: *const H) -> Outcome<&'a Handle<H::Value>> {
    // SAFETY: a live handle is what `create` wrote, and all that changes in it is in cells.
    let handle = required(unsafe { pointer.cast::<Handle<H::Value>>().as_ref() })?;
    if handle.state.get() == State::Idle { Ok(handle) } else { Err(Refusal(DYNHUFF_ERROR_BUSY)) }
}

/// A handle's value, to look at. This writes nothing, so threads may do it at once.
///
/// # Safety
/// `pointer` is null or a live handle, which is not changed or freed during `'a`.
pub(super) unsafe fn borrow<'a, H: Opaque>(pointer: *const H) -> Outcome<&'a H::Value> {
    // SAFETY: no `change` is under way, since the handle is idle; the caller promises the rest.
    unsafe { Ok(&*idle(pointer)?.value.get()) }
}

/// Runs `call` on a handle's value, with the handle closed to all other calls.
///
/// # Safety
/// `pointer` is null or a live handle, which no other thread is using.
#[inline(always)]
pub(super) unsafe fn change<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value) -> Outcome,
) -> dynhuff_status {
    // SAFETY: the caller's promise.
    let handle = match unsafe { idle(pointer) } {
        Ok(handle) => handle,
        Err(Refusal(status)) => return status,
    };
    handle.state.set(State::Busy);
    // SAFETY: while the handle is busy, no other reference to its value is made.
    let status = guard(|| call(unsafe { &mut *handle.value.get() }));
    if handle.state.replace(State::Idle) == State::Doomed {
        // SAFETY: the caller has freed it, and `handle` is not used again.
        unsafe { free(pointer) };
    }
    status
}

/// [`change`], for a call that has only success or an error to report, and that calls nothing of
/// the caller's. Nothing can re-enter it, so the handle need not be closed.
///
/// # Safety
/// As for [`change`].
#[inline(always)]
pub(super) unsafe fn apply<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value) -> crate::Result<()>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the handle is idle and no other thread uses it, so this is the only reference.
        call(unsafe { &mut *idle(pointer)?.value.get() })?;
        Ok(DYNHUFF_OK)
    })
}

/// [`apply`], for a call that cannot fail.
///
/// # Safety
/// As for [`change`].
pub(super) unsafe fn modify<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value),
) -> dynhuff_status {
    let infallible = |value: &mut H::Value| {
        call(value);
        Ok(())
    };
    // SAFETY: the caller's promise is the same.
    unsafe { apply(pointer, infallible) }
}

/// Stores in `*answer` what `ask` finds in a handle's value.
///
/// # Safety
/// As for [`borrow`], and `answer` is null or valid for writes.
pub(super) unsafe fn query<H: Opaque, T: Copy>(
    pointer: *const H,
    answer: *mut T,
    ask: impl FnOnce(&H::Value) -> crate::Result<T>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (value, answer) = unsafe { (borrow(pointer)?, Slot::new(answer)?) };
        answer.set(ask(value)?);
        Ok(DYNHUFF_OK)
    })
}

/// # Safety
/// `pointer` is null or a live handle, which the caller does not use again.
pub(super) unsafe fn free<H: Opaque>(pointer: *mut H) {
    let pointer = pointer.cast::<Handle<H::Value>>();
    // SAFETY: as in `idle`.
    match unsafe { pointer.as_ref() } {
        Some(handle) if handle.state.get() == State::Idle => {
            // SAFETY: `create` allocated it as a box would be, and no call is using it.
            drop(unsafe { Box::from_raw(pointer) });
        }
        Some(handle) => handle.state.set(State::Doomed),
        None => {}
    }
}

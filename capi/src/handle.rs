//! Opaque handles: allocated without aborting, and safe against a callback that re-enters or
//! frees its own.

use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::cell::{Cell, UnsafeCell};
use core::hint::cold_path;
use core::ptr::{self, NonNull};

use crate::pointers::{ArgumentPointer, required};
use crate::status::{
    CallResult, DYNHUFF_ERROR_BUSY, DYNHUFF_OK, ErrorStatus, dynhuff_status, guard,
};
use dynhuff::Error;

/// A C type that is only ever pointed to. The pointer leads to a [`Handle`] of its value.
pub(crate) trait Opaque {
    type Value;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Busy,
    /// A callback has freed the handle. That takes effect when the outer call returns.
    BusyAndFreed,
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
pub(crate) unsafe fn create<H: Opaque>(
    destination: *mut *mut H,
    make: impl FnOnce() -> CallResult<H::Value>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let destination = unsafe { ArgumentPointer::preset(destination, ptr::null_mut()) }?;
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
unsafe fn idle<'a, H: Opaque>(pointer: *const H) -> CallResult<&'a Handle<H::Value>> {
    // SAFETY: a live handle is what `create` wrote, and all that changes in it is in cells.
    let handle = required(unsafe { pointer.cast::<Handle<H::Value>>().as_ref() })?;
    if handle.state.get() != State::Idle {
        cold_path();
        return Err(ErrorStatus(DYNHUFF_ERROR_BUSY));
    }
    Ok(handle)
}

/// A handle's value, to look at. This writes nothing, so threads may do it at once.
///
/// # Safety
/// `pointer` is null or a live handle, which is not changed or freed during `'a`.
pub(crate) unsafe fn borrow<'a, H: Opaque>(pointer: *const H) -> CallResult<&'a H::Value> {
    // SAFETY: no `with_exclusive` is under way, since the handle is idle; the caller promises the rest.
    unsafe { Ok(&*idle(pointer)?.value.get()) }
}

/// Runs `call` on a handle's value. Meanwhile, other calls on the handle fail as busy.
///
/// # Safety
/// `pointer` is null or a live handle, which no other thread is using.
#[inline(always)]
pub(crate) unsafe fn with_exclusive<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value) -> CallResult,
) -> dynhuff_status {
    // SAFETY: the caller's promise.
    let handle = match unsafe { idle(pointer) } {
        Ok(handle) => handle,
        Err(ErrorStatus(status)) => return status,
    };
    handle.state.set(State::Busy);
    // SAFETY: while the handle is busy, no other reference to its value is made.
    let status = guard(|| call(unsafe { &mut *handle.value.get() }));
    if handle.state.replace(State::Idle) == State::BusyAndFreed {
        cold_path();
        // SAFETY: the caller has freed it, and `handle` is not used again.
        unsafe { free(pointer) };
    }
    status
}

/// As [`with_exclusive`], for a call that reports only success or an error, and that runs no
/// callback. Nothing can re-enter it, so the handle need not be marked as busy.
///
/// # Safety
/// As for [`with_exclusive`].
#[inline(always)]
pub(crate) unsafe fn try_modify<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value) -> dynhuff::Result<()>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the handle is idle and no other thread uses it, so this is the only reference.
        call(unsafe { &mut *idle(pointer)?.value.get() })?;
        Ok(DYNHUFF_OK)
    })
}

/// Tries a call's usual case, which must not panic. With no guard around it, a call for one letter
/// need save no registers. Returns `None` for a handle that is null or busy, too.
///
/// # Safety
/// As for [`with_exclusive`].
#[inline(always)]
pub(crate) unsafe fn try_shortcut<H: Opaque, T>(
    pointer: *mut H,
    shortcut: impl FnOnce(&mut H::Value) -> Option<T>,
) -> Option<T> {
    // SAFETY: as in `try_modify`.
    shortcut(unsafe { &mut *idle(pointer).ok()?.value.get() })
}

/// As [`try_modify`], for a call that cannot fail.
///
/// # Safety
/// As for [`with_exclusive`].
pub(crate) unsafe fn modify<H: Opaque>(
    pointer: *mut H,
    call: impl FnOnce(&mut H::Value),
) -> dynhuff_status {
    let infallible = |value: &mut H::Value| {
        call(value);
        Ok(())
    };
    // SAFETY: the caller's promise is the same.
    unsafe { try_modify(pointer, infallible) }
}

/// Stores in `*answer` what `ask` finds in a handle's value.
///
/// # Safety
/// As for [`borrow`], and `answer` is null or valid for writes.
pub(crate) unsafe fn query<H: Opaque, T: Copy>(
    pointer: *const H,
    answer: *mut T,
    ask: impl FnOnce(&H::Value) -> dynhuff::Result<T>,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (value, answer) = unsafe { (borrow(pointer)?, ArgumentPointer::new(answer)?) };
        answer.set(ask(value)?);
        Ok(DYNHUFF_OK)
    })
}

/// # Safety
/// `pointer` is null or a live handle, which the caller does not use again.
pub(crate) unsafe fn free<H: Opaque>(pointer: *mut H) {
    let pointer = pointer.cast::<Handle<H::Value>>();
    // SAFETY: as in `idle`.
    match unsafe { pointer.as_ref() } {
        Some(handle) if handle.state.get() == State::Idle => {
            // SAFETY: `create` allocated it as a box would be, and no call is using it.
            drop(unsafe { Box::from_raw(pointer) });
        }
        Some(handle) => handle.state.set(State::BusyAndFreed),
        None => {}
    }
}

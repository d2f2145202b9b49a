//! Every check of a pointer from C, written once.

use core::ptr::NonNull;

use crate::status::{
    CallResult, DYNHUFF_ERROR_BAD_ARRAY, DYNHUFF_ERROR_NULL_POINTER, DYNHUFF_ERROR_OVERLAP,
    ErrorStatus,
};

pub(crate) fn required<T>(pointer: Option<T>) -> CallResult<T> {
    let Some(pointer) = pointer else {
        core::hint::cold_path();
        return Err(ErrorStatus(DYNHUFF_ERROR_NULL_POINTER));
    };
    Ok(pointer)
}

/// An argument that the call reads or writes. No reference to it is ever made, so it may lie
/// anywhere, even inside one of the call's arrays.
pub(crate) struct ArgumentPointer<T>(NonNull<T>);

impl<T: Copy> ArgumentPointer<T> {
    /// # Safety
    /// `pointer` is null, or valid for writes as long as the result lives, and for reads if
    /// [`get`](Self::get) is called.
    pub unsafe fn new(pointer: *mut T) -> CallResult<Self> {
        required(NonNull::new(pointer)).map(Self)
    }

    /// Also stores `value`, which then stands if the call fails.
    ///
    /// # Safety
    /// As for [`new`](Self::new).
    pub unsafe fn preset(pointer: *mut T, value: T) -> CallResult<Self> {
        // SAFETY: the caller's promise is the same.
        let argument = unsafe { Self::new(pointer) }?;
        argument.set(value);
        Ok(argument)
    }

    pub fn get(&self) -> T {
        // SAFETY: promised to `new`.
        unsafe { self.0.read_unaligned() }
    }

    pub fn set(&self, value: T) {
        // SAFETY: promised to `new`.
        unsafe { self.0.write_unaligned(value) }
    }
}

/// An empty array may be null.
fn checked<T>(start: *const T, count: usize) -> CallResult<NonNull<[T]>> {
    let start =
        if count == 0 { NonNull::dangling() } else { required(NonNull::new(start.cast_mut()))? };
    let size = count.saturating_mul(size_of::<T>());
    let is_possible = isize::try_from(size).is_ok() && start.addr().checked_add(size).is_some();
    if !start.is_aligned() || !is_possible {
        return Err(ErrorStatus(DYNHUFF_ERROR_BAD_ARRAY));
    }
    Ok(NonNull::slice_from_raw_parts(start, count))
}

/// # Safety
/// `start` is null, or valid for reads of `count` items that nothing changes during `'a`.
pub(crate) unsafe fn array<'a, T>(start: *const T, count: usize) -> CallResult<&'a [T]> {
    // SAFETY: not null, aligned and of a possible size; the caller promises the rest.
    checked(start, count).map(|array| unsafe { array.as_ref() })
}

/// C's buffer may be uninitialised. We rely on a reference to it being harmless as long as nothing
/// is read: the core reads only what it has written, and the bits that a caller asks it to keep.
///
/// # Safety
/// `start` is null, or valid for writes of `count` items that nothing else uses during `'a`.
pub(crate) unsafe fn array_mut<'a, T>(start: *mut T, count: usize) -> CallResult<&'a mut [T]> {
    // SAFETY: as in `array`.
    checked(start, count).map(|mut array| unsafe { array.as_mut() })
}

/// A call's input and output, if they do not overlap.
///
/// # Safety
/// As for [`array`] and [`array_mut`], except that the two may overlap.
pub(crate) unsafe fn input_and_output<'a, I, O>(
    (input, input_count): (*const I, usize),
    (output, output_count): (*mut O, usize),
) -> CallResult<(&'a [I], &'a mut [O])> {
    let (source, mut destination) = (checked(input, input_count)?, checked(output, output_count)?);
    let input_end = input.addr() + input_count * size_of::<I>();
    let output_end = output.addr() + output_count * size_of::<O>();
    if input.addr().max(output.addr()) < input_end.min(output_end) {
        return Err(ErrorStatus(DYNHUFF_ERROR_OVERLAP));
    }
    // SAFETY: they are apart, and the caller promises the rest.
    unsafe { Ok((source.as_ref(), destination.as_mut())) }
}

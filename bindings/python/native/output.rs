//! Where the core writes, before the result becomes a `bytes`. The stable ABI cannot shrink one of
//! those, so it is made only once its size is known.

use std::{ptr, slice};

use dynhuff::internal::{self, OutputBuffer};
use dynhuff::{Error, Result};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

const MIN_CAPACITY: usize = 256;

/// A vector that is not cleared before it is filled. Clearing would cost the fastest coder a tenth
/// of its speed.
pub struct Output {
    bytes: Vec<u8>,
    limit: usize,
}

impl Output {
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        Self::limited(capacity, usize::MAX)
    }

    /// Past `limit` bytes, it reports [`Error::OutputTooSmall`] instead of growing.
    pub fn limited(capacity: usize, limit: usize) -> Result<Self> {
        let bytes = internal::reserved(capacity.max(MIN_CAPACITY).min(limit))?;
        Ok(Self { bytes, limit })
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes that are filled, and then the room.
    pub fn whole_buffer(&mut self) -> &mut [u8] {
        let size = self.bytes.capacity().min(self.limit);
        // SAFETY: this much is allocated. As the C API does, we rely on a reference to
        // uninitialised bytes being harmless, because the core reads only what it has written.
        unsafe { slice::from_raw_parts_mut(self.bytes.as_mut_ptr(), size) }
    }

    /// Makes room for at least this many bytes.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        self.bytes.try_reserve(more).map_err(|_| Error::OutOfMemory)
    }

    pub fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        new_bytes(py, &self.bytes)
    }
}

impl OutputBuffer for Output {
    type Error = Error;

    fn room(&mut self) -> &mut [u8] {
        let filled = self.len();
        &mut self.whole_buffer()[filled..]
    }

    fn advance(&mut self, count: usize) {
        assert!(count <= self.room().len());
        // SAFETY: the caller has filled that much of the room.
        unsafe { self.bytes.set_len(self.bytes.len() + count) };
    }

    fn make_room(&mut self) -> Result<()> {
        if self.bytes.len() == self.limit {
            return Err(Error::OutputTooSmall);
        }
        self.reserve(MIN_CAPACITY)
    }
}

/// A `bytes` that `fill` writes directly. Returns `None` if there is no memory, or if `fill` does
/// not confirm that it has written every byte.
pub fn filled_bytes(
    py: Python<'_>,
    size: usize,
    fill: impl FnOnce(&mut [u8]) -> bool,
) -> Option<Bound<'_, PyBytes>> {
    // SAFETY: without a source, the call returns a new `bytes` that may be written, or null. See
    // `whole_buffer` for its uninitialised contents.
    unsafe {
        let object = ffi::PyBytes_FromStringAndSize(ptr::null(), size.try_into().ok()?);
        let bytes = Bound::from_owned_ptr_or_err(py, object).ok()?.cast_into_unchecked();
        let room = slice::from_raw_parts_mut(ffi::PyBytes_AsString(object).cast(), size);
        fill(room).then_some(bytes)
    }
}

/// `PyBytes::new` panics when there is no memory. This raises `MemoryError`.
pub fn new_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    let start = ptr::from_ref(bytes).cast();
    // SAFETY: the call copies the slice, and returns a new reference to a `bytes`, or null.
    unsafe {
        let object = ffi::PyBytes_FromStringAndSize(start, bytes.len().cast_signed());
        Ok(Bound::from_owned_ptr_or_err(py, object)?.cast_into_unchecked())
    }
}

//! Python's buffer protocol. PyO3's own type wants one type of item, and we take the bytes of any.

use std::ffi::{CStr, c_int};
use std::{ptr, slice};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{Borrowed, ffi};

/// An object's memory, which cannot be resized or freed as long as this lives. It is boxed because
/// an exporter may point into the structure.
pub struct View<'py>(Box<ffi::Py_buffer>, Python<'py>);

impl<'py> View<'py> {
    fn new(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: both pointers are valid, and this thread has the interpreter's lock.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, flags) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        Ok(Self(view, object.py()))
    }

    /// A view that also knows its items. They need not be contiguous.
    pub fn of_items(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        Self::new(object, ffi::PyBUF_RECORDS_RO)
    }

    pub fn dimensions(&self) -> c_int {
        self.0.ndim
    }

    pub fn item_size(&self) -> usize {
        self.0.itemsize.cast_unsigned()
    }

    /// The type of an item, in the notation of the `struct` module.
    pub fn format(&self) -> &[u8] {
        if self.0.format.is_null() {
            return b"B";
        }
        // SAFETY: the string ends in a zero, and lives as long as the view.
        unsafe { CStr::from_ptr(self.0.format) }.to_bytes()
    }

    /// Returns `None` if the items do not lie one after another.
    pub fn contiguous_bytes(&self) -> Option<&[u8]> {
        // SAFETY: the view is valid.
        if unsafe { ffi::PyBuffer_IsContiguous(&*self.0, b'C' as _) } == 0 {
            return None;
        }
        let length = self.0.len.cast_unsigned();
        let start = if length == 0 { ptr::dangling() } else { self.0.buf.cast_const().cast() };
        // SAFETY: the exporter keeps this many bytes there until the view is released. As with
        // zlib's module, no other thread may write to them meanwhile.
        Some(unsafe { slice::from_raw_parts(start, length) })
    }

    /// A contiguous copy of the items.
    pub fn to_bytes(&self) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(self.1, self.0.len.cast_unsigned(), |bytes| {
            let (destination, size) = (bytes.as_mut_ptr().cast(), self.0.len);
            // SAFETY: the view is valid, and the destination has its size.
            match unsafe { ffi::PyBuffer_ToContiguous(destination, &*self.0, size, b'C' as _) } {
                0 => Ok(()),
                _ => Err(PyErr::fetch(self.1)),
            }
        })
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled once, and its `Python` token shows that we have the lock.
        unsafe { ffi::PyBuffer_Release(&mut *self.0) };
    }
}

/// An argument that may be any contiguous bytes-like object.
pub enum Data<'py> {
    /// The common case needs no view.
    Bytes(Bound<'py, PyBytes>),
    Other(View<'py>),
}

impl<'py> FromPyObject<'_, 'py> for Data<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast_exact::<PyBytes>() {
            Ok(bytes) => Ok(Self::Bytes(bytes.to_owned())),
            Err(_) => View::new(&object, ffi::PyBUF_SIMPLE).map(Self::Other),
        }
    }
}

impl Data<'_> {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes.as_bytes(),
            Self::Other(view) => view.contiguous_bytes().expect("a simple view is contiguous"),
        }
    }
}

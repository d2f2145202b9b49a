//! Lends a value to one thread at a time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::errors::status_error;

/// `DYNHUFF_ERROR_BUSY`
const BUSY: i32 = -3;
const NO_THREAD: usize = 0;

pub struct Lock<T> {
    value: Mutex<T>,
    holder: AtomicUsize,
}

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        Self { value: Mutex::new(value), holder: AtomicUsize::new(NO_THREAD) }
    }

    /// Waits for other threads. A callback that comes back to its own object is refused, because
    /// it would wait for ever.
    pub fn with<R>(&self, py: Python<'_>, call: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        if self.holder.load(Ordering::Relaxed) == this_thread() {
            let message = "the handle is in use: a callback must not call its own handle";
            return Err(status_error(py, BUSY, message));
        }
        let mut value = self.value.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        self.holder.store(this_thread(), Ordering::Relaxed);
        let result = call(&mut value);
        self.holder.store(NO_THREAD, Ordering::Relaxed);
        result
    }
}

/// The address of a thread-local variable tells the running threads apart.
fn this_thread() -> usize {
    thread_local!(static MARKER: u8 = const { 0 });
    MARKER.with(|marker| std::ptr::from_ref(marker).addr())
}

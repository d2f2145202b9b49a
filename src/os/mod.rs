//! Everything that depends on the operating system. The rest of the crate uses only what the
//! standard library offers on every platform, so a port adds one sibling of `unix`.

#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod unix;

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(not(unix))]
pub(crate) use other::*;
#[cfg(unix)]
pub use unix::*;

/// Repeats a call for as long as a signal interrupts it.
pub(crate) fn retry_interrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Locks a mutex even if another thread has panicked. That panic is passed on when it is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

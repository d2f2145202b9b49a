//! Everything that depends on the operating system. The rest of the crate uses only what the
//! standard library offers on every platform, so a port adds one sibling of `unix` and `windows`.
//!
//! The library needs only threads and C streams. The rest is for the commands.

#[cfg(any(unix, windows))]
mod c_stream;
#[cfg(feature = "commands")]
pub(crate) mod files;
#[cfg(not(unix))]
mod std_threads;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(any(unix, windows))]
pub use c_stream::{CStream, set_errno_from};
#[cfg(not(unix))]
pub(crate) use std_threads::run_on_threads;
#[cfg(feature = "commands")]
pub(crate) use system::{descriptors, signals};
#[cfg(unix)]
use unix as system;
#[cfg(unix)]
pub(crate) use unix::threads::run_on_threads;
#[cfg(windows)]
use windows as system;

#[cfg(feature = "commands")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}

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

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
pub(crate) use std_threads::with_threads;
#[cfg(feature = "commands")]
pub(crate) use system::{descriptors, signals};
#[cfg(unix)]
use unix as system;
#[cfg(unix)]
pub(crate) use unix::threads::with_threads;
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

/// A file system that does not number its files gives them all 0, or all ones in 64 or 128 bits.
#[cfg(any(unix, windows))]
fn is_real_file_number(number: u128) -> bool {
    ![0, u64::MAX.into(), u128::MAX].contains(&number)
}

#[cfg(test)]
mod tests {
    #[test]
    fn files_without_numbers_have_no_identity() {
        let numbers = [0, 1, 0xFFFF_FFFF_FFFF_FFFE, 0xFFFF_FFFF_FFFF_FFFF, 1 << 64, !0];
        assert_eq!(
            numbers.map(super::is_real_file_number),
            [false, true, true, false, true, false]
        );
    }
}

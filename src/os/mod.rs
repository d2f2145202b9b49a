//! What the library needs of the operating system: threads, locks on files, and a way to tell files apart.

pub mod locks;
#[cfg(unix)]
mod posix_threads;
#[cfg(not(unix))]
mod std_threads;
#[cfg(windows)]
pub mod windows_files;

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(unix)]
pub(crate) use posix_threads::with_threads;
#[cfg(not(unix))]
pub(crate) use std_threads::with_threads;

/// Repeats a call for as long as a signal interrupts it.
pub fn retry_interrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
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
pub fn is_real_file_number(number: u128) -> bool {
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

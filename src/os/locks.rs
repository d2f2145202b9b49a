//! The lock that the one writer of a log holds. It keeps no reader out.

use std::fs::File;
use std::io;

cfg_select! {
    windows => {
        pub use super::windows_files::{try_lock, unlock};

        fn try_lock_shared(file: &File) -> io::Result<bool> {
            try_lock(file)
        }
    }
    _ => {
        /// Returns `false` if another has the lock.
        pub fn try_lock(file: &File) -> io::Result<bool> {
            is_granted(file.try_lock())
        }

        fn try_lock_shared(file: &File) -> io::Result<bool> {
            is_granted(file.try_lock_shared())
        }

        /// Where there are no locks, a service must still start.
        fn is_granted(result: Result<(), std::fs::TryLockError>) -> io::Result<bool> {
            match result.map_err(io::Error::from) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(false),
                Err(error) if error.kind() != io::ErrorKind::Unsupported => Err(error),
                _ => Ok(true),
            }
        }

        /// Closing the file does the same, so a failure does no lasting harm.
        pub fn unlock(file: &File) {
            _ = file.unlock();
        }
    }
}

/// Whether another process, or another opening of the file, has the lock.
pub fn has_writer(file: &File) -> bool {
    match try_lock_shared(file) {
        Ok(true) => unlock(file),
        Ok(false) => return true,
        Err(_) => {}
    }
    false
}

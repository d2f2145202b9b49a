//! Unix.

#![allow(unsafe_code)]

#[cfg(feature = "commands")]
mod access;
pub(super) mod c_runtime;
#[cfg(feature = "commands")]
pub(crate) mod descriptors;
#[cfg(feature = "commands")]
pub(super) mod files;
#[cfg(feature = "commands")]
pub(crate) mod signals;
pub(super) mod threads;

use std::ffi::c_int;
use std::io;

/// The result of a system call that returns −1 and sets `errno` when it fails.
fn check(result: c_int) -> io::Result<c_int> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

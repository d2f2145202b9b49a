//! Unix.

#![allow(unsafe_code)]

mod access;
pub(crate) mod descriptors;
pub(super) mod files;
pub(crate) mod signals;

use std::ffi::c_int;
use std::io;

/// The result of a system call that returns −1 and sets `errno` when it fails.
fn check(result: c_int) -> io::Result<c_int> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

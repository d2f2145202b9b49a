//! Unix. The library uses only threads and C streams; the rest is for the commands.

#![allow(unsafe_code)]

mod c_stream;
#[cfg(feature = "commands")]
pub(crate) mod descriptors;
#[cfg(feature = "commands")]
pub(crate) mod files;
#[cfg(feature = "commands")]
pub(crate) mod signals;
mod threads;

use std::ffi::c_int;
use std::io;

pub use c_stream::{CStream, set_errno_from};
pub(crate) use threads::run_on_threads;

/// The result of a system call that returns −1 and sets `errno` when it fails.
fn check(result: c_int) -> io::Result<c_int> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

//! What a C stream needs beyond standard C.

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::FromRawFd;

use dynhuff::internal::is_real_file_number;
pub(crate) use libc::clearerr;
// A 32-bit program's `off_t` has 32 bits in glibc, and 64 in the other C libraries.
#[cfg(not(target_env = "gnu"))]
use libc::fstat;
#[cfg(target_env = "gnu")]
use libc::fstat64 as fstat;
#[cfg(not(target_env = "gnu"))]
pub(crate) use libc::{fseeko as seek, ftello as tell};
#[cfg(target_env = "gnu")]
pub(crate) use libc::{fseeko64 as seek, ftello64 as tell};

pub(crate) fn errno() -> c_int {
    errno::errno().0
}

pub(crate) fn set_errno(number: c_int) {
    errno::set_errno(errno::Errno(number));
}

pub(crate) fn error_of(number: c_int) -> io::Error {
    io::Error::from_raw_os_error(number)
}

/// # Safety
/// The descriptor is open, and the file must not be dropped.
pub(crate) unsafe fn file_of(descriptor: c_int) -> File {
    // SAFETY: the caller's promise.
    unsafe { File::from_raw_fd(descriptor) }
}

pub(crate) fn regular_file_identity(descriptor: c_int) -> Option<impl PartialEq> {
    let mut status = MaybeUninit::uninit();
    // SAFETY: `status` has room for the answer.
    if unsafe { fstat(descriptor, status.as_mut_ptr()) } == -1 {
        return None;
    }
    // SAFETY: `fstat` succeeded, so it filled it in.
    let status = unsafe { status.assume_init() };
    let is_regular = status.st_mode & libc::S_IFMT == libc::S_IFREG;
    let has_identity = is_regular && is_real_file_number(status.st_ino.into());
    has_identity.then_some((status.st_dev, status.st_ino))
}

pub(crate) fn is_known_to_append(descriptor: c_int) -> bool {
    // SAFETY: this command takes no pointer.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFL) };
    flags != -1 && flags & libc::O_APPEND != 0
}

/// Here a seek that cannot work fails.
pub(crate) fn only_pretends_to_seek(_descriptor: c_int) -> bool {
    false
}

/// Here every stream is binary.
pub(crate) fn make_binary(_descriptor: c_int, _flush: impl FnOnce()) {}

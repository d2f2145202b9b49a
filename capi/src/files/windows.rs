//! What a C stream needs beyond standard C.

use std::ffi::c_int;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::io::{FromRawHandle, RawHandle};

use dynhuff::internal::windows_files::{FileIdentity, is_on_disk};
use libc::FILE;

unsafe extern "C" {
    #[link_name = "_fseeki64"]
    pub(crate) fn seek(file: *mut FILE, offset: i64, origin: c_int) -> c_int;
    #[link_name = "_ftelli64"]
    pub(crate) fn tell(file: *mut FILE) -> i64;
    pub(crate) fn clearerr(file: *mut FILE);
    fn _setmode(descriptor: c_int, mode: c_int) -> c_int;
    safe fn _errno() -> *mut c_int;
}

pub(crate) fn errno() -> c_int {
    // SAFETY: the pointer is to this thread's own variable.
    unsafe { *_errno() }
}

pub(crate) fn set_errno(number: c_int) {
    // SAFETY: as in `errno`.
    unsafe { *_errno() = number };
}

/// The standard library takes the number for one of Windows's own. That does no harm, since the
/// error only travels back to `errno`.
pub(crate) fn error_of(number: c_int) -> io::Error {
    match number {
        libc::ESPIPE => ErrorKind::NotSeekable.into(),
        _ => io::Error::from_raw_os_error(number),
    }
}

/// A program without a console has standard streams with negative descriptors. The C runtime may
/// end the process if it is given one.
fn handle_of(descriptor: c_int) -> RawHandle {
    if descriptor < 0 {
        return -1isize as RawHandle;
    }
    // SAFETY: the descriptor is an open stream's.
    unsafe { libc::get_osfhandle(descriptor) as RawHandle }
}

/// # Safety
/// The descriptor is open, and the file must not be dropped.
pub(crate) unsafe fn file_of(descriptor: c_int) -> File {
    // SAFETY: the caller's promise.
    unsafe { File::from_raw_handle(handle_of(descriptor)) }
}

pub(crate) fn regular_file_identity(descriptor: c_int) -> Option<impl PartialEq> {
    FileIdentity::of(handle_of(descriptor))
}

/// The C runtime keeps this to itself.
pub(crate) fn is_known_to_append(_descriptor: c_int) -> bool {
    false
}

pub(crate) fn only_pretends_to_seek(descriptor: c_int) -> bool {
    !is_on_disk(handle_of(descriptor))
}

/// In text mode, the C runtime would change line ends, and would take Ctrl-Z for the end of the
/// input. `flush` writes what the caller has buffered as text.
pub(crate) fn make_binary(descriptor: c_int, flush: impl FnOnce()) {
    if descriptor >= 0 {
        flush();
        // SAFETY: the descriptor is an open stream's, and the mode is valid.
        unsafe { _setmode(descriptor, libc::O_BINARY) };
    }
}

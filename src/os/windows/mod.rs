//! Windows.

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
#[cfg(feature = "commands")]
mod wildcards;

use std::io;

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_TYPE_DISK, GetFileInformationByHandle, GetFileType,
};

/// The result of a call that returns 0 and sets the last error when it fails.
fn check(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The same for all the names of one file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileIdentity {
    volume: u32,
    index: [u32; 2],
}

impl FileIdentity {
    /// Returns `None` for a pipe or a device, and where the file system does not number its files.
    fn of(handle: HANDLE) -> Option<Self> {
        if !is_on_disk(handle) {
            return None;
        }
        let mut file = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: `file` has room for the answer, and a bad handle only makes the call fail.
        check(unsafe { GetFileInformationByHandle(handle, &mut file) }).ok()?;
        let index = [file.nFileIndexHigh, file.nFileIndexLow];
        (index != [0; 2]).then_some(Self { volume: file.dwVolumeSerialNumber, index })
    }
}

fn is_on_disk(handle: HANDLE) -> bool {
    // SAFETY: a bad handle only gives an unknown type.
    unsafe { GetFileType(handle) == FILE_TYPE_DISK }
}

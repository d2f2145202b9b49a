//! What the standard library does not give on Windows: the identity of a file, and a lock that lets readers in.

#![allow(unsafe_code)]

use std::fs::File;
use std::hash::{Hash, Hasher};
use std::io;
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::Foundation::{ERROR_LOCK_VIOLATION, HANDLE};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ID_INFO, FILE_TYPE_DISK, FileIdInfo,
    GetFileInformationByHandle, GetFileInformationByHandleEx, GetFileType, LockFile, UnlockFile,
};

use super::is_real_file_number;

/// The result of a call that returns 0 and sets the last error when it fails.
pub fn check(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The same for all the names of one file.
#[derive(Clone, Copy, Eq)]
pub struct FileIdentity {
    /// Wine gives 0 for a file that a Unix shell has opened. That matches any volume.
    volume: u64,
    index: u128,
}

impl PartialEq for FileIdentity {
    fn eq(&self, other: &Self) -> bool {
        let is_volume_unknown = self.volume == 0 || other.volume == 0;
        self.index == other.index && (is_volume_unknown || self.volume == other.volume)
    }
}

impl Hash for FileIdentity {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.index.hash(hasher);
    }
}

impl FileIdentity {
    /// Returns `None` for a pipe or a device, and where the file system does not number its files.
    #[expect(clippy::not_unsafe_ptr_arg_deref, reason = "a handle is only a number")]
    pub fn of(handle: HANDLE) -> Option<Self> {
        if !is_on_disk(handle) {
            return None;
        }
        let is_real = |identity: &Self| is_real_file_number(identity.index);
        Self::with_long_index(handle)
            .filter(is_real)
            .or_else(|| Self::with_short_index(handle).filter(is_real))
    }

    /// ReFS needs 128 bits to tell its files apart.
    fn with_long_index(handle: HANDLE) -> Option<Self> {
        let (mut file, size) = (FILE_ID_INFO::default(), size_of::<FILE_ID_INFO>() as u32);
        let answer = (&raw mut file).cast();
        // SAFETY: `file` has room for the answer, and a bad handle only makes the call fail.
        check(unsafe { GetFileInformationByHandleEx(handle, FileIdInfo, answer, size) }).ok()?;
        let index = u128::from_le_bytes(file.FileId.Identifier);
        Some(Self { volume: file.VolumeSerialNumber, index })
    }

    /// FAT answers only this call.
    fn with_short_index(handle: HANDLE) -> Option<Self> {
        let mut file = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: as above.
        check(unsafe { GetFileInformationByHandle(handle, &mut file) }).ok()?;
        let index = u128::from(file.nFileIndexHigh) << 32 | u128::from(file.nFileIndexLow);
        Some(Self { volume: file.dwVolumeSerialNumber.into(), index })
    }
}

/// Whether it is a file, and not a pipe or a device.
#[expect(clippy::not_unsafe_ptr_arg_deref, reason = "a handle is only a number")]
pub fn is_on_disk(handle: HANDLE) -> bool {
    // SAFETY: a bad handle only gives an unknown type.
    unsafe { GetFileType(handle) == FILE_TYPE_DISK }
}

/// Nobody else can read what is locked. So the lock is on one byte that no file reaches, at an offset with
/// this upper half.
const LOCKED_OFFSET_HIGH: u32 = 1 << 30;

/// Returns `false` if another has the lock.
pub fn try_lock(file: &File) -> io::Result<bool> {
    // SAFETY: it takes no pointer.
    match check(unsafe { LockFile(file.as_raw_handle(), 0, LOCKED_OFFSET_HIGH, 1, 0) }) {
        Err(error) if error.raw_os_error() == Some(ERROR_LOCK_VIOLATION as i32) => Ok(false),
        result => result.map(|()| true),
    }
}

/// Closing the file does the same, so a failure does no lasting harm.
pub fn unlock(file: &File) {
    // SAFETY: it takes no pointer.
    unsafe { UnlockFile(file.as_raw_handle(), 0, LOCKED_OFFSET_HIGH, 1, 0) };
}

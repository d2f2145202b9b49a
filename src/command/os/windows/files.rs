//! Creating, closing, renaming and comparing files.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::path::{self, Component, Path, Prefix};

use windows_sys::Win32::Foundation::CloseHandle;
use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_BACKUP_SEMANTICS, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE, FILE_TYPE_DISK,
    FILE_TYPE_PIPE, GetFileSizeEx, GetFileType, MOVEFILE_WRITE_THROUGH, MoveFileExW, READ_CONTROL,
};

pub(crate) use super::access::Access;
use super::check;
pub(crate) use super::wildcards::expand_wildcards;
use crate::command::os::files::{FileKind, FileStatus};
pub(crate) use crate::os::windows_files::FileIdentity;

impl FileStatus {
    pub fn of(file: &File) -> io::Result<Self> {
        // SAFETY: the handle is open.
        match unsafe { GetFileType(file.as_raw_handle()) } {
            FILE_TYPE_DISK => {}
            FILE_TYPE_PIPE => return Ok(Self::of_device(FileKind::Pipe)),
            _ => return Ok(Self::of_device(FileKind::Other)),
        }
        let identity = FileIdentity::of(file.as_raw_handle());
        let Ok(metadata) = file.metadata() else {
            // Wine has none for a file that a Unix shell has opened, but it knows the size.
            let mut size = 0;
            // SAFETY: the handle is open.
            check(unsafe { GetFileSizeEx(file.as_raw_handle(), &mut size) })?;
            let length = size.cast_unsigned();
            return Ok(Self { identity, length, ..Self::of_device(FileKind::Regular) });
        };
        Ok(Self {
            kind: if metadata.is_dir() { FileKind::Directory } else { FileKind::Regular },
            identity,
            length: metadata.len(),
            accessed: metadata.accessed().ok(),
            modified: metadata.modified().ok(),
        })
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        if let Some(kind) = device_kind(path) {
            return Ok(Self::of_device(kind));
        }
        Self::of(&open_to_look(path)?)
    }

    fn of_device(kind: FileKind) -> Self {
        Self { kind, identity: None, length: 0, accessed: None, modified: None }
    }
}

/// Opens a file or a folder without the right to read its contents.
pub(super) fn open_to_look(path: &Path) -> io::Result<File> {
    let open = |rights| {
        OpenOptions::new().access_mode(rights).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
    };
    open(FILE_READ_ATTRIBUTES | READ_CONTROL).or_else(|_| open(0))
}

/// A device is known by its name, such as `NUL` or `\\.\pipe\log`. To open a pipe just to look at it
/// would use up its connection.
fn device_kind(path: &Path) -> Option<FileKind> {
    let path = path::absolute(path).ok()?;
    let mut components = path.components();
    let Some(Component::Prefix(prefix)) = components.next() else { return None };
    let Prefix::DeviceNS(name) = prefix.kind() else { return None };
    let name = name.to_str()?.to_ascii_uppercase();
    if name == "PIPE" {
        return Some(FileKind::Pipe);
    }
    // `\\.\C:\name` is an ordinary file.
    if components.any(|component| component != Component::RootDir) {
        return None;
    }
    let is_stream =
        ["NUL", "CON", "AUX", "PRN", "COM", "LPT"].iter().any(|start| name.starts_with(start));
    Some(if is_stream { FileKind::Other } else { FileKind::Disk })
}

/// The part of a name that is left of an ending with the same bytes as another whole name.
pub(crate) fn name_from_bytes(bytes: &[u8]) -> &OsStr {
    // SAFETY: the ending is valid by itself, so the cut lies between two characters.
    unsafe { OsStr::from_encoded_bytes_unchecked(bytes) }
}

/// Creates a file that does not exist yet. Nobody else can open a private one until it is closed.
pub(crate) fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    if is_private {
        options.share_mode(FILE_SHARE_DELETE);
    }
    options.write(true).create_new(true).open(path)
}

/// Fails if the user may not write to this file.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    if device_kind(path).is_none() {
        OpenOptions::new().write(true).open(path)?;
    }
    Ok(())
}

/// Closes a file and reports the result, which dropping it does not.
pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is ours, and is not used again.
    check(unsafe { CloseHandle(file.into_raw_handle()) })
}

/// Renames a file. As on Unix, it also replaces one that is read-only.
pub(crate) fn rename_replacing(old: &Path, new: &Path) -> io::Result<()> {
    let Err(error) = fs::rename(old, new) else { return Ok(()) };
    let read_only = match new.symlink_metadata() {
        Ok(status) if status.is_file() && status.permissions().readonly() => status.permissions(),
        _ => return Err(error),
    };
    let mut writable = read_only.clone();
    #[expect(clippy::permissions_set_readonly_false, reason = "here it is only an attribute")]
    writable.set_readonly(false);
    fs::set_permissions(new, writable)?;
    fs::rename(old, new).inspect_err(|_| _ = fs::set_permissions(new, read_only))
}

/// Renames a file. Fails with [`io::ErrorKind::AlreadyExists`] if the new name is taken.
pub(crate) fn rename_without_replacing(old: &Path, new: &Path) -> io::Result<()> {
    let (old, new) = (wide_path(old)?, wide_path(new)?);
    // SAFETY: both paths end in a zero.
    check(unsafe { MoveFileExW(old.as_ptr(), new.as_ptr(), MOVEFILE_WRITE_THROUGH) })
}

/// Waits until a file is on disk.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Waits until a folder's list of names is on disk, where the user and the file system can ask for
/// that. NTFS logs a rename before a later removal in any case.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    let opened =
        OpenOptions::new().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder);
    _ = opened.and_then(|folder| folder.sync_all());
    Ok(())
}

/// The form of a path that may have more than 260 characters.
fn wide_path(path: &Path) -> io::Result<Vec<u16>> {
    let path = path::absolute(path)?;
    let (start, skipped) = match path.components().next() {
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::Disk(_) => (r"\\?\", 0),
            Prefix::UNC(..) => (r"\\?\UNC", 1),
            _ => ("", 0),
        },
        _ => ("", 0),
    };
    Ok(start
        .encode_utf16()
        .chain(path.as_os_str().encode_wide().skip(skipped))
        .chain([0])
        .collect())
}

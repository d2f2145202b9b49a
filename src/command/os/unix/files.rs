//! Creating, closing, renaming and comparing files.
//!
//! Paths stay as the user gave them. An absolute form would fail in a folder whose parent the user
//! cannot enter, or whose full name is too long.

use std::ffi::{CString, OsStr};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

pub(crate) use super::access::Access;
use super::check;
use crate::command::os::files::{FileKind, FileStatus};
use crate::os::{is_real_file_number, retry_interrupted};

/// The same for all the names of one file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FileIdentity {
    device: u64,
    inode: u64,
}

impl FileStatus {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::from)
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        path.metadata().map(Self::from)
    }
}

impl From<Metadata> for FileStatus {
    fn from(metadata: Metadata) -> Self {
        let file_type = metadata.file_type();
        let is_two_way = file_type.is_char_device() || file_type.is_socket();
        let has_identity = !is_two_way && is_real_file_number(metadata.ino().into());
        Self {
            kind: match file_type {
                _ if file_type.is_file() => FileKind::Regular,
                _ if file_type.is_dir() => FileKind::Directory,
                _ if file_type.is_fifo() || file_type.is_socket() => FileKind::Pipe,
                _ if file_type.is_block_device() => FileKind::Disk,
                _ => FileKind::Other,
            },
            identity: has_identity
                .then(|| FileIdentity { device: metadata.dev(), inode: metadata.ino() }),
            length: metadata.len(),
            accessed: metadata.accessed().ok(),
            modified: metadata.modified().ok(),
        }
    }
}

/// The file name whose [`OsStr::as_encoded_bytes`] are these.
pub(crate) fn name_from_bytes(bytes: &[u8]) -> &OsStr {
    OsStr::from_bytes(bytes)
}

/// Here the shell has expanded them.
pub(crate) fn expand_wildcards(path: &Path) -> io::Result<Vec<PathBuf>> {
    Ok(vec![path.into()])
}

/// Creates a file that does not exist yet. Only its owner can read a private one.
pub(crate) fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mode = if is_private { 0o600 } else { 0o666 };
    OpenOptions::new().write(true).create_new(true).mode(mode).open(path)
}

/// Fails if the user may not write to this file.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    let path = c_path(path)?;
    // SAFETY: the path is a C string.
    check(unsafe { libc::access(path.as_ptr(), libc::W_OK) })?;
    Ok(())
}

/// Closes a file and reports the result, which dropping it does not. A network file system or a
/// quota may report a failed write only now. The descriptor is gone even after EINTR, so nothing
/// can be repeated, and that is an error too.
pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is ours, and is not used again.
    check(unsafe { libc::close(file.into_raw_fd()) })?;
    Ok(())
}

pub(crate) fn rename_replacing(old: &Path, new: &Path) -> io::Result<()> {
    fs::rename(old, new)
}

/// Renames a file. Fails with [`ErrorKind::AlreadyExists`] if the new name is taken.
pub(crate) fn rename_without_replacing(old: &Path, new: &Path) -> io::Result<()> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let (old, new, here) = (c_path(old)?, c_path(new)?, libc::AT_FDCWD);
        // SAFETY: both paths are C strings.
        let result = check(unsafe {
            libc::renameat2(here, old.as_ptr(), here, new.as_ptr(), libc::RENAME_NOREPLACE)
        });
        match result {
            // The file system or the kernel does not know the flag.
            Err(error) if matches!(error.raw_os_error(), Some(libc::EINVAL | libc::ENOSYS)) => {}
            result => return result.map(drop),
        }
    }
    match fs::hard_link(old, new) {
        Ok(()) => fs::remove_file(old),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(error),
        // Some file systems have no hard links either. Looking first is the best that is left.
        Err(_) if new.symlink_metadata().is_ok() => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(old, new),
    }
}

/// Waits until a file is on disk.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that also empties the drive's cache, which a network share cannot be asked to do.
        Err(error) if matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY)) => {
            // SAFETY: it takes no pointer.
            retry_interrupted(|| check(unsafe { libc::fsync(file.as_raw_fd()) })).map(drop)
        }
        result => result,
    }
}

/// Waits until a folder's list of names is on disk.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync(&folder)) {
        // We may write in this folder but not read it, or its file system cannot sync one folder.
        Err(error)
            if matches!(
                error.raw_os_error(),
                Some(libc::EACCES | libc::EINVAL | libc::ENOTSUP)
            ) =>
        {
            // SAFETY: it takes no argument.
            unsafe { libc::sync() };
            Ok(())
        }
        result => result,
    }
}

pub(super) fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

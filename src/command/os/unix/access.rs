//! Who may use a file: its owner, group and mode, and on Linux its access control list.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

pub(crate) struct Access {
    metadata: Metadata,
    /// With a list, the mode's group bits are not the group's rights, but a limit on all its entries.
    list: io::Result<Option<Vec<u8>>>,
}

impl Access {
    pub fn of(file: &File) -> io::Result<Self> {
        Ok(Self { metadata: file.metadata()?, list: list::of(file) })
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        Ok(Self { metadata: path.metadata()?, list: list::of_path(path) })
    }

    /// Gives them to `file`, which is private so far. Where the user's rights or the file system do
    /// not allow that, someone may lose a right, but no one gains one.
    pub fn copy_to(&self, file: &File) {
        let has_group = fchown(file, None, Some(self.metadata.gid())).is_ok();
        let has_list = match &self.list {
            Ok(Some(list)) => has_group && list::set(file, list).is_ok(),
            // The new file may have inherited a list from its folder.
            Ok(None) => list::remove(file).is_ok(),
            Err(_) => false,
        };
        let has_owner = fchown(file, Some(self.metadata.uid()), None).is_ok();

        // Set-user-ID and set-group-ID must not pass to another owner.
        let mut mode = self.metadata.mode() & if has_owner && has_group { 0o7777 } else { 0o777 };
        if !has_list {
            mode &= 0o700;
        } else if !has_group {
            // People now move between the group and the others, so each gets what both had.
            let shared = mode >> 3 & mode & 0o7;
            mode = mode & 0o700 | shared << 3 | shared;
        }
        _ = file.set_permissions(Permissions::from_mode(mode));
    }
}

/// Linux keeps the list in an extended attribute.
#[cfg(target_os = "linux")]
mod list {
    use std::ffi::{CStr, c_void};
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use crate::command::os::unix::check;
    use crate::command::os::unix::files::c_path;
    use crate::os::retry_interrupted;

    const NAME: &CStr = c"system.posix_acl_access";
    /// No attribute is larger.
    const MAX_SIZE: usize = 64 << 10;

    pub fn of(file: &File) -> io::Result<Option<Vec<u8>>> {
        // SAFETY: the name is a C string, and `read` passes a buffer of this size.
        read(|buffer| unsafe { libc::fgetxattr(file.as_raw_fd(), NAME.as_ptr(), buffer, MAX_SIZE) })
    }

    pub fn of_path(path: &Path) -> io::Result<Option<Vec<u8>>> {
        let path = c_path(path)?;
        // SAFETY: as above, and the path is a C string.
        read(|buffer| unsafe { libc::getxattr(path.as_ptr(), NAME.as_ptr(), buffer, MAX_SIZE) })
    }

    fn read(get: impl Fn(*mut c_void) -> isize) -> io::Result<Option<Vec<u8>>> {
        let mut list = vec![0u8; MAX_SIZE];
        match retry_interrupted(|| check(get(list.as_mut_ptr().cast()) as libc::c_int)) {
            Ok(size) => Ok(Some(list[..size as usize].to_vec())),
            Err(error) if means_no_list(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn set(file: &File, list: &[u8]) -> io::Result<()> {
        let (descriptor, value) = (file.as_raw_fd(), list.as_ptr().cast());
        // SAFETY: the name is a C string, and the value has this many bytes.
        check(unsafe { libc::fsetxattr(descriptor, NAME.as_ptr(), value, list.len(), 0) })?;
        Ok(())
    }

    pub fn remove(file: &File) -> io::Result<()> {
        // SAFETY: the name is a C string.
        match check(unsafe { libc::fremovexattr(file.as_raw_fd(), NAME.as_ptr()) }) {
            Err(error) if !means_no_list(&error) => Err(error),
            _ => Ok(()),
        }
    }

    fn means_no_list(error: &io::Error) -> bool {
        matches!(error.raw_os_error(), Some(libc::ENODATA | libc::ENOTSUP))
    }
}

/// Other systems' lists are neither read nor changed.
#[cfg(not(target_os = "linux"))]
mod list {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn of(_file: &File) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn of_path(_path: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn set(_file: &File, _list: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn remove(_file: &File) -> io::Result<()> {
        Ok(())
    }
}

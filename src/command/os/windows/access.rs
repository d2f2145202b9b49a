//! Who may use a file: its access control list, and its read-only attribute.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, OwnedHandle};
use std::path::Path;
use std::ptr::null_mut;

use windows_sys::Win32::Security::Authorization::{SE_FILE_OBJECT, SetSecurityInfo};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, GetSecurityDescriptorControl,
    GetSecurityDescriptorDacl, PROTECTED_DACL_SECURITY_INFORMATION, SE_DACL_PROTECTED,
    UNPROTECTED_DACL_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE, READ_CONTROL, ReOpenFile, WRITE_DAC,
};

use super::check;
use super::files::open_to_look;

pub(crate) struct Access {
    is_read_only: bool,
    /// A security descriptor, in words so that it is aligned. FAT has none.
    security: Option<Vec<usize>>,
}

impl Access {
    pub fn of(file: &File) -> io::Result<Self> {
        let is_read_only = file.metadata()?.permissions().readonly();
        Ok(Self { is_read_only, security: security_of(file) })
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        Self::of(&open_to_look(path)?)
    }

    /// Gives them to `file`, as far as the user's rights and the file system allow. Entries that
    /// the original inherits from its folder give way to those of the new file's folder.
    pub fn copy_to(&self, file: &File) {
        if let Some(security) = &self.security {
            _ = set_access_list(file, security);
        }
        if self.is_read_only
            && let Ok(metadata) = file.metadata()
        {
            let mut permissions = metadata.permissions();
            permissions.set_readonly(true);
            _ = file.set_permissions(permissions);
        }
    }
}

fn security_of(file: &File) -> Option<Vec<usize>> {
    let (handle, wanted, mut size) = (file.as_raw_handle(), DACL_SECURITY_INFORMATION, 0);
    // SAFETY: with no buffer, the call only stores the size that it needs.
    unsafe { GetKernelObjectSecurity(handle, wanted, null_mut(), 0, &mut size) };
    let mut security = vec![0; (size as usize).div_ceil(size_of::<usize>())];
    let buffer = security.as_mut_ptr().cast();
    // SAFETY: the buffer has `size` bytes.
    check(unsafe { GetKernelObjectSecurity(handle, wanted, buffer, size, &mut size) }).ok()?;
    Some(security)
}

fn set_access_list(file: &File, security: &[usize]) -> Option<()> {
    let security = security.as_ptr().cast_mut().cast();
    let (mut control, mut revision) = (0, 0);
    let (mut is_present, mut list, mut is_default) = (0, null_mut(), 0);
    // SAFETY: `security` is a whole descriptor, which these calls only read.
    unsafe {
        check(GetSecurityDescriptorControl(security, &mut control, &mut revision)).ok()?;
        check(GetSecurityDescriptorDacl(security, &mut is_present, &mut list, &mut is_default))
            .ok()?;
    }
    // To set no list would let everyone in.
    if is_present == 0 || list.is_null() {
        return None;
    }
    let inheritance = match control & SE_DACL_PROTECTED {
        0 => UNPROTECTED_DACL_SECURITY_INFORMATION,
        _ => PROTECTED_DACL_SECURITY_INFORMATION,
    };

    // The right to change the list is asked for only now, because a network share may refuse it.
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    // SAFETY: the call returns a new handle that nothing else owns, or the invalid one.
    let reopened = unsafe {
        let handle = ReOpenFile(file.as_raw_handle(), READ_CONTROL | WRITE_DAC, sharing, 0);
        OwnedHandle::try_from(HandleOrInvalid::from_raw_handle(handle)).ok()?
    };
    let (handle, parts) = (reopened.as_raw_handle(), DACL_SECURITY_INFORMATION | inheritance);
    // SAFETY: `list` points into `security`, and the null parts are not named in `parts`.
    unsafe {
        SetSecurityInfo(handle, SE_FILE_OBJECT, parts, null_mut(), null_mut(), list, null_mut())
    };
    Some(())
}

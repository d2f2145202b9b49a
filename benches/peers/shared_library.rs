//! A shared library that is loaded at run time, and is never unloaded.

use std::ffi::{CStr, CString, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::source;

pub struct SharedLibrary(*mut c_void);

impl SharedLibrary {
    pub fn open(path: &Path) -> Self {
        let name = CString::new(path.as_os_str().as_bytes()).unwrap();
        // SAFETY: the name is a C string.
        let handle = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_NOW) };
        assert!(!handle.is_null(), "cannot load {}", path.display());
        Self(handle)
    }

    /// # Safety
    /// `F` is the function's type.
    pub unsafe fn function<F: Copy>(&self, name: &CStr) -> F {
        // SAFETY: the handle is open, and the name is a C string.
        let address = unsafe { libc::dlsym(self.0, name.as_ptr()) };
        assert!(!address.is_null(), "no function {name:?}");
        // SAFETY: the caller's promise.
        unsafe { std::mem::transmute_copy(&address) }
    }
}

/// `$DYNHUFF_LIBRARY`, or else a default release build.
pub fn dynhuff_library() -> PathBuf {
    if let Some(path) = std::env::var_os("DYNHUFF_LIBRARY") {
        return path.into();
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--quiet",
        "--release",
        "--package=dynhuff-capi",
        "--message-format=json",
    ]);
    let messages = String::from_utf8(cargo.output().unwrap().stdout).unwrap();
    messages.split('"').find(|string| string.ends_with("/libdynhuff.so")).unwrap().into()
}

/// Builds `benches/NAME.c` in a folder, linked with [`dynhuff_library`].
pub fn build_c(name: &str, flags: &[&str], folder: &Path) -> PathBuf {
    let (mut compiler, output) = (Command::new("cc"), folder.join(name));
    compiler
        .args(["-O3", "-Wall", "-Wextra", "-Werror"])
        .args(flags)
        .arg("-I")
        .arg(source("include"));
    compiler.arg(source(&format!("benches/{name}.c"))).arg(dynhuff_library());
    assert!(compiler.arg("-o").arg(&output).status().unwrap().success());
    output
}

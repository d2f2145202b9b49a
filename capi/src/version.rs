//! The library's version. A test keeps it equal to the crate's.

use core::ffi::c_char;

/// The version of this header: major, minor and patch.
pub const DYNHUFF_VERSION_MAJOR: u32 = 1;
pub const DYNHUFF_VERSION_MINOR: u32 = 3;
pub const DYNHUFF_VERSION_PATCH: u32 = 0;
/// The version as one number, which is larger in every later release.
pub const DYNHUFF_VERSION_NUMBER: u32 =
    DYNHUFF_VERSION_MAJOR * 10000 + DYNHUFF_VERSION_MINOR * 100 + DYNHUFF_VERSION_PATCH;

/// The DYNHUFF_VERSION_NUMBER of the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn dynhuff_version_number() -> u32 {
    DYNHUFF_VERSION_NUMBER
}

/// The running library's version, such as "1.3.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn dynhuff_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

//! Windows.

#![allow(unsafe_code)]

mod access;
pub(crate) mod descriptors;
pub(super) mod files;
pub(crate) mod signals;
mod wildcards;

use crate::os::windows_files::{check, is_on_disk};

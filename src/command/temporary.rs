//! The temporary name under which an output is written until it is complete.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use super::interrupt;
use super::os::files;

pub(super) const TEMPORARY_PREFIX: &str = ".dynhuff-";

/// The file of this name is removed when this is dropped, or when a signal ends the process.
///
/// The `tempfile` crate does not serve here, because it makes every path absolute.
pub(super) struct TemporaryName(PathBuf);

impl TemporaryName {
    /// Creates a file in the folder of `destination`.
    pub fn create_beside(destination: &Path, is_private: bool) -> io::Result<(Self, File)> {
        let mut signal_state = interrupt::state();
        let random = RandomState::new().hash_one(destination);
        let path = files::folder_of(destination).join(format!("{TEMPORARY_PREFIX}{random:016x}"));
        let file = files::create_new(&path, is_private)?;
        signal_state.temporary_file = Some(path.clone());
        Ok((Self(path), file))
    }

    /// Unless `overwrites`, this fails with [`io::ErrorKind::AlreadyExists`] if the name is taken.
    pub fn rename_to(self, destination: &Path, overwrites: bool) -> io::Result<()> {
        let mut signal_state = interrupt::state();
        let result = crate::os::retry_interrupted(|| {
            if overwrites {
                files::rename_replacing(&self.0, destination)
            } else {
                files::rename_without_replacing(&self.0, destination)
            }
        });
        if result.is_ok() {
            signal_state.temporary_file = None;
        }
        // Dropping `self` takes this lock again.
        drop(signal_state);
        result
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        let mut signal_state = interrupt::state();
        if signal_state.temporary_file.take().is_some() {
            _ = fs::remove_file(&self.0);
        }
    }
}

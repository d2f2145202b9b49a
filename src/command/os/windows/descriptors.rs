//! The handles that a command inherits, and waiting for one to be ready. A handle has no text mode,
//! so the standard streams are binary.

use std::fs::File;
use std::io::{self, ErrorKind, PipeReader};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::ERROR_INVALID_HANDLE;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::{check, is_on_disk};
use crate::command::os::Direction;

/// The longest pause between two looks at an idle pipe.
const MAX_POLLING_INTERVAL: Duration = Duration::from_millis(10);

// These are unbuffered, and unlike `std::io::stdout` they do not hide a missing handle.
pub(crate) fn standard_input() -> io::Result<File> {
    duplicate(io::stdin())
}

pub(crate) fn standard_output() -> io::Result<File> {
    duplicate(io::stdout())
}

pub(crate) fn standard_error() -> io::Result<File> {
    duplicate(io::stderr())
}

fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    if stream.as_handle().as_raw_handle().is_null() {
        return Err(io::Error::from_raw_os_error(ERROR_INVALID_HANDLE.cast_signed()));
    }
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Here no path names an inherited handle.
pub(crate) enum NamedDescriptor {}

impl NamedDescriptor {
    pub fn of(_path: &Path) -> Option<Self> {
        None
    }

    pub fn open_to_write(self, _path: &Path) -> io::Result<File> {
        match self {}
    }
}

pub(crate) fn open_to_read(path: &Path) -> io::Result<File> {
    // Windows would only say that access is denied.
    File::open(path)
        .map_err(|error| if path.is_dir() { ErrorKind::IsADirectory.into() } else { error })
}

/// Whether every write may go to the end of the file, wherever its position is. Windows has no
/// documented way to ask, so it is taken that they do.
pub(crate) fn may_append(_file: &File) -> io::Result<bool> {
    Ok(true)
}

/// Waits until a read or write would not block, and returns `true`. An end of file counts as ready.
/// Returns `false` if `timeout` passes, or `wakeup` becomes readable, first.
///
/// Windows cannot wait for an ordinary pipe, so this polls it. A console cannot even be asked. It
/// counts as ready only without a timeout, and Ctrl-C itself then ends the read.
pub(crate) fn wait_until_ready(
    file: &File,
    direction: Direction,
    timeout: Option<Duration>,
    wakeup: Option<&PipeReader>,
) -> io::Result<bool> {
    if direction == Direction::Write || is_on_disk(file.as_raw_handle()) {
        return Ok(true);
    }
    let start = Instant::now();
    loop {
        match is_readable(file) {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(_) => return Ok(timeout.is_none()),
        }
        let is_woken = wakeup.is_some_and(|pipe| is_readable(pipe).unwrap_or(true));
        if is_woken || timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            return Ok(false);
        }
        std::thread::sleep(MAX_POLLING_INTERVAL.min(start.elapsed() / 4));
    }
}

fn is_readable(pipe: &impl AsRawHandle) -> io::Result<bool> {
    let (handle, mut available) = (pipe.as_raw_handle(), 0);
    // SAFETY: the handle is open, and the only output that is asked for has room.
    let result =
        unsafe { PeekNamedPipe(handle, null_mut(), 0, null_mut(), &mut available, null_mut()) };
    match check(result) {
        Ok(()) => Ok(available > 0),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(true),
        Err(error) => Err(error),
    }
}

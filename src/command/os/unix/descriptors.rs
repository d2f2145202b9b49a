//! The descriptors that a command inherits, and waiting for a descriptor to be ready.

use std::ffi::c_int;
use std::fs::{File, OpenOptions};
use std::io::{self, PipeReader};
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::path::Path;
use std::time::Duration;
use std::{mem, ptr};

use super::check;
use crate::command::os::Direction;
use crate::command::os::files::{folder_of, link_chain};
use crate::os::retry_interrupted;

/// Must run before Rust's runtime does, which would open `/dev/null` in place of a closed standard
/// stream and so make lost output look written. This opens it the wrong way round instead, so that
/// reading or writing fails just as it would on the closed descriptor.
pub(crate) fn reserve_closed_standard_streams() {
    for (descriptor, wrong_way) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY), (2, libc::O_RDONLY)] {
        if flags(descriptor, libc::F_GETFD).is_err() {
            // SAFETY: the path is a C string. `open` takes the lowest free descriptor: this one.
            unsafe { libc::open(c"/dev/null".as_ptr(), wrong_way) };
        }
    }
}

// These are unbuffered, and unlike `std::io::stdout` they do not hide EBADF.
pub(crate) fn standard_input() -> io::Result<File> {
    duplicate_inherited(libc::STDIN_FILENO, Direction::Read)
}

pub(crate) fn standard_output() -> io::Result<File> {
    duplicate_inherited(libc::STDOUT_FILENO, Direction::Write)
}

pub(crate) fn standard_error() -> io::Result<File> {
    duplicate_inherited(libc::STDERR_FILENO, Direction::Write)
}

/// A descriptor that a path names, as `/dev/stdout` and `/proc/self/fd/3` do.
pub(crate) enum NamedDescriptor {
    Ours(RawFd),
    OfAnotherProcess,
}

impl NamedDescriptor {
    /// Only a number in a folder of descriptors names one. A path that merely passes through
    /// `/proc`, such as `/proc/self/cwd/file`, names an ordinary file.
    pub fn of(path: &Path) -> Option<Self> {
        link_chain(path).iter().find_map(|path| Self::named_directly_by(path))
    }

    fn named_directly_by(path: &Path) -> Option<Self> {
        let number = path.file_name()?.to_str()?.parse().ok()?;
        // Without procfs, these names still mean our descriptors, though they cannot be resolved.
        if ["/dev/fd", "/proc/self/fd"].map(Path::new).contains(&folder_of(path)) {
            return Some(Self::Ours(number));
        }
        let folder = folder_of(path).canonicalize().ok()?;
        if !folder.starts_with("/proc") || !folder.ends_with("fd") {
            return None;
        }
        let is_ours = folder.starts_with(Path::new("/proc/self").canonicalize().ok()?);
        Some(if is_ours { Self::Ours(number) } else { Self::OfAnotherProcess })
    }

    /// Opens the descriptor that `path` names, without disturbing what has been written to it.
    pub fn open_to_write(self, path: &Path) -> io::Result<File> {
        match self {
            Self::Ours(descriptor) => duplicate_inherited(descriptor, Direction::Write),
            Self::OfAnotherProcess => OpenOptions::new().append(true).open(path),
        }
    }
}

/// Opens a file to read. A name for a descriptor that cannot be read is refused, although the
/// system might open the file behind it.
pub(crate) fn open_to_read(path: &Path) -> io::Result<File> {
    if let Some(NamedDescriptor::Ours(libc::STDIN_FILENO)) = NamedDescriptor::of(path) {
        check_inherited(libc::STDIN_FILENO, Direction::Read)?;
    }
    File::open(path)
}

fn duplicate_inherited(descriptor: RawFd, direction: Direction) -> io::Result<File> {
    check_inherited(descriptor, direction)?;
    // SAFETY: this command takes no pointer.
    let copy = check(unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) })?;
    // SAFETY: the copy is open, and nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy) })
}

fn check_inherited(descriptor: RawFd, direction: Direction) -> io::Result<()> {
    // A descriptor that closes on exec was opened by this process, and is not the user's.
    let is_inherited = flags(descriptor, libc::F_GETFD)? & libc::FD_CLOEXEC == 0;
    let wrong_way = if direction == Direction::Read { libc::O_WRONLY } else { libc::O_RDONLY };
    if !is_inherited || flags(descriptor, libc::F_GETFL)? & libc::O_ACCMODE == wrong_way {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    Ok(())
}

/// Whether every write goes to the end of the file, wherever its position is.
pub(crate) fn may_append(file: &File) -> io::Result<bool> {
    Ok(flags(file.as_raw_fd(), libc::F_GETFL)? & libc::O_APPEND != 0)
}

/// `command` is `F_GETFD` or `F_GETFL`.
fn flags(descriptor: RawFd, command: c_int) -> io::Result<c_int> {
    // SAFETY: these commands take no pointer.
    check(unsafe { libc::fcntl(descriptor, command) })
}

/// Waits until a read or write would not block, and returns `true`. An end of file and an error
/// count as ready. Returns `false` if `timeout` passes, or `wakeup` becomes readable, first.
pub(crate) fn wait_until_ready(
    file: &File,
    direction: Direction,
    timeout: Option<Duration>,
    wakeup: Option<&PipeReader>,
) -> io::Result<bool> {
    let events = if direction == Direction::Read { libc::POLLIN } else { libc::POLLOUT };
    // `poll` ignores a negative descriptor, and waits for ever with a negative timeout.
    let wakeup = wakeup.map_or(-1, AsRawFd::as_raw_fd);
    let milliseconds = timeout.map_or(-1, |timeout| timeout.as_millis() as c_int);
    let mut requests = [
        libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 },
        libc::pollfd { fd: wakeup, events: libc::POLLIN, revents: 0 },
    ];
    // SAFETY: the array has two entries.
    retry_interrupted(|| check(unsafe { libc::poll(requests.as_mut_ptr(), 2, milliseconds) }))?;
    // macOS cannot poll a device such as /dev/tty.
    if requests[0].revents & libc::POLLNVAL != 0 {
        return retry_interrupted(|| select(file.as_raw_fd(), direction, timeout, wakeup));
    }
    Ok(requests[0].revents != 0)
}

/// As [`wait_until_ready`]. A negative `wakeup` is none.
fn select(
    descriptor: RawFd,
    direction: Direction,
    timeout: Option<Duration>,
    wakeup: RawFd,
) -> io::Result<bool> {
    let count = descriptor.max(wakeup) + 1;
    if count as usize > libc::FD_SETSIZE {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    // SAFETY: zeros are a valid time and empty sets, and both descriptors fit a set.
    unsafe {
        let mut time: libc::timeval = mem::zeroed();
        let time = timeout.map_or(ptr::null_mut(), |timeout| {
            (time.tv_sec, time.tv_usec) = (timeout.as_secs() as _, timeout.subsec_micros() as _);
            &raw mut time
        });
        let (mut to_read, mut to_write): (libc::fd_set, libc::fd_set) = mem::zeroed();
        let (to_read, to_write) = (&raw mut to_read, &raw mut to_write);
        let set = if direction == Direction::Read { to_read } else { to_write };
        libc::FD_SET(descriptor, set);
        if wakeup >= 0 {
            libc::FD_SET(wakeup, to_read);
        }
        check(libc::select(count, to_read, to_write, ptr::null_mut(), time))?;
        Ok(libc::FD_ISSET(descriptor, set))
    }
}

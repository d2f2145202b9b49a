//! A C program's `FILE *`.
//!
//! Stdio's return values do not tell the whole truth. `fread` returns a short count both at the
//! end and after an error, and `fwrite` on a line-buffered stream can return a full count although
//! its flush failed. Only `ferror` tells. A stream with the caller's own functions may also fail
//! without setting `errno`, so each call here presets it.

use std::ffi::c_int;
use std::io::{self, ErrorKind, SeekFrom};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use errno::{Errno, errno, set_errno};
use libc::FILE;

use super::check;

/// An open C stream, which this does not own.
pub struct CStream {
    file: NonNull<FILE>,
    /// An error that came after some bytes were read. The next read returns it.
    read_error: Option<io::Error>,
    has_ended: bool,
}

// SAFETY: C's streams lock themselves, and the header warns of their use from other threads.
unsafe impl Send for CStream {}

impl CStream {
    /// Wraps a stream.
    ///
    /// # Safety
    /// `file` is an open stream, and stays open for as long as the result lives.
    pub unsafe fn new(file: NonNull<FILE>) -> Self {
        Self { file, read_error: None, has_ended: false }
    }

    /// Whether the two are one stream, or are open on one regular file.
    pub fn is_same_file(&self, other: &Self) -> bool {
        let identity = self.regular_file_identity();
        self.file == other.file || (identity.is_some() && identity == other.regular_file_identity())
    }

    fn regular_file_identity(&self) -> Option<(libc::dev_t, libc::ino_t)> {
        let mut status = MaybeUninit::uninit();
        // SAFETY: `status` has room for the answer.
        check(unsafe { libc::fstat(self.descriptor(), status.as_mut_ptr()) }).ok()?;
        // SAFETY: `fstat` succeeded, so it filled it in.
        let status: libc::stat = unsafe { status.assume_init() };
        let is_regular = status.st_mode & libc::S_IFMT == libc::S_IFREG;
        is_regular.then_some((status.st_dev, status.st_ino))
    }

    /// A stream in memory has −1, which system calls refuse.
    fn descriptor(&self) -> c_int {
        // SAFETY: the stream is open.
        unsafe { libc::fileno(self.file.as_ptr()) }
    }

    pub(crate) fn appends(&self) -> bool {
        // SAFETY: this command takes no pointer.
        let flags = check(unsafe { libc::fcntl(self.descriptor(), libc::F_GETFL) });
        flags.is_ok_and(|flags| flags & libc::O_APPEND != 0)
    }

    /// Returns 0 only at the end. An interrupted read loses nothing, and is repeated.
    pub(crate) fn fread(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let file = self.file.as_ptr();
        while self.read_error.is_none() && !self.has_ended {
            // SAFETY: the stream is open, and the buffer has that many bytes.
            let read = || unsafe { libc::fread(buffer.as_mut_ptr().cast(), 1, buffer.len(), file) };
            let (count, has_new_error) = self.watch_for_error(read);
            if count < buffer.len() {
                // SAFETY: the stream is open.
                let is_at_end = unsafe { libc::feof(file) } != 0;
                if is_at_end && !has_new_error {
                    self.has_ended = true;
                } else if errno().0 == libc::EINTR {
                    // SAFETY: the stream is open.
                    unsafe { libc::clearerr(file) };
                } else {
                    self.read_error = Some(last_error());
                }
            }
            if count > 0 {
                return Ok(count);
            }
        }
        match self.read_error.take() {
            Some(error) => Err(error),
            None => Ok(0),
        }
    }

    /// Stdio drops its buffer when a write fails, so not even an interrupted one may be repeated.
    pub(crate) fn fwrite(&mut self, bytes: &[u8]) -> io::Result<()> {
        let file = self.file.as_ptr();
        // SAFETY: the stream is open, and the slice has that many bytes.
        let write = || unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), file) };
        let (count, has_new_error) = self.watch_for_error(write);
        if count < bytes.len() || has_new_error { Err(last_error()) } else { Ok(()) }
    }

    pub(crate) fn fflush(&mut self) -> io::Result<()> {
        // SAFETY: the stream is open.
        let flush = || unsafe { libc::fflush(self.file.as_ptr()) };
        let (result, has_new_error) = self.watch_for_error(flush);
        if result != 0 || has_new_error { Err(last_error()) } else { Ok(()) }
    }

    /// Returns the new position.
    pub(crate) fn fseek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (offset, origin) = match target {
            SeekFrom::Start(offset) => (libc::off_t::try_from(offset).ok(), libc::SEEK_SET),
            SeekFrom::End(offset) => (narrow(offset), libc::SEEK_END),
            SeekFrom::Current(offset) => (narrow(offset), libc::SEEK_CUR),
        };
        let offset = offset.ok_or(io::Error::from_raw_os_error(libc::EOVERFLOW))?;
        // A stream without a seek function fails without setting `errno`.
        set_errno(Errno(libc::ESPIPE));
        if target != SeekFrom::Current(0) {
            // SAFETY: the stream is open.
            check(unsafe { libc::fseeko(self.file.as_ptr(), offset, origin) })?;
        }
        // SAFETY: the stream is open.
        let position = unsafe { libc::ftello(self.file.as_ptr()) };
        u64::try_from(position).map_err(|_| io::Error::last_os_error())
    }

    /// Runs a stdio call, and also returns whether it raised the error indicator. An indicator
    /// that was raised earlier is the caller's, and is left alone; then only `errno` can tell.
    fn watch_for_error<T>(&self, call: impl FnOnce() -> T) -> (T, bool) {
        // SAFETY: the stream is open.
        let has_error = || unsafe { libc::ferror(self.file.as_ptr()) } != 0;
        let had_error = has_error();
        set_errno(Errno(0));
        let result = call();
        let has_new_error = if had_error { errno().0 != 0 } else { has_error() };
        (result, has_new_error)
    }
}

/// `off_t` has 32 bits on some systems.
fn narrow(offset: i64) -> Option<libc::off_t> {
    libc::off_t::try_from(i128::from(offset)).ok()
}

fn last_error() -> io::Error {
    match errno().0 {
        0 => io::Error::from_raw_os_error(libc::EIO),
        number => io::Error::from_raw_os_error(number),
    }
}

/// Leaves the cause of `error` in this thread's `errno`, for a C caller to read. The error may have
/// happened on another thread.
pub fn set_errno_from(error: &io::Error) {
    let number = match (error.raw_os_error(), error.kind()) {
        (Some(number), _) => number,
        (None, ErrorKind::NotSeekable) => libc::ESPIPE,
        (None, _) => libc::EIO,
    };
    set_errno(Errno(number));
}

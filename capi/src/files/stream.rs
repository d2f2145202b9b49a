//! A C program's `FILE *`.
//!
//! Stdio's return values do not tell the whole truth. `fread` returns a short count both at the
//! end and after an error, and `fwrite` on a line-buffered stream can return a full count although
//! its flush failed. Only `ferror` tells. A stream with the caller's own functions may also fail
//! without setting `errno`, so each call here presets it.

use std::ffi::c_int;
use std::fs::File;
use std::io::{self, ErrorKind, SeekFrom};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use dynhuff::internal::{Sink, Source, StreamError, retry_interrupted};
use libc::FILE;

use super::c_runtime::{self, errno, error_of, set_errno};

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
        let identities =
            [self, other].map(|stream| c_runtime::regular_file_identity(stream.descriptor()));
        self.file == other.file || (identities[0].is_some() && identities[0] == identities[1])
    }

    /// Turns off the text mode of an input and an output, on a system that has one.
    pub fn make_binary(input: &Self, output: &mut Self) -> io::Result<()> {
        let mut result = Ok(());
        c_runtime::make_binary(input.descriptor(), || {});
        c_runtime::make_binary(output.descriptor(), || result = output.fflush());
        result
    }

    /// Lends the file behind the stream. Afterwards the stream stands at its end.
    pub fn with_file<T>(
        &mut self,
        call: impl FnOnce(&File) -> Result<T, StreamError>,
    ) -> Result<T, StreamError> {
        if self.descriptor() < 0 {
            return Err(StreamError::Read(error_of(libc::EBADF)));
        }
        self.fflush().map_err(StreamError::Write)?;
        c_runtime::make_binary(self.descriptor(), || {});
        // SAFETY: the descriptor is open, and the file is not dropped.
        let file = ManuallyDrop::new(unsafe { c_runtime::file_of(self.descriptor()) });
        let result = call(&file).map_err(|error| match error {
            // Windows's own numbers would mean something else in `errno`.
            StreamError::Read(_) if cfg!(windows) => StreamError::Read(error_of(libc::EIO)),
            StreamError::Write(_) if cfg!(windows) => StreamError::Write(error_of(libc::EIO)),
            _ => error,
        })?;
        match self.fseek(SeekFrom::End(0)) {
            Err(error) if error.kind() != ErrorKind::NotSeekable => Err(StreamError::Write(error)),
            _ => Ok(result),
        }
    }

    /// A stream in memory has −1, which system calls refuse.
    fn descriptor(&self) -> c_int {
        // SAFETY: the stream is open.
        unsafe { libc::fileno(self.file.as_ptr()) }
    }

    /// Returns 0 only at the end. An interrupted read loses nothing, and is repeated.
    fn fread(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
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
                } else if errno() == libc::EINTR {
                    // SAFETY: the stream is open.
                    unsafe { c_runtime::clearerr(file) };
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
    fn fwrite(&mut self, bytes: &[u8]) -> io::Result<()> {
        let file = self.file.as_ptr();
        // SAFETY: the stream is open, and the slice has that many bytes.
        let write = || unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), file) };
        let (count, has_new_error) = self.watch_for_error(write);
        if count < bytes.len() || has_new_error { Err(last_error()) } else { Ok(()) }
    }

    fn fflush(&mut self) -> io::Result<()> {
        // SAFETY: the stream is open.
        let flush = || unsafe { libc::fflush(self.file.as_ptr()) };
        let (result, has_new_error) = self.watch_for_error(flush);
        if result != 0 || has_new_error { Err(last_error()) } else { Ok(()) }
    }

    /// Returns the new position.
    fn fseek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if c_runtime::only_pretends_to_seek(self.descriptor()) {
            return Err(error_of(libc::ESPIPE));
        }
        let (offset, origin) = match target {
            SeekFrom::Start(offset) => (i64::try_from(offset).ok(), libc::SEEK_SET),
            SeekFrom::End(offset) => (Some(offset), libc::SEEK_END),
            SeekFrom::Current(offset) => (Some(offset), libc::SEEK_CUR),
        };
        let offset = offset.ok_or(error_of(libc::EOVERFLOW))?;
        // A stream without a seek function fails without setting `errno`.
        set_errno(libc::ESPIPE);
        let file = self.file.as_ptr();
        // SAFETY: the stream is open.
        if target != SeekFrom::Current(0) && unsafe { c_runtime::seek(file, offset, origin) } != 0 {
            return Err(last_error());
        }
        // SAFETY: the stream is open.
        u64::try_from(unsafe { c_runtime::tell(file) }).map_err(|_| last_error())
    }

    /// Runs a stdio call, and also returns whether it raised the error indicator. An indicator
    /// that was raised earlier is the caller's, and is left alone; then only `errno` can tell.
    fn watch_for_error<T>(&self, call: impl FnOnce() -> T) -> (T, bool) {
        // SAFETY: the stream is open.
        let has_error = || unsafe { libc::ferror(self.file.as_ptr()) } != 0;
        let had_error = has_error();
        set_errno(0);
        let result = call();
        let has_new_error = if had_error { errno() != 0 } else { has_error() };
        (result, has_new_error)
    }
}

impl Source for CStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fread(buffer)
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        retry_interrupted(|| self.fseek(target))
    }
}

impl Sink for CStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.fwrite(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.fflush()
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if c_runtime::is_known_to_append(self.descriptor()) {
            return Err(ErrorKind::NotSeekable.into());
        }
        self.fseek(target)
    }
}

fn last_error() -> io::Error {
    match errno() {
        0 => error_of(libc::EIO),
        number => error_of(number),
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
    set_errno(number);
}

//! From one `FILE *` to another.

use std::io::{self, Read, Write};
use std::ptr::NonNull;

use libc::{FILE, SEEK_END, SEEK_SET, off_t};

use super::decoder::dynhuff_decoder;
use super::encoder::dynhuff_encoder;
use super::handle;
use super::pointers::required;
use super::status::{
    DYNHUFF_ERROR_OVERLAP, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_OK, Outcome, Refusal,
    dynhuff_status,
};
use super::threads::spawn;
use crate::io::{Failure, compress_with, decompress_with};
use crate::{Decoder, Encoder, Error, Format};

/// Compresses `input`, from its position to its end, to `output`, then finishes the encoder and
/// flushes `output`. Neither is closed. If the format needs the length and none was declared,
/// `input` must be seekable; for the v format, `output` must be. The encoder must be at the start
/// of a stream, and needs a reset before another, also after an error.
///
/// With threads, other threads use the two streams during the call. So do not hold their locks,
/// nor let a stream's own functions call this handle.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_NOT_SEEKABLE,
/// DYNHUFF_ERROR_TOO_LONG, DYNHUFF_ERROR_OVERLAP if the two are one, or an error of
/// dynhuff_encoder_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_compress_file(
    encoder: *mut dynhuff_encoder,
    input: *mut FILE,
    output: *mut FILE,
) -> dynhuff_status {
    let compress = |encoder: &mut Encoder| {
        // SAFETY: the contract.
        let (mut input, mut output) = unsafe { File::pair(input, output) }?;
        if encoder.needs_length() {
            encoder.set_length(input.remaining()?.ok_or(Error::LengthRequired)?)?;
        }
        let start = output.position().filter(|_| !output.appends());
        if encoder.format() == Format::V && start.is_none() {
            return Err(Error::NotSeekable.into());
        }
        compress_with(encoder, &mut input, &mut output, spawn)?;
        if let (Some(byte), Some(start)) = (encoder.first_byte(), start) {
            output.patch(start, byte).map_err(Failure::Write)?;
        }
        output.flush().map_err(Failure::Write)?;
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::change(encoder, compress) }
}

/// Decompresses `input`, from its position to its end, to `output`, and flushes that. Neither is
/// closed. If `input` is seekable, the decoder is given its size. What dynhuff_compress_file says
/// of its handle and of threads holds here too.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_READ, DYNHUFF_ERROR_WRITE, DYNHUFF_ERROR_OVERLAP if the two
/// are one, or an error of dynhuff_decoder_finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_decompress_file(
    decoder: *mut dynhuff_decoder,
    input: *mut FILE,
    output: *mut FILE,
) -> dynhuff_status {
    let decompress = |decoder: &mut Decoder| {
        // SAFETY: the contract.
        let (mut input, mut output) = unsafe { File::pair(input, output) }?;
        input.remaining()?.map_or(Ok(()), |size| decoder.set_input_size(size))?;
        let outcome = decompress_with(decoder, &mut input, &mut output, spawn);
        output.flush().map_err(Failure::Write)?;
        Ok(outcome.map(|()| DYNHUFF_OK)?)
    };
    // SAFETY: the contract.
    unsafe { handle::change(decoder, decompress) }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        let (status, error) = match failure {
            Failure::Read(error) => (DYNHUFF_ERROR_READ, error),
            Failure::Write(error) => (DYNHUFF_ERROR_WRITE, error),
            Failure::Coding(error) => return error.into(),
        };
        // It may have failed on another thread, which has its own errno.
        errno::set_errno(errno::Errno(error.raw_os_error().unwrap_or(libc::EIO)));
        Self(status)
    }
}

/// An open stream.
struct File(NonNull<FILE>);

// SAFETY: C's streams lock themselves, and the header warns of their use from other threads.
unsafe impl Send for File {}

impl File {
    /// # Safety
    /// Each pointer is null, or a stream that stays open as long as its `File` lives.
    unsafe fn pair(input: *mut FILE, output: *mut FILE) -> Outcome<(Self, Self)> {
        let files = (Self(required(NonNull::new(input))?), Self(required(NonNull::new(output))?));
        if input == output { Err(Refusal(DYNHUFF_ERROR_OVERLAP)) } else { Ok(files) }
    }

    fn position(&self) -> Option<off_t> {
        // SAFETY: the stream is open.
        Some(unsafe { libc::ftello(self.0.as_ptr()) }).filter(|&position| position >= 0)
    }

    fn seek(&self, offset: off_t, origin: libc::c_int) -> io::Result<()> {
        // SAFETY: the stream is open.
        succeeded(unsafe { libc::fseeko(self.0.as_ptr(), offset, origin) } == 0)
    }

    fn appends(&self) -> bool {
        // SAFETY: the stream is open, and `fcntl` refuses the -1 of one without a descriptor.
        let flags = unsafe { libc::fcntl(libc::fileno(self.0.as_ptr()), libc::F_GETFL) };
        flags != -1 && flags & libc::O_APPEND != 0
    }

    /// The bytes from here to the end, if it can seek.
    fn remaining(&self) -> Outcome<Option<u64>> {
        let Some(start) = self.position().filter(|_| self.seek(0, SEEK_END).is_ok()) else {
            return Ok(None);
        };
        let end = self.position();
        self.seek(start, SEEK_SET).map_err(Failure::Read)?;
        Ok(end.map(|end| (end - start).max(0) as u64))
    }

    fn patch(&mut self, position: off_t, byte: u8) -> io::Result<()> {
        let end = self.position().ok_or_else(io::Error::last_os_error)?;
        self.seek(position, SEEK_SET)?;
        self.write_all(&[byte])?;
        self.seek(end, SEEK_SET)
    }
}

fn succeeded(did: bool) -> io::Result<()> {
    if did { Ok(()) } else { Err(io::Error::last_os_error()) }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stream = self.0.as_ptr();
        // A stream may fail without setting it, and a stale EINTR would be retried for ever.
        errno::set_errno(errno::Errno(libc::EIO));
        // SAFETY: the stream is open, and the buffer has that many bytes.
        let count = unsafe { libc::fread(buffer.as_mut_ptr().cast(), 1, buffer.len(), stream) };
        // SAFETY: the stream is open.
        succeeded(count > 0 || unsafe { libc::feof(stream) } != 0).map(|()| count)
    }
}

impl Write for File {
    /// Stdio may have dropped bytes when it fails, so not even an interrupted write is retried.
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        // SAFETY: the stream is open, and the slice has that many bytes.
        succeeded(
            unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.0.as_ptr()) }
                == bytes.len(),
        )
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        // SAFETY: the stream is open.
        succeeded(unsafe { libc::fflush(self.0.as_ptr()) } == 0)
    }
}

//! The two ends of a stream, as the I/O layer sees them.
//!
//! These traits differ from `Read` and `Write` in that every error is final. Only the endpoint
//! knows whether a call can be repeated: a descriptor loses nothing when a write is interrupted,
//! but a C stream drops its buffer.

#![allow(missing_docs, reason = "what is public here is not part of the API")]

use std::io::{self, ErrorKind, Read, SeekFrom, Write};

use crate::os::retry_interrupted;

pub trait Source {
    /// Reads at least one byte, or returns 0 at the end.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Fails with [`ErrorKind::NotSeekable`] if the source is not a file.
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }

    /// Whether the source is a live stream that has nothing more to give for now. The layer then
    /// passes on everything that it has been given, before it waits for more.
    fn has_paused(&mut self) -> bool {
        false
    }
}

pub trait Sink {
    /// Writes some of `bytes`, and returns their number.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Fails with [`ErrorKind::NotSeekable`] if the sink cannot go back and overwrite a byte.
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }

    /// Writes all of `bytes`. After an error, `bytes` is what was not written.
    fn write_all(&mut self, bytes: &mut &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let count = self.write(bytes)?;
            if count == 0 {
                return Err(ErrorKind::WriteZero.into());
            }
            *bytes = &bytes[count..];
        }
        Ok(())
    }
}

/// Threads take turns at one sink.
pub type SharedSink<'a> = dyn Sink + Send + 'a;

pub(super) struct ReadSource<R>(pub R);

impl<R: Read> Source for ReadSource<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry_interrupted(|| self.0.read(buffer))
    }
}

pub(super) struct WriteSink<W>(pub W);

impl<W: Write> Sink for WriteSink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry_interrupted(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        retry_interrupted(|| self.0.flush())
    }
}

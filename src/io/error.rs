//! The errors of a stream, and their conversion to and from `std::io::Error`.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::Error;

/// Says which side of a stream failed. Making one never allocates.
#[derive(Debug)]
pub enum StreamError {
    /// Reading the input failed.
    Read(io::Error),
    /// Writing the output failed.
    Write(io::Error),
    /// The encoder or decoder failed.
    Coding(Error),
}

impl fmt::Display for StreamError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(_) => formatter.write_str("reading the input failed"),
            Self::Write(_) => formatter.write_str("writing the output failed"),
            Self::Coding(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for StreamError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Read(cause) | Self::Write(cause) => Some(cause),
            Self::Coding(_) => None,
        }
    }
}

impl From<Error> for StreamError {
    fn from(error: Error) -> Self {
        Self::Coding(error)
    }
}

impl From<StreamError> for io::Error {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Read(error) | StreamError::Write(error) => error,
            StreamError::Coding(error) => error.into(),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            // To hold our error inside, `io::Error` would allocate, and abort if that failed too.
            Error::OutOfMemory => return ErrorKind::OutOfMemory.into(),
            Error::Truncated => ErrorKind::UnexpectedEof,
            Error::UnknownFormat
            | Error::AmbiguousHeader
            | Error::UnsupportedVersion(_)
            | Error::UnsupportedOption(_)
            | Error::UnsupportedChunk(_)
            | Error::Corrupt
            | Error::PaddingCount
            | Error::Checksum
            | Error::UnfinishedFrame
            | Error::DataSkipped
            | Error::TrailingData => ErrorKind::InvalidData,
            Error::Locked => ErrorKind::ResourceBusy,
            _ => ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}

impl Error {
    /// The dynhuff error inside an I/O error from the [`io`](crate::io) module, if it has one.
    pub fn from_io(error: &io::Error) -> Option<Self> {
        if let Some(inner) = error.get_ref() {
            return inner.downcast_ref().copied();
        }
        let is_ours = error.kind() == ErrorKind::OutOfMemory && error.raw_os_error().is_none();
        is_ours.then_some(Self::OutOfMemory)
    }
}

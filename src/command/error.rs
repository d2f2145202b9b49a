//! The errors of the commands, each of which names its file and its cause.

use std::fmt::Display;
use std::io;

use crate::error::message_about;
use crate::internal::StreamError;
use crate::{Decoder, Error, Skipped};

pub(super) type Result<T> = std::result::Result<T, CommandError>;

pub(super) enum CommandError {
    Message(String),
    /// Nobody is reading the output any more.
    ClosedPipe(String),
}

impl CommandError {
    pub fn new(subject: impl Display, cause: impl Display) -> Self {
        Self::Message(format!("{subject}: {cause}"))
    }

    /// A wrong use of the flags, which is about no file.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Message(message.into())
    }

    /// Blames the input or the output, whichever failed.
    pub fn of_stream(error: StreamError, input: &str, output: &str) -> Self {
        match error {
            StreamError::Read(error) => Self::of_io(input, &error),
            StreamError::Write(error) => Self::of_io(output, &error),
            StreamError::Coding(Error::LengthMismatch) => {
                Self::new(input, "changed size while it was read")
            }
            StreamError::Coding(error) => Self::new(input, explain(error)),
        }
    }

    /// As [`of_stream`](Self::of_stream), but it says where damage was noticed, and how to get past it.
    pub fn of_decoding(error: StreamError, decoder: &Decoder, input: &str, output: &str) -> Self {
        match (&error, decoder.error_offset()) {
            (&StreamError::Coding(cause), Some(offset)) if may_be_damage(cause) => {
                let message = message_about(cause, "frame");
                Self::new(input, format_args!("{message}, at offset {offset} ({RECOVER_HINT})"))
            }
            _ => Self::of_stream(error, input, output),
        }
    }

    fn of_io(subject: impl Display, error: &io::Error) -> Self {
        let message = error.to_string();
        let without_number = message.split(" (os error").next().unwrap_or_default();
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe(format!("{subject}: {without_number}"));
        }
        Self::new(subject, without_number)
    }
}

pub(super) const RECOVER_HINT: &str = "--recover goes on at the next frame";

fn may_be_damage(error: Error) -> bool {
    use Error::*;
    matches!(
        error,
        Corrupt
            | Checksum
            | UnfinishedFrame
            | UnsupportedVersion(_)
            | UnsupportedOption(_)
            | UnsupportedChunk(_)
    )
}

pub(super) fn describe_skipped(Skipped { start, end, cause, .. }: Skipped) -> String {
    match cause {
        Error::Truncated | Error::UnfinishedFrame if start == end => {
            format!("a frame stops unfinished at offset {start}")
        }
        Error::Truncated | Error::UnfinishedFrame => {
            format!("skipped offsets {start} to {end}: the torn end of an unfinished frame")
        }
        _ => format!("skipped offsets {start} to {end}: {}", explain(cause)),
    }
}

/// The library's message, with the flag that would help.
fn explain(error: Error) -> String {
    let hint = match error {
        Error::LengthRequired => " (use --length)",
        Error::AmbiguousHeader => " (--format fgk, fgk32, vtr or vtr32)",
        Error::WeightsRequired => " (use --weights)",
        Error::DictionaryRequired(_) => "; give it with -D",
        Error::MemoryLimit(_) => "; raise --memory, or compress with it too",
        Error::UnknownFormat => " (raw and v data have none, and need --format)",
        _ => "",
    };
    format!("{}{hint}", message_about(error, "frame"))
}

/// An error in the options.
impl From<Error> for CommandError {
    fn from(error: Error) -> Self {
        Self::usage(explain(error))
    }
}

/// Names the file that an error is about.
pub(super) trait Context<T> {
    fn context(self, subject: impl Display) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn context(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| CommandError::of_io(subject, &error))
    }
}

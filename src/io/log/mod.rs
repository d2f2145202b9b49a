//! Files of frames that grow for a long time: finding their frames, and appending after a crash.
//! docs/logs.md has the rules.

#![allow(missing_docs, reason = "the API's items are documented where `io` exports them")]

mod frames;
mod ranges;
mod repair;

pub use frames::Frames;
pub use ranges::RangeReader;
pub use repair::{LogFile, Repair, append, lock, lock_and_repair, repair};

/// A fuzzer's files are short, and they too should cross the end of a buffer.
const BUFFER_SIZE: usize = if cfg!(fuzzing) { 100 } else { super::input::BUFFER_SIZE };

//! What the C library, the Python package and the commands need beyond the API. Neither this nor a
//! hidden method is part of the API, and any of it may change in any release.

mod status;

pub use status::status_of;

pub use crate::block::BLOCK;
pub use crate::coder::{Reached, STATE_ENVELOPE};
pub use crate::dictionary::shorten_dictionary;
pub use crate::error::message_about;
pub use crate::format::{
    Event, Header, InMemory, LEGACY_MAGIC_NUMBERS, MAGIC, OutputBuffer, PART_SIZE, Parser,
};
pub use crate::memory::{append, copied, push, reserved};
pub use crate::method::Method;
pub use crate::model::{MAX_MODEL_SIZE, MAX_SAMPLE_BYTES, MODEL_ENVELOPE};
pub use crate::oneshot::{compress_what_fits, decode_all, decompress_what_fits};
#[cfg(all(windows, not(no_std)))]
pub use crate::os::windows_files;
pub use crate::periodic::letters_in;
pub use crate::tree::{Entry, Path};
#[cfg(not(no_std))]
pub use crate::{
    io::StreamError,
    io::copy::{compress_file, compress_stream, copy_unchanged, decompress_stream, patch_position},
    io::endpoints::{Sink, Source},
    io::input::Input,
    io::log::{Frames, LogFile, RangeReader, lock, lock_and_repair, repair},
    io::output::UnwrittenBytes,
    os::{is_real_file_number, locks, retry_interrupted},
    threads::code_in_memory,
};

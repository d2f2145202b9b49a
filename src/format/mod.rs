//! The `.dh` frame, `raw` and the legacy formats, as resumable encoders and decoders.
//!
//! Calls take their buffers as `&mut &[u8]` and `&mut &mut [u8]`, and advance them past what they
//! read and write, as the standard library's `Read` and `Write` do for slices.

mod bound;
mod buffers;
mod decoder;
mod dh;
mod encoder;
mod pending;
mod unframed;

pub use bound::compress_bound;
pub use buffers::{InMemory, OutputBuffer, Status};
pub use decoder::Decoder;
pub(crate) use decoder::Recover;
pub use dh::{
    Event, Header, MAGIC, PART_SIZE, Parser, Skipped, end_of_data, find_header, header_spans,
};
pub use encoder::Encoder;
pub use unframed::LEGACY_MAGIC_NUMBERS;

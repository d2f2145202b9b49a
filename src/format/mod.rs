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
#[cfg(not(target_os = "none"))]
pub use dh::PART_SIZE;
#[cfg(not(target_os = "none"))]
pub(crate) use dh::Parser;
pub use encoder::Encoder;
#[cfg(feature = "commands")]
pub(crate) use {
    dh::{Header, MAGIC},
    unframed::LEGACY_MAGIC_NUMBERS,
};

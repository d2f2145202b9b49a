//! The `.dh` frame. docs/format.md specifies it.

mod chunk;
mod decoder;
mod encoder;
mod header;
mod parser;
mod septet;

pub(super) use decoder::FrameDecoder;
pub use encoder::PART_SIZE;
pub(super) use encoder::{FrameEncoder, framing_bound};
#[cfg(feature = "commands")]
pub(crate) use header::Header;
pub(crate) use header::MAGIC;
pub(crate) use parser::Parser;

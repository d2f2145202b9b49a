//! The `.dh` frame. docs/format.md specifies it.

#![allow(missing_docs, reason = "what is public here is not part of the API")]

mod chunk;
mod decoder;
mod encoder;
mod header;
mod parser;
mod recovery;
mod search;
mod septet;

pub(super) use decoder::FrameDecoder;
pub use encoder::PART_SIZE;
pub(super) use encoder::{FrameEncoder, framing_bound};
pub use header::{Header, MAGIC};
pub use parser::{Event, Parser};
pub(super) use recovery::Recovery;
pub use recovery::Skipped;
pub use search::{end_of_data, find_header, header_spans};

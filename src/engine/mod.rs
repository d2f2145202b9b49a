//! Byte engines turn slices of bytes into packed bits and back.

mod exact;
mod periodic;

pub(crate) use exact::{MAX_CODEWORD_BYTES, MAX_ENCODE_LENGTH, TreeEngine};
pub(crate) use periodic::{MAX_BLOCK, MAX_BLOCK_OVERHEAD, Periodic};

//! Byte engines turn slices of bytes into packed bits and back.

pub(crate) mod contexts;
mod exact;
pub(crate) mod periodic;

pub(crate) use contexts::Contexts;
pub(crate) use exact::{MAX_CODEWORD_BYTES, MAX_ENCODE_LENGTH, TreeEngine};
pub(crate) use periodic::Periodic;

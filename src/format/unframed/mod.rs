//! The formats without chunks or checksums: `raw`, and the legacy files of docs/migration.md.
//!
//! FGK.C fills each byte from its low end, and spells a new byte low bit first. The engines do
//! both high bit first. A tree's shape does not depend on how its letters are numbered, so we get
//! FGK.C's output by reversing the bits of each input byte, coding as usual, and then reversing
//! the bits of each output byte.

mod decoder;
mod encoder;
mod legacy_header;

pub(super) use decoder::UnframedDecoder;
pub(super) use encoder::UnframedEncoder;
pub use legacy_header::LEGACY_MAGIC_NUMBERS;
pub(super) use legacy_header::{LONG_HEADER_SIZE, LegacyHeader, LegacyHeaderReader, ParsedHeader};

/// The most bytes that are reversed at once, in a buffer on the stack.
const MAX_STEP: usize = if cfg!(small) { 128 } else { 4096 };

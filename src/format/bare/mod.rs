//! The formats without chunks or checksums: `raw`, and the legacy files of docs/migration.md.
//!
//! FGK.C fills each byte from its low end, and spells a new byte low bit first. A tree does not
//! care what its letters are called, so that is the ordinary code for the bit-reversed letters,
//! with each byte of the result reversed too. The engines need not know.

mod decoder;
mod encoder;
mod stamp;

pub(super) use decoder::BareDecoder;
pub(super) use encoder::BareEncoder;
pub(super) use stamp::{LONG_STAMP, Stamp, StampReader};

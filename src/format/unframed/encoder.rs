//! Writes `raw` and the legacy formats.

use super::MAX_STEP;
use super::legacy_header::{LONG_HEADER_SIZE, LegacyHeader};
use crate::bits::reverse_each_byte;
use crate::engine::TreeEngine;
use crate::format::pending::PendingOutput;
use crate::{Error, Format, Result};

/// The first byte of a `v` file until it is patched. No padding count is this large, so a file
/// that is never patched is refused instead of being misread.
const UNPATCHED: u8 = 0xFF;

#[derive(Clone, Copy)]
pub(in crate::format) struct UnframedEncoder {
    format: Format,
    /// The formats with this header are also those that pack low bit first.
    header: Option<LegacyHeader>,
    simd: bool,
    /// The number of zero bits that pad the last byte. It is known once the stream is finished.
    pub padding_bits: u8,
}

impl UnframedEncoder {
    pub fn new(format: Format, simd: bool) -> Self {
        Self { format, header: LegacyHeader::of(format), simd, padding_bits: 0 }
    }

    pub fn begin(&self, length: Option<u64>, pending: &mut PendingOutput) -> Result<()> {
        if let Some(header) = self.header {
            let length = length.ok_or(Error::LengthRequired)?;
            pending.bits.push_bytes(header.write(length, &mut [0; LONG_HEADER_SIZE]))?;
        } else if self.format == Format::V {
            pending.bits.push_bytes(&[UNPATCHED])?;
        }
        pending.release(0);
        Ok(())
    }

    /// Encodes the first bytes of `input`, and returns their number.
    pub fn encode_some(
        &self,
        input: &[u8],
        engine: &mut TreeEngine,
        pending: &mut PendingOutput,
    ) -> Result<usize> {
        let letters = &input[..input.len().min(engine.limits.step).min(MAX_STEP)];
        if self.header.is_some() {
            let reversed = &mut [0; MAX_STEP][..letters.len()];
            reversed.copy_from_slice(letters);
            reverse_each_byte(reversed, self.simd);
            engine.encode(reversed, &mut pending.bits)?;
        } else {
            engine.encode(letters, &mut pending.bits)?;
        }
        self.release_whole_bytes(pending);
        Ok(letters.len())
    }

    pub fn finish(&mut self, pending: &mut PendingOutput) {
        let bits = pending.bits.bits();
        self.padding_bits = (bits.next_multiple_of(8) - bits) as u8;
        pending.bits.pad_to_byte();
        self.release_whole_bytes(pending);
    }

    fn release_whole_bytes(&self, pending: &mut PendingOutput) {
        if self.header.is_some() {
            reverse_each_byte(pending.bits.whole_bytes(), self.simd);
        }
        pending.release(0);
    }
}
